#pragma once

// Where a target's viewports, scissor boxes and labels go on a picture of it. The window, the PNG
// files and the HTML page all draw what this lays out.

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "replayer/analysis/frame.h"

namespace glreel::report {

struct Color {
  std::uint8_t red = 0, green = 0, blue = 0;
};

// Viewports go by their place in Frame::viewports. Their names are letters, because numbers would
// be taken for GL's viewport indices.
Color viewport_color(std::size_t place);
std::string viewport_name(std::size_t place);

// Pixels of the picture, with y downwards.
using Box = analysis::Rect;

// Where the target is on the picture.
struct Placement {
  double left = 0;
  double top = 0;
  double zoom = 1;
  int target_height = 0;

  Box box_of(const analysis::Rect& rect) const {
    return {left + rect.x * zoom, top + (target_height - rect.top()) * zoom, rect.width * zoom,
            rect.height * zoom};
  }
};

struct OverlayStyle {
  Box visible;  // Labels stay inside it.
  double line_width = 2;
  double label_height = 20;
  std::function<double(const std::string&)> label_width;
};

struct Outline {
  Box box;  // The line runs inside it.
  Color color;
  int viewport = -1;  // -1 for a scissor box, which is dashed.
};

struct Label {
  Box box;
  Color color;
  int viewport = 0;
  std::string text;
};

struct Overlay {
  std::vector<Outline> outlines;
  std::vector<Label> labels;
};

// An edge that would hide an earlier one moves inwards, and no label covers another.
Overlay lay_out_overlay(const analysis::Frame& frame, std::uint32_t target,
                        const Placement& placement, const OverlayStyle& style);

// The target and its viewports, though no more than its own size beyond it on each side.
analysis::Rect extent_of(const analysis::Frame& frame, std::uint32_t target);

}  // namespace glreel::report
