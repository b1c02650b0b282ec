// Hints, and the other calls that GL lets an implementation ignore. GL 4.6, 20 and 21.5.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

constexpr std::array<GLenum, 9> kHintTargets{GL_PERSPECTIVE_CORRECTION_HINT,
                                             GL_POINT_SMOOTH_HINT,
                                             GL_LINE_SMOOTH_HINT,
                                             GL_POLYGON_SMOOTH_HINT,
                                             GL_FOG_HINT,
                                             GL_GENERATE_MIPMAP_HINT,
                                             GL_TEXTURE_COMPRESSION_HINT,
                                             GL_FRAGMENT_SHADER_DERIVATIVE_HINT,
                                             GL_CLIP_VOLUME_CLIPPING_HINT_EXT};

struct Hints {
  std::array<GLenum, kHintTargets.size()> modes;

  Hints() { modes.fill(GL_DONT_CARE); }
};

GLenum* find_hint(Context& context, GLenum target) {
  const auto* found = std::find(kHintTargets.begin(), kHintTargets.end(), target);
  return found == kHintTargets.end() ? nullptr
                                     : &context.state<Hints>().modes[found - kHintTargets.begin()];
}

GlError hint(Context& context, GLenum target, GLenum mode) {
  GLenum* stored = find_hint(context, target);
  if (stored == nullptr || mode < GL_DONT_CARE || mode > GL_NICEST) return GlError::kInvalidEnum;
  *stored = mode;
  return GlError::kNone;
}

struct NoEffect {
  template <typename... Args>
  void operator()(Context& /*context*/, Args... /*args*/) const {}
};

template <typename... Entries>
void without_effect(Entries&... entries) {
  (client_side<NoEffect{}>(entries), ...);
}

void install_hints(format::FunctionTable& gl) {
  listed<hint>(gl.glHint);
  // Promises that only allow a driver to be faster.
  without_effect(gl.glLockArraysEXT, gl.glUnlockArraysEXT, gl.glPrimitiveBoundingBox);
  // We write no debug messages, so there is nothing for these to label or filter.
  without_effect(gl.glDebugMessageControl, gl.glDebugMessageInsert, gl.glDebugMessageCallback,
                 gl.glPushDebugGroup, gl.glPopDebugGroup, gl.glObjectLabel, gl.glObjectPtrLabel,
                 gl.glLabelObjectEXT, gl.glInsertEventMarkerEXT, gl.glPushGroupMarkerEXT,
                 gl.glPopGroupMarkerEXT, gl.glStringMarkerGREMEDY, gl.glFrameTerminatorGREMEDY);
  // These matter only in features that are reported as unsupported where they are switched on.
  without_effect(gl.glPassThrough, gl.glFeedbackBuffer, gl.glMinSampleShading, gl.glDepthBoundsEXT,
                 gl.glPatchParameteri, gl.glPatchParameterfv, gl.glBlendBarrier);
  // Likewise: many programs load assembly programs that their settings then leave unused.
  without_effect(gl.glBindProgramARB, gl.glProgramStringARB, gl.glDeleteProgramsARB,
                 gl.glProgramEnvParameter4fARB, gl.glProgramEnvParameter4fvARB,
                 gl.glProgramEnvParameter4dARB, gl.glProgramEnvParameter4dvARB,
                 gl.glProgramEnvParameters4fvEXT, gl.glProgramLocalParameter4fARB,
                 gl.glProgramLocalParameter4fvARB, gl.glProgramLocalParameter4dARB,
                 gl.glProgramLocalParameter4dvARB, gl.glProgramLocalParameters4fvEXT);
}

bool get_hint(Context& context, GLenum name, StateValue& value) {
  const GLenum* mode = find_hint(context, name);
  return mode != nullptr && value.set(*mode);
}

void push_hints(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_HINT_BIT) != 0) save_whole<Hints>(context, saved);
}

}  // namespace

extern const Topic kHintTopic{.install = install_hints, .get = get_hint, .push_attrib = push_hints};

}  // namespace glreel::software::gl
