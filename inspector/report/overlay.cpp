#include "inspector/report/overlay.h"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "replayer/analysis/wording.h"

namespace glreel::report {
namespace {

using analysis::Frame;
using analysis::Rect;

// More would be a blur. Lists have them all.
constexpr std::size_t kMaxViewportOutlines = 128;
constexpr std::size_t kMaxScissorOutlines = 64;

// Left, top, right, bottom.
using Edges = std::array<double, 4>;

Edges edges_of(const Box& box) { return {box.x, box.y, box.right(), box.y + box.height}; }

Box moved_off_earlier_edges(const Box& box, const std::vector<Outline>& earlier, double line) {
  constexpr int kMaxMoves = 4;
  Edges edges = edges_of(box);
  for (int side = 0; side < 4; ++side) {
    const double room = side % 2 == 0 ? box.width : box.height;
    const auto is_hidden = [&](const Outline& other) {
      return std::abs(edges_of(other.box)[side] - edges[side]) < line && other.box.overlaps(box);
    };
    for (int moves = 1; moves <= kMaxMoves && 4 * moves * (line + 1) < room; ++moves) {
      if (std::ranges::none_of(earlier, is_hidden)) break;
      edges[side] += side < 2 ? line + 1 : -(line + 1);
    }
  }
  return {edges[0], edges[1], edges[2] - edges[0], edges[3] - edges[1]};
}

Box snapped(const Box& box) {
  const double x = std::round(box.x);
  const double y = std::round(box.y);
  return {x, y, std::round(box.right()) - x, std::round(box.y + box.height) - y};
}

// Inside a corner if the label leaves most of the rectangle free, else beside it.
std::optional<Box> free_spot(const Box& outline, double width, const std::vector<Label>& taken,
                             const OverlayStyle& style) {
  const Box& visible = style.visible;
  const double height = style.label_height;
  const Box seen = outline.overlaps(visible) ? outline.intersect(visible) : outline;
  const double bottom = seen.y + seen.height;
  std::vector<std::array<double, 2>> corners;
  if (seen.width >= 1.5 * width && seen.height >= 4 * height) {
    for (int row = 0; row < 4 && (row + 1) * height < seen.height; ++row) {
      corners.push_back({seen.x, seen.y + row * (height + 1)});
    }
    corners.push_back({seen.right() - width, seen.y});
    corners.push_back({seen.x, bottom - height});
  }
  for (int row = 0; row < 3; ++row) {
    if (seen.y - height >= visible.y)
      corners.push_back({seen.x, seen.y - (row + 1) * height - row});
    corners.push_back({seen.x, bottom + row * (height + 1)});
  }
  for (const auto& [x, y] : corners) {
    const Box spot{std::max(visible.x, std::min(x, visible.right() - width)),
                   std::max(visible.y, std::min(y, visible.y + visible.height - height)), width,
                   height};
    const auto covers = [&](const Label& other) { return other.box.overlaps(spot); };
    if (std::ranges::none_of(taken, covers)) return snapped(spot);
  }
  return std::nullopt;
}

void add_label(const Frame& frame, const Outline& outline, const OverlayStyle& style,
               std::vector<Label>& labels) {
  const analysis::Viewport& viewport = frame.viewports[outline.viewport];
  const std::string name = viewport_name(outline.viewport);
  const std::string index = viewport.state.set_by_index ? fmt::format(" [{}]", viewport.index) : "";
  const bool is_in_sight = outline.box.empty() || outline.box.overlaps(style.visible);
  const std::string full = fmt::format(
      "{}{}  {}", name, index,
      is_in_sight ? analysis::size_text(viewport.rect()) : analysis::rect_text(viewport.rect()));
  for (const std::string& text : {full, name}) {
    if (const auto spot = free_spot(outline.box, style.label_width(text), labels, style)) {
      labels.push_back({*spot, outline.color, outline.viewport, text});
      return;
    }
  }
}

// Boxes that cut nothing from the target are left out.
std::vector<Rect> scissor_boxes(const Frame& frame, std::uint32_t target) {
  std::vector<Rect> boxes;
  for (const analysis::Step& step : frame.steps) {
    if (step.target != target || !step.writes()) continue;
    analysis::for_each_index(frame.indices_used(step), [&](int index) {
      const analysis::IndexState& state = frame.state(step, index);
      if (state.scissor_enabled && !state.scissor.contains(frame.targets[target].bounds()) &&
          std::ranges::find(boxes, state.scissor) == boxes.end()) {
        boxes.push_back(state.scissor);
      }
    });
    if (boxes.size() >= kMaxScissorOutlines) break;
  }
  return boxes;
}

}  // namespace

// Okabe and Ito's palette, which stays distinct with the common kinds of colour blindness. Its blue
// is lightened, so that black text can be read on every one.
Color viewport_color(std::size_t place) {
  static constexpr Color kPalette[] = {{230, 159, 0},   {86, 180, 233}, {240, 228, 66},
                                       {204, 121, 167}, {0, 178, 130},  {232, 110, 30},
                                       {120, 140, 255}};
  return kPalette[place % std::size(kPalette)];
}

std::string viewport_name(std::size_t place) {
  const char letter = static_cast<char>('A' + place % 26);
  return place < 26 ? std::string(1, letter) : viewport_name(place / 26 - 1) + letter;
}

Overlay lay_out_overlay(const Frame& frame, std::uint32_t target, const Placement& placement,
                        const OverlayStyle& style) {
  Overlay overlay;
  const auto add_outline = [&](const Rect& rect, Color color, int viewport) {
    const Box box = snapped(placement.box_of(rect));
    overlay.outlines.push_back(
        {moved_off_earlier_edges(box, overlay.outlines, style.line_width), color, viewport});
  };
  for (std::size_t i = 0; i < frame.viewports.size(); ++i) {
    if (frame.viewports[i].target != target) continue;
    add_outline(frame.viewports[i].rect(), viewport_color(i), static_cast<int>(i));
    add_label(frame, overlay.outlines.back(), style, overlay.labels);
    if (overlay.outlines.size() == kMaxViewportOutlines) break;
  }
  for (const Rect& box : scissor_boxes(frame, target)) add_outline(box, {255, 255, 255}, -1);
  return overlay;
}

Rect extent_of(const Frame& frame, std::uint32_t target) {
  const Rect bounds = frame.targets[target].bounds();
  const Rect limit{-bounds.width, -bounds.height, 3 * bounds.width, 3 * bounds.height};
  Rect extent = bounds;
  for (const analysis::Viewport& each : frame.viewports) {
    if (each.target == target) extent = extent.unite(each.rect().intersect(limit));
  }
  return extent;
}

}  // namespace glreel::report
