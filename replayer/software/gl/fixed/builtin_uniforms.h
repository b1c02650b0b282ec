#pragma once

// Fixed-function state as GLSL sees it. GLSL 4.60, 7.4.1.

#include <cstdint>
#include <span>
#include <string_view>

#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

// Writes a variable's present value as floats, with no padding: array elements and struct members
// in the order of the GLSL specification, matrices column by column. It stops where `words` ends.
using BuiltinLoader = void (*)(Context& context, std::span<uint32_t> words);

// By the name of a whole variable, such as "gl_NormalMatrix", "gl_LightSource" or "gl_DepthRange".
// Null if there is none. Arrays have 8 elements.
BuiltinLoader find_builtin_uniform(std::string_view name);

}  // namespace glreel::software::gl
