#pragma once

// What one frame did with its viewports. Every element is a plain value, with recorded names.

#include <cstdint>
#include <span>
#include <vector>

#include "format/records.h"
#include "replayer/software/observation.h"

namespace glreel::analysis {

using software::Action;
using software::IndexState;
using software::Rect;
using software::SetBy;

// A window, or a framebuffer with one set of images.
struct Target : software::ObservedTarget {
  format::DrawableId drawable = 0;  // Of a window.
  format::ContextId context = 0;    // Of a framebuffer.

  bool is_window() const { return framebuffer == 0; }
  Rect bounds() const { return {0, 0, 1.0 * width, 1.0 * height}; }
  // The same window or framebuffer, whatever its size and images.
  bool is_same_object(const Target& other) const {
    return framebuffer == other.framebuffer && drawable == other.drawable &&
           context == other.context;
  }
  bool operator==(const Target&) const = default;
};

// All that the commands of one step have in common.
struct StepState {
  Action action = Action::kDraw;
  std::uint8_t buffers = 0;
  bool discarded = false;
  bool writes_viewport_index = false;
  bool on_first_drawable = true;  // The drawable is the one that gave the initial viewport.
  // The context was first made current with no surface, and the program depends on its viewport.
  bool uses_surfaceless_viewport = false;
  std::uint32_t target = 0;       // In Frame::targets.
  std::uint32_t first_state = 0;  // In Frame::states. See Frame::state.
  std::uint8_t stored_states = 0;
  std::uint8_t index_count = 0;
  format::ThreadId thread = 0;
  format::ContextId context = 0;
  format::DrawableId drawable = 0;  // The current one, even if the target is a framebuffer.
  int drawable_width = 0;
  int drawable_height = 0;
  float projection_aspect = 0;
  Rect region;

  bool operator==(const StepState&) const = default;
};

// A run of draws in the same state, or of clears, blits, pixel rectangles or reads.
struct Step : StepState {
  std::uint64_t first_call = 0;
  std::uint64_t last_call = 0;
  std::uint64_t calls = 0;  // A display list counts once, however much it draws.
  // The context's last calls, before the first of the step, that bound a framebuffer to draw to and
  // that enabled the scissor test.
  SetBy bound_by;
  SetBy scissor_enabled_by;

  bool is_draw() const { return action == Action::kDraw; }
  bool writes() const { return action != Action::kRead && !discarded; }
  bool writes_color() const { return writes() && (buffers & software::kColorBuffer) != 0; }
};

// A rectangle that draws used.
struct Viewport {
  std::uint32_t target = 0;
  int index = 0;
  IndexState state;  // At its first use.
  format::ContextId context = 0;
  std::uint64_t draws = 0;
  std::uint64_t first_call = 0;
  std::uint64_t last_call = 0;

  const Rect& rect() const { return state.viewport; }
};

// A viewport, scissor or depth-range call that GL refused.
struct Rejection {
  std::uint64_t call = 0;
  std::uint32_t error = 0;
  format::FunctionId function = 0;
  char text[200] = {};  // The call as `dump` shows it, terminated.
};

struct FrameFacts {
  std::uint64_t number = 0;
  std::uint64_t first_call = 0;
  std::uint64_t end_call = 0;  // One past its last.
  std::uint64_t draws = 0;
  std::uint32_t window = 0;  // The target that it is seen in. 0 by 0 if it has no surface.
  bool swapped = false;
  bool has_reference = false;
  bool overflowed = false;  // It had more steps, targets or viewports than a Frame keeps.
};

struct Frame : FrameFacts {
  std::vector<Target> targets;
  std::vector<Step> steps;
  std::vector<IndexState> states;
  std::vector<Viewport> viewports;  // In order of first use.
  std::vector<Rejection> rejections;

  // A step stores its indices only up to the last one that differs from those after it. Reads
  // have no state.
  const IndexState& state(const StepState& step, int index = 0) const {
    return states[step.first_state + std::min(index, step.stored_states - 1)];
  }
  // The viewport indices that a draw counts for, as bits: 0, or where its shaders choose, each one
  // that the program has set individually.
  std::uint32_t indices_used(const StepState& step) const;
  // What a step can write through one index: within the target, the scissor box, and the viewport
  // or its region.
  Rect footprint(const StepState& step, int index = 0) const;

  // The step that a call belongs to or prepares, or else the last one. Never a read; null if there
  // is none.
  const Step* step_at(std::uint64_t call) const;
  // The position in `viewports` of the one that a draw uses through an index, or -1.
  int viewport_of(const Step& step, int index = 0) const;
  // Equal for frames that use the same rectangles on the same targets.
  std::uint64_t layout_hash() const;
};

// Calls visit(index) for each bit.
template <typename Visit>
void for_each_index(std::uint32_t indices, Visit visit) {
  for (int index = 0; indices != 0; ++index, indices >>= 1) {
    if ((indices & 1) != 0) visit(index);
  }
}

}  // namespace glreel::analysis
