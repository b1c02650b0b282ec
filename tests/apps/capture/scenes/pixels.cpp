// Images in client memory, each ending at a guard page, and pointers that are offsets.

#include <cstring>

#include "tests/apps/capture/scenes/scene.h"

#include <GL/glx.h>

namespace glreel::apps {
namespace {

template <void (*Draw)()>
void one_frame(GlxWindow& window) {
  clear();
  Draw();
  window.present();
}

// Rows of 15 bytes are 16 apart, and the last has no padding.
void alignment() {
  new_texture();
  glPixelStorei(GL_UNPACK_ALIGNMENT, 8);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 5, 3, 0, GL_RGB, GL_UNSIGNED_BYTE,
               guarded_noise(2 * 16 + 15, 1));
  draw_texture();
}

void row_length_and_skips() {
  new_texture();
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 20);
  glPixelStorei(GL_UNPACK_SKIP_ROWS, 2);
  glPixelStoref(GL_UNPACK_SKIP_PIXELS, 2.7F);
  glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 900);
  glPopClientAttrib();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               guarded_noise(4 * (5 * 20 + 3 + 4), 2));
  draw_texture();
}

void sub_image_3d() {
  new_texture(GL_TEXTURE_3D);
  glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 4, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               guarded_noise(256, 3));
  glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 5);
  glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
  glTexSubImage3D(GL_TEXTURE_3D, 0, 1, 1, 2, 2, 3, 2, GL_RGBA, GL_UNSIGNED_BYTE,
                  guarded_noise(8 * (2 * 5 + 3), 4));
  draw_texture(GL_TEXTURE_3D, 0.9F);
}

void compressed_sub_image() {
  constexpr GLenum kFormat = GL_COMPRESSED_RGB_S3TC_DXT1_EXT;
  new_texture();
  glCompressedTexImage2D(GL_TEXTURE_2D, 0, kFormat, 16, 8, 0, 64, guarded_noise(64, 5));
  glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 4, 4, 8, 4, kFormat, 16, guarded_noise(16, 6));
  draw_texture();
}

void bitmaps() {
  glPixelStorei(GL_UNPACK_ALIGNMENT, 2);
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 40);
  glPixelStorei(GL_UNPACK_SKIP_PIXELS, 5);
  glWindowPos2i(3, 4);
  glBitmap(21, 30, 0, 0, 25, 0, guarded_noise(29 * 6 + 4, 7));
  glBitmap(0, 0, 0, 0, 2, 2, nullptr);
  glDrawPixels(9, 9, GL_LUMINANCE, GL_UNSIGNED_BYTE, guarded_noise(8 * 40 + 14, 8));
}

// GLX makes the display lists, with calls of its own.
void x_font() {
  glPixelStorei(GL_UNPACK_ROW_LENGTH, 100);
  glXUseXFont(XLoadFont(static_cast<Display*>(GlxWindow::display()), "fixed"), ' ', 96, 1000 + ' ');
  glGetError();  // Mesa 22.3 reports that it is out of memory at the empty glyphs.
  glWindowPos2i(2, 20);
  glListBase(1000);
  glCallLists(9, GL_UNSIGNED_BYTE, "Reel, jpg");
}

void larger_than_the_spool() {
  constexpr int kSize = 4096 * 2560 * 4;
  auto* bytes = static_cast<char*>(guarded_bytes(kSize));
  for (int at = 0; at < kSize; at += 4096) std::memset(bytes + at, at / 99991, 4096);
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4096, 2560, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
  draw_texture();
}

// GL never looks at the memory, of which there is none.
void rejected_upload() {
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, -1, GL_RGBA, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE,
               guarded_bytes(4));
  // The error must outlive the recorder's interest in this read-back.
  glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, guarded_bytes(4));
  require(glGetError() == GL_INVALID_VALUE, "getting the upload's error");
  glReadPixels(0, 0, 8, 8, GL_RGBA, GL_UNSIGNED_SHORT_5_6_5, guarded_bytes(0));
  require(glGetError() == GL_INVALID_OPERATION, "getting the read-back's error");
  draw_triangle();
}

void pack_and_unpack_buffers() {
  draw_triangle();
  const GLuint buffer = new_buffer(GL_PIXEL_PACK_BUFFER, 8192, nullptr);
  glReadPixels(16, 8, 32, 32, GL_RGBA, GL_UNSIGNED_BYTE, const_cast<void*>(offset(64)));
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 32, 32, 0, GL_RGBA, GL_UNSIGNED_BYTE, offset(64));
  // Deleting the buffer unbinds it, so the next pointer is an address again.
  glDeleteBuffers(1, &buffer);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, guarded_noise(64, 9));
  draw_texture();
}

void indirect_buffer() {
  new_buffer(GL_ARRAY_BUFFER, 32, guarded<GLfloat>({-.9F, -.8F, .7F, -.9F, -.6F, .9F, .8F, .6F}));
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  glDrawArraysIndirect(GL_TRIANGLES, guarded<GLuint>({3, 1, 0, 0}));
  glColor3f(1, 0, 0);
  new_buffer(GL_DRAW_INDIRECT_BUFFER, 20, guarded<GLuint>({0, 3, 1, 1, 0}));
  glDrawArraysIndirect(GL_TRIANGLES, offset(4));
}

// The count of samples becomes a texel.
void query_buffer() {
  GLuint query = 0;
  glGenQueries(1, &query);
  glBeginQuery(GL_SAMPLES_PASSED, query);
  draw_triangle();
  glEndQuery(GL_SAMPLES_PASSED);
  const GLuint buffer = new_buffer(GL_QUERY_BUFFER, 16, guarded_noise(16, 10));
  glGetQueryObjectuiv(query, GL_QUERY_RESULT, static_cast<GLuint*>(const_cast<void*>(offset(4))));
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
  draw_texture();
}

// The reference image must be neither disturbed by this state nor disturb it.
void awkward_state_at_swap(GlxWindow& window) {
  clear();
  draw_triangle();
  window.save();
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glReadBuffer(GL_FRONT);
  glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
  const GLuint buffer = new_buffer(GL_PIXEL_PACK_BUFFER, 16, nullptr);
  glPixelStorei(GL_PACK_ROW_LENGTH, 500);
  glPixelTransferf(GL_RED_SCALE, 3);
  glEnable(GL_NONE);
  window.swap();
  require(glGetError() == GL_INVALID_ENUM && glGetError() == GL_NO_ERROR, "keeping the error");
  const auto get = [](GLenum name) {
    GLint value = 0;
    glGetIntegerv(name, &value);
    return static_cast<GLuint>(value);
  };
  require(get(GL_READ_FRAMEBUFFER_BINDING) == framebuffer && get(GL_PACK_ROW_LENGTH) == 500 &&
              get(GL_PIXEL_PACK_BUFFER_BINDING) == buffer && get(GL_RED_SCALE) == 3,
          "keeping the state");
  glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
  require(get(GL_READ_BUFFER) == GL_FRONT, "keeping the read buffer");
}

}  // namespace

std::span<const Scene> pixel_scenes() {
  static const Scene kScenes[] = {
      {"alignment", one_frame<alignment>},
      {"row_length_and_skips", one_frame<row_length_and_skips>},
      {"sub_image_3d", one_frame<sub_image_3d>},
      {"compressed_sub_image", one_frame<compressed_sub_image>},
      {"bitmaps", one_frame<bitmaps>},
      {"x_font", one_frame<x_font>},
      {"larger_than_the_spool", one_frame<larger_than_the_spool>},
      {"rejected_upload", one_frame<rejected_upload>},
      {"pack_and_unpack_buffers", one_frame<pack_and_unpack_buffers>},
      {"indirect_buffer", one_frame<indirect_buffer>},
      {"query_buffer", one_frame<query_buffer>},
      {"awkward_state_at_swap", awkward_state_at_swap},
  };
  return kScenes;
}

}  // namespace glreel::apps
