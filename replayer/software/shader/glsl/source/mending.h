#pragma once

#include <string>
#include <string_view>

#include "replayer/software/shader/glsl/source/tokens.h"

namespace glreel::software::shader::glsl {

// Rewrites what drivers take and no version of glslang does: structs that are defined inside others
// or in blocks, macros with an empty argument, odd pragmas, quotes in text that is left out,
// integers of over 32 bits, and built-in outputs that are declared again.
std::string mend_syntax(std::string_view text);

// Throws Error if a block has the name of a function. No driver takes that, and glslang crashes.
void refuse_name_clash(const Tokens& tokens);

}  // namespace glreel::software::shader::glsl
