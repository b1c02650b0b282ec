#pragma once

// The pixels of textures, renderbuffers and windows. GLES cannot read or write most of them, so all
// this runs, and its scripts run, in a desktop GL context that has nothing else to do.

#include "replayer/state/live_gl.h"

namespace glreel::state {

// Answers glGetTexLevelParameter's questions about one image.
using LevelReader = std::function<GLint(GLenum name)>;
LevelReader level_reader(LiveGl& gl, GLenum target, GLint level);

struct PixelTransfer {
  GLenum format = 0;
  GLenum type = 0;
};

// One that carries the image's pixels out and back in unchanged.
PixelTransfer exact_transfer(const LevelReader& image);

// The same for a texture of this internal format.
PixelTransfer transfer_for(LiveGl& gl, GLenum internal_format);

// Where an image of a transfer's format goes in a framebuffer.
struct Attachment {
  GLenum point;
  GLbitfield buffers;
};
Attachment attachment_for(GLenum format);

// Comes first, in both the context that reads and the one that writes.
Script prepare_for_images();

Script read_texture_images(LiveGl& gl, GLuint name, GLenum target);
Script read_renderbuffer_image(LiveGl& gl, GLuint name);
// Of the current drawable.
Script read_window_images(LiveGl& gl, const format::Drawable& window);

}  // namespace glreel::state
