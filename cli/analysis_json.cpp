#include "cli/analysis_json.h"

#include <fmt/core.h>

#include <cmath>
#include <cstdlib>

namespace glreel::cli {
namespace {

// Whole numbers have no decimal point, and 0.3F is 0.3.
Json coordinate(double value) {
  if (std::abs(value) < 1e15 && value == std::floor(value)) return static_cast<std::int64_t>(value);
  return std::strtod(fmt::format("{}", static_cast<float>(value)).c_str(), nullptr);
}

Json rect_json(const analysis::Rect& rect) {
  return {{"x", coordinate(rect.x)},
          {"y", coordinate(rect.y)},
          {"width", coordinate(rect.width)},
          {"height", coordinate(rect.height)}};
}

Json call_or_null(const analysis::SetBy& call) { return call ? Json(*call) : Json(); }

Json target_json(const analysis::Target& target) {
  Json json{{"width", target.width}, {"height", target.height}};
  if (target.is_window()) json["drawable"] = target.drawable;
  if (target.renderbuffer != 0) json["renderbuffer"] = target.renderbuffer;
  if (target.texture != 0) {
    json.update({{"texture", target.texture}, {"level", target.level}, {"layer", target.layer}});
  }
  return json;
}

}  // namespace

Json describe(const analysis::Frame& frame) {
  Json viewports = Json::array();
  for (const analysis::Viewport& each : frame.viewports) {
    const analysis::IndexState& state = each.state;
    const analysis::Target& target = frame.targets[each.target];
    Json json{{"index", each.index}};
    json.update(rect_json(each.rect()));
    json.update({{"framebuffer", target.framebuffer},
                 {"draws", each.draws},
                 {"set_by", call_or_null(state.viewport_set_by)},
                 {"requested", rect_json(state.requested_viewport)},
                 {"scissor", state.scissor_enabled ? rect_json(state.scissor) : Json()},
                 {"depth_range", {state.depth.near_value, state.depth.far_value}},
                 {"first_draw", each.first_call},
                 {"last_draw", each.last_call},
                 {"context", each.context},
                 {"target", target_json(target)}});
    viewports.push_back(std::move(json));
  }
  const analysis::Target& window = frame.targets[frame.window];
  return {{"frame", frame.number},
          {"drawable", {{"width", window.width}, {"height", window.height}}},
          {"draws", frame.draws},
          {"complete", !frame.overflowed},
          {"viewports", std::move(viewports)}};
}

Json describe(const analysis::Finding& finding) {
  Json frames = Json::array();
  for (const analysis::FrameRange& range : finding.frames) {
    frames.push_back({{"first", range.first}, {"last", range.last}});
  }
  return {{"rule", finding.info().name},
          {"level", level_name(finding.info().level)},
          {"frame", finding.frame},
          {"call", finding.call()},
          {"message", finding.problem + " " + finding.fix},
          {"fix", finding.fix},
          {"seen_at", finding.seen_at},
          {"framebuffer", finding.target.framebuffer},
          {"frame_count", finding.frame_count()},
          {"frames", std::move(frames)}};
}

}  // namespace glreel::cli
