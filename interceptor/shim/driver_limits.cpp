// The limits that decide whether a call is valid. With them, a replay on another driver can tell a
// call that the recorded driver took from a mistake of the program's.

#include "interceptor/shim/driver_limits.h"

#include "interceptor/shim/driver.h"
#include "interceptor/shim/thread.h"

namespace glreel::shim {
namespace {

constexpr int kNever = 99;

// Limits that a context has from a version on, or with an extension.
struct LimitGroup {
  int gl;
  int es;
  const char* extension;
  GLenum names[10];
};

constexpr LimitGroup kFixedFunctionLimits[] = {
    {10,
     10,
     nullptr,
     {GL_MAX_LIGHTS, GL_MAX_CLIP_PLANES, GL_MAX_MODELVIEW_STACK_DEPTH,
      GL_MAX_PROJECTION_STACK_DEPTH, GL_MAX_TEXTURE_STACK_DEPTH}},
    {13, 10, nullptr, {GL_MAX_TEXTURE_UNITS}},
    {20, kNever, nullptr, {GL_MAX_TEXTURE_COORDS}},
};

constexpr LimitGroup kLimits[] = {
    {10, 10, nullptr, {GL_MAX_TEXTURE_SIZE, GL_SUBPIXEL_BITS}},
    {12, 30, nullptr, {GL_MAX_3D_TEXTURE_SIZE}},
    {13, 20, nullptr, {GL_MAX_CUBE_MAP_TEXTURE_SIZE}},
    {20,
     20,
     nullptr,
     {GL_MAX_VERTEX_ATTRIBS, GL_MAX_TEXTURE_IMAGE_UNITS, GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS,
      GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS}},
    {20,
     30,
     nullptr,
     {GL_MAX_DRAW_BUFFERS, GL_MAX_VERTEX_UNIFORM_COMPONENTS, GL_MAX_FRAGMENT_UNIFORM_COMPONENTS}},
    {30, 20, "GL_ARB_framebuffer_object", {GL_MAX_RENDERBUFFER_SIZE}},
    {30, 30, "GL_ARB_framebuffer_object", {GL_MAX_COLOR_ATTACHMENTS, GL_MAX_SAMPLES}},
    {30,
     30,
     nullptr,
     {GL_MAX_ARRAY_TEXTURE_LAYERS, GL_MIN_PROGRAM_TEXEL_OFFSET, GL_MAX_PROGRAM_TEXEL_OFFSET,
      GL_MAX_TRANSFORM_FEEDBACK_INTERLEAVED_COMPONENTS, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS,
      GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_COMPONENTS}},
    {31, kNever, "GL_ARB_texture_rectangle", {GL_MAX_RECTANGLE_TEXTURE_SIZE}},
    {31,
     30,
     "GL_ARB_uniform_buffer_object",
     {GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT, GL_MAX_UNIFORM_BUFFER_BINDINGS, GL_MAX_UNIFORM_BLOCK_SIZE,
      GL_MAX_VERTEX_UNIFORM_BLOCKS, GL_MAX_FRAGMENT_UNIFORM_BLOCKS,
      GL_MAX_COMBINED_UNIFORM_BLOCKS}},
    {31, 32, "GL_EXT_texture_buffer", {GL_MAX_TEXTURE_BUFFER_SIZE}},
    {32, 30, nullptr, {GL_MAX_VERTEX_OUTPUT_COMPONENTS, GL_MAX_FRAGMENT_INPUT_COMPONENTS}},
    {32,
     31,
     "GL_ARB_texture_multisample",
     {GL_MAX_COLOR_TEXTURE_SAMPLES, GL_MAX_DEPTH_TEXTURE_SAMPLES, GL_MAX_INTEGER_SAMPLES}},
    {32,
     32,
     nullptr,
     {GL_MAX_GEOMETRY_OUTPUT_VERTICES, GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS,
      GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS}},
    {33, kNever, "GL_ARB_blend_func_extended", {GL_MAX_DUAL_SOURCE_DRAW_BUFFERS}},
    {40, kNever, nullptr, {GL_MAX_TRANSFORM_FEEDBACK_BUFFERS, GL_MAX_VERTEX_STREAMS}},
    {40,
     32,
     nullptr,
     {GL_MAX_PATCH_VERTICES, GL_MAX_TESS_GEN_LEVEL, GL_MAX_GEOMETRY_SHADER_INVOCATIONS}},
    {42, kNever, "GL_ARB_map_buffer_alignment", {GL_MIN_MAP_BUFFER_ALIGNMENT}},
    {42, 31, "GL_ARB_shader_image_load_store", {GL_MAX_IMAGE_UNITS}},
    {42, 31, "GL_ARB_shader_atomic_counters", {GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS}},
    {43,
     31,
     "GL_ARB_shader_storage_buffer_object",
     {GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT, GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS,
      GL_MAX_SHADER_STORAGE_BLOCK_SIZE}},
    {43,
     31,
     "GL_ARB_compute_shader",
     {GL_MAX_COMPUTE_WORK_GROUP_INVOCATIONS, GL_MAX_COMPUTE_SHARED_MEMORY_SIZE}},
    {43,
     31,
     "GL_ARB_vertex_attrib_binding",
     {GL_MAX_VERTEX_ATTRIB_BINDINGS, GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET}},
    {43, 31, "GL_ARB_explicit_uniform_location", {GL_MAX_UNIFORM_LOCATIONS}},
    {43, 32, "GL_ARB_texture_buffer_range", {GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT}},
    {44, 31, nullptr, {GL_MAX_VERTEX_ATTRIB_STRIDE}},
    {46, kNever, "GL_EXT_texture_filter_anisotropic", {GL_MAX_TEXTURE_MAX_ANISOTROPY}},
};

// A preloaded layer may change the driver's limits, and then honours them itself.
GLint limit_as_the_program_sees_it(GLenum name) {
  Target& target = this_thread.gl_targets[format::id::glGetIntegerv];
  GLint value = 0;
  reinterpret_cast<decltype(format::FunctionTable::glGetIntegerv)>(
      entry_for("glGetIntegerv", target, false))(name, &value);
  return value;
}

void add_groups(const DriverOffer& offer, std::span<const LimitGroup> groups, Fact& fact) {
  for (const LimitGroup& group : groups) {
    if (!offer.gl(group.gl) && !offer.es(group.es) &&
        (group.extension == nullptr || !offer.has(group.extension))) {
      continue;
    }
    for (const GLenum name : group.names) {
      if (name == 0) break;
      const GLint value = limit_as_the_program_sees_it(name);
      // The context is new, so an error can only be this query's.
      if (GLREEL_GL(glGetError)() == GL_NO_ERROR) fact.add(name).add(std::int64_t{value});
    }
  }
}

}  // namespace

void add_driver_limits(const DriverOffer& offer, bool has_fixed_function, Fact& fact) {
  add_groups(offer, kLimits, fact);
  if (has_fixed_function) add_groups(offer, kFixedFunctionLimits, fact);
}

}  // namespace glreel::shim
