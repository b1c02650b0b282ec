#pragma once

// Drivers accept more than glslang does: extensions that it has never heard of, words that it
// reserves, and the sloppiness of old games. So a text is rewritten before glslang sees it, and if
// it fails as the version that it declares, it is tried again as a later, more permissive one.

#include <string>
#include <vector>

#include "replayer/software/shader/glsl/source/compiler.h"

namespace glreel::software::shader::glsl {

enum class Profile : uint8_t { kNone, kCore, kCompatibility, kEs };

struct Dialect {
  int version = 110;
  Profile profile = Profile::kNone;
};

// In the order of trying. glslang takes about 30 ms to set up GLSL 3.30 and 200 ms for 4.50.
// The last is 4.60, which allows stray semicolons, after mend_syntax() and folded_call().
enum class Leniency : uint8_t { kAsDeclared, kAs330, kAs450, kMended };

struct AdaptedSource {
  Dialect dialect;  // To compile it as. The text has no #version, and keeps its line numbers.
  std::string preamble;
  std::string text;
};

// Adds what the text shows to `hints`.
AdaptedSource adapt(const Source& source, Leniency leniency, SourceHints& hints);

// The declarations that GLSL lets one shader object make for its whole stage, such as
// `layout(triangles) in;`. glslang wants to see them in each.
std::string stage_declarations(const Source& source);

}  // namespace glreel::software::shader::glsl
