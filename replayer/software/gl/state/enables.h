#pragma once

#include <array>
#include <cstdint>

#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

// Every switch of glEnable, for `context.state<Enables>()`. Only enables.cpp changes them. A new
// one needs a member here and a row in the table there. Numbered switches are bit masks.
struct Enables {
  using Flag = uint32_t;

  Flag alpha_test = 0;
  Flag auto_normal = 0;
  Flag blend = 0;  // By draw buffer.
  Flag clip_planes = 0;
  Flag color_logic_op = 0;
  Flag color_material = 0;
  Flag color_sum = 0;
  Flag cube_map_seamless = 0;
  Flag cull_face = 0;
  Flag debug_output = 0;
  Flag debug_output_synchronous = 0;
  Flag depth_clamp = 0;
  Flag depth_test = 0;
  Flag dither = 1;
  Flag fog = 0;
  Flag framebuffer_srgb = 0;  // Starts on in GLES.
  Flag index_logic_op = 0;
  Flag lighting = 0;
  Flag lights = 0;
  Flag line_smooth = 0;
  Flag line_stipple = 0;
  Flag map1 = 0;  // From GL_MAP1_COLOR_4.
  Flag map2 = 0;
  Flag multisample = 1;
  Flag normalize = 0;
  Flag point_smooth = 0;
  Flag point_sprite = 0;
  Flag polygon_offset_fill = 0;
  Flag polygon_offset_line = 0;
  Flag polygon_offset_point = 0;
  Flag polygon_smooth = 0;
  Flag polygon_stipple = 0;
  Flag primitive_restart = 0;
  Flag primitive_restart_fixed_index = 0;
  Flag program_point_size = 0;
  Flag rasterizer_discard = 0;
  Flag rescale_normal = 0;
  Flag sample_alpha_to_coverage = 0;
  Flag sample_alpha_to_one = 0;
  Flag sample_coverage = 0;
  Flag sample_mask = 0;
  Flag scissor_test = 0;  // By viewport.
  Flag stencil_test = 0;
  Flag stencil_two_side = 0;
  Flag vertex_program_two_side = 0;
  // By texture unit.
  Flag texture_1d = 0;
  Flag texture_2d = 0;
  Flag texture_3d = 0;
  Flag texture_cube_map = 0;
  Flag texture_rectangle = 0;
  Flag texture_gen_s = 0;
  Flag texture_gen_t = 0;
  Flag texture_gen_r = 0;
  Flag texture_gen_q = 0;

  explicit Enables(Context& context) : framebuffer_srgb(context.is_es() ? 1 : 0) {}
};

constexpr bool has_bit(uint32_t mask, unsigned bit) { return ((mask >> bit) & 1) != 0; }

}  // namespace glreel::software::gl
