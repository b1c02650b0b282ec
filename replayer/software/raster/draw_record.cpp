#include "replayer/software/raster/draw_record.h"

#include <algorithm>
#include <cmath>

namespace glreel::software::raster {
namespace {

namespace slot = shader::slot;
namespace result = shader::result;
using shader::Interpolation;

// Passes when a - b is one of `count` numbers from `first` on. Adding 2^31 to both sides turns that
// unsigned comparison into the signed one that every instruction set has.
RangeTest range_test(Compare compare) {
  constexpr uint32_t kHalf = 1U << 31;
  const auto range = [](uint32_t first, uint32_t count) {
    return RangeTest{static_cast<int32_t>(kHalf - first), static_cast<int32_t>(count + kHalf)};
  };
  switch (compare) {
    case Compare::kNever: return range(0, 0);
    case Compare::kLess: return range(kHalf, kHalf);
    case Compare::kEqual: return range(0, 1);
    case Compare::kLessEqual: return range(kHalf, kHalf + 1);
    case Compare::kGreater: return range(1, kHalf - 1);
    case Compare::kNotEqual: return range(1, ~0U);
    case Compare::kGreaterEqual: return range(0, kHalf);
    case Compare::kAlways: break;
  }
  return range(kHalf + 1, ~0U);
}

// NaN gives `low`.
float within(float value, float low, float high) {
  return value > low ? std::min(value, high) : low;
}

// The first pixel whose centre is at or beyond an edge.
int64_t first_pixel_from(float edge) {
  return (std::lrint(within(edge, -0x1p20F, 0x1p20F) * kSubpixels) + kSubpixels / 2 - 1) >>
         kSubpixelBits;
}

// GL 4.6, 13.8.1.
ViewportRecord record_viewport(const Viewport& viewport, const RasterState& state,
                               const Target& target) {
  ViewportRecord record;
  const float depth = viewport.far_depth - viewport.near_depth;
  record.scale = {viewport.width / 2, viewport.height / (state.origin_upper_left ? -2.0F : 2.0F),
                  state.depth_zero_to_one ? depth : depth / 2};
  record.offset = {viewport.x + viewport.width / 2, viewport.y + viewport.height / 2,
                   state.depth_zero_to_one ? viewport.near_depth
                                           : (viewport.near_depth + viewport.far_depth) / 2};
  for (size_t axis = 0; axis < 2; ++axis) {
    const float from = (kGuardBandMin - record.offset[axis]) / record.scale[axis];
    const float to = (kGuardBandMax - record.offset[axis]) / record.scale[axis];
    record.guard[axis] = within(std::min(from, to), -0x1p20F, 0x1p20F);
    record.guard[axis + 2] = within(std::max(from, to), -0x1p20F, 0x1p20F);
  }
  record.scissor = target.box(viewport.scissor);
  record.interior = record.scissor.cut(first_pixel_from(viewport.x), first_pixel_from(viewport.y),
                                       first_pixel_from(viewport.x + viewport.width) - 1,
                                       first_pixel_from(viewport.y + viewport.height) - 1);
  if (state.depth_clamp) {
    record.min_depth = within(std::min(viewport.near_depth, viewport.far_depth), 0, 1);
    record.max_depth = within(std::max(viewport.near_depth, viewport.far_depth), 0, 1);
  }
  return record;
}

const ViewportRecord* record_viewports(const Draw& draw, const Target& target, Arena& arena) {
  const size_t count =
      writes_output(last_vertex_stage(draw), slot::kViewportIndex) ? kMaxViewports : 1;
  auto* const records = arena.allocate<ViewportRecord>(count);
  for (size_t i = 0; i < count; ++i) {
    records[i] =
        record_viewport(draw.viewports[i < draw.viewports.size() ? i : 0], draw.raster, target);
  }
  return records;
}

Varying link_varying(const shader::InputRegister& input, const Draw& draw, bool multisample) {
  const shader::Executable& producer = last_vertex_stage(draw);
  const uint32_t at = input.input.slot;
  const bool is_color = at >= slot::kFrontColor && at < slot::kBackColor;
  const bool is_tex_coord = at >= slot::kTexCoord && at < slot::kClipDistance;
  Varying varying{input.where, {producer.output_index[at], producer.output_index[at]}};
  if (is_color && draw.raster.two_sided_color) {
    const uint16_t back = producer.output_index[at - slot::kFrontColor + slot::kBackColor];
    if (back != Varying::kAbsent) varying.columns[1] = back;
  }
  varying.interpolation = input.input.interpolation;
  if (varying.interpolation == Interpolation::kColor) {
    varying.interpolation = draw.raster.flat_shade ? Interpolation::kFlat : Interpolation::kSmooth;
  }
  varying.centroid = input.input.centroid && multisample;
  varying.fallback = (is_color || is_tex_coord) && at % 4 == 3 ? 1 : 0;
  if (is_tex_coord && (draw.raster.coord_replace >> (at - slot::kTexCoord) / 4 & 1) != 0) {
    using enum Varying::Sprite;
    varying.sprite = at % 4 == 0 ? kS : at % 4 == 1 ? kT : kFallback;
  }
  return varying;
}

void link_varyings(const Draw& draw, DrawRecord& record, Arena& arena) {
  const shader::Executable& program = *draw.fragment.program;
  const size_t count = program.inputs.size();
  auto* const varyings = arena.allocate<Varying>(count);
  size_t smooth = 0;
  size_t others = count;
  for (const shader::InputRegister& input : program.inputs) {
    const Varying varying = link_varying(input, draw, record.multisample);
    const bool is_plain = varying.interpolation == Interpolation::kSmooth && !varying.centroid &&
                          varying.sprite == Varying::Sprite::kKeep &&
                          varying.columns[0] != Varying::kAbsent;
    varyings[is_plain ? smooth++ : --others] = varying;
    record.uses_centroid |= varying.centroid;
  }
  record.smooth_varyings = {varyings, smooth};
  record.other_varyings = {varyings + smooth, count - smooth};
  record.w_column = last_vertex_stage(draw).output_index[slot::kPosition + 3];
  record.uses_system_values =
      std::any_of(program.system_values.begin(), program.system_values.end(),
                  [](Register where) { return where != kNoRegister; });
}

void use_surface(DrawRecord& record, int surface, bool writes) {
  record.surfaces_used |= 1U << surface;
  if (writes) record.surfaces_written |= 1U << surface;
}

bool changes_stencil(const StencilFace& face) {
  return face.write_mask != 0 &&
         (face.fail != StencilOp::kKeep || face.depth_fail != StencilOp::kKeep ||
          face.pass != StencilOp::kKeep);
}

void record_depth_stencil(const FragmentState& state, const Target& target, DrawRecord& record) {
  DepthStencilRecord& tests = record.depth_stencil;
  if (state.depth_test && target.depth != kNoSurface) {
    const TargetImage& surface = target.surfaces[target.depth];
    const FormatInfo& info = format_info(surface.format);
    tests.tests_depth = true;
    tests.writes_depth = state.depth_write;
    tests.depth_test = range_test(state.depth_compare);
    tests.depth_plane = surface.first_plane;
    tests.depth_words = surface.words;
    tests.depth_mask = static_cast<int32_t>(info.depth.mask());
    tests.depth_scale = info.kind == NumberKind::kFloat ? 0 : static_cast<float>(info.depth.max());
    use_surface(record, target.depth, state.depth_write);
  }
  if (state.stencil_test && target.stencil != kNoSurface) {
    const TargetImage& surface = target.surfaces[target.stencil];
    const Field field = format_info(surface.format).stencil;
    tests.tests_stencil = true;
    tests.stencil_plane = surface.first_plane + field.offset / 32;
    tests.stencil_words = surface.words;
    tests.stencil_shift = field.offset % 32;
    tests.stencil[0] = {range_test(state.stencil_front.compare), state.stencil_front};
    tests.stencil[1] = {range_test(state.stencil_back.compare), state.stencil_back};
    use_surface(record, target.stencil,
                changes_stencil(state.stencil_front) || changes_stencil(state.stencil_back));
  }
}

bool reads_second_color(const BlendEquation& equation) {
  const auto is_second = [](BlendFactor factor) {
    return factor >= BlendFactor::kSrc1Color && factor <= BlendFactor::kOneMinusSrc1Alpha;
  };
  return is_second(equation.source) || is_second(equation.destination);
}

void record_colors(const Draw& draw, const Target& target, DrawRecord& record, Arena& arena) {
  const shader::Executable& program = *draw.fragment.program;
  const FragmentState& state = draw.fragment_state;
  auto* const colors = arena.allocate<ColorRecord>(target.surface_count);
  size_t count = 0;
  for (uint32_t i = 0; i < kMaxColorTargets; ++i) {
    const int surface = target.colors[i];
    const TargetState& settings = state.targets[i];
    if (surface == kNoSurface || settings.write_mask == 0) continue;
    if ((record.surfaces_written >> surface & 1) != 0) continue;  // Attached twice.
    ColorRecord color{&target.surfaces[surface], format_info(target.surfaces[surface].format)};
    for (uint32_t c = 0; c < 4; ++c) {
      color.source[c] =
          program.output(result::kColor + (program.layout.broadcast_color ? 0 : 4 * i) + c);
    }
    if (std::count(color.source.begin(), color.source.end(), kNoRegister) == 4) continue;
    color.format.srgb &= state.srgb;
    color.writable = writable_bits(color.surface->format, settings.write_mask);
    if (color.format.kind != NumberKind::kFloat && !color.format.srgb)
      color.logic_op = state.logic_op;
    color.color = settings.color;
    color.alpha = settings.alpha;
    color.blend = settings.blend && !state.logic_op && !color.format.is_integer() &&
                  !(color.color == BlendEquation{} && color.alpha == BlendEquation{});
    color.is_simple =
        color.format.kind == NumberKind::kUnorm && color.format.color[2].bits == 8 &&
        !color.format.srgb && !color.logic_op && !color.surface->opaque &&
        !(color.blend && (reads_second_color(color.color) || reads_second_color(color.alpha)));
    color.reads_destination =
        color.blend || color.logic_op || color.writable != Texel{~0U, ~0U, ~0U, ~0U};
    record.reads_what_it_writes |= color.reads_destination;
    colors[count++] = color;
    use_surface(record, surface, true);
  }
  record.colors = {colors, count};
}

void record_alpha_steps(const FragmentState& state, const Target& target, DrawRecord& record) {
  const FormatInfo first = target.colors[0] == kNoSurface
                               ? FormatInfo{}
                               : format_info(target.surfaces[target.colors[0]].format);
  if (first.is_integer()) return;
  record.alpha_to_coverage = state.alpha_to_coverage && record.multisample;
  record.alpha_to_one = state.alpha_to_one && record.multisample;
  record.alpha_test = state.alpha_test;
  record.alpha_reference = state.alpha_reference;
  // GL 4.6 compatibility, 17.3.4: the test is made at the precision of the colour buffer.
  if (first.kind == NumberKind::kUnorm && first.color[0].bits == 8) record.alpha_scale = 255;
}

void record_shading(const Draw& draw, const Target& target, DrawRecord& record, Arena& arena) {
  const shader::Executable& program = *draw.fragment.program;
  const FragmentState& state = draw.fragment_state;
  record_colors(draw, target, record, arena);
  record_alpha_steps(state, target, record);
  record.may_smooth = draw.raster.point_smooth || draw.raster.line_smooth;
  record.clamp_color = state.clamp_color;
  record.blend_color = state.blend_color;

  const bool sets_depth =
      writes_output(program, result::kDepth) && record.depth_stencil.tests_depth;
  const bool drops_fragments = program.discards || record.alpha_test != Compare::kAlways ||
                               record.alpha_to_coverage || draw.raster.point_smooth ||
                               (record.multisample && writes_output(program, result::kSampleMask));
  const bool tests_have_effects = record.depth_stencil.writes_depth ||
                                  record.depth_stencil.tests_stencil || record.occlusion != nullptr;
  if (!program.layout.early_tests && (sets_depth || (drops_fragments && tests_have_effects))) {
    // The early test comes before the writes of fragments that still wait in the batch, so those
    // must not be able to turn a failure into a pass.
    const bool may_pass_later =
        (record.depth_stencil.tests_stencil &&
         (changes_stencil(state.stencil_front) || changes_stencil(state.stencil_back))) ||
        state.depth_compare == Compare::kNotEqual;
    record.order = sets_depth || may_pass_later ? TestOrder::kLate : TestOrder::kEarlyAndLate;
    record.reads_what_it_writes = true;
  }
  record.counters = draw.counters;
  // Fragments that fail the tests are counted too.
  if (!draw.counters.empty() && !program.layout.early_tests) record.order = TestOrder::kLate;
  if (record.colors.empty() && record.order == TestOrder::kEarly && draw.counters.empty()) return;
  record.program.code = &program;
  link_varyings(draw, record, arena);
}

}  // namespace

DrawRecord* record_draw(const Draw& draw, const Target& target, Arena& arena) {
  auto* const record = new (arena.allocate<DrawRecord>()) DrawRecord;
  record->viewports = record_viewports(draw, target, arena);
  record->top_edges_inclusive = draw.raster.origin_upper_left;
  record->multisample = draw.raster.multisample && target.samples > 1;
  record->sample_mask = record->multisample ? draw.fragment_state.sample_mask : ~0U;
  if (draw.raster.polygon_stipple != nullptr)
    record->stipple = arena.make(*draw.raster.polygon_stipple);
  record->occlusion = draw.occlusion.get();
  record_depth_stencil(draw.fragment_state, target, *record);
  if (draw.fragment.program) record_shading(draw, target, *record, arena);
  return record;
}

const ClearCommand* record_clear(const Clear& clear, const Target& target, Arena& arena) {
  ClearCommand command{{target.box(clear.scissor), nullptr}, 0, {}};
  const auto fill_of = [&](int surface) -> ClearCommand::Fill& {
    command.surfaces |= 1U << surface;
    return command.fills[surface];
  };
  const auto bytes_of = [](Texel& words) { return reinterpret_cast<std::byte*>(words.data()); };
  for (size_t i = 0; i < kMaxColorTargets; ++i) {
    if (target.colors[i] == kNoSurface || clear.color_masks[i] == 0) continue;
    const Format format = target.surfaces[target.colors[i]].format;
    ClearCommand::Fill& fill = fill_of(target.colors[i]);
    store_texel(clear.srgb ? format : without_srgb(format), clear.color, bytes_of(fill.value));
    fill.bits = writable_bits(format, clear.color_masks[i]);
  }
  if (clear.depth && target.depth != kNoSurface) {
    const Format format = target.surfaces[target.depth].format;
    ClearCommand::Fill& fill = fill_of(target.depth);
    store_depth(format, within(*clear.depth, 0, 1), bytes_of(fill.value));
    fill.bits[0] = format_info(format).stencil.bits == 0 ? ~0U : format_info(format).depth.mask();
  }
  if (clear.stencil_mask != 0 && target.stencil != kNoSurface) {
    const Format format = target.surfaces[target.stencil].format;
    ClearCommand::Fill& fill = fill_of(target.stencil);
    store_stencil(format, clear.stencil, bytes_of(fill.value));
    store_stencil(format, clear.stencil_mask, bytes_of(fill.bits));
  }
  return command.surfaces == 0 || command.box.is_empty() ? nullptr : arena.make(command);
}

}  // namespace glreel::software::raster
