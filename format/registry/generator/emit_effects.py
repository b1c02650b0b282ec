"""Emits the tables of overlay/history.toml."""

from collections.abc import Iterator

from model import Registry, constant


def effects_header(registry: Registry) -> Iterator[str]:
    yield "#pragma once"
    yield '#include "format/registry/description.h"'
    yield "namespace glreel::format {"
    yield f"enum class Effect : std::uint8_t {{ {', '.join(map(constant, registry.effects))} }};"
    yield "Effect effect_of(const Function& function);"
    yield "// Whether a display list that is being compiled takes the call."
    yield "bool is_listed(const Function& function);"
    yield "}"


def effects_source(registry: Registry) -> Iterator[str]:
    effects = (registry.effects.index(command.effect) for command in registry.commands)
    listed = (int(command.is_listed) for command in registry.commands)
    yield '#include "format/effects.h"'
    yield "namespace glreel::format {"
    yield f"static constexpr std::uint8_t kEffects[] = {{{', '.join(map(str, effects))}}};"
    yield f"static constexpr std::uint8_t kListed[] = {{{', '.join(map(str, listed))}}};"
    yield "Effect effect_of(const Function& function) {"
    yield "  return Effect(function.id == kUnknownFunction ? 0 : kEffects[function.id]);"
    yield "}"
    yield "bool is_listed(const Function& function) {"
    yield "  return function.id != kUnknownFunction && kListed[function.id] != 0;"
    yield "}"
    yield "}"
