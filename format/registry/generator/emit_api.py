"""Emits the headers that stand in for the system's GL headers."""

from collections.abc import Iterator

from model import Registry, constant


def gl_api_header(registry: Registry) -> Iterator[str]:
    yield "#pragma once"
    yield "// The guards of the system's GL headers: this one replaces them."
    for guard in ("__gl_h_", "__gl_glext_h_", "__glext_h_"):
        yield f"#define {guard} 1"
    yield from registry.typedefs
    for enum in registry.enums:
        value = f"{enum.value:#06x}" if enum.value >= 0 else f"({enum.value})"
        yield f"#define {enum.name} {value}"


def function_table_header(registry: Registry) -> Iterator[str]:
    yield "#pragma once"
    yield '#include "format/gl_api.h"'
    yield "namespace glreel::format {"
    yield "// In the order of all_functions(). See registry/dispatch.h."
    yield "struct FunctionTable {"
    for command in registry.commands:
        types = ", ".join(parameter.c_type for parameter in command.parameters)
        yield f"  {command.result.c_type} ({registry.convention}*{command.name})({types});"
    yield "};"
    yield "}"


def function_ids_header(registry: Registry) -> Iterator[str]:
    yield "#pragma once"
    yield '#include "format/registry/description.h"'
    yield "namespace glreel::format {"
    yield f"inline constexpr std::size_t kFunctionCount = {len(registry.commands)};"
    hooks = ", ".join(map(constant, registry.replay_hooks))
    yield f"enum class ReplayHook : std::uint8_t {{ {hooks} }};"
    yield "namespace id {"
    yield "enum : FunctionId {"
    yield from (f"  {command.name}," for command in registry.commands)
    yield "};"
    yield "}"
    yield "}"
