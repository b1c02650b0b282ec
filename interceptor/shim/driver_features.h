#pragma once

namespace glreel::shim {

// What the shim may ask of a context without causing a GL error.
struct Features {
  bool es = false;
  bool fixed_function = false;
  bool buffers = false;
  bool buffer_reads = false;  // glGetBufferSubData.
  bool buffer_copies = false;
  bool range_maps = false;
  bool only_write_maps = false;  // Buffers can be mapped, but never read.
  bool memory_barriers = false;
  bool pixel_buffers = false;
  bool pack_rows = false;  // GL_PACK_ROW_LENGTH and the skips.
  bool pack_invert = false;
  bool framebuffers = false;
  bool read_framebuffers = false;
  bool read_buffer = false;
  bool shaders = false;
  bool uniform_blocks = false;
  bool program_interfaces = false;
  bool storage_blocks = false;
  bool dual_source = false;
  bool subroutines = false;
  bool compute = false;
  bool restart = false;
  bool restart_nv = false;
  bool restart_fixed_index = false;
  bool viewport_arrays = false;
  bool vertex_array_objects = false;
  bool attribute_bindings = false;
  bool divisors = false;
  int vertex_attributes = 0;
  int texture_coordinates = 0;
  // Of the offsets of buffer ranges.
  int uniform_alignment = 1;
  int storage_alignment = 1;
  int texture_alignment = 1;
};

struct Context;

// Asks the context, which is current for the first time, and records its DriverInfo.
void describe_driver(Context& context);

}  // namespace glreel::shim
