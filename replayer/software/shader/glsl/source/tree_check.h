#pragma once

#include <string>

namespace glslang {
class TIntermediate;
}

namespace glreel::software::shader::glsl {

// glslang parses some shaders that it then crashes on, or writes wrong SPIR-V for. Says what is
// wrong with such a one; empty for any other.
std::string find_untranslatable(const glslang::TIntermediate& parsed);

}  // namespace glreel::software::shader::glsl
