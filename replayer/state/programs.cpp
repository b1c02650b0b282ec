#include "replayer/state/programs.h"

#include <algorithm>
#include "format/registry/uniform_types.h"
#include "replayer/state/read_program.h"
#include "replayer/state/settings.h"

namespace glreel::state {
namespace {

using format::ResourceKind;

// Sets a program's values by the trace's numbers. A partial interface gets those that it lacks.
Script write_program_values(const ProgramValues& values, format::ProgramInterface& interface) {
  std::map<std::pair<ResourceKind, std::string>, GLint> numbers;
  for (const format::ProgramResource& each : interface.resources)
    numbers[{each.kind, each.name}] = each.location;
  // -1 for one that the recorded driver did not have.
  const auto number_of = [&](ResourceKind kind, const std::string& name) {
    if (const auto found = numbers.find({kind, name}); found != numbers.end()) return found->second;
    if (!interface.is_partial) return -1;
    constexpr GLint kRoomForAnArray = 1 << 12;
    const GLint number = static_cast<GLint>(1 + interface.resources.size()) * kRoomForAnArray;
    interface.resources.push_back({kind, name, number});
    return number;
  };

  Script script = Script().call(id::glUseProgram, {interface.program});
  for (const Uniform& uniform : values.uniforms) {
    const GLint location = number_of(ResourceKind::kUniform, uniform.name);
    if (location < 0) continue;
    const format::UniformType type = format::uniform_type(uniform.type);
    std::vector<Arg> args{location, 1};
    if (type.columns > 1) args.emplace_back(GL_FALSE);
    script.add(call_with(type.setter, args, uniform.value.numbers));
  }
  script.call(id::glUseProgram, {0});
  for (const Block& block : values.blocks) {
    const GLint index = number_of(block.kind, block.name);
    const bool is_storage = block.kind == ResourceKind::kStorageBlock;
    if (index >= 0)
      script.call(is_storage ? id::glShaderStorageBlockBinding : id::glUniformBlockBinding,
                  {interface.program, index, block.binding});
  }
  return script;
}

Script make_shader(const ProgramHistories::Shader& shader, GLuint name) {
  Script script = Script().call(id::glCreateShader, {shader.type}, name);
  for (const format::StoredEvent& event : shader.compiled.events()) {
    script.add(with_argument(event->call, 0, name));
  }
  return script;
}

Script all_of(const ProgramHistories::LinkSettings& settings) {
  Script script;
  for (const auto& [subject, setting] : settings) script.add(setting);
  return script;
}

Script link_again(LiveGl& gl, GLuint name, const ProgramHistories::Link& link) {
  Script script = link.one_call;
  Script clean_up;
  if (script.empty()) {
    script.call(id::glCreateProgram, {}, name).add(all_of(link.settings));
    for (const ProgramHistories::Shader& shader : link.shaders) {
      const GLuint spare = gl.spare_name(NameKind::kProgram);
      script.add(make_shader(shader, spare)).call(id::glAttachShader, {name, spare});
      clean_up.call(id::glDetachShader, {name, spare}).call(id::glDeleteShader, {spare});
    }
    script.call(id::glLinkProgram, {name});
  }
  if (gl.first(gl.glGetProgramiv, gl.actual(NameKind::kProgram, name), GL_LINK_STATUS) == 0) {
    gl.leave_out("a program whose last link failed");
    return script.add(clean_up);
  }
  format::ProgramInterface interface = link.interface;
  const Script values =
      write_program_values(read_program(gl, gl.actual(NameKind::kProgram, name)), interface);
  return script.add(interface).add(clean_up).add(values);
}

}  // namespace

Script rebuild_shader(const ProgramHistories::Shader& shader) {
  return make_shader(shader, shader.name).add(shader.source);
}

Script rebuild_program(LiveGl& gl, GLuint name, const ProgramHistories::Program& program,
                       bool for_linking_again) {
  Script script = program.link ? link_again(gl, name, *program.link)
                               : Script().call(id::glCreateProgram, {}, name);
  if (!for_linking_again) return script;
  for (const auto& shader : program.attached) script.call(id::glAttachShader, {name, shader->name});
  return script.add(all_of(program.settings));
}

Script rebuild_assembly_program(LiveGl& gl, GLuint name,
                                const ProgramHistories::AssemblyProgram& program) {
  const GLenum target = program.target;
  Script script = Script().call(id::glBindProgramARB, {target, name}).add(program.source);
  gl.glBindProgramARB(target, name);
  const GLint count = gl.first(gl.glGetProgramivARB, target, GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB);
  for (GLint i = 0; i < count; ++i) {
    const auto value = gl.ask<GLfloat>(gl.glGetProgramLocalParameterfvARB, target, i);
    if (!value || *value == std::array<GLfloat, 16>{}) continue;
    script.call(id::glProgramLocalParameter4fvARB, {target, i, std::span(value->data(), 4)});
  }
  return script.call(id::glBindProgramARB, {target, 0});
}

}  // namespace glreel::state
