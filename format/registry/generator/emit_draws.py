"""Emits the table of overlay/draws.toml."""

from collections.abc import Iterator

from model import Registry


def draw_shapes_source(registry: Registry) -> Iterator[str]:
    # The first is that of a command with none of the parameters.
    shapes = sorted({command.draw_shape for command in registry.commands})
    places = (str(shapes.index(command.draw_shape)) for command in registry.commands)
    yield '#include "format/registry/draws.h"'
    yield "namespace glreel::format {"
    yield "static constexpr DrawShape kShapes[] = {"
    yield from (f"{{{', '.join(map(str, shape))}}}," for shape in shapes)
    yield "};"
    yield f"static constexpr std::uint8_t kPlaces[] = {{{', '.join(places)}}};"
    yield "const DrawShape& draw_shape(const Function& function) {"
    yield "  return kShapes[function.id == kUnknownFunction ? 0 : kPlaces[function.id]];"
    yield "}"
    yield "}"
