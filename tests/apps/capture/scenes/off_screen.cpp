// Programs that never draw to their window. Run one at a time. With CHANGED set, the first picture
// that each draws is another.

#include <cstdlib>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

void draw_first_picture() {
  clear();
  draw_triangle(std::getenv("CHANGED") != nullptr ? 1 : 0);
  // No two renderers agree on this.
  new_fill_program("out vec4 c; void main() { c = fract(1e5 * sin(gl_FragCoord * 1e5)); }");
  glEnable(GL_SCISSOR_TEST);
  glScissor(0, 0, 64, 4);
  fill_viewport();
  glDisable(GL_SCISSOR_TEST);
  glUseProgram(0);
}

// As OpenSCAD does: it swaps the unused window, reads back, and cleans up.
void export_after_swap(GlxWindow& window) {
  const GLuint framebuffer = new_framebuffer(64, 48);
  draw_first_picture();
  window.swap();
  window.save();
  glDeleteFramebuffers(1, &framebuffer);
}

void export_several(GlxWindow& window) {
  clear();
  new_framebuffer(64, 48);
  draw_first_picture();
  window.save();
  clear();
  draw_triangle(5);
  window.save();
  // This is not what it exports.
  new_framebuffer(8, 8);
  draw_triangle();
}

void never_read_back(GlxWindow& /*window*/) {
  const GLuint texture = new_texture();
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA16F, 40, 30);
  const GLuint framebuffer = new_framebuffer(40, 30);
  glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  draw_first_picture();
  glDeleteTextures(1, &texture);
  glDeleteFramebuffers(1, &framebuffer);
}

// The window gets a quarter of the framebuffer.
void shown_in_part(GlxWindow& window) {
  new_framebuffer(128, 96);
  draw_first_picture();
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
  glBlitFramebuffer(0, 0, 64, 48, 0, 0, 64, 48, GL_COLOR_BUFFER_BIT, GL_NEAREST);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  window.present();
}

}  // namespace

std::span<const Scene> off_screen_scenes() {
  static const Scene kScenes[] = {{"export_after_swap", export_after_swap},
                                  {"export_several", export_several},
                                  {"never_read_back", never_read_back},
                                  {"shown_in_part", shown_in_part}};
  return kScenes;
}

}  // namespace glreel::apps
