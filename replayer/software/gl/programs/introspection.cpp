// What a linked program says of itself. GL 4.6, 7.3.1, 7.6 and 7.14.
//
// A variable is active here if code that main can reach names it. Drivers leave out more.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/programs/objects.h"

namespace glreel::software::gl {
namespace {

using glsl::Field;
using glsl::LinkedProgram;
using FieldList = const std::vector<Field>& (*)(const LinkedProgram&);

const std::vector<Field>& uniforms_of(const LinkedProgram& linked) { return linked.uniforms; }
const std::vector<Field>& attributes_of(const LinkedProgram& linked) { return linked.attributes; }
const std::vector<Field>& outputs_of(const LinkedProgram& linked) {
  return linked.fragment_outputs;
}
const std::vector<Field>& captures_of(const LinkedProgram& linked) {
  return linked.feedback.varyings;
}

// Captured varyings keep the names that they were asked for by.
std::string listed_name(FieldList list, const Field& field) {
  return field.array_size != 0 && list != captures_of ? field.name + "[0]" : field.name;
}

GLint longest_name(FieldList list, const LinkedProgram& linked) {
  GLint longest = 0;
  for (const Field& field : list(linked)) {
    longest = std::max(longest, buffer_size(listed_name(list, field)));
  }
  return longest;
}

struct NamedField {
  const Field* field = nullptr;
  uint32_t element = 0;
};

NamedField find_field(const std::vector<Field>& fields, const GLchar* name) {
  const std::string_view wanted = name != nullptr ? name : "";
  for (const Field& field : fields) {
    if (const auto element = glsl::named_element(field, wanted)) return {&field, *element};
  }
  return {};
}

template <FieldList kList>
GLint get_location(Context& context, GLuint name, const GLchar* variable) {
  const Program* program = find_linked_program(context, name);
  if (program == nullptr) return -1;
  const auto [field, element] = find_field(kList(program->linked()), variable);
  if (field == nullptr || field->qualifiers.location < 0) return -1;
  const uint32_t step = kList == attributes_of ? field->type->columns() : 1;
  return field->qualifiers.location + static_cast<GLint>(element * step);
}

GLint get_output_index(Context& context, GLuint name, const GLchar* variable) {
  const Program* program = find_linked_program(context, name);
  if (program == nullptr) return -1;
  const Field* field = find_field(program->linked().fragment_outputs, variable).field;
  return field != nullptr && !field->is_builtin() ? field->qualifiers.index : -1;
}

template <FieldList kList>
GlError get_active(Context& context, GLuint name, GLuint index, GLsizei room, GLsizei* length,
                   GLint* size, GLenum* type, GLchar* out) {
  const Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  const std::vector<Field>& fields = kList(program->linked());
  if (index >= fields.size() || room < 0) return GlError::kInvalidValue;
  const Field& field = fields[index];
  if (size != nullptr) *size = field.type != nullptr ? field.elements() : field.array_size;
  if (type != nullptr) *type = gl_type(field.type);
  return copy_string(listed_name(kList, field), room, length, out);
}

GlError get_uniform_name(Context& context, GLuint name, GLuint index, GLsizei room, GLsizei* length,
                         GLchar* out) {
  return get_active<uniforms_of>(context, name, index, room, length, nullptr, nullptr, out);
}

GlError get_uniform_indices(Context& context, GLuint name, GLsizei count,
                            const GLchar* const* names, GLuint* indices) {
  const Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  if (count < 0) return GlError::kInvalidValue;
  const std::vector<Field>& uniforms = program->linked().uniforms;
  for (GLsizei i = 0; i < count; ++i) {
    const auto [field, element] = find_field(uniforms, names[i]);
    indices[i] = field != nullptr && element == 0 ? field - uniforms.data() : GL_INVALID_INDEX;
  }
  return GlError::kNone;
}

std::optional<GLint> uniform_property(const Field& field, GLenum property) {
  const bool in_block = field.block >= 0;
  switch (property) {
    case GL_UNIFORM_TYPE: return gl_type(field.type);
    case GL_UNIFORM_SIZE: return field.elements();
    case GL_UNIFORM_NAME_LENGTH: return buffer_size(listed_name(uniforms_of, field));
    case GL_UNIFORM_BLOCK_INDEX: return field.block;
    case GL_UNIFORM_OFFSET: return in_block ? field.qualifiers.offset : -1;
    case GL_UNIFORM_ARRAY_STRIDE: return in_block ? field.array_stride : -1;
    case GL_UNIFORM_MATRIX_STRIDE: return in_block ? field.matrix_stride : -1;
    case GL_UNIFORM_IS_ROW_MAJOR: return in_block && field.qualifiers.row_major;
    default: return std::nullopt;
  }
}

GlError get_uniforms(Context& context, GLuint name, GLsizei count, const GLuint* indices,
                     GLenum property, GLint* values) {
  const Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  const std::vector<Field>& uniforms = program->linked().uniforms;
  const auto is_unknown = [&](GLuint index) { return index >= uniforms.size(); };
  if (count < 0 || std::any_of(indices, indices + count, is_unknown)) return GlError::kInvalidValue;
  for (GLsizei i = 0; i < count; ++i) {
    const std::optional<GLint> value = uniform_property(uniforms[indices[i]], property);
    if (!value) return GlError::kInvalidEnum;
    values[i] = *value;
  }
  return GlError::kNone;
}

GLuint get_block_index(Context& context, GLuint name, const GLchar* block) {
  const Program* program = find_program(context, name).get();
  if (program == nullptr || block == nullptr) return GL_INVALID_INDEX;
  const std::vector<glsl::UniformBlock>& blocks = program->linked().blocks;
  for (GLuint i = 0; i < blocks.size(); ++i) {
    if (blocks[i].name == block || blocks[i].name == std::string(block) + "[0]") return i;
  }
  return GL_INVALID_INDEX;
}

const glsl::UniformBlock* find_block(Context& context, const Program* program, GLuint index) {
  if (program == nullptr) return nullptr;
  if (index < program->linked().blocks.size()) return &program->linked().blocks[index];
  return context.fail(GlError::kInvalidValue, nullptr);
}

GlError get_block_name(Context& context, GLuint name, GLuint index, GLsizei room, GLsizei* length,
                       GLchar* out) {
  const glsl::UniformBlock* block = find_block(context, find_program(context, name).get(), index);
  return block != nullptr ? copy_string(block->name, room, length, out) : GlError::kNone;
}

GlError get_block(Context& context, GLuint name, GLuint index, GLenum property, GLint* value) {
  const Program* program = find_program(context, name).get();
  const glsl::UniformBlock* block = find_block(context, program, index);
  if (block == nullptr) return GlError::kNone;
  std::vector<GLint> members;
  for (size_t i = 0; i < program->linked().uniforms.size(); ++i) {
    if (program->linked().uniforms[i].block == block->first_instance) members.push_back(i);
  }
  const auto used_by = [&](ShaderKind kind) { return (block->stages >> index_of(kind)) & 1; };
  switch (property) {
    case GL_UNIFORM_BLOCK_BINDING: *value = block->binding; break;
    case GL_UNIFORM_BLOCK_DATA_SIZE: *value = block->size; break;
    case GL_UNIFORM_BLOCK_NAME_LENGTH: *value = buffer_size(block->name); break;
    case GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS: *value = members.size(); break;
    case GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES: std::ranges::copy(members, value); break;
    case GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER: *value = used_by(ShaderKind::kVertex); break;
    case GL_UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER:
      *value = used_by(ShaderKind::kGeometry);
      break;
    case GL_UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER:
      *value = used_by(ShaderKind::kFragment);
      break;
    default: return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

std::optional<GLint> program_property(const Program& program, GLenum parameter) {
  const LinkedProgram& linked = program.linked();
  switch (parameter) {
    case GL_LINK_STATUS: return program.link_status;
    case GL_DELETE_STATUS: return program.deleted;
    case GL_VALIDATE_STATUS: return program.validated;
    case GL_INFO_LOG_LENGTH: return buffer_size(program.log);
    case GL_ATTACHED_SHADERS: return program.shaders.size();
    case GL_PROGRAM_SEPARABLE: return program.options.separable;
    case GL_PROGRAM_BINARY_RETRIEVABLE_HINT: return program.binary_hint;
    case GL_PROGRAM_BINARY_LENGTH: return 0;
    case GL_ACTIVE_ATTRIBUTES: return linked.attributes.size();
    case GL_ACTIVE_ATTRIBUTE_MAX_LENGTH: return longest_name(attributes_of, linked);
    case GL_ACTIVE_UNIFORMS: return linked.uniforms.size();
    case GL_ACTIVE_UNIFORM_MAX_LENGTH: return longest_name(uniforms_of, linked);
    case GL_TRANSFORM_FEEDBACK_VARYINGS: return linked.feedback.varyings.size();
    case GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH: return longest_name(captures_of, linked);
    case GL_TRANSFORM_FEEDBACK_BUFFER_MODE:
      return program.options.feedback_interleaved ? GL_INTERLEAVED_ATTRIBS : GL_SEPARATE_ATTRIBS;
    case GL_ACTIVE_UNIFORM_BLOCKS: return linked.blocks.size();
    case GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH: {
      GLint longest = 0;
      for (const auto& block : linked.blocks) longest = std::max(longest, buffer_size(block.name));
      return longest;
    }
    default: return std::nullopt;
  }
}

GlError get_geometry(const glsl::Module* module, GLenum parameter, GLint* value) {
  static constexpr GLint kOutputs[] = {GL_POINTS, GL_LINE_STRIP, GL_TRIANGLE_STRIP};
  if (parameter != GL_GEOMETRY_SHADER_INVOCATIONS &&
      (parameter < GL_GEOMETRY_VERTICES_OUT || parameter > GL_GEOMETRY_OUTPUT_TYPE)) {
    return GlError::kInvalidEnum;
  }
  if (module == nullptr) return GlError::kInvalidOperation;
  switch (parameter) {
    case GL_GEOMETRY_SHADER_INVOCATIONS: *value = module->layout.invocations; break;
    case GL_GEOMETRY_VERTICES_OUT: *value = module->layout.max_vertices; break;
    case GL_GEOMETRY_INPUT_TYPE: *value = geometry_input_mode(*module); break;
    default: *value = kOutputs[static_cast<size_t>(module->layout.geometry_output)];
  }
  return GlError::kNone;
}

void install_introspection(format::FunctionTable& gl) {
  unlisted<get_program>(gl.glGetProgramiv);
  unlisted<get_location<uniforms_of>>(gl.glGetUniformLocation);
  unlisted<get_location<attributes_of>>(gl.glGetAttribLocation);
  unlisted<get_location<outputs_of>>(gl.glGetFragDataLocation);
  unlisted<get_output_index>(gl.glGetFragDataIndex);
  unlisted<get_active<uniforms_of>>(gl.glGetActiveUniform);
  unlisted<get_active<attributes_of>>(gl.glGetActiveAttrib);
  unlisted<get_active<captures_of>>(gl.glGetTransformFeedbackVarying);
  unlisted<get_uniform_name>(gl.glGetActiveUniformName);
  unlisted<get_uniform_indices>(gl.glGetUniformIndices);
  unlisted<get_uniforms>(gl.glGetActiveUniformsiv);
  unlisted<get_block_index>(gl.glGetUniformBlockIndex);
  unlisted<get_block_name>(gl.glGetActiveUniformBlockName);
  unlisted<get_block>(gl.glGetActiveUniformBlockiv);
}

}  // namespace

GlError get_program(Context& context, GLuint name, GLenum parameter, GLint* value) {
  const Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  const std::optional<GLint> found = program_property(*program, parameter);
  if (!found)
    return get_geometry(program->linked().module(ShaderKind::kGeometry), parameter, value);
  *value = *found;
  return GlError::kNone;
}

extern const Topic kIntrospectionTopic{.install = install_introspection};

}  // namespace glreel::software::gl
