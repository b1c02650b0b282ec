#pragma once

#include <fmt/core.h>
#include <cmath>
#include <nlohmann/json.hpp>

namespace glreel::format {

using Json = nlohmann::ordered_json;

// In ASCII, so that it is as safe for a terminal as any other output. Bytes that are not UTF-8 are
// replaced. An indent of -1 gives one line.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

// JSON has no infinity or NaN. A float keeps its shortest form: 0.1, not 0.10000000149.
template <typename Real>
Json real_json(Real value) {
  const std::string text = fmt::format("{}", value);
  return std::isfinite(value) ? Json(std::strtod(text.c_str(), nullptr)) : Json(text);
}

}  // namespace glreel::format
