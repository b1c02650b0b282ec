#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "format/records.h"
#include "format/registry/origins.h"

namespace glreel::format {

// What a context offers, going by its GL_VERSION and its extensions.
class DriverFeatures {
 public:
  DriverFeatures() = default;
  // The extensions are separated by spaces.
  DriverFeatures(std::string_view version, std::string_view extensions);

  // 33 for 3.3. 0 if nothing is known of the driver, as in an imported trace.
  int version() const { return version_; }
  bool has_extension(std::string_view name) const;
  bool offers(const Origin& origin) const;

 private:
  int version_ = 0;
  bool is_es_ = false;
  std::string extensions_;  // With a space at each end.
};

// Null for a value that no version or extension has, or that has many meanings.
const Origin* origin_of_enum(std::uint32_t value);

// A context that is first made current with no surface gets a viewport and a scissor box of 0 by 0
// (EGL 1.5, 3.7.3). Mesa alone sets them anew when the context first has a surface.
bool sizes_viewport_late(const DriverInfo& driver);

}  // namespace glreel::format
