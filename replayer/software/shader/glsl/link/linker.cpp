#include "replayer/software/shader/glsl/link/linker.h"

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"

namespace glreel::software::shader::glsl {

const Module* LinkedProgram::last_vertex_stage() const {
  for (const ShaderKind kind :
       {ShaderKind::kGeometry, ShaderKind::kTessEvaluation, ShaderKind::kVertex}) {
    if (module(kind) != nullptr) return module(kind);
  }
  return nullptr;
}

LinkedProgram link(Modules modules, const LinkOptions& options) {
  LinkedProgram program;
  program.modules = std::move(modules);
  program.separable = options.separable;
  if (const Module* geometry = program.module(ShaderKind::kGeometry)) {
    if (!options.separable && program.module(ShaderKind::kVertex) == nullptr) {
      throw Error("a geometry shader needs a vertex shader");
    }
    if (geometry->layout.invocations > kMaxGeometryInvocations) {
      throw Error("the geometry shader has too many invocations");
    }
  }
  link_uniforms(program, options);
  link_attributes(program, options);
  link_fragment_outputs(program, options);
  link_varyings(program, options);
  return program;
}

}  // namespace glreel::software::shader::glsl
