#include "interceptor/shim/driver_features.h"

#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/driver_limits.h"
#include "interceptor/shim/fact.h"

namespace glreel::shim {
namespace {

bool has_deprecated_features(const DriverOffer& offer) {
  if (offer.is_es()) return !offer.es(20);
  if (!offer.gl(30)) return true;
  if ((get_integer(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0) return false;
  if (!offer.gl(32)) return !offer.gl(31) || offer.has("GL_ARB_compatibility");
  return (get_integer(GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT) == 0;
}

Features features_of(const DriverOffer& o) {
  Features f;
  f.es = o.is_es();
  f.fixed_function = has_deprecated_features(o);
  f.buffers = f.es || o.gl(15) || o.has("GL_ARB_vertex_buffer_object");
  f.buffer_reads = f.buffers && !f.es;
  f.range_maps = o.gl(30) || o.es(30) || o.has("GL_EXT_map_buffer_range");
  f.buffer_copies = o.gl(31) || o.es(30) || o.has("GL_ARB_copy_buffer");
  f.only_write_maps = f.es && !f.range_maps && o.has("GL_OES_mapbuffer");
  f.memory_barriers = o.gl(42) || o.es(31);
  f.pixel_buffers = o.gl(21) || o.es(30) || o.has("GL_ARB_pixel_buffer_object") ||
                    (o.es(20) && o.has("GL_NV_pixel_buffer_object"));
  f.pack_rows = !f.es || o.es(30) || o.has("GL_NV_pack_subimage");
  f.pack_invert = o.has("GL_MESA_pack_invert");
  f.read_framebuffers = o.gl(30) || o.es(30) || o.has("GL_ARB_framebuffer_object");
  f.framebuffers = f.read_framebuffers || o.es(20) || o.has("GL_EXT_framebuffer_object") ||
                   o.has("GL_OES_framebuffer_object");
  f.read_buffer = !f.es || o.es(30);
  f.shaders = o.gl(20) || o.es(20);
  f.uniform_blocks = o.gl(31) || o.es(30) || o.has("GL_ARB_uniform_buffer_object");
  f.program_interfaces = o.gl(43) || o.es(31) || o.has("GL_ARB_program_interface_query");
  f.storage_blocks = o.gl(43) || o.es(31) || o.has("GL_ARB_shader_storage_buffer_object");
  f.dual_source = o.gl(33);
  f.subroutines = o.gl(40);
  f.compute = o.gl(43);
  f.restart = o.gl(31);
  f.restart_nv = o.has("GL_NV_primitive_restart");
  f.restart_fixed_index = o.gl(43) || o.es(30) || o.has("GL_ARB_ES3_compatibility");
  f.viewport_arrays = o.gl(41) || o.has("GL_ARB_viewport_array") ||
                      o.has("GL_OES_viewport_array") || o.has("GL_NV_viewport_array");
  if (f.shaders || o.has("GL_ARB_vertex_program")) {
    f.vertex_attributes = get_integer(GL_MAX_VERTEX_ATTRIBS);
  }
  f.vertex_array_objects = o.gl(30) || o.es(30) || o.has("GL_ARB_vertex_array_object") ||
                           o.has("GL_OES_vertex_array_object");
  f.attribute_bindings =
      o.gl(43) || o.es(31) || (o.gl(32) && o.has("GL_ARB_vertex_attrib_binding"));
  f.divisors = o.gl(33) || o.es(30) || o.has("GL_ARB_instanced_arrays");
  if (f.fixed_function) {
    const bool has_units = f.es || o.gl(13);
    f.texture_coordinates =
        has_units ? get_integer(o.gl(20) ? GL_MAX_TEXTURE_COORDS : GL_MAX_TEXTURE_UNITS) : 1;
  }
  if (f.uniform_blocks) f.uniform_alignment = get_integer(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT);
  if (f.storage_blocks)
    f.storage_alignment = get_integer(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT);
  if (o.gl(43) || o.es(32) || o.has("GL_ARB_texture_buffer_range")) {
    f.texture_alignment = get_integer(GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT);
  }
  return f;
}

format::ViewportLimits viewport_limits(const Features& features) {
  format::ViewportLimits limits;
  GLint size[2] = {};
  GLREEL_GL(glGetIntegerv)(GL_MAX_VIEWPORT_DIMS, size);
  limits.max_width = size[0];
  limits.max_height = size[1];
  if (!features.viewport_arrays) {
    limits.max_viewports = 1;
    limits.subpixel_bits = 0;
    return limits;
  }
  GLfloat bounds[2] = {};
  GLREEL_GL(glGetFloatv)(GL_VIEWPORT_BOUNDS_RANGE, bounds);
  limits.bounds_min = bounds[0];
  limits.bounds_max = bounds[1];
  limits.max_viewports = get_integer(GL_MAX_VIEWPORTS);
  limits.subpixel_bits = get_integer(GL_VIEWPORT_SUBPIXEL_BITS);
  return limits;
}

}  // namespace

void describe_driver(Context& context) {
  const DriverOffer offer;
  const Features& features = context.features = features_of(offer);
  context.visible.choose(offer);
  Fact fact(spool::Kind::kDriverInfo);
  fact.add(context.id)
      .add(viewport_limits(features))
      .add_text(get_string(GL_VENDOR))
      .add_text(get_string(GL_RENDERER))
      .add_text(get_string(GL_VERSION))
      .add_text(features.shaders ? get_string(GL_SHADING_LANGUAGE_VERSION) : "")
      .add_text(offer.extensions());
  add_driver_limits(offer, features.fixed_function, fact);
  fact.record();
}

}  // namespace glreel::shim
