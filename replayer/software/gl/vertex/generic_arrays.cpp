// The arrays of generic attributes. GL 4.6, 10.3.1 to 10.3.4, and their queries in 10.5.

#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/vertex/immediate.h"
#include "replayer/software/gl/vertex/vertex_array.h"

namespace glreel::software::gl {
namespace {

constexpr FormatRules kFloatRules{.types = kAnyAttributeType, .allows_bgra = true};
constexpr FormatRules kIntegerRules{
    .types = type_bits({raster::AttributeType::kInt8, raster::AttributeType::kUint8,
                        raster::AttributeType::kInt16, raster::AttributeType::kUint16,
                        raster::AttributeType::kInt32, raster::AttributeType::kUint32})};

// Each of these calls starts with an attribute or binding index, and acts on the bound vertex array
// or, in its direct form, on a named one.
template <auto kFunction, bool kNeedsArray>
struct OnBoundArray {
  template <typename... Args>
  GlError operator()(Context& context, GLuint index, Args... args) const {
    if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
    if (kNeedsArray && lacks_vertex_array(context)) return GlError::kInvalidOperation;
    return kFunction(context, bound_vertex_array(context), index, args...);
  }
};

template <auto kFunction>
struct OnNamedArray {
  template <typename... Args>
  GlError operator()(Context& context, GLuint name, GLuint index, Args... args) const {
    VertexArray* array = named_vertex_array(context, name);
    if (array == nullptr) return GlError::kInvalidOperation;
    if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
    return kFunction(context, *array, index, args...);
  }
};

template <auto kFunction, bool kNeedsArray = true, typename Bound, typename Named>
void install_array_call(Bound& bound, Named& named) {
  client_side<OnBoundArray<kFunction, kNeedsArray>{}>(bound);
  client_side<OnNamedArray<kFunction>{}>(named);
}

GlError attrib_pointer(Context& context, GLuint index, GLint size, GLenum type, bool normalized,
                       GLsizei stride, const void* pointer) {
  if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
  return set_array_pointer(context, index, {size, type, normalized}, kFloatRules, stride, pointer);
}

GlError attrib_integer_pointer(Context& context, GLuint index, GLint size, GLenum type,
                               GLsizei stride, const void* pointer) {
  if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
  return set_array_pointer(context, index, {size, type, false, true}, kIntegerRules, stride,
                           pointer);
}

template <bool kOn>
GlError enable_attrib(Context& /*context*/, VertexArray& array, GLuint index) {
  array.enabled = with_bits(array.enabled, 1U << index, kOn);
  return GlError::kNone;
}

GlError attrib_format(Context& /*context*/, VertexArray& array, GLuint index, GLint size,
                      GLenum type, bool normalized, GLuint offset) {
  if (offset >= kMaxVertexStride) return GlError::kInvalidValue;
  return set_vertex_format(array.formats[index], {size, type, normalized, false, offset},
                           kFloatRules);
}

GlError attrib_integer_format(Context& /*context*/, VertexArray& array, GLuint index, GLint size,
                              GLenum type, GLuint offset) {
  if (offset >= kMaxVertexStride) return GlError::kInvalidValue;
  return set_vertex_format(array.formats[index], {size, type, false, true, offset}, kIntegerRules);
}

GlError attrib_binding(Context& /*context*/, VertexArray& array, GLuint index, GLuint binding) {
  if (binding >= kMaxVertexAttributes) return GlError::kInvalidValue;
  array.formats[index].binding = binding;
  return GlError::kNone;
}

GlError binding_divisor(Context& /*context*/, VertexArray& array, GLuint index, GLuint divisor) {
  array.bindings[index].divisor = divisor;
  return GlError::kNone;
}

GlError attrib_divisor(Context& context, VertexArray& array, GLuint index, GLuint divisor) {
  array.formats[index].binding = index;
  return binding_divisor(context, array, index, divisor);
}

GlError bind_vertex_buffer(Context& context, VertexArray& array, GLuint index, GLuint name,
                           GLintptr offset, GLsizei stride) {
  if (offset < 0 || stride < 0 || stride > kMaxVertexStride) return GlError::kInvalidValue;
  VertexBinding& binding = array.bindings[index];
  if (const GlError error = buffer_to_bind(context, name, binding.buffer); failed(error))
    return error;
  binding.offset = offset;
  binding.client_memory = false;
  binding.stride = stride;
  return GlError::kNone;
}

GlError bind_vertex_buffers(Context& context, VertexArray& array, GLuint first, GLsizei count,
                            const GLuint* names, const GLintptr* offsets, const GLsizei* strides) {
  if (count < 0) return GlError::kInvalidValue;
  if (first + count > kMaxVertexAttributes) return GlError::kInvalidOperation;
  const bool unbind = names == nullptr || offsets == nullptr || strides == nullptr;
  for (GLsizei i = 0; i < count; ++i) {
    context.record(
        unbind ? bind_vertex_buffer(context, array, first + i, 0, 0, 16)
               : bind_vertex_buffer(context, array, first + i, names[i], offsets[i], strides[i]));
  }
  return GlError::kNone;
}

GlError get_array_parameter(Context& /*context*/, VertexArray& array, GLuint index, GLenum name,
                            Results out) {
  const VertexFormat& format = array.formats[index];
  const VertexBinding& binding = array.bindings[format.binding];
  switch (name) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED: return out.set(has_bit(array.enabled, index));
    case GL_VERTEX_ATTRIB_ARRAY_SIZE: return out.set(format.size);
    case GL_VERTEX_ATTRIB_ARRAY_TYPE: return out.set(format.type);
    case GL_VERTEX_ATTRIB_ARRAY_STRIDE: return out.set(format.given_stride);
    case GL_VERTEX_ATTRIB_ARRAY_NORMALIZED: return out.set(format.normalized);
    case GL_VERTEX_ATTRIB_ARRAY_INTEGER: return out.set(format.integer);
    case GL_VERTEX_ATTRIB_ARRAY_DIVISOR: return out.set(binding.divisor);
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING: return out.set(name_of(binding.buffer));
    case GL_VERTEX_ATTRIB_BINDING: return out.set(format.binding);
    case GL_VERTEX_ATTRIB_RELATIVE_OFFSET: return out.set(format.relative_offset);
    default: return GlError::kInvalidEnum;
  }
}

// `Stored` is the type that the current value is taken to have.
template <typename Stored>
GlError get_vertex_attrib(Context& context, GLuint index, GLenum name, Results out) {
  if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
  if (name != GL_CURRENT_VERTEX_ATTRIB) {
    return get_array_parameter(context, bound_vertex_array(context), index, name, out);
  }
  if (index == 0 && context.has_fixed_function()) return GlError::kInvalidOperation;
  const auto value =
      std::bit_cast<std::array<Stored, 4>>(context.state<Immediate>().current(index));
  return out.set(value[0], value[1], value[2], value[3]);
}

GlError get_attrib_pointer(Context& context, GLuint index, GLenum name, void** out) {
  if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
  if (name != GL_VERTEX_ATTRIB_ARRAY_POINTER) return GlError::kInvalidEnum;
  *out = reinterpret_cast<void*>(bound_vertex_array(context).bindings[index].offset);
  return GlError::kNone;
}

void install_generic_arrays(format::FunctionTable& gl) {
  client_side<attrib_pointer>(gl.glVertexAttribPointer);
  client_side<attrib_integer_pointer>(gl.glVertexAttribIPointer);
  // Mesa takes these with no vertex array bound, and OpenArena makes such calls.
  install_array_call<enable_attrib<true>, false>(gl.glEnableVertexAttribArray,
                                                 gl.glEnableVertexArrayAttrib);
  install_array_call<enable_attrib<false>, false>(gl.glDisableVertexAttribArray,
                                                  gl.glDisableVertexArrayAttrib);
  install_array_call<attrib_format>(gl.glVertexAttribFormat, gl.glVertexArrayAttribFormat);
  install_array_call<attrib_integer_format>(gl.glVertexAttribIFormat,
                                            gl.glVertexArrayAttribIFormat);
  install_array_call<attrib_binding>(gl.glVertexAttribBinding, gl.glVertexArrayAttribBinding);
  install_array_call<binding_divisor>(gl.glVertexBindingDivisor, gl.glVertexArrayBindingDivisor);
  install_array_call<attrib_divisor, false>(gl.glVertexAttribDivisor,
                                            gl.glVertexArrayVertexAttribDivisorEXT);
  install_array_call<bind_vertex_buffer>(gl.glBindVertexBuffer, gl.glVertexArrayVertexBuffer);
  install_array_call<bind_vertex_buffers>(gl.glBindVertexBuffers, gl.glVertexArrayVertexBuffers);
  unlisted<OnNamedArray<get_array_parameter>{}>(gl.glGetVertexArrayIndexediv);
  unlisted<get_vertex_attrib<GLfloat>>(gl.glGetVertexAttribfv);
  unlisted<get_vertex_attrib<GLfloat>>(gl.glGetVertexAttribdv);
  unlisted<get_vertex_attrib<GLfloat>>(gl.glGetVertexAttribiv);
  unlisted<get_vertex_attrib<GLint>>(gl.glGetVertexAttribIiv);
  unlisted<get_vertex_attrib<GLuint>>(gl.glGetVertexAttribIuiv);
  unlisted<get_attrib_pointer>(gl.glGetVertexAttribPointerv);
}

bool get_vertex_binding(Context& context, GLenum name, GLuint index, StateValue& value) {
  const bool known = name == GL_VERTEX_BINDING_BUFFER ||
                     (name >= GL_VERTEX_BINDING_DIVISOR && name <= GL_VERTEX_BINDING_STRIDE);
  if (!known) return false;
  if (index >= kMaxVertexAttributes) return value.fail(GlError::kInvalidValue);
  const VertexBinding& binding = bound_vertex_array(context).bindings[index];
  switch (name) {
    case GL_VERTEX_BINDING_DIVISOR: return value.set(binding.divisor);
    case GL_VERTEX_BINDING_OFFSET: return value.set(binding.offset);
    case GL_VERTEX_BINDING_STRIDE: return value.set(binding.stride);
    default: return value.set(name_of(binding.buffer));
  }
}

}  // namespace

extern const Topic kGenericArrayTopic{.install = install_generic_arrays,
                                      .get_indexed = get_vertex_binding};

}  // namespace glreel::software::gl
