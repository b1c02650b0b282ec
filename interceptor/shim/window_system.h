#pragma once

// Contexts, drawables and frames. The hooks of each window system report here, and get the same
// records out of it. Each of these functions expects the calling thread to be busy.

#include <atomic>
#include <cstdint>
#include <optional>

#include "format/records.h"
#include "interceptor/shim/thread.h"

namespace glreel::shim {

// A window system's name for a context or a drawable. A `handle` of 0 is none.
struct Native {
  void* display = nullptr;
  std::uintptr_t handle = 0;

  bool operator==(const Native&) const = default;
};

struct Extent {
  int width = 0;
  int height = 0;

  bool operator==(const Extent&) const = default;
};

struct Surface;

// What the shim asks of a window system.
struct WindowSystem {
  // Nothing if the drawable is gone.
  std::optional<Extent> (*measure)(const Surface& surface);
  // Makes `context` current on these drawables, unrecorded.
  bool (*bind)(Native context, Native draw, Native read);
  // Where the GL calls of its contexts go.
  Target* gl_targets = system_gl_targets;
};

struct SurfaceTraits {
  std::optional<format::PixelFormat> format;  // Else that of the first context to use it.
  std::uintptr_t window = 0;                  // For WindowSystem::measure.
  // Whether the shim would hear of the end of its display. If not, it is not touched at exit.
  bool watched = false;
};

// A drawable.
struct Surface {
  Native native;
  const WindowSystem* system = nullptr;
  SurfaceTraits traits;
  format::DrawableId id = 0;  // 0 until the trace first mentions it.
  Extent extent;
  int users = 0;
  bool destroyed = false;  // It lasts while it has users.

  std::atomic<bool> may_have_resized = true;
  std::atomic<bool> drawn_since_swap = false;
};

// Starts the recording if this is the process's first context. The ids in `created` are ignored.
void context_created(Native context, Native share_with, format::ContextCreated created);
// Before the driver's call.
void destroying_context(Native context);

// A window needs no such announcement.
void surface_created(const WindowSystem& system, Native surface, const SurfaceTraits& traits);
// Before the driver's call.
void destroying_surface(Native surface);
// Before the driver's call. Destroys all of the display's contexts and drawables.
void closing_display(void* display);

// The thread's context is gone without having been released, if it is one of this display's.
void abandon_context_of(void* display);

// Before a call that releases the thread's context, if that is one of `system`'s.
void releasing_context(const WindowSystem& system);
// After the driver's call has succeeded.
void made_current(const WindowSystem& system, Native context, Native draw, Native read);

// Before a call by which the program can wait for the thread's context, now or through a fence. A
// trace has no such call, so it gets a glFinish: what the program does after its wait then finds
// the same work done.
void waiting_for_context();

// A window's buffers do not change size when the window does. Mesa looks at the window when a
// context comes to it from another drawable, and at the first drawing after a swap or a flush of
// the front buffer. The shim calls this at the same points.
void update_extent(Surface& surface);

// Lives for the length of the driver's call. Records the swap before it, and ends the process after
// it if that was the last frame wanted.
class Swapping {
 public:
  Swapping(const BusyScope& busy, Native surface);
  ~Swapping();
  Swapping(const Swapping&) = delete;
  Swapping& operator=(const Swapping&) = delete;

 private:
  bool nested_;
};

// In the child of a fork.
void forget_window_system();

}  // namespace glreel::shim
