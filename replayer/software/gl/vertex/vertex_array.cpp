// Vertex array objects, and what all arrays have in common.

#include "replayer/software/gl/vertex/vertex_array.h"

#include "format/registry/pixel_size.h"
#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/vertex/fetch_element.h"

namespace glreel::software::gl {
namespace {

using raster::AttributeType;
using VertexArrayNames = NameTable<VertexArray>;

GlError check_array_size(const VertexFormat& wanted, AttributeType type, const FormatRules& rules) {
  const bool packed = type == AttributeType::kInt2101010 || type == AttributeType::kUint2101010;
  if (wanted.size == GL_BGRA && rules.allows_bgra) {
    const bool fits = wanted.normalized && (packed || type == AttributeType::kUint8);
    return fits ? GlError::kNone : GlError::kInvalidOperation;
  }
  if (wanted.size < rules.min_size || wanted.size > rules.max_size) return GlError::kInvalidValue;
  if (packed && wanted.size != rules.max_size) return GlError::kInvalidOperation;
  if (type == AttributeType::kFloat111110 && wanted.size != 3) return GlError::kInvalidOperation;
  return GlError::kNone;
}

const std::shared_ptr<VertexArray>& ensure_vertex_array(Context& context, GLuint name) {
  if (name == 0) return context.state<ArrayState>().initial;
  auto& names = context.state<VertexArrayNames>();
  if (!names.is_used(name) || names.find(name)) return names.find(name);
  std::shared_ptr<VertexArray>& array = names.slot(name) = std::make_shared<VertexArray>();
  array->name = name;
  return array;
}

GlError gen_vertex_arrays(Context& context, GLsizei count, GLuint* names) {
  return context.state<VertexArrayNames>().generate(count, names);
}

GlError create_vertex_arrays(Context& context, GLsizei count, GLuint* names) {
  const GlError error = gen_vertex_arrays(context, count, names);
  for (GLsizei i = 0; i < count; ++i) ensure_vertex_array(context, names[i]);
  return error;
}

GlError bind_vertex_array(Context& context, GLuint name) {
  const std::shared_ptr<VertexArray>& array = ensure_vertex_array(context, name);
  if (!array) return GlError::kInvalidOperation;
  context.state<ArrayState>().bound = array;
  return GlError::kNone;
}

GlError delete_vertex_arrays(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  for (const GLuint name : std::span(names, count)) {
    if (bound_vertex_array(context).name == name) bind_vertex_array(context, 0);
    context.state<VertexArrayNames>().erase(name);
  }
  return GlError::kNone;
}

GLboolean is_vertex_array(Context& context, GLuint name) {
  return context.state<VertexArrayNames>().find(name) != nullptr;
}

GlError vertex_array_element_buffer(Context& context, GLuint name, GLuint buffer) {
  VertexArray* array = named_vertex_array(context, name);
  if (array == nullptr || (buffer != 0 && !named_buffer(context, buffer)))
    return GlError::kInvalidOperation;
  return buffer_to_bind(context, buffer, array->elements);
}

void primitive_restart_index(Context& context, GLuint index) {
  context.state<ArrayState>().restart_index = index;
}

void install_vertex_arrays(format::FunctionTable& gl) {
  unlisted<gen_vertex_arrays>(gl.glGenVertexArrays);
  unlisted<create_vertex_arrays>(gl.glCreateVertexArrays);
  unlisted<bind_vertex_array>(gl.glBindVertexArray);
  unlisted<delete_vertex_arrays>(gl.glDeleteVertexArrays);
  unlisted<is_vertex_array>(gl.glIsVertexArray);
  unlisted<vertex_array_element_buffer>(gl.glVertexArrayElementBuffer);
  unlisted<primitive_restart_index>(gl.glPrimitiveRestartIndex);
  gl.glPrimitiveRestartIndexNV = gl.glPrimitiveRestartIndex;
  gl.glBindVertexArrayAPPLE = gl.glBindVertexArray;
}

bool get_vertex_array_state(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_VERTEX_ARRAY_BINDING: return value.set(bound_vertex_array(context).name);
    case GL_PRIMITIVE_RESTART_INDEX_NV:
    case GL_PRIMITIVE_RESTART_INDEX: return value.set(context.state<ArrayState>().restart_index);
    case GL_MAX_VERTEX_ATTRIBS:
    case GL_MAX_VERTEX_ATTRIB_BINDINGS: return value.set(kMaxVertexAttributes);
    case GL_MAX_VERTEX_ATTRIB_STRIDE: return value.set(kMaxVertexStride);
    case GL_MAX_VERTEX_ATTRIB_RELATIVE_OFFSET: return value.set(kMaxVertexStride - 1);
    case GL_MAX_ELEMENT_INDEX: return value.set(UINT32_MAX);
    case GL_MAX_ELEMENTS_VERTICES:
    case GL_MAX_ELEMENTS_INDICES: return value.set(INT32_MAX);
    default: return false;
  }
}

void push_vertex_arrays(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_CLIENT_VERTEX_ARRAY_BIT) == 0) return;
  const auto& state = context.state<ArrayState>();
  on_pop(saved, [old = state, contents = *state.bound](Context& popping) {
    // Popping does not bring a deleted object back.
    if (!ensure_vertex_array(popping, contents.name)) return;
    popping.state<ArrayState>() = old;
    *old.bound = contents;
  });
}

}  // namespace

extern const Topic kVertexArrayTopic{.install = install_vertex_arrays,
                                     .get = get_vertex_array_state,
                                     .push_client_attrib = push_vertex_arrays};

VertexArray::VertexArray() {
  for (unsigned i = 0; i < attribute::kCount; ++i) formats[i].binding = i;
}

VertexArray* named_vertex_array(Context& context, GLuint name) {
  return name == 0 && context.is_core() ? nullptr : ensure_vertex_array(context, name).get();
}

GlError set_vertex_format(VertexFormat& format, const VertexFormat& wanted,
                          const FormatRules& rules) {
  const std::optional<AttributeType> type = device_attribute_type(wanted.type);
  if (!type || (rules.types & type_bits({*type})) == 0) return GlError::kInvalidEnum;
  if (const GlError error = check_array_size(wanted, *type, rules); failed(error)) return error;
  format.size = wanted.size;
  format.type = wanted.type;
  format.normalized = wanted.normalized;
  format.integer = wanted.integer;
  format.relative_offset = wanted.relative_offset;
  format.device_type = *type;
  const bool one_word = *type >= AttributeType::kInt2101010 || wanted.size == GL_BGRA;
  format.element_bytes = one_word ? 4 : wanted.size * format::type_size(wanted.type);
  return GlError::kNone;
}

GlError set_array_pointer(Context& context, unsigned array, const VertexFormat& wanted,
                          const FormatRules& rules, GLsizei stride, const void* pointer) {
  if (lacks_vertex_array(context)) return GlError::kInvalidOperation;
  if (stride < 0) return GlError::kInvalidValue;
  VertexArray& arrays = bound_vertex_array(context);
  const std::shared_ptr<Buffer>& buffer = bound_buffer(context, GL_ARRAY_BUFFER);
  const bool client_memory = !buffer && pointer != nullptr;
  if (client_memory && arrays.name != 0) return GlError::kInvalidOperation;
  VertexFormat& format = arrays.formats[array];
  if (const GlError error = set_vertex_format(format, wanted, rules); failed(error)) return error;
  format.binding = array;
  format.given_stride = stride;
  VertexBinding& binding = arrays.bindings[array];
  binding.buffer = buffer;
  binding.offset = reinterpret_cast<uintptr_t>(pointer);
  binding.client_memory = client_memory;
  binding.stride = stride != 0 ? stride : format.element_bytes;
  return GlError::kNone;
}

}  // namespace glreel::software::gl
