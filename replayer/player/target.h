#pragma once

// What the picture of a frame shows.

#include <cstdint>
#include <map>
#include <optional>
#include <string_view>

#include "format/trace_reader.h"

namespace glreel::player {

struct Target {
  enum class Kind {
    kAuto,
    kWindow,
    kFramebuffer,
    kOffScreen,  // The image that the frame reads back, or else the last that it draws to.
  };
  Kind kind = Kind::kAuto;
  std::uint32_t framebuffer = 0;  // The trace's name.
};

// From "window", "auto" or "framebuffer:N". Throws Error.
Target parse_target(std::string_view text);

// Settles kAuto: the window, unless the trace draws to framebuffer objects and never to a window. A
// clear of the window counts only once it is swapped. Throws Error for a framebuffer that the trace
// never draws to. Leaves the reader at its start.
Target resolve_target(const Target& target, format::TraceReader& reader);

// Follows which framebuffers a trace's calls use, by its own names.
class FramebufferUse {
 public:
  // Takes every call. Gives the framebuffer that it draws, clears or blits to, if it does.
  std::optional<std::uint32_t> observe(const format::Call& call, format::ContextId context);
  std::uint32_t read_binding(format::ContextId context) { return contexts_[context].read; }
  static bool is_clear(const format::Function& function);

 private:
  struct Bindings {
    std::uint32_t draw = 0;
    std::uint32_t read = 0;
    bool only_compiles = false;
  };
  std::map<format::ContextId, Bindings> contexts_;
};

}  // namespace glreel::player
