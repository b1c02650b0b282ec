"""Writes the shim's exported GL functions, from the registry and overlay/capture.toml."""

import argparse
import re
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from generate import OVERLAY, write_generated
from model import Command, Registry, RegistryError
from overlay import load_registry

_CONSTANT = re.compile(r"\d+|true|false|nullptr|GL_\w+|k[A-Z]\w+")
_DRAWS_FROM_ARRAYS = re.compile(r"(Multi(Mode)?)?Draw(Range)?(Arrays|Elements).*")


@dataclass
class HookRow:
    pattern: str
    function: str
    arguments: list[list[str]]  # The alternatives for each.
    is_for_covered: bool

    def call_for(self, command: Command) -> str:
        """The C++ that calls the hook, or "" if this row is not for the command."""
        if command.covered != self.is_for_covered or not re.fullmatch(self.pattern, command.stem):
            return ""
        values = [_first_value(choices, command) for choices in self.arguments]
        return f"hooks::{self.function}({', '.join(['call', *values])})" if all(values) else ""


def _first_value(choices: list[str], command: Command) -> str:
    for choice in choices:
        index = command.index_of(choice)
        if index >= 0:
            return f"from_slot<{command.parameters[index].c_type}>(call.args[{index}])"
        if _CONSTANT.fullmatch(choice):
            return f"hooks::{choice}" if choice.startswith("k") else choice
    return ""


def _read_rows(path: Path) -> list[HookRow]:
    rows = []
    for table, hooks in tomllib.loads(path.read_text()).items():
        for pattern, text in hooks.items():
            function, _, arguments = text.removesuffix(")").partition("(")
            choices = [argument.split("|") for argument in arguments.split(", ") if argument]
            rows.append(HookRow(pattern, function, choices, is_for_covered=table == "hooks"))
    return rows


def _hook_calls(registry: Registry, rows: list[HookRow]) -> dict[str, str]:
    """The hook of each command that has one, by the command's name."""
    by_name = {command.name: command for command in registry.commands}
    unused = {row.pattern for row in rows}
    calls = {}
    for command in registry.commands:
        for row in rows:
            canonical = by_name[command.canonical]
            if call := row.call_for(canonical if canonical.covered else command):
                calls[command.name] = call
                unused.discard(row.pattern)
                break
        else:
            sets_array = any(p.role == "vertex_array" for p in command.parameters)
            if command.covered and (sets_array or _DRAWS_FROM_ARRAYS.fullmatch(command.stem)):
                raise RegistryError(f"{command.name} has no hook")
    if unused:
        raise RegistryError(f"no command gets the row for {min(unused)}")
    return calls


def _wrapper(command: Command, hook: str) -> str:
    parameters = ", ".join(f"{p.c_type} a{i}" for i, p in enumerate(command.parameters))
    slots = ", ".join(f"to_slot(a{i})" for i in range(len(command.parameters))) or "0"
    result = command.result.c_type
    only_scalars = result == "void" and all(p.role == "scalar" for p in command.parameters)
    if only_scalars and not hook and "renders" not in command.flags:
        body = f"intercept_scalars({command.id}, args)"
    else:
        body = f"intercept({command.id}, args, {hook or 'nullptr'})"
        if result != "void":
            body = f"return from_slot<{result}>({body})"
    return (
        f"GLREEL_EXPORT {result} GLREEL_APIENTRY {command.name}({parameters}) "
        f"{{ Slot args[] = {{{slots}}}; {body}; }}"
    )


def wrappers_source(registry: Registry, rows: list[HookRow]) -> Iterator[str]:
    calls = _hook_calls(registry, rows)
    adapters = {call: f"hook_{n}" for n, call in enumerate(dict.fromkeys(calls.values()))}
    yield '#include "interceptor/shim/driver.h"'
    yield '#include "interceptor/shim/hooks.h"'
    yield '#include "interceptor/shim/visible_features.h"'
    yield "using namespace glreel::format;"
    yield "using namespace glreel::shim;"
    for call, adapter in adapters.items():
        yield f"static void {adapter}(Invocation& call) {{ {call}; }}"
    for command in registry.commands:
        yield _wrapper(command, adapters.get(calls.get(command.name, ""), ""))
    yield "void* const glreel::shim::kWrappers[] = {"
    yield from (f"  reinterpret_cast<void*>(&::{command.name})," for command in registry.commands)
    yield "};"
    yield "std::span<const char* const> glreel::shim::portable_extensions() {"
    yield "  static constexpr const char* kNames[] = {"
    yield from (f'    "{name}",' for name in registry.portable_extensions)
    yield "  };"
    yield "  return kNames;"
    yield "}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gl_xml", type=Path)
    parser.add_argument("output", type=Path, help="the file to write")
    parser.add_argument("other_exports", type=Path, help="the DLL's exports that are not GL's")
    parser.add_argument("exports", type=Path, help="the list of all its exports, to write")
    arguments = parser.parse_args()
    hooks = OVERLAY / "capture.toml"
    try:
        registry = load_registry(arguments.gl_xml, OVERLAY)
        lines = list(wrappers_source(registry, _read_rows(hooks)))
    except RegistryError as error:
        sys.exit(f"error: {error}. See {hooks}.")
    write_generated(arguments.output, lines)
    names = "".join(f"{name}\n" for name in sorted(registry.gl_1_1_commands))
    arguments.exports.write_text(arguments.other_exports.read_text() + names)


if __name__ == "__main__":
    main()
