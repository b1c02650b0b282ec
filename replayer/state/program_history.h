#pragma once

#include <map>
#include <memory>

#include "replayer/state/live_gl.h"

namespace glreel::state {

// A program keeps what it was linked from, whatever becomes of its shaders afterwards.
class ProgramHistories {
 public:
  struct Shader {
    GLuint name = 0;
    GLenum type = 0;
    Script compiled;  // The source and the call that compiled it.
    Script source;    // That has not been compiled since.
    bool is_deleted = false;
  };
  // glBindAttribLocation and the like, by function and subject.
  using LinkSettings = std::map<std::pair<format::FunctionId, std::string>, Script>;

  struct Link {
    std::vector<Shader> shaders;
    LinkSettings settings;
    Script one_call;  // glCreateShaderProgramv, in place of all that.
    format::ProgramInterface interface;
  };
  struct Program {
    std::vector<std::shared_ptr<Shader>> attached;
    LinkSettings settings;
    std::optional<Link> link;
    bool is_deleted = false;
  };
  struct AssemblyProgram {
    GLenum target = 0;
    Script source;
  };

  // After any call that GL accepted.
  void add(LiveGl& gl, const format::Call& call);
  void add(const format::ProgramInterface& interface);

  std::map<GLuint, std::shared_ptr<Shader>> shaders;
  std::map<GLuint, Program> programs;
  std::map<GLuint, AssemblyProgram> assembly_programs;

 private:
  void change_shader(const format::Call& call, Shader& shader);
  void change_program(const format::Call& call, Program& program);
  void forget_deleted(LiveGl& gl);

  std::size_t deletions_ = 0;
};

}  // namespace glreel::state
