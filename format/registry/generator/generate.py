"""Writes the C++ that is generated from gl.xml and the overlay."""

import argparse
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

import emit_api
import emit_draws
import emit_effects
import emit_limits
import emit_setters
import emit_tables
from model import Registry, RegistryError
from overlay import load_registry

OVERLAY = Path(__file__).resolve().parent.parent / "overlay"

_FILES: dict[str, Callable[[Registry], Iterable[str]]] = {
    "gl_api.h": emit_api.gl_api_header,
    "function_table.h": emit_api.function_table_header,
    "function_ids.h": emit_api.function_ids_header,
    "effects.h": emit_effects.effects_header,
    "effects.cpp": emit_effects.effects_source,
    "descriptions.cpp": emit_tables.descriptions_source,
    "evaluate_rule.cpp": emit_tables.size_rules_source,
    "invoke.cpp": emit_tables.invoke_source,
    "enum_table.cpp": emit_tables.enum_names_source,
    "origin_table.cpp": emit_limits.origins_source,
    "draw_shapes.cpp": emit_draws.draw_shapes_source,
    "state_setters.h": emit_setters.setters_header,
    "state_setters.cpp": emit_setters.setters_source,
    "limit_table.cpp": emit_limits.limit_rules_source,
}


def write_generated(path: Path, lines: Iterable[str]) -> None:
    """Leaves an unchanged file alone, so that nothing is rebuilt for it."""
    text = "\n".join(["// Generated from the Khronos registry. Do not edit.", *lines, ""])
    if not path.exists() or path.read_text() != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("gl_xml", type=Path)
    parser.add_argument("output", type=Path, help="the folder to write to")
    parser.add_argument("--overlay", type=Path, default=OVERLAY)
    parser.add_argument("--stdcall", action="store_true", help="for Windows")
    arguments = parser.parse_args()
    try:
        registry = load_registry(arguments.gl_xml, arguments.overlay)
    except RegistryError as error:
        sys.exit(f"error: {error}. Add a row to {arguments.overlay / 'pointers.toml'}.")
    registry.convention = "__stdcall " if arguments.stdcall else ""
    for name, emit in _FILES.items():
        write_generated(arguments.output / name, emit(registry))


if __name__ == "__main__":
    main()
