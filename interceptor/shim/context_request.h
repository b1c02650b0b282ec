#pragma once

// The attribute lists of window systems.

#include <optional>

#include "format/records.h"

namespace glreel::shim {

// The last value for `name` in a list of names and values that ends with the name `end`.
inline std::optional<int> find_attribute(const int* list, int end, int name) {
  std::optional<int> value;
  for (; list != nullptr && list[0] != end; list += 2) {
    if (list[0] == name) value = list[1];
  }
  return value;
}

// GLX_ARB_create_context and WGL_ARB_create_context, with their extensions, use the same numbers.
inline format::ContextCreated requested_context(const int* attributes) {
  enum : int { kMajor = 0x2091, kMinor = 0x2092, kFlags = 0x2094, kProfile = 0x9126 };
  enum : int { kCoreProfile = 1, kEsProfile = 4 };
  enum : int { kDebug = 1, kForwardCompatible = 2, kRobust = 4 };
  const auto get = [&](int name, int otherwise) {
    return find_attribute(attributes, 0, name).value_or(otherwise);
  };
  format::ContextCreated created;
  created.major = get(kMajor, 1);
  created.minor = get(kMinor, 0);
  const int profile = get(kProfile, kCoreProfile);
  if (profile == kEsProfile) {
    created.api = format::Api::kGles;
  } else if (profile == kCoreProfile && created.major * 10 + created.minor >= 32) {
    created.profile = format::Profile::kCore;
  }
  const int flags = get(kFlags, 0);
  created.debug = (flags & kDebug) != 0;
  created.forward_compatible = (flags & kForwardCompatible) != 0;
  created.robust = (flags & kRobust) != 0;
  return created;
}

}  // namespace glreel::shim
