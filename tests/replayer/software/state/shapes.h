#pragma once

// Things for scenes to draw.

#include <array>
#include <cmath>

#include "tests/support/like_mesa.h"

namespace glreel::testing {

using Gl = format::FunctionTable;
using Floats = std::array<float, 4>;

// Triangles that meet at an angle may give a pixel on their edge to either.
constexpr image::Tolerance kCurved{3, 0.5};

// Fills the given part of the viewport with varied colours and texture coordinates.
inline void draw_card(const Gl& gl, float left = -1, float bottom = -1, float size = 2) {
  gl.glBegin(GL_QUADS);
  for (const auto& [s, t] : {std::array{0.0F, 0.0F}, {1, 0}, {1, 1}, {0, 1}}) {
    gl.glColor4f(0.2F + 0.7F * s, 0.9F - 0.6F * t, 0.5F, 0.3F + 0.3F * (s + t));
    gl.glSecondaryColor3f(0.1F * t, 0.1F, 0.4F * s);
    gl.glFogCoordf(s + t);
    gl.glMultiTexCoord2f(GL_TEXTURE0, s, t);
    gl.glMultiTexCoord2f(GL_TEXTURE1, t, s);
    gl.glVertex3f(left + size * s, bottom + size * t, 0.9F * (t - s));
  }
  gl.glEnd();
}

// A unit sphere in perspective, under a scale that makes its normals too short.
inline void draw_ball(const Gl& gl) {
  gl.glMatrixMode(GL_PROJECTION);
  gl.glFrustum(-0.5, 0.5, -0.5, 0.5, 1, 10);
  gl.glMatrixMode(GL_MODELVIEW);
  gl.glTranslatef(0.1F, 0, -4);
  gl.glRotatef(50, 1, 0.3F, 0.2F);
  gl.glScalef(1.5F, 1.5F, 1.5F);
  gl.glEnable(GL_DEPTH_TEST);
  for (int ring = 0; ring < 7; ++ring) {
    gl.glBegin(GL_QUAD_STRIP);
    for (int i = 0; i < 26; ++i) {
      const float polar = 0.39F * (ring + i % 2 + 1);
      const float azimuth = 0.5236F * (i - i % 2) / 2;
      const Floats point{std::sin(polar) * std::cos(azimuth), std::sin(polar) * std::sin(azimuth),
                         std::cos(polar)};
      gl.glColor4f(ring / 7.0F, i / 26.0F, 0.6F, 0.7F);
      gl.glNormal3fv(point.data());
      gl.glVertex3fv(point.data());
    }
    gl.glEnd();
  }
}

// Enables a smooth 4 by 4 texture on the active unit.
inline void use_texture(const Gl& gl, GLenum base_format = GL_RGBA) {
  std::array<GLubyte, 64> texels{};
  for (size_t i = 0; i < texels.size(); ++i)
    texels[i] = 30 + 25 * (i % 4) + 14 * (i / 4 % 4) + 22 * (i / 16);
  GLuint name = 0;
  gl.glGenTextures(1, &name);
  gl.glBindTexture(GL_TEXTURE_2D, name);
  gl.glTexImage2D(GL_TEXTURE_2D, 0, base_format, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  gl.glEnable(GL_TEXTURE_2D);
}

// Calls `draw` for each cell of a grid of viewports, so that one scene covers many cases.
template <typename Draw>
void for_each_cell(const Gl& gl, int count, Draw draw) {
  const int columns = static_cast<int>(std::ceil(std::sqrt(count)));
  const int size = CanvasSetup().width / columns;
  for (int i = 0; i < count; ++i) {
    gl.glViewport(i % columns * size, i / columns * size, size, size);
    gl.glPushAttrib(GL_ALL_ATTRIB_BITS);
    draw(i);
    gl.glPopAttrib();
  }
}

}  // namespace glreel::testing
