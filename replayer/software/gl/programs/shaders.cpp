// Making, joining and deleting shaders and programs. GL 4.6, 7.1 to 7.3, and ARB_shader_objects.

#include <algorithm>
#include <cstring>
#include <utility>

#include "format/base/error.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/programs/objects.h"

namespace glreel::software::gl {
namespace {

template <typename T>
T& create_object(ProgramObjects& objects, NameTable<T>& table) {
  std::shared_ptr<T>& object = table.slot(++objects.last_name) = std::make_shared<T>();
  object->name = objects.last_name;
  return *object;
}

GLuint create_shader(Context& context, GLenum type) {
  const std::optional<ShaderKind> kind = shader_kind(type);
  if (!kind) return context.fail(GlError::kInvalidEnum, 0);
  auto& objects = context.shared<ProgramObjects>();
  Shader& shader = create_object(objects, objects.shaders);
  shader.kind = *kind;
  return shader.name;
}

GLuint create_program(Context& context) {
  auto& objects = context.shared<ProgramObjects>();
  return create_object(objects, objects.programs).name;
}

void delete_shader(Context& context, GLuint name) {
  Shader* shader = name == 0 ? nullptr : find_shader(context, name).get();
  if (shader == nullptr) return;
  shader->deleted = true;
  collect_shader(context, name);
}

void delete_program(Context& context, GLuint name) {
  Program* program = name == 0 ? nullptr : find_program(context, name).get();
  if (program == nullptr || std::exchange(program->deleted, true)) return;
  context.shared<ProgramObjects>().deleted.push_back(name);
  collect_deleted(context);
}

GLboolean is_shader(Context& context, GLuint name) {
  return context.shared<ProgramObjects>().shaders.find(name) != nullptr;
}

GLboolean is_program(Context& context, GLuint name) {
  return context.shared<ProgramObjects>().programs.find(name) != nullptr;
}

GlError shader_source(Context& context, GLuint name, GLsizei count, const GLchar* const* strings,
                      const GLint* lengths) {
  Shader* shader = find_shader(context, name).get();
  if (shader == nullptr) return GlError::kNone;
  if (count < 0 || (strings == nullptr && count > 0)) return GlError::kInvalidValue;
  std::string text;
  for (GLsizei i = 0; i < count; ++i) {
    if (strings[i] == nullptr) return GlError::kInvalidOperation;
    const bool counted = lengths != nullptr && lengths[i] >= 0;
    text.append(strings[i], counted ? strnlen(strings[i], lengths[i]) : std::strlen(strings[i]));
  }
  shader->text = std::move(text);
  return GlError::kNone;
}

std::shared_ptr<const std::string> recorded_extensions(Context& context) {
  if (context.recorded_extensions.empty()) return nullptr;
  auto& copy = context.shared<ProgramObjects>().recorded_extensions;
  if (copy == nullptr || *copy != context.recorded_extensions) {
    copy = std::make_shared<const std::string>(context.recorded_extensions);
  }
  return copy;
}

void compile_shader(Context& context, GLuint name) {
  Shader* shader = find_shader(context, name).get();
  if (shader == nullptr || !shader->text) return;
  shader->compiled = {shader->kind, *shader->text, context.is_es(), recorded_extensions(context)};
  shader->log.reset();
  shader->module.reset();
}

const std::string& compile_log(Shader& shader) {
  if (shader.log) return *shader.log;
  try {
    if (shader.compiled && shader.module == nullptr) glsl::check(*shader.compiled);
    return shader.log.emplace();
  } catch (const Error& error) {
    return shader.log.emplace(error.what());
  }
}

GlError attach_shader(Context& context, GLuint program_name, GLuint shader_name) {
  Program* program = find_program(context, program_name).get();
  if (program == nullptr) return GlError::kNone;
  const std::shared_ptr<Shader>& shader = find_shader(context, shader_name);
  if (shader == nullptr) return GlError::kNone;
  for (const std::shared_ptr<Shader>& attached : program->shaders) {
    // GLES allows one shader to a stage.
    if (attached == shader || (context.is_es() && attached->kind == shader->kind)) {
      return GlError::kInvalidOperation;
    }
  }
  program->shaders.push_back(shader);
  return GlError::kNone;
}

GlError detach_shader(Context& context, GLuint program_name, GLuint shader_name) {
  Program* program = find_program(context, program_name).get();
  if (program == nullptr) return GlError::kNone;
  const std::shared_ptr<Shader>& shader = find_shader(context, shader_name);
  if (shader == nullptr) return GlError::kNone;
  if (std::erase(program->shaders, shader) == 0) return GlError::kInvalidOperation;
  collect_shader(context, shader_name);
  return GlError::kNone;
}

GLuint create_shader_program(Context& context, GLenum type, GLsizei count,
                             const GLchar* const* strings) {
  if (count < 0) return context.fail(GlError::kInvalidValue, 0);
  const GLuint shader = create_shader(context, type);
  if (shader == 0) return 0;
  context.record(shader_source(context, shader, count, strings, nullptr));
  compile_shader(context, shader);
  Program& program = *find_program(context, create_program(context));
  program.options.separable = true;
  program.shaders = {find_shader(context, shader)};
  link(context, program);
  program.shaders.clear();
  delete_shader(context, shader);
  return program.name;
}

GlError get_shader(Context& context, GLuint name, GLenum parameter, GLint* value) {
  Shader* shader = find_shader(context, name).get();
  if (shader == nullptr) return GlError::kNone;
  switch (parameter) {
    case GL_SHADER_TYPE: *value = kStageNames[index_of(shader->kind)].shader_type; break;
    case GL_DELETE_STATUS: *value = shader->deleted; break;
    case GL_COMPILE_STATUS: *value = shader->compiled && compile_log(*shader).empty(); break;
    case GL_INFO_LOG_LENGTH: *value = buffer_size(compile_log(*shader)); break;
    case GL_SHADER_SOURCE_LENGTH: *value = buffer_size(shader->text.value_or("")); break;
    default: return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

GlError get_shader_log(Context& context, GLuint name, GLsizei size, GLsizei* length, GLchar* out) {
  Shader* shader = find_shader(context, name).get();
  return shader ? copy_string(compile_log(*shader), size, length, out) : GlError::kNone;
}

GlError get_program_log(Context& context, GLuint name, GLsizei size, GLsizei* length, GLchar* out) {
  const Program* program = find_program(context, name).get();
  return program ? copy_string(program->log, size, length, out) : GlError::kNone;
}

GlError get_source(Context& context, GLuint name, GLsizei size, GLsizei* length, GLchar* out) {
  const Shader* shader = find_shader(context, name).get();
  return shader ? copy_string(shader->text.value_or(""), size, length, out) : GlError::kNone;
}

GlError get_attached(Context& context, GLuint name, GLsizei room, GLsizei* count, GLuint* names) {
  if (room < 0) return GlError::kInvalidValue;
  const Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  const GLsizei given = std::min(room, static_cast<GLsizei>(program->shaders.size()));
  for (GLsizei i = 0; i < given; ++i) names[i] = program->shaders[i]->name;
  if (count != nullptr) *count = given;
  return GlError::kNone;
}

// Every precision is 32 bits.
GlError get_precision(Context& /*context*/, GLenum shader_type, GLenum precision_type, GLint* range,
                      GLint* precision) {
  if ((shader_type != GL_VERTEX_SHADER && shader_type != GL_FRAGMENT_SHADER) ||
      precision_type < GL_LOW_FLOAT || precision_type > GL_HIGH_INT) {
    return GlError::kInvalidEnum;
  }
  const bool is_float = precision_type <= GL_HIGH_FLOAT;
  range[0] = is_float ? 127 : 31;
  range[1] = is_float ? 127 : 30;
  *precision = is_float ? 23 : 0;
  return GlError::kNone;
}

// We have no binary formats (GL 4.6, 7.5).
GlError program_binary(Context& context, GLuint name, GLenum /*format*/, const void* /*binary*/,
                       GLsizei /*length*/) {
  Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  program->link_status = false;
  program->log = "it is a binary, which only the driver that made it can load";
  return GlError::kInvalidEnum;
}

void release_compiler(Context& /*context*/) {}  // A hint.

void delete_object(Context& context, GLuint name) {
  is_program(context, name) ? delete_program(context, name) : delete_shader(context, name);
}

GlError get_object_parameter(Context& context, GLuint name, GLenum parameter, GLint* value) {
  const bool program = is_program(context, name);
  if (parameter == GL_OBJECT_TYPE_ARB && (program || is_shader(context, name))) {
    *value = program ? GL_PROGRAM_OBJECT_ARB : GL_SHADER_OBJECT_ARB;
    return GlError::kNone;
  }
  return (program ? get_program : get_shader)(context, name, parameter, value);
}

GlError get_object_log(Context& context, GLuint name, GLsizei size, GLsizei* length, GLchar* out) {
  return (is_program(context, name) ? get_program_log : get_shader_log)(context, name, size, length,
                                                                        out);
}

void install_shaders(format::FunctionTable& gl) {
  unlisted<create_shader>(gl.glCreateShader);
  unlisted<create_program>(gl.glCreateProgram);
  unlisted<create_shader_program>(gl.glCreateShaderProgramv);
  unlisted<create_shader_program>(gl.glCreateShaderProgramvEXT);
  unlisted<delete_shader>(gl.glDeleteShader);
  unlisted<delete_program>(gl.glDeleteProgram);
  unlisted<is_shader>(gl.glIsShader);
  unlisted<is_program>(gl.glIsProgram);
  unlisted<shader_source>(gl.glShaderSource);
  unlisted<compile_shader>(gl.glCompileShader);
  unlisted<attach_shader>(gl.glAttachShader);
  unlisted<detach_shader>(gl.glDetachShader);
  unlisted<get_shader>(gl.glGetShaderiv);
  unlisted<get_shader_log>(gl.glGetShaderInfoLog);
  unlisted<get_program_log>(gl.glGetProgramInfoLog);
  unlisted<get_source>(gl.glGetShaderSource);
  unlisted<get_attached>(gl.glGetAttachedShaders);
  unlisted<get_attached>(gl.glGetAttachedObjectsARB);
  unlisted<get_precision>(gl.glGetShaderPrecisionFormat);
  unlisted<program_binary>(gl.glProgramBinary);
  unlisted<release_compiler>(gl.glReleaseShaderCompiler);
  unlisted<delete_object>(gl.glDeleteObjectARB);
  unlisted<get_object_parameter>(gl.glGetObjectParameterivARB);
  unlisted<get_object_log>(gl.glGetInfoLogARB);
}

}  // namespace

extern const Topic kShaderTopic{.install = install_shaders};

}  // namespace glreel::software::gl
