#include "interceptor/shim/window_system.h"

#include <cstdlib>
#include <new>
#include <utility>

#include "interceptor/shim/added_calls.h"
#include "interceptor/shim/buffers/buffer_reading.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/recording.h"
#include "interceptor/shim/reference_image.h"
#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

using spool::Kind;

// Guards the two tables. Never held while calling the window system, which has locks of its own.
constinit Lock tables_lock;
constinit LastingVector<Context*> contexts;
constinit LastingVector<Surface*> surfaces;
constinit format::ContextId last_context_id = 0;
constinit format::DrawableId last_drawable_id = 0;
[[gnu::tls_model("initial-exec")]] constinit thread_local bool thread_is_watched = false;

template <typename T>
T& add_to(LastingVector<T*>& table, Native native) {
  void* memory = std::malloc(sizeof(T));
  if (memory == nullptr) std::abort();
  T* object = new (memory) T;
  object->native = native;
  table.push_back(object);
  return *object;
}

template <typename T>
void remove_from(LastingVector<T*>& table, T* object) {
  table.erase_if([&](const T* other) { return other == object; });
  object->~T();
  std::free(object);
}

// The newest, since a handle can be used again once its object is gone.
template <typename T>
T* find_in(const LastingVector<T*>& table, Native native) {
  for (std::size_t i = table.size(); i-- > 0;) {
    if (table[i]->native == native) return table[i];
  }
  return nullptr;
}

// Contexts of a GLX share group may belong to different connections to the display. Only a handle
// that is no address, as ANGLE's are, needs its display to tell it apart.
bool is_same_context(Native a, Native b) {
  constexpr std::uintptr_t kLowestAddress = 64 << 10;
  return a.handle == b.handle && (a.display == b.display || a.handle >= kLowestAddress);
}

Context* find_context(Native native) {
  for (std::size_t i = contexts.size(); i-- > 0;) {
    if (is_same_context(contexts[i]->native, native)) return contexts[i];
  }
  return nullptr;
}

Context& add_context(Native native, const Context* shared, format::ContextCreated created) {
  Context& context = add_to(contexts, native);
  context.id = created.context = ++last_context_id;
  context.share_group = shared != nullptr ? shared->share_group : context.id;
  context.format = created.format;
  created.share_with = shared != nullptr ? shared->id : 0;
  Fact(Kind::kContextCreated).add(created).record();
  return context;
}

void drop_if_unused(Context* context) {
  if (!context->destroyed || context->current) return;
  Fact(Kind::kContextDestroyed).add(format::ContextDestroyed{context->id}).record();
  const format::ContextId group = context->share_group;
  remove_from(contexts, context);
  const auto shares = [&](const Context* other) { return other->share_group == group; };
  if (std::none_of(contexts.begin(), contexts.end(), shares)) drop_buffers(group);
}

void drop_if_unused(Surface* surface) {
  if (!surface->destroyed || surface->users > 0) return;
  if (surface->id != 0) {
    Fact(Kind::kDrawableDestroyed).add(format::DrawableDestroyed{surface->id}).record();
  }
  remove_from(surfaces, surface);
}

template <typename T, typename Predicate>
void destroy_where(LastingVector<T*>& table, Predicate predicate) {
  for (std::size_t i = table.size(); i-- > 0;) {
    if (!predicate(table[i]->native)) continue;
    table[i]->destroyed = true;
    drop_if_unused(table[i]);
  }
}

Surface* use_surface(const WindowSystem& system, Native native, const Context& context) {
  if (native.handle == 0) return nullptr;
  Surface* surface = find_in(surfaces, native);
  if (surface == nullptr) {
    surface = &add_to(surfaces, native);
    surface->system = &system;
    surface->traits = {.window = native.handle, .watched = true};
  }
  if (!surface->traits.format) surface->traits.format = context.format;
  ++surface->users;
  return surface;
}

void release_surface(Surface* surface) {
  if (surface == nullptr) return;
  --surface->users;
  drop_if_unused(surface);
}

format::Drawable describe_surface(Surface* surface) {
  if (surface == nullptr) return {};
  if (surface->id == 0) surface->id = ++last_drawable_id;
  return {surface->id, surface->extent.width, surface->extent.height, *surface->traits.format};
}

// Drawing after the last swap makes one more frame, and this is the last chance to see it.
void record_unswapped_frame() {
  Context* context = this_thread.context;
  if (context == nullptr || context->draw == nullptr || platform::is_exiting()) return;
  Surface& surface = *context->draw;
  if (!surface.drawn_since_swap || wanted_image() == Wanted::kNo || surface.destroyed) return;
  {
    // Another thread that has it current may be in the middle of a frame.
    const Locked locked(tables_lock);
    if (surface.users > (context->read == &surface ? 2 : 1)) return;
  }
  surface.drawn_since_swap = false;
  // Reading from a window that is gone would be an error of the window system's.
  if (surface.system->measure(surface) == surface.extent) record_reference_image(*context, surface);
}

void on_thread_exit() {
  if (this_thread.busy) return;
  const BusyScope busy;
  const Context* context = this_thread.context;
  if (context != nullptr && context->draw != nullptr && context->draw->traits.watched) {
    record_unswapped_frame();
  }
  spool_writer.retire_thread();
}

Context* context_for(Native native) {
  if (native.handle == 0) return nullptr;
  if (Context* known = find_context(native)) return known;
  record_uncaptured("context creation",
                    "a context was made before a fork, or in a way that glreel does not see");
  return &add_context(native, nullptr, {});
}

}  // namespace

void context_created(Native context, Native share_with, format::ContextCreated created) {
  start_recording();
  const Locked locked(tables_lock);
  add_context(context, share_with.handle != 0 ? find_context(share_with) : nullptr, created);
}

void destroying_context(Native context) {
  const auto is_it = [&](Native other) { return is_same_context(other, context); };
  if (this_thread.context != nullptr && is_it(this_thread.context->native)) {
    record_unswapped_frame();
  }
  const Locked locked(tables_lock);
  destroy_where(contexts, is_it);
}

void surface_created(const WindowSystem& system, Native surface, const SurfaceTraits& traits) {
  const Locked locked(tables_lock);
  Surface& added = add_to(surfaces, surface);
  added.system = &system;
  added.traits = traits;
}

void destroying_surface(Native surface) {
  const Context* context = this_thread.context;
  if (context != nullptr && context->draw != nullptr && context->draw->native == surface) {
    record_unswapped_frame();
  }
  const Locked locked(tables_lock);
  destroy_where(surfaces, [&](Native other) { return other == surface; });
}

void closing_display(void* display) {
  if (this_thread.context != nullptr && this_thread.context->native.display == display) {
    record_unswapped_frame();
  }
  const auto belongs = [&](Native native) { return native.display == display; };
  const Locked locked(tables_lock);
  destroy_where(contexts, belongs);
  destroy_where(surfaces, belongs);
}

void abandon_context_of(void* display) {
  const Context* context = this_thread.context;
  if (context != nullptr && context->native.display == display) {
    made_current(*context->system, {}, {}, {});
  }
}

void releasing_context(const WindowSystem& system) {
  const Context* context = this_thread.context;
  if (context != nullptr && context->system == &system) record_unswapped_frame();
}

void made_current(const WindowSystem& system, Native context, Native draw, Native read) {
  Context* const previous = this_thread.context;
  if (context.handle == 0 && (previous == nullptr || previous->system != &system)) return;
  start_recording();
  spool_writer.enrol_thread();
  if (!std::exchange(thread_is_watched, true)) platform::at_thread_exit(on_thread_exit);
  if (previous != nullptr && previous->system->gl_targets != system.gl_targets) {
    record_uncaptured("two GL libraries on one thread",
                      "each had a context current, and all GL calls went to the later one");
  }
  Surface* const old_draw = previous != nullptr ? previous->draw : nullptr;
  Surface* const old_read = previous != nullptr ? previous->read : nullptr;

  tables_lock.lock();
  Context* const next = context_for(context);
  Surface* const new_draw = next != nullptr ? use_surface(system, draw, *next) : nullptr;
  Surface* const new_read = next != nullptr ? use_surface(system, read, *next) : nullptr;
  tables_lock.unlock();

  const bool moved =
      new_draw != nullptr && (new_draw->id == 0 || new_draw->id != next->last_drawable);
  for (Surface* surface : {new_draw, new_read != new_draw ? new_read : nullptr}) {
    if (surface != nullptr && (moved || surface->may_have_resized)) update_extent(*surface);
  }

  tables_lock.lock();
  const format::MakeCurrent record{next != nullptr ? next->id : 0, describe_surface(new_draw),
                                   describe_surface(new_read)};
  Fact(Kind::kMakeCurrent).add(record).record();
  this_thread.context = next;
  this_thread.gl_targets = next != nullptr ? system.gl_targets : system_gl_targets;
  if (next != nullptr) {
    next->current = true;
    next->system = &system;
    next->last_drawable = record.draw.id;
    next->draw = new_draw;
    next->read = new_read;
  }
  if (previous != nullptr && previous != next) {
    previous->current = false;
    drop_if_unused(previous);
  }
  release_surface(old_draw);
  release_surface(old_read);
  tables_lock.unlock();

  if (next != nullptr && !std::exchange(next->described, true)) {
    describe_driver(*next);
  }
}

void waiting_for_context() {
  Context* const context = this_thread.context;
  if (context == nullptr || context->inside_begin) return;
  fetch_gl_writes(*context);
  record_added_call(*context, format::id::glFinish);
}

void update_extent(Surface& surface) {
  surface.may_have_resized = false;
  if (surface.destroyed) return;
  const std::optional<Extent> extent = surface.system->measure(surface);
  if (!extent || *extent == surface.extent) return;
  surface.extent = *extent;
  if (surface.id == 0) return;
  const format::DrawableResized resized{surface.id, extent->width, extent->height};
  Fact(Kind::kDrawableResized).add(resized).record();
}

Swapping::Swapping(const BusyScope& busy, Native native) : nested_(busy.is_nested()) {
  if (nested_) return;
  tables_lock.lock();
  Surface* const surface = find_in(surfaces, native);
  // Nothing can have been drawn on a drawable that was never current.
  const bool known = surface != nullptr && surface->id != 0;
  if (known) ++surface->users;
  tables_lock.unlock();
  if (!known) return;

  if (surface->may_have_resized && !surface->drawn_since_swap) update_extent(*surface);
  if (Context* context = this_thread.context) {
    context->arrays.distrust_memory();
    fetch_gl_writes(*context);
    if (wanted_image() != Wanted::kNo) record_reference_image(*context, *surface);
  }
  end_frame(surface->id, surface->extent.width, surface->extent.height);
  surface->may_have_resized = true;
  surface->drawn_since_swap = false;
  const Locked locked(tables_lock);
  release_surface(surface);
}

Swapping::~Swapping() {
  if (!nested_) stop_at_frame_limit();
}

void forget_window_system() {
  tables_lock.unlock();
  contexts.clear();
  surfaces.clear();
  last_context_id = 0;
  last_drawable_id = 0;
  this_thread.context = nullptr;
}

}  // namespace glreel::shim
