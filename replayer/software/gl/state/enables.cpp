// glEnable and its relatives.

#include "replayer/software/gl/state/enables.h"

#include <algorithm>

#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/fixed/lighting.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/vertex/vertex_array.h"

namespace glreel::software::gl {
namespace {

enum class Numbering : uint8_t { kByEnum, kByDrawBuffer, kByViewport, kByTextureUnit };

struct Switch {
  GLenum name;
  Enables::Flag Enables::*flag;
  GLbitfield groups = 0;  // Of glPushAttrib. Any group implies GL_ENABLE_BIT.
  uint32_t dirties = 0;
  bool fixed_function = false;  // Absent from core profiles and from GLES 2 on.
  Numbering numbering = Numbering::kByEnum;
  GLenum run = 1;  // The number of consecutive enums, one for each bit of the flag.
};

constexpr uint32_t kOps = dirty::kFragmentOps;
constexpr uint32_t kRaster = dirty::kRaster;
constexpr Numbering kUnit = Numbering::kByTextureUnit;
constexpr Numbering kRun = Numbering::kByEnum;
using E = Enables;

// clang-format off
constexpr Switch kUnsortedSwitches[] = {
  {GL_ALPHA_TEST, &E::alpha_test, GL_COLOR_BUFFER_BIT, kOps, true},
  {GL_AUTO_NORMAL, &E::auto_normal, GL_EVAL_BIT, 0, true},
  {GL_BLEND, &E::blend, GL_COLOR_BUFFER_BIT, kOps, false, Numbering::kByDrawBuffer},
  {GL_CLIP_DISTANCE0, &E::clip_planes, GL_TRANSFORM_BIT, kRaster, false, kRun, kMaxClipPlanes},
  {GL_COLOR_LOGIC_OP, &E::color_logic_op, GL_COLOR_BUFFER_BIT, kOps},
  {GL_COLOR_MATERIAL, &E::color_material, GL_LIGHTING_BIT, 0, true},
  {GL_COLOR_SUM, &E::color_sum, GL_FOG_BIT, 0, true},
  {GL_CULL_FACE, &E::cull_face, GL_POLYGON_BIT, kRaster},
  {GL_DEBUG_OUTPUT, &E::debug_output},
  {GL_DEBUG_OUTPUT_SYNCHRONOUS, &E::debug_output_synchronous},
  {GL_DEPTH_CLAMP, &E::depth_clamp, GL_TRANSFORM_BIT, kRaster},
  {GL_DEPTH_TEST, &E::depth_test, GL_DEPTH_BUFFER_BIT, kOps},
  {GL_DITHER, &E::dither, GL_COLOR_BUFFER_BIT},
  {GL_FOG, &E::fog, GL_FOG_BIT, 0, true},
  {GL_FRAMEBUFFER_SRGB, &E::framebuffer_srgb, GL_COLOR_BUFFER_BIT, kOps},
  {GL_INDEX_LOGIC_OP, &E::index_logic_op, GL_COLOR_BUFFER_BIT, 0, true},
  {GL_LIGHT0, &E::lights, GL_LIGHTING_BIT, 0, true, kRun, kMaxLights},
  {GL_LIGHTING, &E::lighting, GL_LIGHTING_BIT, 0, true},
  {GL_LINE_SMOOTH, &E::line_smooth, GL_LINE_BIT, kRaster},
  {GL_LINE_STIPPLE, &E::line_stipple, GL_LINE_BIT, kRaster, true},
  {GL_MAP1_COLOR_4, &E::map1, GL_EVAL_BIT, 0, true, kRun, 9},
  {GL_MAP2_COLOR_4, &E::map2, GL_EVAL_BIT, 0, true, kRun, 9},
  {GL_MULTISAMPLE, &E::multisample, GL_MULTISAMPLE_BIT, kRaster | kOps},
  {GL_NORMALIZE, &E::normalize, GL_TRANSFORM_BIT, 0, true},
  {GL_POINT_SMOOTH, &E::point_smooth, GL_POINT_BIT, kRaster, true},
  {GL_POINT_SPRITE, &E::point_sprite, GL_POINT_BIT, kRaster, true},
  {GL_POLYGON_OFFSET_FILL, &E::polygon_offset_fill, GL_POLYGON_BIT, kRaster},
  {GL_POLYGON_OFFSET_LINE, &E::polygon_offset_line, GL_POLYGON_BIT, kRaster},
  {GL_POLYGON_OFFSET_POINT, &E::polygon_offset_point, GL_POLYGON_BIT, kRaster},
  {GL_POLYGON_SMOOTH, &E::polygon_smooth, GL_POLYGON_BIT},
  {GL_POLYGON_STIPPLE, &E::polygon_stipple, GL_POLYGON_BIT, kRaster, true},
  {GL_PRIMITIVE_RESTART, &E::primitive_restart},
  {GL_PRIMITIVE_RESTART_FIXED_INDEX, &E::primitive_restart_fixed_index},
  {GL_PROGRAM_POINT_SIZE, &E::program_point_size, GL_ENABLE_BIT},
  {GL_RASTERIZER_DISCARD, &E::rasterizer_discard, 0, kRaster},
  {GL_RESCALE_NORMAL, &E::rescale_normal, GL_TRANSFORM_BIT, 0, true},
  {GL_SAMPLE_ALPHA_TO_COVERAGE, &E::sample_alpha_to_coverage, GL_MULTISAMPLE_BIT, kOps},
  {GL_SAMPLE_ALPHA_TO_ONE, &E::sample_alpha_to_one, GL_MULTISAMPLE_BIT, kOps},
  {GL_SAMPLE_COVERAGE, &E::sample_coverage, GL_MULTISAMPLE_BIT, kOps},
  {GL_SAMPLE_MASK, &E::sample_mask, 0, kOps},
  {GL_SCISSOR_TEST, &E::scissor_test, GL_SCISSOR_BIT, dirty::kViewports, false,
   Numbering::kByViewport},
  {GL_STENCIL_TEST, &E::stencil_test, GL_STENCIL_BUFFER_BIT, kOps},
  {GL_STENCIL_TEST_TWO_SIDE_EXT, &E::stencil_two_side, GL_STENCIL_BUFFER_BIT, kOps, true},
  {GL_TEXTURE_1D, &E::texture_1d, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_2D, &E::texture_2d, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_3D, &E::texture_3d, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_CUBE_MAP, &E::texture_cube_map, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_CUBE_MAP_SEAMLESS, &E::cube_map_seamless},
  {GL_TEXTURE_GEN_Q, &E::texture_gen_q, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_GEN_R, &E::texture_gen_r, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_GEN_S, &E::texture_gen_s, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_GEN_T, &E::texture_gen_t, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_TEXTURE_RECTANGLE, &E::texture_rectangle, GL_TEXTURE_BIT, 0, true, kUnit},
  {GL_VERTEX_PROGRAM_TWO_SIDE, &E::vertex_program_two_side, GL_ENABLE_BIT, 0, true},
};
// clang-format on

constexpr auto kSwitches = [] {
  auto sorted = std::to_array(kUnsortedSwitches);
  std::sort(sorted.begin(), sorted.end(),
            [](const Switch& a, const Switch& b) { return a.name < b.name; });
  return sorted;
}();

const Switch* find_switch(Context& context, GLenum name) {
  const auto* row =
      std::partition_point(kSwitches.begin(), kSwitches.end(),
                           [name](const Switch& s) { return s.name + s.run <= name; });
  if (row == kSwitches.end() || row->name > name) return nullptr;
  return row->fixed_function && !context.has_fixed_function() ? nullptr : row;
}

// Switches of features that we lack. They stay off.
const char* missing_feature(GLenum name) {
  switch (name) {
    case GL_VERTEX_PROGRAM_ARB:
    case GL_FRAGMENT_PROGRAM_ARB:
    case GL_FRAGMENT_PROGRAM_NV:
    case GL_FRAGMENT_SHADER_ATI: return "assembly programs";
    case GL_REGISTER_COMBINERS_NV:
    case GL_TEXTURE_SHADER_NV: return "register combiners";
    case GL_SAMPLE_SHADING: return "sample shading";
    case GL_DEPTH_BOUNDS_TEST_EXT: return "the depth bounds test";
    case GL_DEPTH_CLAMP_NEAR_AMD:
    case GL_DEPTH_CLAMP_FAR_AMD: return "separate near and far depth clamps";
    case GL_CONSERVATIVE_RASTERIZATION_NV:
    case GL_CONSERVATIVE_RASTERIZATION_INTEL: return "conservative rasterization";
    case GL_BLACKHOLE_RENDER_INTEL: return "black hole rendering";
    case GL_TEXTURE_EXTERNAL_OES: return "external textures";
    case GL_MATRIX_PALETTE_OES:
    case GL_VERTEX_BLEND_ARB: return "vertex blending";
    default: return nullptr;
  }
}

unsigned index_count(Context& context, Numbering numbering) {
  switch (numbering) {
    case Numbering::kByDrawBuffer: return kMaxDrawBuffers;
    case Numbering::kByViewport: return context.state<ViewportState>().limits.max_viewports;
    case Numbering::kByTextureUnit: return kMaxFixedTextureUnits;
    default: return 0;
  }
}

// The bits that glEnable changes. glIsEnabled reports the lowest.
uint32_t unindexed_bits(Context& context, const Switch& row, GLenum name) {
  if (row.numbering == Numbering::kByEnum) return 1U << (name - row.name);
  if (row.numbering != Numbering::kByTextureUnit) {
    return (1U << index_count(context, row.numbering)) - 1;
  }
  return context.active_texture < kMaxFixedTextureUnits ? 1U << context.active_texture : 0;
}

void assign_flag(Context& context, const Switch& row, uint32_t value) {
  Enables::Flag& flag = context.state<Enables>().*row.flag;
  if (flag == value) return;
  if (row.name == GL_COLOR_MATERIAL) keep_tracked_materials(context);
  flag = value;
  context.dirty |= row.dirties;
}

template <bool kOn>
GlError set_switch(Context& context, GLenum name) {
  if (const Switch* row = find_switch(context, name)) {
    const uint32_t bits = unindexed_bits(context, *row, name);
    if (bits == 0) return GlError::kInvalidOperation;
    assign_flag(context, *row, with_bits(context.state<Enables>().*row->flag, bits, kOn));
    return GlError::kNone;
  }
  if (name == GL_TEXTURE_GEN_STR_OES && context.api() == Api::kEs1) {
    set_switch<kOn>(context, GL_TEXTURE_GEN_S);
    set_switch<kOn>(context, GL_TEXTURE_GEN_T);
    return set_switch<kOn>(context, GL_TEXTURE_GEN_R);
  }
  if (const char* feature = missing_feature(name)) {
    return kOn ? context.unsupported(feature) : GlError::kNone;
  }
  // Drivers let glEnable stand in for glEnableClientState, and programs rely on it.
  return set_client_state(context, name, kOn);
}

GlError find_indexed_switch(Context& context, GLenum name, GLuint index, const Switch*& row) {
  row = find_switch(context, name);
  if (row == nullptr || row->numbering == Numbering::kByEnum) return GlError::kInvalidEnum;
  return index < index_count(context, row->numbering) ? GlError::kNone : GlError::kInvalidValue;
}

template <bool kOn>
GlError set_indexed_switch(Context& context, GLenum name, GLuint index) {
  const Switch* row = nullptr;
  if (const GlError error = find_indexed_switch(context, name, index, row); failed(error))
    return error;
  assign_flag(context, *row, with_bits(context.state<Enables>().*row->flag, 1U << index, kOn));
  return GlError::kNone;
}

bool get_switch(Context& context, GLenum name, StateValue& value) {
  const Switch* row = find_switch(context, name);
  if (row == nullptr) return missing_feature(name) != nullptr && value.set(false);
  const uint32_t bits = unindexed_bits(context, *row, name);
  return value.set((context.state<Enables>().*row->flag & bits & -bits) != 0);
}

bool get_indexed_switch(Context& context, GLenum name, GLuint index, StateValue& value) {
  const Switch* row = nullptr;
  const GlError error = find_indexed_switch(context, name, index, row);
  if (failed(error)) return error != GlError::kInvalidEnum && value.fail(error);
  return value.set(has_bit(context.state<Enables>().*row->flag, index));
}

GLboolean is_enabled(Context& context, GLenum name) {
  StateValue value;
  if (get_switch(context, name, value)) return value[0] != 0;
  if (const std::optional<bool> on = client_state(context, name)) return *on;
  return context.fail(GlError::kInvalidEnum, GL_FALSE);
}

GLboolean is_enabled_indexed(Context& context, GLenum name, GLuint index) {
  const Switch* row = nullptr;
  const GlError error = find_indexed_switch(context, name, index, row);
  if (failed(error)) return context.fail(error, GL_FALSE);
  return has_bit(context.state<Enables>().*row->flag, index);
}

void install_enables(format::FunctionTable& gl) {
  listed<set_switch<true>>(gl.glEnable);
  listed<set_switch<false>>(gl.glDisable);
  listed<set_indexed_switch<true>>(gl.glEnablei);
  listed<set_indexed_switch<false>>(gl.glDisablei);
  unlisted<is_enabled>(gl.glIsEnabled);
  unlisted<is_enabled_indexed>(gl.glIsEnabledi);
}

void push_enables(Context& context, GLbitfield mask, SavedStates& saved) {
  on_pop(saved, [mask, old = context.state<Enables>()](Context& popping) {
    for (const Switch& row : kSwitches) {
      if (row.groups != 0 && (mask & (row.groups | GL_ENABLE_BIT)) != 0) {
        assign_flag(popping, row, old.*row.flag);
      }
    }
  });
}

}  // namespace

extern const Topic kEnableTopic{.install = install_enables,
                                .get = get_switch,
                                .get_indexed = get_indexed_switch,
                                .push_attrib = push_enables};

}  // namespace glreel::software::gl
