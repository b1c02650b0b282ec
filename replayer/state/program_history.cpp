#include "replayer/state/program_history.h"

#include "format/effects.h"

namespace glreel::state {

void ProgramHistories::add(LiveGl& gl, const format::Call& call) {
  using format::Effect;
  const Effect effect = effect_of(*call.function);
  if (effect < Effect::kCreateShader || effect > Effect::kLoadAssemblyProgram) return;
  const GLuint made = call.result.bits;
  const GLuint first = call.args.empty() ? 0 : call.args[0].bits;
  if (call.function->is(format::kCreates)) {
    shaders.erase(made);
    programs.erase(made);
  }
  if (effect == Effect::kCreateShader) {
    shaders[made] = std::make_shared<Shader>(Shader{made, first});
  } else if (effect == Effect::kCreateProgram) {
    programs[made] = {};
  } else if (effect == Effect::kCreateLinkedProgram) {
    programs[made].link = {.one_call = Script().add(format::StoredEvent(call)),
                           .interface = {.program = made, .is_partial = true}};
  } else if (effect == Effect::kLoadAssemblyProgram) {
    const GLenum target = number_argument(call, "target");
    const GLint bound = gl.first(gl.glGetProgramivARB, target, GL_PROGRAM_BINDING_ARB);
    assembly_programs[number_argument(call, "program", bound)] = {
        target, Script().add(format::StoredEvent(call))};
  } else if (call.function->canonical == id::glShaderBinary) {
    gl.leave_out("a shader that was given as a binary");
  } else if (const auto shader = shaders.find(first); shader != shaders.end()) {
    change_shader(call, *shader->second);
  } else if (const auto program = programs.find(first); program != programs.end()) {
    change_program(call, program->second);
  }
  if (effect == Effect::kDeleteProgram) forget_deleted(gl);
}

void ProgramHistories::change_shader(const format::Call& call, Shader& shader) {
  switch (effect_of(*call.function)) {
    case format::Effect::kSetShaderSource:
      shader.source = Script().add(format::StoredEvent(call));
      break;
    case format::Effect::kCompileShader:
      if (shader.source.empty()) break;
      shader.compiled = std::exchange(shader.source, {}).add(format::StoredEvent(call));
      break;
    case format::Effect::kDeleteProgram: shader.is_deleted = true; break;
    default: break;
  }
}

void ProgramHistories::change_program(const format::Call& call, Program& program) {
  const auto shader = call.args.size() > 1 ? shaders.find(call.args[1].bits) : shaders.end();
  switch (effect_of(*call.function)) {
    case format::Effect::kAttachShader:
      if (shader != shaders.end()) program.attached.push_back(shader->second);
      break;
    case format::Effect::kDetachShader:
      if (shader != shaders.end()) std::erase(program.attached, shader->second);
      break;
    case format::Effect::kPrepareLink: {
      const format::Bytes name = call.args.back().data();
      std::string subject(reinterpret_cast<const char*>(name.data()), name.size());
      subject += std::to_string(number_argument(call, "pname"));
      program.settings[{call.function->canonical, subject}] =
          Script().add(format::StoredEvent(call));
      break;
    }
    case format::Effect::kLinkProgram:
      // An imported trace may never say anything of a program's interface.
      program.link = {
          .settings = program.settings,
          .interface = {.program = static_cast<GLuint>(call.args[0].bits), .is_partial = true}};
      for (const auto& attached : program.attached) program.link->shaders.push_back(*attached);
      break;
    case format::Effect::kDeleteProgram: program.is_deleted = true; break;
    default: break;
  }
}

// GL keeps a deleted program or shader while it is in use, and only GL knows when that ends.
void ProgramHistories::forget_deleted(LiveGl& gl) {
  constexpr std::size_t kDeletionsBetweenSweeps = 256;
  if (++deletions_ % kDeletionsBetweenSweeps != 0) return;
  std::erase_if(programs, [&](const auto& each) {
    return each.second.is_deleted && !gl.glIsProgram(gl.actual(NameKind::kProgram, each.first));
  });
  std::erase_if(shaders, [](const auto& each) {
    return each.second->is_deleted && each.second.use_count() == 1;
  });
}

void ProgramHistories::add(const format::ProgramInterface& interface) {
  const auto found = programs.find(interface.program);
  if (found == programs.end() || !found->second.link) return;
  format::ProgramInterface& known = found->second.link->interface;
  if (!interface.is_partial) {
    known = interface;
    return;
  }
  for (const format::ProgramResource& resource : interface.resources) {
    std::erase_if(known.resources, [&](const format::ProgramResource& each) {
      return each.kind == resource.kind && each.name == resource.name;
    });
    known.resources.push_back(resource);
  }
}

}  // namespace glreel::state
