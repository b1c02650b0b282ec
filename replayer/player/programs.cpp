#include "replayer/player/programs.h"

#include <fmt/core.h>

#include <algorithm>

#include "replayer/player/block_layouts.h"

namespace glreel::player {
namespace {

using format::NameKind;
using format::ResourceKind;

// -1 is also GL_INVALID_INDEX.
template <typename Function, typename... Args>
int look_up(Function function, Args... args) {
  return function != nullptr ? static_cast<int>(function(args...)) : -1;
}

int mapped(const ProgramNumbers& numbers, const ProgramNumbers::Map& map, int recorded) {
  const auto found = map.find(recorded);
  if (found != map.end()) return found->second;
  return numbers.is_partial ? recorded : -1;
}

}  // namespace

void Programs::link_later(GLuint program, Context& context) {
  pending_ = {program};
  // A whole set of numbers stays until the next: a link that fails leaves the old program in use.
  const auto found = context.group->programs.find(program);
  if (found != context.group->programs.end() && found->second.is_partial) {
    context.group->programs.erase(found);
  }
}

GLuint Programs::create_separable(GLenum type, GLsizei count, const GLchar* const* strings) {
  const GLuint shader = gl_.glCreateShader(type);
  if (shader == 0) return 0;
  gl_.glShaderSource(shader, count, strings, nullptr);
  gl_.glCompileShader(shader);
  const GLuint program = gl_.glCreateProgram();
  gl_.glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE);
  gl_.glAttachShader(program, shader);
  gl_.glDeleteShader(shader);
  pending_ = {program, shader};
  return program;
}

void Programs::link_pending() {
  const PendingLink link = std::exchange(pending_, {});
  if (link.program != 0) gl_.glLinkProgram(link.program);
  if (link.shader != 0) gl_.glDetachShader(link.program, link.shader);
}

void Programs::bind_locations(GLuint program, const format::ProgramInterface& interface,
                              Context& context) {
  for (const format::ProgramResource& resource : interface.resources) {
    if (resource.location < 0 || resource.name.starts_with("gl_")) continue;
    // An array is bound by its bare name, and its other elements follow.
    std::string name = resource.name;
    if (name.ends_with("[0]")) name.resize(name.size() - 3);
    if (resource.kind == ResourceKind::kAttribute) {
      gl_.glBindAttribLocation(program, resource.location, name.c_str());
    } else if (resource.kind == ResourceKind::kFragmentOutput &&
               context.description.api == format::Api::kGl && gl_.glBindFragDataLocationIndexed) {
      gl_.glBindFragDataLocationIndexed(program, resource.location, resource.index, name.c_str());
    }
  }
}

bool Programs::has_locations(GLuint program, const format::ProgramInterface& interface) const {
  return std::ranges::all_of(interface.resources, [&](const format::ProgramResource& resource) {
    const bool is_output = resource.kind == ResourceKind::kFragmentOutput;
    if (!is_output && resource.kind != ResourceKind::kAttribute) return true;
    const int location = look_up(is_output ? gl_.glGetFragDataLocation : gl_.glGetAttribLocation,
                                 program, resource.name.c_str());
    return location == resource.location || location < 0;
  });
}

bool Programs::is_spirv(GLuint program) const {
  GLuint shader = 0;
  GLint answer = GL_FALSE;
  gl_.glGetAttachedShaders(program, 1, nullptr, &shader);
  if (shader != 0) gl_.glGetShaderiv(shader, GL_SPIR_V_BINARY, &answer);
  return answer != GL_FALSE;
}

bool Programs::require_link(GLuint program, GLuint recorded) {
  if (program == 0) return false;
  GLint linked = GL_FALSE;
  gl_.glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked != GL_FALSE) return true;
  char log[1024] = {};
  if (gl_.glGetProgramInfoLog) gl_.glGetProgramInfoLog(program, sizeof log - 1, nullptr, log);
  std::string_view text = log;
  while (text.ends_with('\n')) text.remove_suffix(1);
  backend_.report_unsupported(fmt::format("program {}, which does not link: {}", recorded, text));
  return false;
}

void Programs::adopt(const format::ProgramInterface& interface, Context& context) {
  const GLuint program = context.names(NameKind::kProgram).find(interface.program);
  if (program != pending_.program) {
    // Another thread's calls came between the link and its record. A partial record can come at
    // any time, when linking again would lose the uniforms; apitrace binds attributes itself.
    link_pending();
    if (program != 0 && !interface.is_partial && !has_locations(program, interface)) {
      link_later(program, context);
    }
  }
  if (has_pending_link()) {
    bind_locations(program, interface, context);
    backend_.describe_recorded_blocks(program, interface.blocks);
  }
  link_pending();
  if (!require_link(program, interface.program)) return;
  // SPIR-V fixes all its numbers itself, and a driver need not know its names.
  if (context.group->has_spirv && is_spirv(program)) {
    context.group->programs.erase(program);
    return;
  }
  if (!context.driver.is_same_driver()) {
    for (const std::string& name : blocks_laid_out_otherwise(gl_, program, interface)) {
      backend_.report_unsupported(
          fmt::format("the recorded layout of block {}, which is not declared std140", name));
    }
  }

  ProgramNumbers& numbers = context.group->programs[program];
  if (!interface.is_partial) numbers = {};
  numbers.is_partial = interface.is_partial;
  for (const format::ProgramResource& resource : interface.resources) {
    const char* name = resource.name.c_str();
    const int recorded = resource.location;
    const GLenum stage = resource.stage;
    if (recorded < 0) continue;
    switch (resource.kind) {
      case ResourceKind::kUniform:
        numbers.uniforms[recorded] = look_up(gl_.glGetUniformLocation, program, name);
        if (interface.is_partial) add_later_elements(program, resource, numbers);
        break;
      case ResourceKind::kUniformBlock:
        numbers.uniform_blocks[recorded] = look_up(gl_.glGetUniformBlockIndex, program, name);
        break;
      case ResourceKind::kStorageBlock:
        numbers.storage_blocks[recorded] =
            look_up(gl_.glGetProgramResourceIndex, program, GL_SHADER_STORAGE_BLOCK, name);
        break;
      case ResourceKind::kSubroutine:
        numbers.subroutines[stage][recorded] =
            look_up(gl_.glGetSubroutineIndex, program, stage, name);
        break;
      case ResourceKind::kSubroutineUniform:
        numbers.subroutine_uniforms[stage][recorded] =
            look_up(gl_.glGetSubroutineUniformLocation, program, stage, name);
        break;
      case ResourceKind::kAttribute:
      case ResourceKind::kFragmentOutput: break;
    }
  }
}

// Programs ask for an array's first element, and count on from its location.
void Programs::add_later_elements(GLuint program, const format::ProgramResource& uniform,
                                  ProgramNumbers& numbers) const {
  std::string_view name = uniform.name;
  if (name.ends_with("[0]")) name.remove_suffix(3);
  for (int i = 1; !name.ends_with(']') && i <= INT32_MAX - uniform.location; ++i) {
    const int location =
        look_up(gl_.glGetUniformLocation, program, fmt::format("{}[{}]", name, i).c_str());
    if (location < 0) break;
    numbers.uniforms.try_emplace(uniform.location + i, location);
  }
}

GLuint Programs::pipeline_program(GLenum stage) {
  GLint program = queries_.integer(GL_CURRENT_PROGRAM);
  const GLuint pipeline = program == 0 ? queries_.integer(GL_PROGRAM_PIPELINE_BINDING) : 0;
  if (pipeline != 0 && gl_.glGetProgramPipelineiv) {
    gl_.glGetProgramPipelineiv(pipeline, stage, &program);
  }
  return program;
}

GLuint Programs::uniform_program(Context& context) {
  if (!context.uniform_program) context.uniform_program = pipeline_program(GL_ACTIVE_PROGRAM);
  return *context.uniform_program;
}

GLint Programs::map(NameKind kind, GLint recorded, std::optional<GLuint> program,
                    Context& context) {
  const auto found = context.group->programs.find(program ? *program : uniform_program(context));
  if (found == context.group->programs.end()) return recorded;
  const ProgramNumbers& numbers = found->second;
  if (kind == NameKind::kUniformLocation) return mapped(numbers, numbers.uniforms, recorded);
  return mapped(numbers,
                kind == NameKind::kUniformBlock ? numbers.uniform_blocks : numbers.storage_blocks,
                recorded);
}

std::vector<GLuint> Programs::map_subroutines(GLenum stage, std::span<const GLuint> recorded,
                                              Context& context) {
  std::vector<GLuint> indices(recorded.begin(), recorded.end());
  const auto found = context.group->programs.find(pipeline_program(stage));
  if (found == context.group->programs.end()) return indices;
  ProgramNumbers& numbers = found->second;
  for (std::size_t from = 0; from < recorded.size(); ++from) {
    const auto to = static_cast<std::size_t>(
        mapped(numbers, numbers.subroutine_uniforms[stage], static_cast<int>(from)));
    if (to >= indices.size()) continue;
    indices[to] = mapped(numbers, numbers.subroutines[stage], static_cast<int>(recorded[from]));
  }
  return indices;
}

}  // namespace glreel::player
