#pragma once

#include <cstdint>
#include <span>

namespace glreel::format {

struct EnumName {
  std::uint16_t group;  // 0 for a value that means the same anywhere.
  std::uint32_t value;
  const char* name;
};

// Sorted by group, then value.
std::span<const EnumName> all_enum_names();

// The name of a value in a parameter's group, else its usual name, else null.
const char* enum_name(std::uint32_t value, std::uint16_t group = 0);

// The name of a single bit, or of a whole mask, in a bit field's group; else null.
const char* bit_name(std::uint32_t value, std::uint16_t group);

}  // namespace glreel::format
