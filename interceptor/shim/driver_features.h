#pragma once

#include "format/records.h"

namespace glreel::shim {

// What the shim may ask of a context without causing a GL error.
struct Features {
  bool es = false;
  bool fixed_function = false;
  bool buffers = false;
  bool buffer_reads = false;  // glGetBufferSubData.
  bool range_maps = false;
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
  int vertex_attributes = 0;
};

// Asks the current context, and records its DriverInfo.
Features describe_driver(format::ContextId context);

}  // namespace glreel::shim
