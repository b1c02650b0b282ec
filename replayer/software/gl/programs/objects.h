#pragma once

// Shader, program and pipeline objects. GL 4.6, chapter 7.

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/records.h"
#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/shader/glsl/link/linker.h"
#include "replayer/software/shader/glsl/source/compiler.h"

namespace glreel::software::gl {

namespace glsl = shader::glsl;
using glsl::ShaderKind;

// By ShaderKind.
struct StageNames {
  GLenum shader_type;
  GLbitfield pipeline_bit;
};
constexpr std::array<StageNames, glsl::kShaderKinds> kStageNames{{
    {GL_VERTEX_SHADER, GL_VERTEX_SHADER_BIT},
    {GL_TESS_CONTROL_SHADER, GL_TESS_CONTROL_SHADER_BIT},
    {GL_TESS_EVALUATION_SHADER, GL_TESS_EVALUATION_SHADER_BIT},
    {GL_GEOMETRY_SHADER, GL_GEOMETRY_SHADER_BIT},
    {GL_FRAGMENT_SHADER, GL_FRAGMENT_SHADER_BIT},
    {GL_COMPUTE_SHADER, GL_COMPUTE_SHADER_BIT},
}};
std::optional<ShaderKind> shader_kind(GLenum shader_type);
constexpr size_t index_of(ShaderKind kind) { return static_cast<size_t>(kind); }

// glCompileShader only takes a copy of the text. It is parsed when a link or a query needs it.
struct Shader {
  GLuint name = 0;
  ShaderKind kind = ShaderKind::kVertex;
  std::optional<std::string> text;
  std::optional<glsl::Source> compiled;
  std::optional<std::string> log;              // Known once checked; empty if there was no error.
  std::shared_ptr<const glsl::Module> module;  // Kept if it is a whole stage by itself.
  bool deleted = false;
};

struct PreparedStage;

// The result of a successful link, with the values of its uniforms.
struct Installed {
  glsl::LinkedProgram linked;
  std::array<bool, glsl::kShaderKinds> has_stage{};
  std::array<bool, glsl::kShaderKinds> writes_viewport_index{};
  uint64_t uniform_changes = 0;
  std::vector<bool> sampler_was_set;  // By word of `linked.values`.
  // Stages are translated at their first draw; one that follows another program's may be again.
  std::array<std::vector<std::shared_ptr<PreparedStage>>, glsl::kShaderKinds> prepared;
};

struct Program {
  GLuint name = 0;
  std::vector<std::shared_ptr<Shader>> shaders;
  glsl::LinkOptions options;
  bool link_status = false;
  bool validated = false;
  bool binary_hint = false;
  bool deleted = false;
  std::string log;
  // Never null. A failed link leaves it, so that a program in use goes on working.
  std::unique_ptr<Installed> installed = std::make_unique<Installed>();

  // What queries see: empty unless the last link succeeded.
  const glsl::LinkedProgram& linked() const;
};

struct Pipeline {
  GLuint name = 0;
  std::array<std::shared_ptr<Program>, glsl::kShaderKinds> stages;
  std::shared_ptr<Program> active;
  bool validated = false;
};

// Of a share group. Shaders and programs take their names from one sequence.
struct ProgramObjects {
  NameTable<Shader> shaders;
  NameTable<Program> programs;
  GLuint last_name = 0;
  std::vector<GLuint> deleted;  // Programs. Each keeps its name until it is no longer in use.
  std::shared_ptr<const std::string> recorded_extensions;  // One copy for all shaders.
};

// Of a context.
struct ProgramBindings {
  std::shared_ptr<Program> current;
  NameTable<Pipeline> pipelines;
  std::shared_ptr<Pipeline> pipeline;

  // Each is null if there is none.
  Program* for_stage(ShaderKind kind) const;
  Program* for_uniforms() const;
};

// Each records GL's error and gives null if the name is not of that kind.
const std::shared_ptr<Shader>& find_shader(Context& context, GLuint name);
const std::shared_ptr<Program>& find_program(Context& context, GLuint name);
// Likewise, and also if its last link did not succeed.
Program* find_linked_program(Context& context, GLuint name);

// Frees the deleted programs that are no longer in use. Call it after letting one go.
void collect_deleted(Context& context);
// Likewise for a shader that has just been deleted or detached.
void collect_shader(Context& context, GLuint name);

// For the program's next link.
void set_recorded_layouts(Context& context, GLuint name,
                          std::span<const format::BlockLayout> blocks);
// Sets the program's status and log.
void link(Context& context, Program& program);

// As all of GL's string queries do: cut to fit, with a terminator that `length` does not count.
GlError copy_string(std::string_view text, GLsizei capacity, GLsizei* length, GLchar* out);
// The size of the buffer that a log or source needs; 0 if it is empty.
inline GLint buffer_size(std::string_view text) {
  return text.empty() ? 0 : static_cast<GLint>(text.size() + 1);
}

// glGetProgramiv.
GlError get_program(Context& context, GLuint name, GLenum parameter, GLint* value);

// Such as GL_FLOAT_VEC3; GL_NONE for types that we do not have.
GLenum gl_type(const glsl::Type* type);
GLenum geometry_input_mode(const glsl::Module& module);

}  // namespace glreel::software::gl
