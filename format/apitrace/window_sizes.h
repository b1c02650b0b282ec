#pragma once

#include <cstdint>
#include <map>

#include "format/apitrace/window_calls.h"

namespace glreel::format::apitrace {

struct Size {
  int width = 0;
  int height = 0;
  bool operator==(const Size&) const = default;
};

// apitrace does not record how large a window is. This infers it in a pass of its own, so that a
// frame can have its size from its start: a window is as large as the viewport that the tracer made
// up for it, and as all the viewports and blits that have drawn into it so far.
class WindowSizes {
 public:
  void observe(const RawCall& call);
  // The size to use in a frame; a default one for a window that nothing gives away.
  Size size_in(std::uint64_t frame, Handle window) const;

 private:
  struct Context {
    Size viewport;  // Its far corner.
    bool draws_to_window = true;
  };
  struct Thread {
    Handle context = 0;
    Handle window = 0;
  };

  void observe_gl(const RawCall& call, const Thread& thread);
  void grow(Handle window, Size size);

  std::uint64_t frame_ = 0;
  std::map<std::uint64_t, Thread> threads_;
  std::map<Handle, Context> contexts_;
  std::map<Handle, std::map<std::uint64_t, Size>> sizes_;  // By first frame.
};

}  // namespace glreel::format::apitrace
