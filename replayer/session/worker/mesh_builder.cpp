#include "replayer/session/worker/mesh_builder.h"

namespace glreel::session {

void add_primitives(GLenum mode, std::span<const std::uint32_t> vertices, Mesh& mesh) {
  const std::size_t count = vertices.size();
  const auto add = [&](std::initializer_list<std::size_t> places) {
    for (const std::size_t place : places) mesh.corners.push_back(vertices[place]);
    mesh.corner_counts.push_back(places.size());
  };
  // Calls make(first) for each primitive that takes `size` vertices, `step` after the one before.
  const auto each = [&](std::size_t size, std::size_t step, auto make) {
    for (std::size_t first = 0; first + size <= count; first += step) make(first);
  };
  switch (mode) {
    case GL_LINES: return each(2, 2, [&](std::size_t i) { add({i, i + 1}); });
    case GL_LINE_LOOP:
      if (count > 2) add({count - 1, 0});
      [[fallthrough]];
    case GL_LINE_STRIP: return each(2, 1, [&](std::size_t i) { add({i, i + 1}); });
    case GL_TRIANGLES: return each(3, 3, [&](std::size_t i) { add({i, i + 1, i + 2}); });
    case GL_TRIANGLE_STRIP:
      return each(3, 1, [&](std::size_t i) { add({i + i % 2, i + 1 - i % 2, i + 2}); });
    case GL_TRIANGLE_FAN:
    case GL_POLYGON: return each(3, 1, [&](std::size_t i) { add({0, i + 1, i + 2}); });
    case GL_QUADS: return each(4, 4, [&](std::size_t i) { add({i, i + 1, i + 2, i + 3}); });
    case GL_QUAD_STRIP: return each(4, 2, [&](std::size_t i) { add({i, i + 1, i + 3, i + 2}); });
    case GL_LINES_ADJACENCY: return each(4, 4, [&](std::size_t i) { add({i + 1, i + 2}); });
    case GL_LINE_STRIP_ADJACENCY: return each(4, 1, [&](std::size_t i) { add({i + 1, i + 2}); });
    case GL_TRIANGLES_ADJACENCY: return each(6, 6, [&](std::size_t i) { add({i, i + 2, i + 4}); });
    case GL_TRIANGLE_STRIP_ADJACENCY:
      return each(6, 2, [&](std::size_t i) { add({i + i % 4, i + 2 - i % 4, i + 4}); });
    default: return each(1, 1, [&](std::size_t i) { add({i}); });
  }
}

}  // namespace glreel::session
