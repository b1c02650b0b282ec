#pragma once

// Constant expressions that glslang works out wrongly, or not at all.

#include <optional>
#include <string>
#include <vector>

#include "replayer/software/shader/glsl/source/tokens.h"

namespace glreel::software::shader::glsl {

// glslang's result of comparing two constant vectors has as many components as they have, and is
// then unequal to both true and false. These are the comparisons whose result may be compared
// again. Each has to be put in `bool( )`.
struct TokenRange {
  size_t first;
  size_t last;
};
std::vector<TokenRange> reused_comparisons(const Tokens& tokens);

// If an array's size or a constant's value starts after this token, the token that ends it.
std::optional<size_t> end_of_constant(const Tokens& tokens, size_t at);

// A macro that gives the value of a built-in function from operations that glslang does work out.
struct FoldedCall {
  std::string macro;
  std::string definition;  // The whole directive.
};
// None for other functions, and for a matrix whose shape the text does not show.
std::optional<FoldedCall> folded_call(const Tokens& tokens, size_t at);

}  // namespace glreel::software::shader::glsl
