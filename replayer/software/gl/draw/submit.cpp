#include "replayer/software/gl/draw/submit.h"

#include "replayer/software/gl/buffers/transform_feedback.h"
#include "replayer/software/gl/context/observer.h"
#include "replayer/software/gl/draw/selection_hits.h"
#include "replayer/software/gl/fixed/fragment_stage.h"
#include "replayer/software/gl/fixed/pixel_stage.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/fixed/vertex_stage.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/programs/binding.h"
#include "replayer/software/gl/query/queries.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/fragment_operations.h"
#include "replayer/software/gl/state/rasterization.h"
#include "replayer/software/gl/state/selection.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

// The description lasts from draw to draw, so that only what Context::dirty names is made again.
struct DrawState {
  raster::Draw draw;
  VertexInputs inputs;
  std::array<raster::Viewport, raster::kMaxViewports> viewports;
  size_t viewports_described = 0;
};

bool is_legacy_mode(GLenum mode) { return mode >= GL_QUADS && mode <= GL_POLYGON; }

// What a geometry shader must take to accept the mode.
GLenum primitive_class(GLenum mode) {
  if (mode == GL_POINTS) return GL_POINTS;
  if (mode <= GL_LINE_STRIP) return GL_LINES;
  if (mode <= GL_TRIANGLE_FAN) return GL_TRIANGLES;
  if (is_legacy_mode(mode)) return GL_QUADS;
  return mode <= GL_LINE_STRIP_ADJACENCY ? GL_LINES_ADJACENCY : GL_TRIANGLES_ADJACENCY;
}

GLenum captured_primitive(GLenum mode, const ProgramUse& use) {
  if (use.geometry_output) return *use.geometry_output;
  const GLenum input = primitive_class(mode);
  if (input == GL_POINTS) return GL_POINTS;
  return input == GL_LINES || input == GL_LINES_ADJACENCY ? GL_LINES : GL_TRIANGLES;
}

void refresh_state(Context& context, DrawState& state, size_t viewport_count) {
  raster::Draw& draw = state.draw;
  draw.framebuffer = draw_framebuffer(context);
  const auto& clamps = context.state<ColorClamps>();
  const bool clamp_color = clamps_colors(clamps.fragment, draw.framebuffer);
  if ((context.dirty & dirty::kFragmentOps) != 0 ||
      clamp_color != draw.fragment_state.clamp_color) {
    draw.fragment_state.clamp_color = clamp_color;
    describe_color_operations(context, draw.fragment_state);
    describe_depth_and_stencil(context, draw.fragment_state);
  }
  if ((context.dirty & dirty::kRaster) != 0) describe_rasterization(context, draw.raster);
  draw.raster.clamp_vertex_color = clamps_colors(clamps.vertex, draw.framebuffer);
  const auto viewports = std::span(state.viewports).first(viewport_count);
  if ((context.dirty & dirty::kViewports) != 0 || viewport_count > state.viewports_described) {
    describe_viewports(context, viewports);
    state.viewports_described = viewport_count;
  }
  draw.viewports = viewports;
  draw.occlusion = active_occlusion_query(context);
  context.dirty = 0;
}

// `needs` is what the later stages read, should fixed function stand in.
void complete_vertex_stage(Context& context, DrawState& state, const VertexNeeds& needs) {
  raster::Draw& draw = state.draw;
  const auto& on = context.state<Enables>();
  if (draw.vertex.program) {
    draw.raster.two_sided_color = on.vertex_program_two_side != 0;
    draw.raster.program_point_size = on.program_point_size != 0 || context.is_es();
  } else {
    bind_fixed_vertex_stage(context, state.inputs, needs, draw);
  }
  if (on.clip_planes != 0) draw.raster.clip_planes = context.state<Transform>().clip_planes;

  const auto& immediate = context.state<Immediate>();
  const uint32_t read = shader::attributes_read(*draw.vertex.program);
  for (const unsigned index : SetBits(read & ~state.inputs.arrays)) {
    state.inputs.attributes[index] = {.constant = immediate.current(index)};
  }
  draw.attributes = state.inputs.attributes;
}

void set_geometry(raster::Draw& draw, const Geometry& geometry) {
  draw.topology = static_cast<raster::Topology>(geometry.mode);
  draw.first = geometry.first;
  draw.count = geometry.count;
  draw.index_bytes = geometry.index_bytes;
  draw.indices = geometry.indices;
  draw.base_vertex = geometry.base_vertex;
  draw.restart_index = geometry.restart_index;
  draw.instance_count = geometry.instance_count;
  draw.base_instance = geometry.base_instance;
  draw.feedback_outputs = {};
  draw.feedback_buffers = {};
}

// False if there is nothing that could run.
bool bind_usable_program(Context& context, raster::Draw& draw, ProgramUse& use) {
  if (!context.device().draws_pixels()) return false;
  use = bind_program(context, draw);
  return !use.skip && !failed(use.error);
}

}  // namespace

VertexInputs& fresh_inputs(Context& context) {
  VertexInputs& inputs = context.state<DrawState>().inputs;
  inputs.arrays = 0;
  inputs.materials = 0;
  return inputs;
}

GlError check_draw(Context& context, GLenum mode) {
  if (!is_primitive_mode(mode)) return GlError::kInvalidEnum;
  if (is_legacy_mode(mode) && context.api() != Api::kCompatibility) return GlError::kInvalidEnum;
  if (draw_framebuffer(context) == nullptr) return GlError::kInvalidFramebufferOperation;
  const ProgramUse use = program_in_use(context);
  if (failed(use.error) || use.skip) return use.error;
  if (mode == GL_PATCHES) return use.active ? GlError::kNone : GlError::kInvalidOperation;
  if (use.geometry_input && use.geometry_input != primitive_class(mode))
    return GlError::kInvalidOperation;
  if (is_capturing(context) && bound_feedback(context).mode != captured_primitive(mode, use)) {
    return GlError::kInvalidOperation;
  }
  return GlError::kNone;
}

void submit_draw(Context& context, const Geometry& geometry) {
  auto& state = context.state<DrawState>();
  raster::Draw& draw = state.draw;
  ProgramUse use;
  if (!bind_usable_program(context, draw, use)) return;
  if (geometry.mode == GL_PATCHES) return context.report_unsupported("tessellation");
  // Fixed function makes no vertices without positions, and other profiles do not have it.
  const bool has_positions = has_bit(state.inputs.arrays, attribute::kPosition);
  if (!draw.vertex.program && !(context.has_fixed_function() && has_positions)) return;

  refresh_state(context, state, use.writes_viewport_index ? raster::kMaxViewports : 1);
  if (draw.framebuffer == nullptr) return;
  set_geometry(draw, geometry);
  VertexNeeds needs = VertexNeeds::everything();
  if (!draw.fragment.program && context.has_fixed_function()) {
    const bool fixed_source = !draw.vertex.program && !draw.geometry.program;
    const uint32_t projective = fixed_source ? projective_tex_coords(context, state.inputs) : ~0U;
    const VertexNeeds fragment_needs = bind_fixed_fragment_stage(context, projective, draw);
    if (fixed_source) needs = fragment_needs;
  }
  complete_vertex_stage(context, state, needs);

  if (render_mode(context) == GL_SELECT) return select_primitives(context, draw);

  const bool capturing = is_capturing(context);
  if (capturing) attach_feedback(context, use, draw);
  const raster::DrawResult result = context.device().draw(draw);
  if (capturing) advance_feedback(context, result.vertices_written);
  count_primitives(context, result);
}

std::optional<raster::VertexOutputs> shade_current_vertex(Context& context,
                                                          const raster::Color& position) {
  auto& state = context.state<DrawState>();
  ProgramUse use;
  if (!bind_usable_program(context, state.draw, use)) return std::nullopt;
  refresh_state(context, state, 1);
  set_geometry(state.draw, {.count = 1});
  VertexInputs& inputs = fresh_inputs(context);
  inputs.arrays = 1U << attribute::kPosition;
  inputs.attributes[attribute::kPosition] = {.constant = raster::to_texel(position)};
  complete_vertex_stage(context, state, VertexNeeds::everything());
  return context.device().shade_vertex(state.draw);
}

// Each fragment is a point of size 1 at its pixel's centre, so it meets the same fragment stage and
// tests as any other.
GlError draw_fragments(Context& context, std::span<const PixelFragment> fragments) {
  auto& state = context.state<DrawState>();
  ProgramUse use;
  if (fragments.empty() || !bind_usable_program(context, state.draw, use)) return use.error;
  refresh_state(context, state, 1);
  set_geometry(state.draw, {.count = static_cast<uint32_t>(fragments.size())});
  raster::Draw draw = state.draw;
  draw.vertex = {};
  draw.geometry = {};
  if (!draw.fragment.program) bind_fixed_fragment_stage(context, ~0U, draw);
  const raster::Viewport viewport{.width = kPixelViewportSize,
                                  .height = kPixelViewportSize,
                                  .scissor = active_scissor(context)};
  draw.viewports = {&viewport, 1};
  draw.raster = {.depth_clamp = true, .depth_zero_to_one = true, .point_sprite = true};
  bind_pixel_vertex_stage(context, fragments, state.inputs, draw);
  context.device().draw(draw);
  return GlError::kNone;
}

}  // namespace glreel::software::gl
