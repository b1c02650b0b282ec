#include "replayer/native/egl_context.h"

#include <vector>

namespace glreel::native {
namespace {

using format::Api;

// These flags are EGL_KHR_create_context's: softpipe's EGL is 1.4, and lacks the attributes of 1.5.
std::vector<EGLint> context_attributes(const format::ContextCreated& context) {
  std::vector<EGLint> attributes{EGL_CONTEXT_MAJOR_VERSION, context.major,
                                 EGL_CONTEXT_MINOR_VERSION, context.minor};
  const auto add = [&](EGLint name, EGLint value) {
    attributes.insert(attributes.end(), {name, value});
  };
  if (context.api == Api::kGl) {
    add(EGL_CONTEXT_OPENGL_PROFILE_MASK, context.profile == format::Profile::kCore
                                             ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                                             : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT);
    const bool is_forward = context.forward_compatible && context.major >= 3;
    add(EGL_CONTEXT_FLAGS_KHR, (is_forward ? EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR : 0) |
                                   (context.robust ? EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR : 0));
  } else if (context.robust) {
    add(EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, EGL_TRUE);
  }
  attributes.push_back(EGL_NONE);
  return attributes;
}

// False if there is none. GLES 1 and 2 are different APIs, and a core profile stays one.
bool lower_version(format::ContextCreated& context) {
  const int version = 10 * context.major + context.minor;
  const int least = context.api == Api::kGles                   ? 20
                    : context.profile == format::Profile::kCore ? 32
                                                                : 10;
  for (const int lower : {46, 45, 44, 43, 42, 41, 40, 33, 32, 31, 30, 21, 20, 10}) {
    if (lower >= version || lower < least) continue;
    context.major = lower / 10;
    context.minor = lower % 10;
    return true;
  }
  return false;
}

}  // namespace

EGLenum egl_api_of(Api api) { return api == Api::kGl ? EGL_OPENGL_API : EGL_OPENGL_ES_API; }

EGLContext create_nearest_context(const EglDisplay& display, format::ContextCreated& request,
                                  EGLContext shared) {
  const Egl& egl = display.egl();
  if (egl.bind_api(egl_api_of(request.api)) != EGL_TRUE) return EGL_NO_CONTEXT;
  EGLConfig config = display.has_extension("EGL_KHR_no_config_context")
                         ? EGL_NO_CONFIG_KHR
                         : display.choose_config(request.format).config;
  const bool wants_robust = request.robust;
  do {
    for (const bool is_robust : {true, false}) {
      if (is_robust && !wants_robust) continue;
      request.robust = is_robust;
      const std::vector<EGLint> attributes = context_attributes(request);
      EGLContext context = egl.create_context(display.handle(), config, shared, attributes.data());
      if (context != EGL_NO_CONTEXT) return context;
    }
  } while (lower_version(request));
  return EGL_NO_CONTEXT;
}

}  // namespace glreel::native
