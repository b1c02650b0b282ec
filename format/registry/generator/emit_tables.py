"""Emits the tables behind description.h, data_size.h, dispatch.h and enum_names.h."""

from collections.abc import Hashable, Iterable, Iterator
from typing import TypeVar

from model import Command, Enum, Parameter, Registry, constant

Key = TypeVar("Key", bound=Hashable)

# Types that are passed alike.
_ABI_TYPES = {
    "void": "void",
    "int8": "GLbyte",
    "char": "GLbyte",
    "uint8": "GLubyte",
    "boolean": "GLubyte",
    "int16": "GLshort",
    "uint16": "GLushort",
    "int32": "GLint",
    "uint32": "GLuint",
    "enum": "GLuint",
    "bitfield": "GLuint",
    "int64": "GLint64",
    "uint64": "GLuint64",
    "intptr": "GLintptr",
    "float": "GLfloat",
    "double": "GLdouble",
    "handle": "void*",
}


def _numbered(keys: Iterable[Key]) -> dict[Key, int]:
    """Numbers distinct keys in order of first appearance."""
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}


def _parameters(registry: Registry) -> Iterator[Parameter]:
    for command in registry.commands:
        yield command.result
        yield from command.parameters


def _rules(registry: Registry) -> dict[str, int]:
    return _numbered(["", *(parameter.size for parameter in _parameters(registry))])


def _groups(registry: Registry) -> dict[str, int]:
    return _numbered(["", *(parameter.group for parameter in _parameters(registry))])


def _shape(command: Command) -> tuple[str, ...]:
    everything = [command.result, *command.parameters]
    return tuple("void*" if p.indirection else _ABI_TYPES[p.type] for p in everything)


def descriptions_source(registry: Registry) -> Iterator[str]:
    rules = _rules(registry)
    groups = _groups(registry)
    shapes = _numbered(map(_shape, registry.commands))
    ids = {command.name: command.id for command in registry.commands}

    def describe(p: Parameter) -> str:
        return (
            f'{{"{p.name}", Type::{constant(p.type)}, Role::{constant(p.role)}, '
            f"Binding::{constant(p.binding)}, NameKind::{constant(p.names)}, {p.length}, "
            f"{groups[p.group]}, {rules[p.size]}, {str(p.nullable).lower()}}}"
        )

    rows = [", ".join(map(describe, command.parameters)) for command in registry.commands]
    lists = _numbered(filter(None, rows))
    yield '#include "format/function_ids.h"'
    yield "namespace glreel::format {"
    yield "namespace {"
    yield from (f"constexpr Parameter kList{n}[] = {{{row}}};" for row, n in lists.items())
    yield "constexpr Function kFunctions[] = {"
    for command, row in zip(registry.commands, rows):
        flags = " | ".join(map(constant, sorted(command.flags))) or "0"
        yield (
            f'{{"{command.name}", {command.id}, {ids[command.canonical]}, {flags}, '
            f"{shapes[_shape(command)]}, {len(command.parameters)}, "
            f"ReplayHook::{constant(command.replay_hook)}, {describe(command.result)}, "
            f"{f'kList{lists[row]}' if row else 'nullptr'}}},"
        )
    yield "};"
    yield "}"
    yield "std::span<const Function> all_functions() { return kFunctions; }"
    yield "}"


def size_rules_source(registry: Registry) -> Iterator[str]:
    yield '#include "format/gl_api.h"'
    yield '#include "format/registry/size_rules.h"'
    yield "namespace glreel::format {"
    yield "Number evaluate_rule(int rule, const Slot* args, SizeRules& rules) {"
    yield "  switch (rule) {"
    for size, number in _rules(registry).items():
        # A pointer to void counts in bytes.
        yield f"    case {number}: return {size.replace('sizeof(const void)', '1') or 0};"
    yield "    default: return 0;"
    yield "  }"
    yield "}"
    yield "Number SizeRules::value_count(Number name) {"
    yield "  switch (name) {"
    for count, names in registry.value_counts.items():
        yield from (f"    case GL_{name}: return {count};" for name in names)
    yield "    default: return 1;"
    yield "  }"
    yield "}"
    yield "}"


def invoke_source(registry: Registry) -> Iterator[str]:
    yield '#include "format/gl_api.h"'
    yield '#include "format/registry/dispatch.h"'
    yield "namespace glreel::format {"
    yield "Slot invoke(const Function& function, Entry entry, const Slot* args) {"
    yield "  switch (function.shape) {"
    for (result, *types), number in _numbered(map(_shape, registry.commands)).items():
        arguments = ", ".join(f"from_slot<{t}>(args[{i}])" for i, t in enumerate(types))
        pointer = f"{result} ({registry.convention}*)({', '.join(types)})"
        call = f"reinterpret_cast<{pointer}>(entry)({arguments})"
        body = f"{call}; return 0;" if result == "void" else f"return to_slot({call});"
        yield f"    case {number}: {body}"
    yield "    default: return 0;"
    yield "  }"
    yield "}"
    yield "}"


def _preference(enum: Enum) -> int:
    """Core names before ARB names, and those before other vendors'; then gl.xml's order."""
    suffix = enum.name.rpartition("_")[2]
    vendors = "ARB KHR EXT OES NV AMD ATI APPLE ANGLE SGI SGIS SGIX IBM INTEL MESA QCOM IMG".split()
    return vendors.index(suffix) + 1 if suffix in vendors else 0


def enum_names_source(registry: Registry) -> Iterator[str]:
    groups = _groups(registry)
    names: dict[tuple[int, int], str] = {}
    for enum in sorted(registry.enums, key=_preference):
        # Small numbers and single bits mean nothing outside a group.
        is_distinct = enum.value >= 0x200 and "_BIT" not in enum.name or "BITMAP" in enum.name
        is_distinct = is_distinct or enum.name.endswith("_BITS") and enum.value < 0x10000
        for group in [*enum.groups, *([""] if is_distinct else [])]:
            if group in groups and 0 <= enum.value < 2**32:
                names.setdefault((groups[group], enum.value), enum.name)
    yield '#include "format/registry/enum_names.h"'
    yield "namespace glreel::format {"
    yield "static constexpr EnumName kNames[] = {"
    for (number, value), name in sorted(names.items()):
        if number == 0 or names.get((0, value)) != name:
            yield f'{{{number}, {value:#x}, "{name}"}},'
    yield "};"
    yield "std::span<const EnumName> all_enum_names() { return kNames; }"
    yield "}"
