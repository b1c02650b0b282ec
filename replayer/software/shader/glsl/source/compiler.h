#pragma once

// From GLSL text to a Module, through glslang.

#include <cstdint>
#include <memory>
#include <span>
#include <string>

#include "replayer/software/shader/glsl/module.h"

namespace glreel::software::shader::glsl {

// The text of one shader object, and what decides its meaning.
struct Source {
  ShaderKind kind = ShaderKind::kVertex;
  std::string text;
  bool es = false;  // Of the context; it sets the version of a text that names none.
  // Those of the driver that the text was written for, separated by spaces. They are the macros
  // that the text sees. If null, they are the ones that we implement.
  std::shared_ptr<const std::string> extensions;
};

// Both throw Error with the compiler's messages.
// Checks one shader object by itself.
void check(const Source& source);
// Compiles and joins the shader objects of one stage; there is at least one.
std::shared_ptr<const Module> compile_stage(std::span<const Source* const> sources);

}  // namespace glreel::software::shader::glsl
