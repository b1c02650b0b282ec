#include "format/registry/enum_names.h"

#include <algorithm>

namespace glreel::format {

const char* bit_name(std::uint32_t value, std::uint16_t group) {
  const auto names = all_enum_names();
  const auto found = std::partition_point(names.begin(), names.end(), [&](const EnumName& each) {
    return each.group != group ? each.group < group : each.value < value;
  });
  const bool matches = found != names.end() && found->group == group && found->value == value;
  return matches ? found->name : nullptr;
}

const char* enum_name(std::uint32_t value, std::uint16_t group) {
  const char* name = bit_name(value, group);
  return name != nullptr ? name : bit_name(value, 0);
}

}  // namespace glreel::format
