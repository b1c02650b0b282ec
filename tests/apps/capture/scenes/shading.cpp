// The arithmetic of a renderer: each scene shows one part of it over the whole window. Their traces
// in tests/released hold the software back end to the bits that it has released.

#include <cmath>
#include <string>

#include "tests/apps/capture/scenes/scene.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

// Covers the viewport. `body` is that of main(), and sets `color` from `p`, which runs from 0 to 1.
void shade(const std::string& declarations, const std::string& body) {
  const std::string source =
      "#version 330\nin vec2 p; out vec4 color;\n" + declarations + "\nvoid main() {" + body + "}";
  new_program(
      "#version 330\nout vec2 p; void main() { p = 2.0 * vec2(gl_VertexID % 2, gl_VertexID / 2);"
      "gl_Position = vec4(2.0 * p - 1.0, 0, 1); }",
      source.c_str());
  glDrawArrays(GL_TRIANGLES, 0, 3);
  glUseProgram(0);
}

void noise_texture(GLenum format, int side) {
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, static_cast<GLint>(format), side, side, 0, GL_RGBA,
               GL_UNSIGNED_BYTE, guarded_noise(4 * side * side, side));
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
}

// Draws go to a new texture of the window's size, which is left bound.
void draw_to_texture(GLenum format, GLenum attachment, GLsizei samples = 0) {
  GLuint texture = 0;
  if (samples == 0) {
    texture = new_texture();
    glTexStorage2D(GL_TEXTURE_2D, 1, format, 64, 48);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_LINEAR);
  } else {
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_MULTISAMPLE, texture);
    glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, samples, format, 64, 48, GL_TRUE);
  }
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture, 0);
  clear();
}

// A wavy sheet that goes into the distance.
void draw_sheet() {
  glMatrixMode(GL_PROJECTION);
  glLoadIdentity();
  glFrustum(-0.5, 0.5, -0.4, 0.4, 0.5, 9);
  glMatrixMode(GL_MODELVIEW);
  glLoadIdentity();
  glTranslatef(0, -0.5F, -2.5F);
  glRotatef(25, 1, 0.7F, 0);
  for (int row = -4; row < 4; ++row) {
    glBegin(GL_TRIANGLE_STRIP);
    for (int i = 0; i < 18; ++i) {
      const int column = i / 2 - 4;
      const auto x = static_cast<float>(column);
      const auto z = static_cast<float>(row + i % 2);
      glNormal3f(-std::cos(x + z), 2, -std::cos(x + z));
      glTexCoord2f(0.3F * x, 0.3F * z);
      glVertex3f(0.6F * x, 0.3F * std::sin(x + z), 0.6F * z);
    }
    glEnd();
  }
}

void lights_and_fog(GlxWindow& window) {
  const GLfloat white[] = {1, 1, 1, 1};
  const GLfloat above[] = {0.5F, 1, -1, 1};
  for (const GLenum each : {GL_LIGHTING, GL_LIGHT0, GL_NORMALIZE, GL_DEPTH_TEST, GL_FOG}) {
    glEnable(each);
  }
  glLightfv(GL_LIGHT0, GL_POSITION, above);
  glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, 80);
  glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, 1.5F);
  glMaterialfv(GL_FRONT, GL_SPECULAR, white);
  glMaterialf(GL_FRONT, GL_SHININESS, 17);
  glFogf(GL_FOG_DENSITY, 0.2F);
  glFogf(GL_FOG_END, 6);
  noise_texture(GL_RGBA8, 16);
  for (const GLint fog : {GL_EXP, GL_EXP2, GL_LINEAR}) {
    glFogi(GL_FOG_MODE, fog);
    clear();
    draw_sheet();
    window.present();
    glEnable(GL_TEXTURE_2D);
  }
}

void filters_and_wraps(GlxWindow& window) {
  noise_texture(GL_RGBA8, 32);
  glEnable(GL_TEXTURE_2D);
  const GLint settings[][3] = {{GL_LINEAR_MIPMAP_LINEAR, GL_REPEAT, 1},
                               {GL_LINEAR_MIPMAP_NEAREST, GL_MIRRORED_REPEAT, 1},
                               {GL_NEAREST_MIPMAP_LINEAR, GL_CLAMP_TO_EDGE, 1},
                               {GL_LINEAR, GL_CLAMP_TO_BORDER, 1},
                               {GL_LINEAR_MIPMAP_LINEAR, GL_REPEAT, 8}};
  for (const auto& [filter, wrap, anisotropy] : settings) {
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, filter);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, anisotropy);
    clear();
    draw_sheet();
    window.present();
  }
}

// fract() of a multiple brings the low bits of each result into the picture.
void transcendentals(GlxWindow& window) {
  for (const std::string results :
       {"sin(40.0 * x), cos(900.0 * y), tan(3.0 * x * y)", "asin(x), acos(y), atan(y - 0.5, x)",
        "exp(3.0 * x), log(y), pow(x, 5.0 * y)", "exp2(x * y), log2(x + y), inversesqrt(x)",
        "sinh(x), tanh(2.0 * y), sqrt(x) / y", "normalize(vec3(x, y, smoothstep(0.0, x, y)))",
        "dFdx(x * x * y), fwidth(y / x), mod(x, 0.3 * y)"}) {
    shade("", "float x = p.x + 0.004 * p.y, y = p.y; x = min(x, 1.0); color = vec4(fract(vec3(" +
                  results + ") * (p.x < 0.5 ? 1.0 : 65536.0)), 1);");
    window.present();
  }
}

// Each format is drawn to, blended in, and sampled with a filter.
void target_formats(GlxWindow& window) {
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  for (const GLenum format : {GL_RGBA16F, GL_RGBA32F, GL_R11F_G11F_B10F, GL_SRGB8_ALPHA8,
                              GL_RGB10_A2, GL_RGBA16, GL_RGB565, GL_RG8}) {
    draw_to_texture(format, GL_COLOR_ATTACHMENT0);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glEnable(GL_BLEND);
    shade("", "color = vec4(3.0 * p.x * p.y, p.y, 1.0 - p.x, 0.7);");
    shade("", "color = vec4(p.yx, 0.01, p.x);");
    glDisable(GL_BLEND);
    glDisable(GL_FRAMEBUFFER_SRGB);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    shade("uniform sampler2D image;",
          "color = fract(texture(image, 0.93 * p) * (p.y < 0.5 ? 0.9 : 200.0));");
    window.present();
  }
}

void srgb_texture_and_window(GlxWindow& window) {
  noise_texture(GL_SRGB8_ALPHA8, 16);
  glEnable(GL_TEXTURE_2D);
  glEnable(GL_FRAMEBUFFER_SRGB);
  glEnable(GL_BLEND);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  clear();
  draw_sheet();
  window.present();
}

void shadow_lookups(GlxWindow& window) {
  glEnable(GL_DEPTH_TEST);
  for (const GLenum format : {GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT24, GL_DEPTH_COMPONENT32F}) {
    draw_to_texture(format, GL_DEPTH_ATTACHMENT);
    glDrawBuffer(GL_NONE);
    draw_sheet();
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    clear();
    shade("uniform sampler2DShadow depths;",
          "color = vec4(texture(depths, vec3(0.7 * p, 0.8)),"
          "textureProj(depths, vec4(p, 0.9 + 0.2 * p.x, 1.3)),"
          "textureOffset(depths, vec3(0.9 * p, 0.86), ivec2(2, -1)), 1);");
    window.present();
  }
}

void multisampled_window(GlxWindow& window) {
  clear();
  draw_triangle(3);
  glEnable(GL_SAMPLE_ALPHA_TO_COVERAGE);
  shade("", "color = vec4(1, p.y, 0, 0.6 * p.x);");
  window.present();
}

void multisampled_texture(GlxWindow& window) {
  draw_to_texture(GL_RGBA8, GL_COLOR_ATTACHMENT0, 4);
  draw_triangle(5);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  glBlitFramebuffer(0, 0, 64, 48, 0, 0, 64, 48, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  window.present();
  shade("uniform sampler2DMS samples;",
        "ivec2 at = ivec2(gl_FragCoord.xy); color = texelFetch(samples, at, at.x % 4);");
  window.present();
}

void points_and_lines(GlxWindow& window) {
  glEnable(GL_BLEND);
  glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
  glLineWidth(1.5F);
  glPointSize(3.5F);
  for (const GLenum mode : {GL_LINE, GL_POINT, GL_LINE, GL_POINT}) {
    glPolygonMode(GL_FRONT_AND_BACK, mode);
    clear();
    draw_sheet();
    window.present();
    glEnable(mode == GL_LINE ? GL_LINE_SMOOTH : GL_POINT_SMOOTH);
  }
}

}  // namespace

std::span<const Scene> shading_scenes() {
  static const Scene kScenes[] = {
      {"lights_and_fog", lights_and_fog, {.config = {GLX_DEPTH_SIZE, 24}}},
      {"filters_and_wraps", filters_and_wraps},
      {"transcendentals", transcendentals},
      {"target_formats", target_formats},
      {"srgb_texture", srgb_texture_and_window, {.config = {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, 1}}},
      {"shadow_lookups", shadow_lookups},
      {"multisampled_window", multisampled_window, {.config = {GLX_SAMPLES, 4}}},
      {"multisampled_texture", multisampled_texture},
      {"points_and_lines", points_and_lines},
  };
  return kScenes;
}

}  // namespace glreel::apps
