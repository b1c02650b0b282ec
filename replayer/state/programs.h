#pragma once

#include "replayer/state/program_history.h"

namespace glreel::state {

Script rebuild_shader(const ProgramHistories::Shader& shader);

// Links the program as it last was, from shaders of its own, and sets its uniforms as they are now.
// With `for_linking_again`, it also gets the shaders and settings that its next link would have.
Script rebuild_program(LiveGl& gl, GLuint name, const ProgramHistories::Program& program,
                       bool for_linking_again);

Script rebuild_assembly_program(LiveGl& gl, GLuint name,
                                const ProgramHistories::AssemblyProgram& program);

}  // namespace glreel::state
