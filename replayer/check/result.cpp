#include "replayer/check/result.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "format/base/error.h"

namespace glreel::check {

NLOHMANN_JSON_SERIALIZE_ENUM(Status, {{Status::kError, "error"},
                                      {Status::kPassed, "passed"},
                                      {Status::kUpdated, "updated"},
                                      {Status::kSkipped, "skipped"},
                                      {Status::kFailed, "failed"},
                                      {Status::kUnsupported, "unsupported"}})
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(UsedViewport, x, y, width, height, index, is_on_window)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ShownFrame, frame, width, height, actual, expected, difference,
                                   viewports, expected_viewports)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Result, name, device, status, seconds, checksum,
                                   expected_checksum, messages, frames, viewports)

namespace {

std::size_t count_of(const std::vector<Result>& results, Status status) {
  return std::ranges::count(results, status, &Result::status);
}

template <typename T>
T parse_member(const std::string& json, const char* key, const std::string& source) {
  try {
    return nlohmann::json::parse(json).at(key).get<T>();
  } catch (const nlohmann::json::exception& error) {
    throw Error(fmt::format("{} was not written by glreel check: {}", source, error.what()));
  }
}

}  // namespace

std::string status_name(Status status) { return nlohmann::json(status); }

std::string totals_text(const std::vector<Result>& results) {
  const auto bad = std::ranges::count_if(results, std::not_fn(&Result::is_good));
  std::string text = fmt::format("{} passed, {} failed", count_of(results, Status::kPassed), bad);
  for (const Status status : {Status::kSkipped, Status::kUpdated}) {
    if (const std::size_t count = count_of(results, status)) {
      text += fmt::format(", {} {}", count, status_name(status));
    }
  }
  return text;
}

std::string results_json(const std::vector<Result>& results) {
  const nlohmann::json json{
      {"passed", count_of(results, Status::kPassed)},
      {"failed", std::ranges::count_if(results, std::not_fn(&Result::is_good))},
      {"skipped", count_of(results, Status::kSkipped)},
      {"updated", count_of(results, Status::kUpdated)},
      {"results", results}};
  return json.dump(2, ' ', /*ensure_ascii=*/true, nlohmann::json::error_handler_t::replace);
}

std::vector<Result> parse_results(const std::string& json, const std::string& source) {
  return parse_member<std::vector<Result>>(json, "results", source);
}

std::string viewports_json(const FrameViewports& viewports) {
  return nlohmann::json{{"frames", viewports}}.dump() + "\n";
}

FrameViewports parse_viewports(const std::string& json, const std::string& source) {
  return parse_member<FrameViewports>(json, "frames", source);
}

}  // namespace glreel::check
