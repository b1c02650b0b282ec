#include "replayer/player/front_buffer.h"

#include <utility>

#include "format/call_text.h"
#include "format/function_ids.h"
#include "replayer/player/target.h"

namespace glreel::player {
namespace {

namespace id = format::id;

constexpr unsigned kBack = 1;
constexpr unsigned kFront = 2;

unsigned buffers_named(format::Slot name) {
  switch (name) {
    case GL_BACK:
    case GL_BACK_LEFT: return kBack;
    case GL_FRONT:
    case GL_FRONT_LEFT: return kFront;
    case GL_LEFT:
    case GL_FRONT_AND_BACK: return kBack | kFront;
    default: return 0;
  }
}

// The last argument is a buffer, or a list of them.
unsigned buffers_named(const format::Call& call) {
  const format::Value& last = call.args.back();
  unsigned buffers = last.kind == format::ValueKind::kScalar ? buffers_named(last.bits) : 0;
  for (std::size_t i = 0; i < last.data().size() / sizeof(GLenum); ++i) {
    buffers |= buffers_named(format::element_of(last, format::Type::kEnum, i));
  }
  return buffers;
}

}  // namespace

std::span<const format::FunctionId> FrontBufferWatch::choosers() {
  static constexpr format::FunctionId kIds[] = {id::glDrawBuffer,
                                                id::glDrawBuffers,
                                                id::glReadBuffer,
                                                id::glNamedFramebufferDrawBuffer,
                                                id::glNamedFramebufferDrawBuffers,
                                                id::glNamedFramebufferReadBuffer,
                                                id::glFramebufferDrawBufferEXT,
                                                id::glFramebufferDrawBuffersEXT,
                                                id::glFramebufferReadBufferEXT,
                                                id::glPushAttrib,
                                                id::glPopAttrib};
  return kIds;
}

void FrontBufferWatch::observe(const format::Call& call, Context& context) {
  if (context.is_inside_begin || (context.open_list != 0 && !context.executes_open_list)) return;
  BufferChoice& chosen = context.window_buffers;
  auto& stack = context.pushed_window_buffers;
  switch (call.function->canonical) {
    case id::glDrawBuffer:
      if (is_active_ && call.args[0].bits == GL_NONE && draws_to_window()) chosen.draw = 0;
      [[fallthrough]];
    case id::glDrawBuffers:
    case id::glNamedFramebufferDrawBuffer:
    case id::glNamedFramebufferDrawBuffers:
    case id::glFramebufferDrawBufferEXT:
    case id::glFramebufferDrawBuffersEXT: return choose(chosen.draw, buffers_named(call), context);
    case id::glReadBuffer:
    case id::glNamedFramebufferReadBuffer:
    case id::glFramebufferReadBufferEXT: {
      const unsigned buffers = buffers_named(call);
      return choose(chosen.read, buffers == kBack ? kBack : buffers & kFront, context);
    }
    case id::glPushAttrib:
      if (constexpr std::size_t kDeepest = 16; stack.size() < kDeepest) {
        stack.emplace_back(call.args[0].bits, chosen);
      }
      return;
    case id::glPopAttrib:
      if (stack.empty()) return;
      if ((stack.back().first & GL_COLOR_BUFFER_BIT) != 0) chosen.draw = stack.back().second.draw;
      if ((stack.back().first & GL_PIXEL_MODE_BIT) != 0) chosen.read = stack.back().second.read;
      return stack.pop_back();
    case id::glReadPixels:
    case id::glReadnPixels:
    case id::glCopyTexImage1D:
    case id::glCopyTexImage2D:
    case id::glCopyTexSubImage1D:
    case id::glCopyTexSubImage2D:
    case id::glCopyTexSubImage3D:
    case id::glCopyTextureSubImage1D:
    case id::glCopyTextureSubImage2D:
    case id::glCopyTextureSubImage3D:
    case id::glCopyPixels:
    case id::glBlitFramebuffer: read(context); break;
    default: break;
  }
  if (call.function->is(format::kRenders) || call.function->canonical == id::glBegin) {
    write(call, context);
  }
}

// A framebuffer object's attachments name no buffer of the window.
void FrontBufferWatch::choose(unsigned& choice, unsigned buffers, const Context& context) {
  if (buffers == 0 || !context.drawable.format.double_buffered) return;
  choice = buffers;
  if (buffers != kBack && !std::exchange(is_active_, true) && has_drawn_since_swap_) {
    lost_[context.drawable.id] = kFront;
  }
}

void FrontBufferWatch::write(const format::Call& call, const Context& context) {
  if (!is_active_ || context.window_buffers.draw == 0 || !draws_to_window()) return;
  const format::FunctionId function = call.function->canonical;
  const bool is_clear = FramebufferUse::is_clear(*call.function);
  const bool is_by_name =
      is_clear && call.function->parameters()[0].names != format::NameKind::kNone;
  const bool clears_color =
      is_clear && (function == id::glClear ? (call.args[0].bits & GL_COLOR_BUFFER_BIT) != 0
                                           : call.args[is_by_name ? 1 : 0].bits == GL_COLOR);
  if (is_clear && !clears_color) return;
  const unsigned buffers = context.window_buffers.draw;
  unsigned& lost = lost_[context.drawable.id];
  // A keyframe fills both buffers with one blit.
  const bool fills = is_clear || (function == id::glBlitFramebuffer && buffers == (kBack | kFront));
  if (fills && gl_.glIsEnabled(GL_SCISSOR_TEST) == GL_FALSE) lost &= ~buffers;
  lost |= (kBack | kFront) & ~buffers;
}

void FrontBufferWatch::read(const Context& context) {
  if (is_active_ && queries_.integer(GL_READ_FRAMEBUFFER_BINDING) == 0) {
    require(context.window_buffers.read, lost_[context.drawable.id]);
  }
}

void FrontBufferWatch::swap(format::DrawableId drawable) {
  has_drawn_since_swap_ = false;
  read_back_buffer(drawable);
  lost_.erase(drawable);
}

void FrontBufferWatch::read_back_buffer(format::DrawableId drawable) {
  if (is_active_) require(kBack, lost_[drawable]);
}

bool FrontBufferWatch::has_drawn_only_to_front(format::DrawableId drawable) const {
  const auto found = lost_.find(drawable);
  return found != lost_.end() && found->second == kBack;
}

bool FrontBufferWatch::has_front_picture(format::DrawableId drawable) const {
  return has_drawn_only_to_front(drawable) && backend_.has_front_buffers();
}

void FrontBufferWatch::require(unsigned buffers, unsigned lost) {
  if ((buffers & lost) == 0 || backend_.has_front_buffers()) return;
  backend_.report_unsupported("a front buffer with another picture than the back buffer");
}

}  // namespace glreel::player
