#pragma once

// Which versions and extensions of GL have a function or an enum.

#include <cstdint>
#include <span>

#include "format/registry/description.h"

namespace glreel::format {

struct Origin {
  // The first version that has it, as 33 for 3.3, or 0. A core profile may have removed it since.
  std::uint8_t gl;
  std::uint8_t es1;
  std::uint8_t es;
  // Whether any version or extension of that API has it.
  bool is_for_gl;
  bool is_for_es;
  std::uint32_t extensions_at;

  // Separated by spaces.
  const char* extensions() const;
};

struct EnumOrigin {
  std::uint32_t value;
  Origin origin;
};

const Origin& origin_of(FunctionId function);
// Sorted by value. Small numbers, which have many meanings, are left out.
std::span<const EnumOrigin> all_enum_origins();

}  // namespace glreel::format
