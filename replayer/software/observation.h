#pragma once

// What analyses are told of the software back end's state: plain values, with no GL objects in
// them.

#include <algorithm>
#include <cstdint>
#include <optional>
#include <span>

#include "format/registry/description.h"

namespace glreel::software {

// In GL's window coordinates: the origin is the lower left corner.
struct Rect {
  double x = 0, y = 0, width = 0, height = 0;

  double right() const { return x + width; }
  double top() const { return y + height; }
  double area() const { return empty() ? 0 : width * height; }
  bool empty() const { return !(width > 0 && height > 0); }
  bool contains(const Rect& other) const {
    return other.empty() ||
           (x <= other.x && y <= other.y && right() >= other.right() && top() >= other.top());
  }
  Rect intersect(const Rect& other) const {
    const double left = std::max(x, other.x);
    const double bottom = std::max(y, other.y);
    const Rect shared{left, bottom, std::min(right(), other.right()) - left,
                      std::min(top(), other.top()) - bottom};
    return shared.empty() ? Rect{} : shared;
  }
  bool overlaps(const Rect& other) const { return !intersect(other).empty(); }
  // The smallest rectangle that holds both.
  Rect unite(const Rect& other) const {
    if (empty() || other.empty()) return empty() ? other : *this;
    const double left = std::min(x, other.x);
    const double bottom = std::min(y, other.y);
    return {left, bottom, std::max(right(), other.right()) - left,
            std::max(top(), other.top()) - bottom};
  }
  bool operator==(const Rect&) const = default;
};

struct DepthInterval {
  double near_value = 0, far_value = 1;

  bool operator==(const DepthInterval&) const = default;
};

// The call that set a value. Absent for a context's initial value.
using SetBy = std::optional<std::uint64_t>;

// All that one viewport index holds. A requested value is the one before GL clamped it.
struct IndexState {
  Rect viewport;
  Rect requested_viewport;
  SetBy viewport_set_by;
  Rect scissor;
  SetBy scissor_set_by;
  DepthInterval depth;
  DepthInterval requested_depth;
  SetBy depth_set_by;
  bool scissor_enabled = false;
  bool set_by_index = false;  // The viewport came from an indexed or array call.

  bool operator==(const IndexState&) const = default;
};

// A framebuffer, and the first image that it draws to. Names are the back end's.
struct ObservedTarget {
  std::uint32_t framebuffer = 0;  // 0 is the window.
  std::uint32_t texture = 0;
  std::uint32_t renderbuffer = 0;
  int color_attachment = 0;  // -1 if it draws no colour.
  int level = 0;
  int layer = 0;  // Or the face of a cube map.
  int width = 0;
  int height = 0;
  int base_width = 0;  // Of the texture's level 0, if it has one.
  int base_height = 0;

  bool operator==(const ObservedTarget&) const = default;
};

enum class Action : std::uint8_t {
  kDraw,
  kClear,
  kBlit,
  kPixels,  // glDrawPixels, glCopyPixels, glBitmap and glAccum.
  kRead,    // Its colours are read back, copied or sampled.
};

// Bits of Observation::buffers.
inline constexpr std::uint8_t kColorBuffer = 1;  // Red, green or blue of the surface's image.
inline constexpr std::uint8_t kDepthBuffer = 2;
inline constexpr std::uint8_t kStencilBuffer = 4;

struct Observation {
  Action action = Action::kDraw;
  ObservedTarget surface;
  Rect region;               // What the command asks for, before the scissor test. Not for draws.
  std::uint8_t buffers = 0;  // Those written, with the write masks applied.
  bool discarded = false;    // By GL_RASTERIZER_DISCARD.
  bool writes_viewport_index = false;
  // The width over height that a fixed-function perspective projection was made for, or 0.
  float projection_aspect = 0;
  std::span<const IndexState> indices;  // As many as the recorded driver has, up to 16.
  bool indices_changed = false;         // False only if they are those of the last observation.
};

class Listener {
 public:
  virtual void observed(const Observation& observation) = 0;
  // A draw had a texture bound that was drawn to since it was last reported.
  virtual void sampled(std::uint32_t texture) = 0;
  // `error` is GL's. The function may have come from a display list.
  virtual void rejected(const format::Function& function, std::uint32_t error) = 0;

 protected:
  ~Listener() = default;
};

}  // namespace glreel::software
