"""Emits the table of overlay/setters.toml."""

from collections.abc import Iterator

from model import Registry, constant


def setters_header(registry: Registry) -> Iterator[str]:
    rules = dict.fromkeys(row["rule"] for row in registry.state_setters)
    yield "#pragma once"
    yield '#include "format/registry/description.h"'
    yield "namespace glreel::format {"
    yield f"enum class SetRule : std::uint8_t {{ {', '.join(map(constant, rules))} }};"
    yield "struct StateSetter { SetRule rule; std::span<const std::uint32_t> state; };"
    yield "const StateSetter& state_setter(const Function& function);"
    yield "}"


def setters_source(registry: Registry) -> Iterator[str]:
    yield '#include "format/state_setters.h"'
    yield '#include "format/gl_api.h"'
    yield "namespace glreel::format {"
    rows = []
    for i, row in enumerate(registry.state_setters):
        names = ", ".join("GL_" + name for name in row.get("state", "").split())
        if names:
            yield f"static constexpr std::uint32_t kState{i}[] = {{{names}}};"
        rows.append(f"{{SetRule::{constant(row['rule'])}, {f'kState{i}' if names else '{}'}}}")
    places = (str(command.state_setter) for command in registry.commands)
    yield f"static constexpr StateSetter kSetters[] = {{{', '.join(rows)}}};"
    yield f"static constexpr std::uint8_t kSetterPlaces[] = {{{', '.join(places)}}};"
    yield "const StateSetter& state_setter(const Function& function) {"
    yield "  return kSetters[function.id == kUnknownFunction ? 0 : kSetterPlaces[function.id]];"
    yield "}"
    yield "}"
