"""Completes what gl.xml says with the overlay's rules."""

import re
import tomllib
from pathlib import Path
from typing import Any

from model import Command, LimitRule, Parameter, Registry, RegistryError, read_gl_xml
from size_expression import translate

Row = dict[str, str]


def _matches(row: Row, command: Command, parameter: Parameter) -> bool:
    return bool(
        re.fullmatch(row["functions"], command.stem)
        and re.fullmatch(row.get("suffix", ".*"), command.suffix)
        and re.fullmatch(row.get("parameters", ".*"), parameter.name)
    )


def _set_size(command: Command, parameter: Parameter, expression: str, in_bytes: bool) -> bool:
    size = translate(expression, command)
    if size and not in_bytes and parameter.indirection == 1:
        size = f"times({size}, sizeof({parameter.c_type.replace('*', '').strip()}))"
    parameter.size = size
    return bool(size)


def _apply_row(row: Row, command: Command, parameter: Parameter) -> bool:
    if not _matches(row, command, parameter):
        return False
    expression = row.get("count") or row.get("bytes")
    if expression and not _set_size(command, parameter, expression, "bytes" in row):
        return False
    parameter.role = row.get("role", "input" if parameter.is_const else "output")
    parameter.binding = row.get("binding", "none")
    parameter.length = command.index_of(row.get("length", ""))
    return True


def _fall_back_on_xml(command: Command, parameter: Parameter) -> None:
    is_text = parameter.type == "char" and parameter.indirection == 1
    if is_text and parameter.is_const:
        parameter.role = "string"
    elif (
        parameter.type != "void"
        and parameter.indirection == 1
        and _set_size(command, parameter, parameter.xml_length, in_bytes=False)
    ):
        written = "output_string" if is_text else "output"
        parameter.role = "input" if parameter.is_const else written
    elif "pure_query" in command.flags:
        parameter.role = "discarded"
    else:
        parameter.role = "unknown"


def _settle_pointers(command: Command, rows: list[Row], nullable: list[Row]) -> None:
    for parameter in command.parameters:
        if parameter.indirection == 0:
            continue
        parameter.nullable = any(_matches(row, command, parameter) for row in nullable)
        if not command.covered:
            harmless = command.flags & {"pure_query", "annotates"}
            parameter.role = "discarded" if harmless else "unknown"
        elif not any(_apply_row(row, command, parameter) for row in rows):
            _fall_back_on_xml(command, parameter)
            if parameter.role == "unknown":
                raise RegistryError(f"{command.name}: no size rule for '{parameter.name}'")
    if command.result.indirection:
        command.result.role = "output_string" if command.result.is_const else "mapping"


def _settle_names(command: Command, rows: list[Row]) -> None:
    for parameter in [command.result, *command.parameters]:
        if parameter.type in ("int32", "uint32"):
            kinds = (row["kind"] for row in rows if _matches(row, command, parameter))
            parameter.names = next(kinds, parameter.names)


def _settle_effects(command: Command, overlay: dict[str, Any]) -> None:
    for flag, pattern in overlay["flags"].items():
        excepted = re.fullmatch(overlay["exceptions"].get(flag, ""), command.stem)
        if re.fullmatch(pattern, command.stem) and not excepted:
            command.flags.add(flag)
    if "draws" in command.flags:
        command.flags.add("renders")
    for hook, pattern in overlay["replay_hooks"].items():
        if command.covered and re.fullmatch(pattern, command.stem):
            command.replay_hook = hook


def _derive_flags(command: Command) -> None:
    everything = [command.result, *command.parameters]
    if all(parameter.names == "none" for parameter in everything):
        command.flags -= {"creates", "deletes"}
        if all(parameter.role == "scalar" for parameter in everything):
            command.flags.add("plain_values")
    if command.flags & {"pure_query", "annotates"}:
        command.flags.discard("unsupported")
    elif not command.covered:
        # Results and 64-bit values of unlisted extensions tend to be names or addresses.
        is_opaque = any(p.indirection or p.type in ("uint64", "handle") for p in everything)
        if is_opaque or command.result.type != "void":
            command.flags.add("unsupported")


def _settle_history(command: Command, overlay: dict[str, Any]) -> None:
    effects = overlay["effects"].items() if command.covered else []
    matching = (effect for effect, pattern in effects if re.fullmatch(pattern, command.stem))
    command.effect = next(matching, "none")
    rows = enumerate(
        overlay["state_setters"] if command.covered or "annotates" in command.flags else [], 1
    )
    command.state_setter = next(
        (i for i, row in rows if re.fullmatch(row["functions"], command.stem)), 0
    )
    command.is_listed = not (
        command.flags & {"creates", "deletes", "pure_query", "annotates"}
        or re.fullmatch(overlay["unlisted"]["functions"], command.stem)
    )


def _settle_draw_shape(command: Command, shapes: dict[str, Any]) -> None:
    parameters = command.parameters if re.fullmatch(shapes["functions"], command.stem) else []

    def place(role: Row) -> int:
        row = {"functions": ".*"} | role
        return next((i for i, each in enumerate(parameters) if _matches(row, command, each)), -1)

    command.draw_shape = tuple(map(place, shapes["roles"]))


def _settle_coverage(registry: Registry, overlay: dict[str, Any]) -> None:
    by_name = {command.name: command for command in registry.commands}
    listed = (registry.extension_commands["GL_" + name] for name in overlay["extensions"])
    covered = registry.core_commands.union(*listed)
    for command in registry.commands:
        canonical = by_name[overlay["aliases"].get(command.name, command.canonical)]
        canonical = by_name[canonical.canonical]
        if len(canonical.parameters) != len(command.parameters):
            canonical = command
        command.canonical = canonical.name
        command.covered = command.name in covered or canonical.name in covered


def _copy_from_canonical(command: Command, canonical: Command) -> None:
    """gl.xml describes aliases less carefully than the commands they stand for."""
    pairs = zip([command.result, *command.parameters], [canonical.result, *canonical.parameters])
    for parameter, original in pairs:
        parameter.role = original.role
        parameter.binding = original.binding
        parameter.names = original.names
        parameter.length = original.length
        parameter.size = original.size
        parameter.nullable = original.nullable
        parameter.group = parameter.group or original.group
    command.flags = set(canonical.flags)
    command.replay_hook = canonical.replay_hook
    command.effect = canonical.effect
    command.is_listed = canonical.is_listed
    command.draw_shape = canonical.draw_shape
    command.state_setter = canonical.state_setter


def _portable_extensions(registry: Registry, overlay: dict[str, Any]) -> list[str]:
    lost = {command.name for command in registry.commands if "unsupported" in command.flags}
    whole = {name for name, commands in registry.extension_commands.items() if not commands & lost}
    unportable, unregistered = (
        {"GL_" + name for name in overlay[key]} for key in ("unportable", "unregistered")
    )
    return sorted(whole - unportable | unregistered)


def _limit_rules(registry: Registry, rows: list[Row]) -> list[LimitRule]:
    return [
        LimitRule(command.id, argument, row["bound"], limit)
        for command in registry.commands
        if command.covered and "pure_query" not in command.flags
        for row in rows
        for argument, parameter in enumerate(command.parameters)
        if _matches(row, command, parameter) and parameter.indirection == 0
        for limit in row["limits"].split()
    ]


def load_registry(gl_xml: Path, overlay_folder: Path) -> Registry:
    overlay: dict[str, Any] = {}
    for name in ("extensions", "pointers", "effects", "history", "limits", "draws", "setters"):
        overlay |= tomllib.loads((overlay_folder / f"{name}.toml").read_text())
    registry = read_gl_xml(gl_xml)
    registry.value_counts = {int(n): names for n, names in overlay["value_counts"].items()}
    registry.replay_hooks = ["none", *overlay["replay_hooks"]]
    registry.effects = ["none", *overlay["effects"]]
    registry.state_setters = [{"rule": "none"}, *overlay["state_setters"]]
    _settle_coverage(registry, overlay)

    by_name = {command.name: command for command in registry.commands}
    aliases = [c for c in registry.commands if c.canonical != c.name]
    aliases = [alias for alias in aliases if by_name[alias.canonical].covered]
    alias_names = {alias.name for alias in aliases}
    for command in registry.commands:
        if command.name not in alias_names:
            _settle_effects(command, overlay)
            _settle_pointers(command, overlay["pointers"], overlay["nullable"])
            _settle_names(command, overlay["names"])
            _derive_flags(command)
            _settle_history(command, overlay)
            _settle_draw_shape(command, overlay["draw_shapes"])
    for alias in aliases:
        _copy_from_canonical(alias, by_name[alias.canonical])
    registry.portable_extensions = _portable_extensions(registry, overlay)
    registry.limit_rules = _limit_rules(registry, overlay["limit_rules"])
    return registry
