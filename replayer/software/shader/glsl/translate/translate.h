#pragma once

// From one linked stage to code for the engine.
//
// We read glslang's SPIR-V as it comes, unoptimised, so its control flow is still that of the text.
// Calls are inlined, vectors become scalars, and the Builder does the folding. That takes a tenth
// of the time that the SPIRV-Tools optimizer would.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "replayer/software/shader/executable.h"
#include "replayer/software/shader/glsl/link/linker.h"

namespace glreel::software::shader::glsl {

// A stage's code, and how to gather what it reads.
struct StageCode {
  // From LinkedProgram::values to `words`.
  struct Copy {
    uint32_t from = 0;
    uint32_t to = 0;
    uint32_t count = 0;
  };
  // A variable such as gl_ModelViewMatrix.
  struct BuiltinState {
    std::string name;
    uint32_t to = 0;
    uint32_t count = 0;
  };
  struct Texture {
    uint32_t unit_at = 0;  // In LinkedProgram::values.
    SamplerType type;
    // A word to set to all ones while the texture gives its depth in alpha alone. The shadow
    // look-ups of GLSL 1.30 have a single result, which must not get lost.
    std::optional<uint32_t> alpha_flag_at;
  };
  struct Counter {
    uint32_t binding = 0;
    uint32_t byte_offset = 0;
  };

  std::shared_ptr<const Executable> executable;
  std::vector<uint32_t> words;  // The stage's uniforms. Constant tables are filled in.
  std::vector<Copy> copies;
  std::vector<BuiltinState> builtins;
  std::vector<Texture> textures;
  std::vector<uint32_t> blocks;   // Indices into LinkedProgram::blocks.
  std::vector<Counter> counters;  // From result::kCounter on.
};

struct StageRequest {
  const LinkedProgram* program = nullptr;
  ShaderKind kind = ShaderKind::kVertex;
  Varyings inputs;  // What the stage before writes; it may be of another program.
  // Gives the attribute of a name such as gl_Normal.
  std::optional<uint32_t> (*builtin_attribute)(std::string_view name) = nullptr;
  // Outputs of a vertex stage that start as a copy of an input: 4 * attribute + component.
  struct Default {
    uint32_t slot = 0;
    uint32_t input = 0;
  };
  std::vector<Default> defaults;
};

// Throws Error with the name of the feature, if the stage uses one that we cannot run.
StageCode translate(const StageRequest& request);

}  // namespace glreel::software::shader::glsl
