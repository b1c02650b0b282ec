#pragma once

// A framebuffer command names its framebuffer by a target or, with direct state access, by name.
// One function, which takes the context and then the framebuffer, serves both forms.

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"

namespace glreel::software::gl {

// Null if `target` is not a framebuffer target.
Framebuffer* framebuffer_of_target(Context& context, GLenum target);
// 0 is the window, as `target` sees it. A generated name gets its object here; any other is null.
Framebuffer* framebuffer_of_name(Context& context, GLuint name, GLenum target);

template <auto kFunction, GLenum kTarget = GL_DRAW_FRAMEBUFFER>
struct FramebufferForms;

template <GLenum kTarget, typename... Args, GlError (*kFunction)(Context&, Framebuffer&, Args...)>
struct FramebufferForms<kFunction, kTarget> {
  static GlError targeted(Context& context, GLenum target, Args... args) {
    Framebuffer* framebuffer = framebuffer_of_target(context, target);
    if (framebuffer == nullptr) return GlError::kInvalidEnum;
    return kFunction(context, *framebuffer, args...);
  }
  static GlError bound(Context& context, Args... args) {
    return targeted(context, kTarget, args...);
  }
  static GlError named(Context& context, GLuint name, Args... args) {
    Framebuffer* framebuffer = framebuffer_of_name(context, name, kTarget);
    if (framebuffer == nullptr) return GlError::kInvalidOperation;
    return kFunction(context, *framebuffer, args...);
  }
};

}  // namespace glreel::software::gl
