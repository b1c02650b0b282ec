// Where GL leaves coverage and filtering open, the device chooses as llvmpipe does, so that frames
// recorded there can be verified here.

#include <random>

#include "tests/support/like_mesa.h"

namespace glreel::testing {
namespace {

using Gl = format::FunctionTable;

// Random colours at random positions on a grid of `steps` to the pixel, some outside the window.
void draw_random(const Gl& gl, GLenum mode, int count, int steps, int margin = 0) {
  std::mt19937 random(count + steps);
  const auto position = [&] {
    return static_cast<float>(random() % ((64 + 2 * margin) * steps)) /
               static_cast<float>(32 * steps) -
           1 - static_cast<float>(margin) / 32;
  };
  gl.glBegin(mode);
  for (int i = 0; i < count; ++i) {
    const auto color = static_cast<uint32_t>(random());
    gl.glColor4ub(color, color >> 8, color >> 16, 255);
    gl.glTexCoord2f(static_cast<float>(color & 255) / 64, static_cast<float>(color >> 24) / 64);
    const float x = position();
    gl.glVertex2f(x, position());
  }
  gl.glEnd();
}

struct ShapeCase {
  const char* name;
  GLenum mode;
  int count;
  Scene prepare;
  // Lines that end on the rim of a pixel's diamond may differ by that pixel.
  double percent_differing = 0;
};

void use_random_mipmaps(const Gl& gl, GLenum format, GLenum filter) {
  std::mt19937 random(1);
  std::vector<uint32_t> texels(64 * 64);
  for (int level = 0; level <= 6; ++level) {
    // Little contrast within a level and much between levels, so that the choice of level shows.
    for (uint32_t& texel : texels)
      texel = (random() & 0x3f3f3f3f) + (level % 2 == 0 ? 0 : 0x80808080);
    gl.glTexImage2D(GL_TEXTURE_2D, level, static_cast<GLint>(format), 64 >> level, 64 >> level, 0,
                    GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  }
  gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, static_cast<GLint>(filter));
  gl.glEnable(GL_TEXTURE_2D);
}

std::vector<ShapeCase> shape_cases() {
  const auto nothing = [](const Gl&) {};
  return {
      {"triangles", GL_TRIANGLES, 30, nothing},
      {"quads", GL_QUADS, 20, nothing},

      {"polygon", GL_POLYGON, 7, nothing},
      {"flat quad strip", GL_QUAD_STRIP, 12, [](const Gl& gl) { gl.glShadeModel(GL_FLAT); }},
      {"lines", GL_LINES, 60, nothing, 0.15},
      {"wide lines", GL_LINE_LOOP, 12, [](const Gl& gl) { gl.glLineWidth(4); }, 0.15},
      {"stippled lines", GL_LINE_STRIP, 20,
       [](const Gl& gl) {
         gl.glLineStipple(2, 0x1c47);
         gl.glEnable(GL_LINE_STIPPLE);
       }},
      {"smooth lines", GL_LINES, 20,
       [](const Gl& gl) {
         gl.glLineWidth(2.5F);
         gl.glEnable(GL_LINE_SMOOTH);
       },
       0.4},
      {"outlines", GL_QUADS, 20, [](const Gl& gl) { gl.glPolygonMode(GL_FRONT_AND_BACK, GL_LINE); },
       0.15},
      {"points", GL_POINTS, 200, nothing},
      {"even points", GL_POINTS, 50, [](const Gl& gl) { gl.glPointSize(4.3F); }},
      {"sprites", GL_POINTS, 50,
       [](const Gl& gl) {
         gl.glPointSize(4.5F);
         gl.glEnable(GL_POINT_SPRITE);
       }},

      {"trilinear bytes", GL_TRIANGLES, 30,
       [](const Gl& gl) { use_random_mipmaps(gl, GL_RGBA8, GL_LINEAR_MIPMAP_LINEAR); }},
      {"trilinear floats", GL_TRIANGLES, 30,
       [](const Gl& gl) { use_random_mipmaps(gl, GL_RGBA16F, GL_LINEAR_MIPMAP_LINEAR); }},
      {"nearest level", GL_TRIANGLES, 30,
       [](const Gl& gl) { use_random_mipmaps(gl, GL_RGBA8, GL_LINEAR_MIPMAP_NEAREST); }},
  };
}

TEST(LikeLlvmpipe, ShapesCoverTheSamePixels) {
  for (const ShapeCase& shape : shape_cases()) {
    for (const int steps : {1, 2, 16, 1000}) {
      const auto scene = [&](const Gl& gl) {
        gl.glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
        gl.glEnable(GL_BLEND);
        shape.prepare(gl);
        // llvmpipe splits quads and polygons in another way once it has to clip.
        const bool spills = steps == 16 && shape.mode < GL_QUADS;
        draw_random(gl, shape.mode, shape.count, steps, spills ? 8 : 0);
      };
      EXPECT_TRUE(draws_like_mesa(scene, {}, {3, shape.percent_differing}))
          << shape.name << ", " << steps << " steps to the pixel";
    }
  }
}

}  // namespace
}  // namespace glreel::testing
