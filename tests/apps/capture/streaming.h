#pragma once

// A program that streams its vertices, for Linux and for Windows alike.

#include <GL/gl.h>
#include <GL/glext.h>

#include <cmath>
#include <vector>

namespace glreel::apps {

// 60 frames of 12,000 moving vertices, of which half go through a buffer. `find` gives a GL
// function by its name.
template <typename Find, typename Swap>
void stream_vertices(Find find, Swap swap) {
  struct Vertex {
    GLfloat x, y;
    GLubyte color[4];
  };
  constexpr int kBatch = 600;
  const auto bind_buffer = reinterpret_cast<PFNGLBINDBUFFERPROC>(find("glBindBuffer"));
  const auto buffer_data = reinterpret_cast<PFNGLBUFFERDATAPROC>(find("glBufferData"));
  const auto enable = reinterpret_cast<decltype(&glEnableClientState)>(find("glEnableClientState"));
  const auto point_at = reinterpret_cast<decltype(&glVertexPointer)>(find("glVertexPointer"));
  const auto draw = reinterpret_cast<decltype(&glDrawArrays)>(find("glDrawArrays"));
  enable(GL_VERTEX_ARRAY);
  std::vector<Vertex> vertices(kBatch);
  int count = 0;
  for (int frame = 0; frame < 60; ++frame) {
    for (int batch = 0; batch < 20; ++batch) {
      for (Vertex& vertex : vertices) {
        const float angle = 0.001F * static_cast<float>(++count);
        vertex = {std::cos(angle), std::sin(3 * angle), {static_cast<GLubyte>(batch), 0, 99, 255}};
      }
      const bool in_buffer = batch % 2 == 1;
      bind_buffer(GL_ARRAY_BUFFER, in_buffer ? 1 : 0);
      if (in_buffer) {
        buffer_data(GL_ARRAY_BUFFER, kBatch * sizeof(Vertex), vertices.data(), GL_STREAM_DRAW);
      }
      point_at(2, GL_FLOAT, sizeof(Vertex), in_buffer ? nullptr : vertices.data());
      draw(GL_POINTS, 0, kBatch);
    }
    swap();
  }
}

}  // namespace glreel::apps
