#pragma once

#include <functional>
#include <map>
#include <utility>

#include "format/apitrace/window_sizes.h"
#include "format/trace_writer.h"

namespace glreel::format::apitrace {

// Turns window-system calls into records. Every drawable gets the pixel format that glretrace gives
// it, whatever the program chose: RGBA8 with depth and stencil.
class WindowSystem {
 public:
  using SizeOf = std::function<Size(std::uint64_t frame, Handle window)>;

  WindowSystem(TraceWriter& writer, SizeOf size_of)
      : writer_(writer), size_of_(std::move(size_of)) {}

  // The writer's thread must be `thread`.
  void apply(const WindowCall& call, ThreadId thread);
  ContextId context_of(ThreadId thread) { return threads_[thread].context; }

 private:
  struct Context {
    ContextCreated description;
    ContextId group = 0;  // The id of its first member.
    // wglShareLists comes after creation, so a context is written only when it is first needed.
    bool is_written = false;
  };
  struct ImportedDrawable {
    Drawable drawable;
    bool is_pbuffer = false;
  };
  struct Thread {
    Api bound_api = Api::kGles;
    ContextId context = 0;
    Handle draw = 0;
  };

  Context& create_context(const WindowCall& call, const Thread& thread);
  void write_context(Context& context);
  void destroy_context(Handle handle);
  void make_current(const WindowCall& call, Thread& thread);
  Drawable drawable_of(Handle handle);
  void swap(Handle handle);

  TraceWriter& writer_;
  SizeOf size_of_;
  std::map<Handle, Context> contexts_;
  std::map<ContextId, ContextId> written_member_;  // By group.
  std::map<Handle, ImportedDrawable> surfaces_;
  std::map<ThreadId, Thread> threads_;
  ContextId next_context_ = 1;
  DrawableId next_drawable_ = 1;
  PixelFormat chosen_format_;  // The last that the program asked for, which new drawables get.
};

}  // namespace glreel::format::apitrace
