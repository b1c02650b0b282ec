#include "replayer/software/gl/programs/objects.h"

#include <algorithm>
#include "format/registry/texture_targets.h"

namespace glreel::software::gl {
namespace {

GLenum sampler_gl_type(const glsl::SamplerType& type) {
  if (type.result > glsl::Scalar::kUint) return GL_NONE;
  return format::kTextureTargets[static_cast<size_t>(type.kind)]
      .samplers[type.shadow ? 3 : static_cast<size_t>(type.result)];
}

}  // namespace

std::optional<ShaderKind> shader_kind(GLenum shader_type) {
  const auto* found = std::ranges::find(kStageNames, shader_type, &StageNames::shader_type);
  if (found == kStageNames.end()) return std::nullopt;
  return static_cast<ShaderKind>(found - kStageNames.begin());
}

const glsl::LinkedProgram& Program::linked() const {
  static const glsl::LinkedProgram kEmpty;
  return link_status ? installed->linked : kEmpty;
}

Program* ProgramBindings::for_stage(ShaderKind kind) const {
  Program* program = current || !pipeline ? current.get() : pipeline->stages[index_of(kind)].get();
  return program != nullptr && program->installed->has_stage[index_of(kind)] ? program : nullptr;
}

Program* ProgramBindings::for_uniforms() const {
  return current || !pipeline ? current.get() : pipeline->active.get();
}

// GL 4.6, 7.1: a name of the other kind is an invalid operation, and an unknown one a bad value.
const std::shared_ptr<Shader>& find_shader(Context& context, GLuint name) {
  const auto& objects = context.shared<ProgramObjects>();
  const std::shared_ptr<Shader>& shader = objects.shaders.find(name);
  if (shader == nullptr) {
    context.record(objects.programs.find(name) ? GlError::kInvalidOperation
                                               : GlError::kInvalidValue);
  }
  return shader;
}

const std::shared_ptr<Program>& find_program(Context& context, GLuint name) {
  const auto& objects = context.shared<ProgramObjects>();
  const std::shared_ptr<Program>& program = objects.programs.find(name);
  if (program == nullptr) {
    context.record(objects.shaders.find(name) ? GlError::kInvalidOperation
                                              : GlError::kInvalidValue);
  }
  return program;
}

Program* find_linked_program(Context& context, GLuint name) {
  Program* program = find_program(context, name).get();
  if (program == nullptr || program->link_status) return program;
  return context.fail(GlError::kInvalidOperation, nullptr);
}

void collect_deleted(Context& context) {
  auto& objects = context.shared<ProgramObjects>();
  std::erase_if(objects.deleted, [&](GLuint name) {
    const std::shared_ptr<Program>& program = objects.programs.find(name);
    if (program.use_count() != 1) return false;
    std::vector<GLuint> attached;
    for (const std::shared_ptr<Shader>& shader : program->shaders) attached.push_back(shader->name);
    objects.programs.erase(name);
    for (const GLuint shader : attached) collect_shader(context, shader);
    return true;
  });
}

void collect_shader(Context& context, GLuint name) {
  NameTable<Shader>& shaders = context.shared<ProgramObjects>().shaders;
  if (shaders.find(name).use_count() == 1 && shaders.find(name)->deleted) shaders.erase(name);
}

GlError copy_string(std::string_view text, GLsizei capacity, GLsizei* length, GLchar* out) {
  if (capacity < 0) return GlError::kInvalidValue;
  size_t count = 0;
  if (capacity > 0 && out != nullptr) {
    count = text.copy(out, capacity - 1);
    out[count] = '\0';
  }
  if (length != nullptr) *length = static_cast<GLsizei>(count);
  return GlError::kNone;
}

GLenum gl_type(const glsl::Type* type) {
  // By Scalar and rows; by columns and rows.
  static constexpr GLenum kVectors[][4] = {
      {GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4},
      {GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4},
      {GL_UNSIGNED_INT, GL_UNSIGNED_INT_VEC2, GL_UNSIGNED_INT_VEC3, GL_UNSIGNED_INT_VEC4},
      {GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4}};
  static constexpr GLenum kMatrices[][3] = {{GL_FLOAT_MAT2, GL_FLOAT_MAT2x3, GL_FLOAT_MAT2x4},
                                            {GL_FLOAT_MAT3x2, GL_FLOAT_MAT3, GL_FLOAT_MAT3x4},
                                            {GL_FLOAT_MAT4x2, GL_FLOAT_MAT4x3, GL_FLOAT_MAT4}};
  if (type == nullptr || type->scalar == glsl::Scalar::kOther) return GL_NONE;
  if (type->scalar == glsl::Scalar::kSampler) return sampler_gl_type(type->sampler);
  if (type->columns() > 1) return kMatrices[type->columns() - 2][type->rows() - 2];
  return kVectors[static_cast<size_t>(type->scalar)][type->rows() - 1];
}

GLenum geometry_input_mode(const glsl::Module& module) {
  static constexpr GLenum kModes[] = {GL_POINTS, GL_LINES, GL_TRIANGLES, GL_LINES_ADJACENCY,
                                      GL_TRIANGLES_ADJACENCY};
  return kModes[static_cast<size_t>(module.geometry_input)];
}

}  // namespace glreel::software::gl
