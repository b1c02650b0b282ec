#include "format/driver_features.h"

#include <fmt/core.h>

#include <algorithm>

namespace glreel::format {

DriverFeatures::DriverFeatures(std::string_view version, std::string_view extensions)
    : is_es_(version.starts_with("OpenGL ES")), extensions_(fmt::format(" {} ", extensions)) {
  constexpr std::string_view kDigits = "0123456789";
  version.remove_prefix(std::min(version.find_first_of(kDigits), version.size()));
  if (version.size() >= 3 && version[1] == '.' && kDigits.find(version[2]) != kDigits.npos) {
    version_ = 10 * (version[0] - '0') + version[2] - '0';
  }
}

bool DriverFeatures::has_extension(std::string_view name) const {
  return extensions_.find(fmt::format(" {} ", name)) != std::string::npos;
}

bool DriverFeatures::offers(const Origin& origin) const {
  const int first = !is_es_ ? origin.gl : version_ < 20 ? origin.es1 : origin.es;
  if (first != 0 && first <= version_) return true;
  for (std::string_view rest = origin.extensions(); !rest.empty();) {
    const std::string_view name = rest.substr(0, rest.find(' '));
    if (has_extension(name)) return true;
    rest.remove_prefix(std::min(name.size() + 1, rest.size()));
  }
  return false;
}

const Origin* origin_of_enum(std::uint32_t value) {
  const std::span all = all_enum_origins();
  const auto found = std::ranges::lower_bound(all, value, {}, &EnumOrigin::value);
  return found != all.end() && found->value == value ? &found->origin : nullptr;
}

bool sizes_viewport_late(const DriverInfo& driver) {
  return driver.version.find(" Mesa ") != std::string::npos;
}

}  // namespace glreel::format
