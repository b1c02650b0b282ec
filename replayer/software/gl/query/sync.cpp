// Flushes, fences and barriers. GL 4.6, 2.3.3 and 4.1.
//
// The device makes every command see the results of those before it, whenever it draws them. So no
// program can tell that work is still queued: a fence is signalled from the start, and nothing
// waits.

#include <unordered_set>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {
namespace {

struct Fences {
  std::unordered_set<uintptr_t> live;
  uintptr_t last = 0;
};

GLsync fence_sync(Context& context, GLenum condition, GLbitfield flags) {
  if (condition != GL_SYNC_GPU_COMMANDS_COMPLETE)
    return context.fail(GlError::kInvalidEnum, nullptr);
  if (flags != 0) return context.fail(GlError::kInvalidValue, nullptr);
  auto& fences = context.shared<Fences>();
  fences.live.insert(++fences.last);
  return reinterpret_cast<GLsync>(fences.last);
}

GLboolean is_sync(Context& context, GLsync sync) {
  return context.shared<Fences>().live.contains(reinterpret_cast<uintptr_t>(sync));
}

GlError delete_sync(Context& context, GLsync sync) {
  const bool known = context.shared<Fences>().live.erase(reinterpret_cast<uintptr_t>(sync)) != 0;
  return known || sync == nullptr ? GlError::kNone : GlError::kInvalidValue;
}

GLenum client_wait_sync(Context& context, GLsync sync, GLbitfield flags, GLuint64 /*timeout*/) {
  const bool valid = is_sync(context, sync) && (flags & ~GL_SYNC_FLUSH_COMMANDS_BIT) == 0;
  return valid ? GL_ALREADY_SIGNALED : context.fail(GlError::kInvalidValue, GL_WAIT_FAILED);
}

GlError wait_sync(Context& context, GLsync sync, GLbitfield flags, GLuint64 timeout) {
  const bool valid = is_sync(context, sync) && flags == 0 && timeout == GL_TIMEOUT_IGNORED;
  return valid ? GlError::kNone : GlError::kInvalidValue;
}

GlError get_sync(Context& context, GLsync sync, GLenum name, GLsizei count, GLsizei* length,
                 GLint* out) {
  if (!is_sync(context, sync) || count < 0) return GlError::kInvalidValue;
  GLint value = 0;
  switch (name) {
    case GL_OBJECT_TYPE: value = GL_SYNC_FENCE; break;
    case GL_SYNC_STATUS: value = GL_SIGNALED; break;
    case GL_SYNC_CONDITION: value = GL_SYNC_GPU_COMMANDS_COMPLETE; break;
    case GL_SYNC_FLAGS: break;
    default: return GlError::kInvalidEnum;
  }
  if (count > 0) *out = value;
  if (length != nullptr) *length = count > 0 ? 1 : 0;
  return GlError::kNone;
}

// The entry point itself draws the immediate-mode primitives that wait.
struct AlreadyOrdered {
  template <typename... Args>
  void operator()(Context& /*context*/, Args... /*args*/) const {}
};

void finish(Context& context) { context.device().finish(); }

void install_sync(format::FunctionTable& gl) {
  unlisted<fence_sync>(gl.glFenceSync);
  unlisted<is_sync>(gl.glIsSync);
  unlisted<delete_sync>(gl.glDeleteSync);
  unlisted<client_wait_sync>(gl.glClientWaitSync);
  unlisted<wait_sync>(gl.glWaitSync);
  unlisted<get_sync>(gl.glGetSynciv);
  unlisted<finish>(gl.glFinish);
  unlisted<AlreadyOrdered{}>(gl.glFlush);
  unlisted<AlreadyOrdered{}>(gl.glMemoryBarrier);
  unlisted<AlreadyOrdered{}>(gl.glMemoryBarrierByRegion);
  // Drawing to a texture that the draw also samples is the one case that needs a real wait.
  unlisted<finish>(gl.glTextureBarrier);
  unlisted<finish>(gl.glTextureBarrierNV);
}

}  // namespace

extern const Topic kSyncTopic{.install = install_sync};

}  // namespace glreel::software::gl
