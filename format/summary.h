#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "format/call.h"
#include "format/records.h"

namespace glreel::format {

// Where an event stands in a trace.
struct Position {
  std::uint64_t call = 0;   // Its number if it is a call, else that of the next call.
  std::uint64_t frame = 0;  // The number of swaps before it.
  ThreadId thread = 1;
  ContextId context = 0;  // Current on that thread.
};

// What can be said of a trace without replaying it.
struct Summary {
  std::uint64_t calls = 0;
  std::uint64_t draws = 0;
  std::uint64_t swaps = 0;
  bool drew_after_last_swap = false;
  bool has_drawing = false;  // A draw, a clear or a blit.
  std::uint64_t reference_images = 0;
  std::uint64_t duration_ns = 0;  // Up to the last swap.
  std::uint32_t threads = 1;
  std::uint64_t file_bytes = 0;
  std::uint64_t uncompressed_bytes = 0;

  // The first kMaxListed of each.
  static constexpr std::size_t kMaxListed = 256;
  std::vector<ContextCreated> contexts;
  std::vector<DriverInfo> drivers;
  std::vector<Drawable> drawables;     // With the last size of each.
  std::vector<Uncaptured> uncaptured;  // Each name once, from records and kUncaptured arguments.

  const Function* unfinished_call = nullptr;  // The last one.
  std::optional<End> end;

  // A swap ends a frame, and drawing after the last swap makes one more.
  std::uint64_t frames() const { return swaps + (drew_after_last_swap ? 1 : 0); }

  void add(const Call& call);
  void add(const Record& record);
};

}  // namespace glreel::format
