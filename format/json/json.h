#pragma once

#include <nlohmann/json.hpp>

namespace glreel::format {

using Json = nlohmann::ordered_json;

// In ASCII, so that it is as safe for a terminal as any other output. Bytes that are not UTF-8 are
// replaced. An indent of -1 gives one line.
inline std::string json_text(const Json& json, int indent = -1) {
  return json.dump(indent, ' ', /*ensure_ascii=*/true, Json::error_handler_t::replace);
}

}  // namespace glreel::format
