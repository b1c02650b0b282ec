#include "replayer/player/off_screen.h"

#include <utility>

#include "format/function_ids.h"
#include "replayer/player/framebuffer_image.h"

namespace glreel::player {
namespace {

// Whether a framebuffer may have lost its image afterwards.
bool may_take_image_away(const format::Function& function) {
  namespace id = format::id;
  switch (function.canonical) {
    case id::glDeleteFramebuffers:
    case id::glDeleteRenderbuffers:
    case id::glDeleteTextures:
    case id::glFramebufferRenderbuffer:
    case id::glFramebufferTexture:
    case id::glFramebufferTexture1D:
    case id::glFramebufferTexture2D:
    case id::glFramebufferTexture3D:
    case id::glFramebufferTextureLayer:
    case id::glNamedFramebufferRenderbuffer:
    case id::glNamedFramebufferTexture:
    case id::glNamedFramebufferTextureLayer:
    case id::glRenderbufferStorage:
    case id::glNamedRenderbufferStorage:
    case id::glInvalidateFramebuffer:
    case id::glInvalidateNamedFramebufferData: return true;
    default: return false;
  }
}

}  // namespace

void OffScreenPictures::observe(const format::Event& event) {
  if (event.kind == format::EventKind::kCall) return observe_call(event.call, event.position);
  if (event.record_as<format::Swap>() != nullptr) {
    frame_ = event.position.frame + 1;
    has_drawn_ = has_unread_writes_ = false;
    read_back_ = {};
  } else if (event.record_as<format::MakeCurrent>() != nullptr) {
    keep_last_drawn();
  }
}

void OffScreenPictures::observe_call(const format::Call& call, const format::Position& at) {
  const format::Function& function = *call.function;
  frame_ = at.frame;
  if (may_take_image_away(function)) keep_last_drawn();
  if (const std::uint32_t written = use_.observe(call, at.context).value_or(0)) {
    note_write({at.thread, at.context, written}, FramebufferUse::is_clear(function));
  } else if (function.canonical == format::id::glReadPixels ||
             function.canonical == format::id::glReadnPixels) {
    note_read_back({at.thread, at.context, use_.read_binding(at.context)});
  }
}

void OffScreenPictures::note_write(const Source& source, bool is_clear) {
  const Target& target = options_.target;
  has_unread_writes_ = true;
  if (target.kind == Target::Kind::kFramebuffer) {
    if (source.framebuffer != target.framebuffer) return;
  } else if (is_clear && has_drawn_) {
    // It makes ready for another picture.
    return keep_last_drawn();
  }
  has_drawn_ |= !is_clear;
  last_drawn_ = source;
  is_kept_ = false;
}

// One that comes before all of a frame's drawing reads the picture of the frame before.
void OffScreenPictures::note_read_back(const Source& source) {
  if (options_.target.kind != Target::Kind::kOffScreen || source.framebuffer == 0 ||
      !options_.frames.contains(frame_) || !std::exchange(has_unread_writes_, false)) {
    return;
  }
  image::Image image = read(source, true);
  if (image.empty()) return;
  std::swap(image, read_back_);
  if (!image.empty() && options_.on_earlier_read_back) options_.on_earlier_read_back(frame_, image);
}

void OffScreenPictures::keep_last_drawn() {
  const bool is_wanted = options_.frames.contains(frame_) || options_.frames.contains(frame_ + 1);
  if (!last_drawn_ || is_kept_ || !is_wanted) return;
  drawn_ = read(*last_drawn_, false);
  is_kept_ = true;
}

image::Image OffScreenPictures::read(const Source& source, bool is_read_back) {
  Context* context = contexts_.enter(source.thread);
  if (context == nullptr || context->description.context != source.context ||
      context->is_inside_begin || context->open_list != 0) {
    return {};
  }
  const GLuint name = context->names(format::NameKind::kFramebuffer).find(source.framebuffer);
  if (name == 0) return {};
  return read_framebuffer_image(gl_, name, find_attachment(gl_, name, is_read_back));
}

image::Image OffScreenPictures::picture() {
  if (!read_back_.empty()) return read_back_;
  keep_last_drawn();
  return drawn_;
}

}  // namespace glreel::player
