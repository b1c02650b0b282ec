// The stencil and depth tests. GL 4.6, 17.3.3 and 17.3.4, and EXT_stencil_two_side.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/fragment_operations.h"

namespace glreel::software::gl {
namespace {

// In the order of raster::StencilOp.
constexpr std::array<GLenum, 8> kStencilOps{GL_KEEP, GL_ZERO,   GL_REPLACE,   GL_INCR,
                                            GL_DECR, GL_INVERT, GL_INCR_WRAP, GL_DECR_WRAP};

struct DepthState {
  GLenum function = GL_LESS;
  bool write = true;
};

struct StencilSide {
  GLenum function = GL_ALWAYS;
  GLint reference = 0;
  GLuint value_mask = ~0U;
  GLuint write_mask = ~0U;
  std::array<raster::StencilOp, 3> ops{};  // On failing, on failing the depth test, on passing.
};

struct StencilState {
  // The extension keeps its own back face, which counts only while it is enabled.
  StencilSide front, back, extension_back;
  GLenum active_face = GL_FRONT;
};

// Absent for the calls that name no face.
using Face = std::optional<GLenum>;

template <typename Change>
GlError change_stencil(Context& context, Face face, Change change) {
  auto& state = context.state<StencilState>();
  if (face && face != GL_FRONT && face != GL_BACK && face != GL_FRONT_AND_BACK) {
    return GlError::kInvalidEnum;
  }
  context.dirty |= dirty::kFragmentOps;
  if (!face && state.active_face == GL_BACK) {
    change(state.extension_back);
    return GlError::kNone;
  }
  if (face != GL_BACK) change(state.front);
  if (face != GL_FRONT) change(state.back);
  return GlError::kNone;
}

GlError stencil_func_separate(Context& context, Face face, GLenum function, GLint reference,
                              GLuint mask) {
  if (!is_comparison(function)) return GlError::kInvalidEnum;
  return change_stencil(context, face, [&](StencilSide& side) {
    side.function = function;
    side.reference = reference;
    side.value_mask = mask;
  });
}

GlError stencil_op_separate(Context& context, Face face, GLenum fail, GLenum depth_fail,
                            GLenum pass) {
  const std::array names{fail, depth_fail, pass};
  std::array<raster::StencilOp, 3> ops{};
  for (size_t i = 0; i < ops.size(); ++i) {
    const auto* found = std::find(kStencilOps.begin(), kStencilOps.end(), names[i]);
    if (found == kStencilOps.end()) return GlError::kInvalidEnum;
    ops[i] = static_cast<raster::StencilOp>(found - kStencilOps.begin());
  }
  return change_stencil(context, face, [&](StencilSide& side) { side.ops = ops; });
}

GlError stencil_mask_separate(Context& context, Face face, GLuint mask) {
  return change_stencil(context, face, [&](StencilSide& side) { side.write_mask = mask; });
}

GlError stencil_func(Context& context, GLenum function, GLint reference, GLuint mask) {
  return stencil_func_separate(context, std::nullopt, function, reference, mask);
}

GlError stencil_op(Context& context, GLenum fail, GLenum depth_fail, GLenum pass) {
  return stencil_op_separate(context, std::nullopt, fail, depth_fail, pass);
}

GlError stencil_mask(Context& context, GLuint mask) {
  return stencil_mask_separate(context, std::nullopt, mask);
}

// ATI_separate_stencil.
GlError stencil_func_pair(Context& context, GLenum front, GLenum back, GLint reference,
                          GLuint mask) {
  if (!is_comparison(front) || !is_comparison(back)) return GlError::kInvalidEnum;
  stencil_func_separate(context, GL_FRONT, front, reference, mask);
  return stencil_func_separate(context, GL_BACK, back, reference, mask);
}

GlError active_stencil_face(Context& context, GLenum face) {
  if (face != GL_FRONT && face != GL_BACK) return GlError::kInvalidEnum;
  context.state<StencilState>().active_face = face;
  return GlError::kNone;
}

GlError depth_func(Context& context, GLenum function) {
  if (!is_comparison(function)) return GlError::kInvalidEnum;
  context.state<DepthState>().function = function;
  context.dirty |= dirty::kFragmentOps;
  return GlError::kNone;
}

void depth_mask(Context& context, bool write) {
  context.state<DepthState>().write = write;
  context.dirty |= dirty::kFragmentOps;
}

void install_depth_stencil(format::FunctionTable& gl) {
  listed<depth_func>(gl.glDepthFunc);
  listed<depth_mask>(gl.glDepthMask);
  listed<stencil_func>(gl.glStencilFunc);
  listed<stencil_op>(gl.glStencilOp);
  listed<stencil_mask>(gl.glStencilMask);
  listed<stencil_func_separate>(gl.glStencilFuncSeparate);
  listed<stencil_op_separate>(gl.glStencilOpSeparate);
  listed<stencil_mask_separate>(gl.glStencilMaskSeparate);
  listed<stencil_func_pair>(gl.glStencilFuncSeparateATI);
  listed<active_stencil_face>(gl.glActiveStencilFaceEXT);
}

uint8_t clamped_reference(const StencilSide& side) { return std::clamp(side.reference, 0, 0xff); }

bool get_depth_stencil(Context& context, GLenum name, StateValue& value) {
  const auto& state = context.state<StencilState>();
  const StencilSide& front = state.active_face == GL_FRONT ? state.front : state.extension_back;
  const StencilSide& back = state.back;
  const auto op = [&](raster::StencilOp which) {
    return value.set(kStencilOps[static_cast<size_t>(which)]);
  };
  switch (name) {
    case GL_DEPTH_FUNC: return value.set(context.state<DepthState>().function);
    case GL_DEPTH_WRITEMASK: return value.set(context.state<DepthState>().write);
    case GL_ACTIVE_STENCIL_FACE_EXT: return value.set(state.active_face);
    case GL_STENCIL_FUNC: return value.set(front.function);
    case GL_STENCIL_REF: return value.set(clamped_reference(front));
    case GL_STENCIL_VALUE_MASK: return value.set(front.value_mask);
    case GL_STENCIL_WRITEMASK: return value.set(front.write_mask);
    case GL_STENCIL_FAIL: return op(front.ops[0]);
    case GL_STENCIL_PASS_DEPTH_FAIL: return op(front.ops[1]);
    case GL_STENCIL_PASS_DEPTH_PASS: return op(front.ops[2]);
    case GL_STENCIL_BACK_FUNC: return value.set(back.function);
    case GL_STENCIL_BACK_REF: return value.set(clamped_reference(back));
    case GL_STENCIL_BACK_VALUE_MASK: return value.set(back.value_mask);
    case GL_STENCIL_BACK_WRITEMASK: return value.set(back.write_mask);
    case GL_STENCIL_BACK_FAIL: return op(back.ops[0]);
    case GL_STENCIL_BACK_PASS_DEPTH_FAIL: return op(back.ops[1]);
    case GL_STENCIL_BACK_PASS_DEPTH_PASS: return op(back.ops[2]);
    default: return false;
  }
}

void push_depth_stencil(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_DEPTH_BUFFER_BIT) != 0) save_whole<DepthState>(context, saved);
  if ((mask & GL_STENCIL_BUFFER_BIT) != 0) save_whole<StencilState>(context, saved);
}

raster::StencilFace describe_side(const StencilSide& side) {
  return {.compare = to_comparison(side.function),
          .fail = side.ops[0],
          .depth_fail = side.ops[1],
          .pass = side.ops[2],
          .reference = clamped_reference(side),
          .compare_mask = static_cast<uint8_t>(side.value_mask),
          .write_mask = static_cast<uint8_t>(side.write_mask)};
}

}  // namespace

extern const Topic kDepthStencilTopic{
    .install = install_depth_stencil, .get = get_depth_stencil, .push_attrib = push_depth_stencil};

void describe_depth_and_stencil(Context& context, raster::FragmentState& state) {
  const auto& on = context.state<Enables>();
  const auto& depth = context.state<DepthState>();
  state.depth_test = on.depth_test != 0;
  state.depth_write = depth.write;
  state.depth_compare = to_comparison(depth.function);

  const auto& stencil = context.state<StencilState>();
  state.stencil_test = on.stencil_test != 0;
  state.stencil_front = describe_side(stencil.front);
  state.stencil_back =
      describe_side(on.stencil_two_side != 0 ? stencil.extension_back : stencil.back);
}

}  // namespace glreel::software::gl
