#include "format/apitrace/window_system.h"

namespace glreel::format::apitrace {

void WindowSystem::apply(const WindowCall& call, ThreadId thread_id) {
  using Kind = WindowCall::Kind;
  Thread& thread = threads_[thread_id];
  switch (call.kind) {
    case Kind::kChooseFormat: chosen_format_ = call.request.format; break;
    case Kind::kCreateContext: create_context(call, thread); break;
    case Kind::kShareLists:
      if (contexts_.contains(call.context) && contexts_.contains(call.share_with)) {
        contexts_[call.context].group = contexts_[call.share_with].group;
        // It may have been current before, but WGL demands that it holds nothing yet.
        if (contexts_[call.context].is_written) {
          contexts_[call.context].description.context = next_context_++;
          contexts_[call.context].is_written = false;
        }
      }
      break;
    case Kind::kDestroyContext: destroy_context(call.context); break;
    case Kind::kBindApi: thread.bound_api = call.request.api; break;
    case Kind::kCreatePbuffer:
      surfaces_[call.draw] = {{next_drawable_++, call.width, call.height, chosen_format_},
                              /*is_pbuffer=*/true};
      break;
    case Kind::kDestroyDrawable:
      if (const auto surface = surfaces_.extract(call.draw)) {
        writer_.write(DrawableDestroyed{surface.mapped().drawable.id});
      }
      break;
    case Kind::kMakeCurrent: make_current(call, thread); break;
    case Kind::kSwap: swap(surfaces_.contains(call.draw) ? call.draw : thread.draw); break;
    case Kind::kNone:
    case Kind::kUncaptured: break;
  }
}

WindowSystem::Context& WindowSystem::create_context(const WindowCall& call, const Thread& thread) {
  Context context{call.request, next_context_};
  context.description.context = next_context_++;
  if (call.uses_bound_api) context.description.api = thread.bound_api;
  if (context.description.api == Api::kGles) context.description.profile = Profile::kCompatibility;
  const auto shared = contexts_.find(call.share_with);
  if (shared != contexts_.end()) context.group = shared->second.group;
  return contexts_[call.context] = context;
}

void WindowSystem::write_context(Context& context) {
  if (std::exchange(context.is_written, true)) return;
  context.description.share_with =
      std::exchange(written_member_[context.group], context.description.context);
  writer_.write(context.description);
}

void WindowSystem::destroy_context(Handle handle) {
  const auto node = contexts_.extract(handle);
  if (node.empty() || !node.mapped().is_written) return;
  // The others keep the group's objects alive.
  for (auto& [other_handle, other] : contexts_) {
    if (other.group == node.mapped().group) write_context(other);
  }
  writer_.write(ContextDestroyed{node.mapped().description.context});
}

void WindowSystem::make_current(const WindowCall& call, Thread& thread) {
  if (call.context == 0) {
    thread.context = 0;
    return writer_.write(MakeCurrent{});
  }
  // A trace that was trimmed may have lost the call that created it.
  const auto found = contexts_.find(call.context);
  Context& context = found != contexts_.end() ? found->second : create_context(call, thread);
  write_context(context);
  thread.context = context.description.context;
  thread.draw = call.draw;
  writer_.write(MakeCurrent{thread.context, drawable_of(call.draw), drawable_of(call.read)});
}

Drawable WindowSystem::drawable_of(Handle handle) {
  if (handle == 0) return {};
  ImportedDrawable& surface = surfaces_[handle];
  if (surface.drawable.id == 0)
    surface.drawable = {.id = next_drawable_++, .format = chosen_format_};
  if (!surface.is_pbuffer) {
    const Size size = size_of_(writer_.summary().swaps, handle);
    surface.drawable.width = size.width;
    surface.drawable.height = size.height;
  }
  return surface.drawable;
}

void WindowSystem::swap(Handle handle) {
  const Drawable swapped = drawable_of(handle);
  writer_.write(Swap{swapped.id, swapped.width, swapped.height});
  for (const auto& [each, surface] : surfaces_) {
    const Drawable before = surface.drawable;
    const Drawable now = drawable_of(each);
    if (now != before) writer_.write(DrawableResized{now.id, now.width, now.height});
  }
}

}  // namespace glreel::format::apitrace
