// Multisample operations, the alpha test, blending, logic operations, colour masks and clamps.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/fragment_operations.h"

namespace glreel::software::gl {
namespace {

using raster::BlendFactor;
using raster::BlendOp;

// In the order of the device's enums.
constexpr std::array<GLenum, 19> kBlendFactors{GL_ZERO,
                                               GL_ONE,
                                               GL_SRC_COLOR,
                                               GL_ONE_MINUS_SRC_COLOR,
                                               GL_SRC_ALPHA,
                                               GL_ONE_MINUS_SRC_ALPHA,
                                               GL_DST_ALPHA,
                                               GL_ONE_MINUS_DST_ALPHA,
                                               GL_DST_COLOR,
                                               GL_ONE_MINUS_DST_COLOR,
                                               GL_CONSTANT_COLOR,
                                               GL_ONE_MINUS_CONSTANT_COLOR,
                                               GL_CONSTANT_ALPHA,
                                               GL_ONE_MINUS_CONSTANT_ALPHA,
                                               GL_SRC1_COLOR,
                                               GL_ONE_MINUS_SRC1_COLOR,
                                               GL_SRC1_ALPHA,
                                               GL_ONE_MINUS_SRC1_ALPHA,
                                               GL_SRC_ALPHA_SATURATE};
constexpr std::array<GLenum, 5> kBlendOps{GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT,
                                          GL_MIN, GL_MAX};

template <typename Enum, size_t kSize>
std::optional<Enum> position_in(const std::array<GLenum, kSize>& names, GLenum name) {
  const auto* found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) return std::nullopt;
  return static_cast<Enum>(found - names.begin());
}

struct ColorState {
  GLenum alpha_function = GL_ALWAYS;
  float alpha_reference = 0;
  std::array<raster::TargetState, kMaxDrawBuffers> targets{};  // `blend` is in Enables.
  Vec4 blend_color{};
  GLenum logic_op = GL_COPY;
  GLuint index_mask = ~0U;
};

struct SampleState {
  float coverage = 1;
  bool invert_coverage = false;
  GLbitfield mask = ~0U;
};

template <typename T>
T& edit_colors(Context& context) {
  context.dirty |= dirty::kFragmentOps;
  return context.state<T>();
}

// One draw buffer, or all of them. Empty if there is no such buffer.
using Buffers = std::optional<GLuint>;
std::span<raster::TargetState> edit_targets(Context& context, Buffers buffer) {
  const std::span<raster::TargetState> all = edit_colors<ColorState>(context).targets;
  if (!buffer) return all;
  return *buffer < all.size() ? all.subspan(*buffer, 1) : all.first(0);
}

// Makes the call for all draw buffers from the one for a single buffer.
template <auto kFunction>
struct ForAllBuffers {
  template <typename... Args>
  GlError operator()(Context& context, Args... args) const {
    return kFunction(context, std::nullopt, args...);
  }
};

GlError blend_func_separate(Context& context, Buffers buffer, GLenum source, GLenum destination,
                            GLenum source_alpha, GLenum destination_alpha) {
  const auto targets = edit_targets(context, buffer);
  if (targets.empty()) return GlError::kInvalidValue;
  const auto factor = [](GLenum name) { return position_in<BlendFactor>(kBlendFactors, name); };
  const std::array factors{factor(source), factor(destination), factor(source_alpha),
                           factor(destination_alpha)};
  if (!factors[0] || !factors[1] || !factors[2] || !factors[3]) return GlError::kInvalidEnum;
  for (raster::TargetState& target : targets) {
    target.color = {target.color.op, *factors[0], *factors[1]};
    target.alpha = {target.alpha.op, *factors[2], *factors[3]};
  }
  return GlError::kNone;
}

GlError blend_func(Context& context, Buffers buffer, GLenum source, GLenum destination) {
  return blend_func_separate(context, buffer, source, destination, source, destination);
}

GlError blend_equation_separate(Context& context, Buffers buffer, GLenum color, GLenum alpha) {
  const auto targets = edit_targets(context, buffer);
  if (targets.empty()) return GlError::kInvalidValue;
  const auto color_op = position_in<BlendOp>(kBlendOps, color);
  const auto alpha_op = position_in<BlendOp>(kBlendOps, alpha);
  if (!color_op || !alpha_op) return GlError::kInvalidEnum;
  for (raster::TargetState& target : targets) {
    target.color.op = *color_op;
    target.alpha.op = *alpha_op;
  }
  return GlError::kNone;
}

GlError blend_equation(Context& context, Buffers buffer, GLenum equation) {
  if (equation >= GL_MULTIPLY && equation <= GL_HSL_LUMINOSITY) {
    return context.unsupported("advanced blend equations");
  }
  return blend_equation_separate(context, buffer, equation, equation);
}

void blend_color(Context& context, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha) {
  edit_colors<ColorState>(context).blend_color = {red, green, blue, alpha};
}

GlError color_mask(Context& context, Buffers buffer, bool red, bool green, bool blue, bool alpha) {
  const auto targets = edit_targets(context, buffer);
  if (targets.empty()) return GlError::kInvalidValue;
  for (raster::TargetState& target : targets) {
    target.write_mask = (red ? 1 : 0) | (green ? 2 : 0) | (blue ? 4 : 0) | (alpha ? 8 : 0);
  }
  return GlError::kNone;
}

void index_mask(Context& context, GLuint mask) { context.state<ColorState>().index_mask = mask; }

GlError alpha_func(Context& context, GLenum function, GLfloat reference) {
  if (!is_comparison(function)) return GlError::kInvalidEnum;
  auto& state = edit_colors<ColorState>(context);
  state.alpha_function = function;
  state.alpha_reference = reference;
  return GlError::kNone;
}

GlError logic_op(Context& context, GLenum op) {
  if (op < GL_CLEAR || op > GL_SET) return GlError::kInvalidEnum;
  edit_colors<ColorState>(context).logic_op = op;
  return GlError::kNone;
}

GlError clamp_color(Context& context, GLenum target, GLenum clamp) {
  if (clamp != GL_TRUE && clamp != GL_FALSE && clamp != GL_FIXED_ONLY) return GlError::kInvalidEnum;
  auto& clamps = context.state<ColorClamps>();
  if (target == GL_CLAMP_READ_COLOR) {
    clamps.read = clamp;
  } else if (target == GL_CLAMP_VERTEX_COLOR && context.has_fixed_function()) {
    clamps.vertex = clamp;
  } else if (target == GL_CLAMP_FRAGMENT_COLOR && context.has_fixed_function()) {
    clamps.fragment = clamp;
  } else {
    return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

void sample_coverage(Context& context, GLfloat value, bool invert) {
  auto& state = edit_colors<SampleState>(context);
  state.coverage = saturate(value);
  state.invert_coverage = invert;
}

GlError sample_mask(Context& context, GLuint word, GLbitfield mask) {
  if (word != 0) return GlError::kInvalidValue;
  edit_colors<SampleState>(context).mask = mask;
  return GlError::kNone;
}

void install_color_operations(format::FunctionTable& gl) {
  listed<ForAllBuffers<blend_func>{}>(gl.glBlendFunc);
  listed<ForAllBuffers<blend_func_separate>{}>(gl.glBlendFuncSeparate);
  listed<ForAllBuffers<blend_equation>{}>(gl.glBlendEquation);
  listed<ForAllBuffers<blend_equation_separate>{}>(gl.glBlendEquationSeparate);
  listed<ForAllBuffers<color_mask>{}>(gl.glColorMask);
  listed<blend_func>(gl.glBlendFunci);
  listed<blend_func_separate>(gl.glBlendFuncSeparatei);
  listed<blend_equation>(gl.glBlendEquationi);
  listed<blend_equation_separate>(gl.glBlendEquationSeparatei);
  listed<color_mask>(gl.glColorMaski);
  listed<blend_color>(gl.glBlendColor);
  listed<index_mask>(gl.glIndexMask);
  listed<alpha_func>(gl.glAlphaFunc);
  listed<kFixedForm<alpha_func>>(gl.glAlphaFuncx);
  listed<logic_op>(gl.glLogicOp);
  listed<clamp_color>(gl.glClampColor);
  listed<sample_coverage>(gl.glSampleCoverage);
  listed<kFixedForm<sample_coverage>>(gl.glSampleCoveragex);
  listed<sample_mask>(gl.glSampleMaski);
}

bool get_target_state(const raster::TargetState& target, GLenum name, StateValue& value) {
  const auto factor = [&](BlendFactor which) {
    return value.set(kBlendFactors[static_cast<size_t>(which)]);
  };
  const uint32_t mask = target.write_mask;
  switch (name) {
    case GL_BLEND_SRC:
    case GL_BLEND_SRC_RGB: return factor(target.color.source);
    case GL_BLEND_DST:
    case GL_BLEND_DST_RGB: return factor(target.color.destination);
    case GL_BLEND_SRC_ALPHA: return factor(target.alpha.source);
    case GL_BLEND_DST_ALPHA: return factor(target.alpha.destination);
    case GL_BLEND_EQUATION_RGB: return value.set(kBlendOps[static_cast<size_t>(target.color.op)]);
    case GL_BLEND_EQUATION_ALPHA: return value.set(kBlendOps[static_cast<size_t>(target.alpha.op)]);
    case GL_COLOR_WRITEMASK:
      return value.set(has_bit(mask, 0), has_bit(mask, 1), has_bit(mask, 2), has_bit(mask, 3));
    default: return false;
  }
}

bool get_color_indexed(Context& context, GLenum name, GLuint index, StateValue& value) {
  if (name == GL_SAMPLE_MASK_VALUE) {
    if (index != 0) return value.fail(GlError::kInvalidValue);
    return value.set(static_cast<GLint>(context.state<SampleState>().mask));
  }
  const auto& targets = context.state<ColorState>().targets;
  if (index < targets.size()) return get_target_state(targets[index], name, value);
  StateValue unused;
  return get_target_state({}, name, unused) && value.fail(GlError::kInvalidValue);
}

bool get_color_state(Context& context, GLenum name, StateValue& value) {
  const auto& state = context.state<ColorState>();
  switch (name) {
    case GL_ALPHA_TEST_FUNC: return value.set(state.alpha_function);
    case GL_ALPHA_TEST_REF: return value.set_normalized(std::array{state.alpha_reference});
    case GL_BLEND_COLOR: return value.set_normalized(state.blend_color);
    case GL_LOGIC_OP_MODE: return value.set(state.logic_op);
    case GL_INDEX_WRITEMASK: return value.set(static_cast<GLint>(state.index_mask));
    case GL_CLAMP_VERTEX_COLOR: return value.set(context.state<ColorClamps>().vertex);
    case GL_CLAMP_FRAGMENT_COLOR: return value.set(context.state<ColorClamps>().fragment);
    case GL_CLAMP_READ_COLOR: return value.set(context.state<ColorClamps>().read);
    case GL_SAMPLE_COVERAGE_VALUE: return value.set(context.state<SampleState>().coverage);
    case GL_SAMPLE_COVERAGE_INVERT: return value.set(context.state<SampleState>().invert_coverage);
    case GL_MAX_SAMPLE_MASK_WORDS:
    case GL_MAX_DUAL_SOURCE_DRAW_BUFFERS: return value.set(1);
    default: return get_target_state(state.targets[0], name, value);
  }
}

void push_color_state(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_COLOR_BUFFER_BIT) != 0) save_whole<ColorState>(context, saved);
  if ((mask & GL_MULTISAMPLE_BIT) != 0) save_whole<SampleState>(context, saved);
  on_pop(saved, [mask, old = context.state<ColorClamps>()](Context& popping) {
    auto& clamps = popping.state<ColorClamps>();
    if ((mask & (GL_LIGHTING_BIT | GL_ENABLE_BIT)) != 0) clamps.vertex = old.vertex;
    if ((mask & (GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT)) != 0) {
      clamps.fragment = old.fragment;
      clamps.read = old.read;
    }
  });
}

uint32_t covered_samples(const SampleState& state, const Enables& on) {
  uint32_t mask = on.sample_mask != 0 ? state.mask : ~0U;
  if (on.sample_coverage != 0) {
    const uint32_t share = (1U << static_cast<int>(state.coverage * raster::kMultisampleCount)) - 1;
    mask &= state.invert_coverage ? ~share : share;
  }
  return mask;
}

}  // namespace

extern const Topic kColorOperationTopic{.install = install_color_operations,
                                        .get = get_color_state,
                                        .get_indexed = get_color_indexed,
                                        .push_attrib = push_color_state};

bool clamps_colors(GLenum setting, const raster::Framebuffer* framebuffer) {
  if (setting != GL_FIXED_ONLY || framebuffer == nullptr) return setting != GL_FALSE;
  return std::none_of(
      framebuffer->colors.begin(), framebuffer->colors.end(), [](const auto& color) {
        return color.image &&
               raster::format_info(color.drawn_format()).kind > raster::NumberKind::kSnorm;
      });
}

void describe_color_operations(Context& context, raster::FragmentState& state) {
  const auto& on = context.state<Enables>();
  const auto& colors = context.state<ColorState>();
  state.alpha_test = to_comparison(on.alpha_test != 0 ? colors.alpha_function : GL_ALWAYS);
  state.alpha_reference =
      state.clamp_color ? saturate(colors.alpha_reference) : colors.alpha_reference;
  state.targets = colors.targets;
  for (unsigned i = 0; i < kMaxDrawBuffers; ++i) state.targets[i].blend = has_bit(on.blend, i);
  state.blend_color = state.clamp_color ? saturate(colors.blend_color) : colors.blend_color;
  state.logic_op.reset();
  if (on.color_logic_op != 0) state.logic_op = colors.logic_op - GL_CLEAR;
  state.srgb = on.framebuffer_srgb != 0;

  const bool multisample = on.multisample != 0;
  state.alpha_to_coverage = multisample && on.sample_alpha_to_coverage != 0;
  state.alpha_to_one = multisample && on.sample_alpha_to_one != 0;
  state.sample_mask = multisample ? covered_samples(context.state<SampleState>(), on) : ~0U;
}

WriteMasks write_masks(Context& context) {
  raster::FragmentState state;
  describe_depth_and_stencil(context, state);
  WriteMasks masks{.depth = state.depth_write, .stencil = state.stencil_front.write_mask};
  const auto& targets = context.state<ColorState>().targets;
  for (unsigned i = 0; i < kMaxDrawBuffers; ++i) masks.color[i] = targets[i].write_mask;
  return masks;
}

GLenum read_color_clamp(Context& context) { return context.state<ColorClamps>().read; }

}  // namespace glreel::software::gl
