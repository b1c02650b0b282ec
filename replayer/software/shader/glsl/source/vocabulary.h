#pragma once

// What we know about the words of GLSL's versions and extensions.

#include <optional>
#include <string_view>

namespace glreel::software::shader::glsl {

// The extensions to GLSL that we implement, separated by spaces.
std::string_view supported_extensions();

// A built-in type that can start a declaration.
bool is_type_name(std::string_view word);

// A word that some versions reserve, or that we rewrite others to, and that is free in the rest.
bool is_contested(std::string_view word);

// What GLSL 3.30 calls a built-in name of an extension that glslang lacks.
struct ModernName {
  std::string_view name;
  bool widen = false;  // The old function gives a vec4 where the new one gives a float.
};
std::optional<ModernName> modern_name(std::string_view word);

// A built-in function that may be in a constant expression, but that glslang does not evaluate.
bool is_never_folded(std::string_view word);

// shadow2D and its relatives.
bool is_old_shadow_lookup(std::string_view word);

}  // namespace glreel::software::shader::glsl
