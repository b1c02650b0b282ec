#include "interceptor/shim/windows/contexts.h"

#include "interceptor/shim/fact.h"
#include "interceptor/shim/lock.h"
#include "interceptor/shim/vector.h"
#include "interceptor/shim/windows/drawables.h"
#include "interceptor/shim/windows/system_library.h"

namespace glreel::shim::windows {
namespace {

struct WglContext {
  HGLRC handle;
  int pixel_format;
  std::uint64_t group;
  format::ContextCreated request;
  bool is_in_trace = false;
};

constinit Lock wgl_contexts_lock;
constinit LastingVector<WglContext> wgl_contexts;
constinit std::uint64_t last_group = 0;

WglContext* find_wgl_context(HGLRC handle) {
  for (WglContext& context : wgl_contexts) {
    if (context.handle == handle) return &context;
  }
  return nullptr;
}

HGLRC member_in_trace(std::uint64_t group) {
  for (const WglContext& context : wgl_contexts) {
    if (context.group == group && context.is_in_trace) return context.handle;
  }
  return nullptr;
}

void enter_trace(WglContext& context) {
  context_created(native_of(context.handle), native_of(member_in_trace(context.group)),
                  context.request);
  context.is_in_trace = true;
}

bool bind_wgl(Native context, Native draw, Native read) {
  const auto bind = extension<BOOL WINAPI(HDC, HDC, HGLRC)>("wglMakeContextCurrentARB");
  return bind != nullptr &&
         bind(device_of(draw), device_of(read), reinterpret_cast<HGLRC>(context.handle));
}

}  // namespace

constinit const WindowSystem kWgl{measure_drawable, bind_wgl};

void add_context(HGLRC context, HDC device, HGLRC share_with,
                 const format::ContextCreated& request) {
  const int pixel_format = GetPixelFormat(device);
  const Locked locked(wgl_contexts_lock);
  const WglContext* shared = find_wgl_context(share_with);
  wgl_contexts.push_back(
      {context, pixel_format, shared != nullptr ? shared->group : ++last_group, request});
}

void share_lists(HGLRC source, HGLRC destination) {
  wgl_contexts_lock.lock();
  const WglContext* from = find_wgl_context(source);
  WglContext* to = find_wgl_context(destination);
  const bool is_new = from != nullptr && to != nullptr && from->group != to->group;
  // GL allows this only while the destination has no object. The trace starts it again.
  const bool starts_again = is_new && to->is_in_trace && member_in_trace(from->group) != nullptr;
  if (is_new) to->group = from->group;
  if (starts_again) to->is_in_trace = false;
  wgl_contexts_lock.unlock();
  if (!starts_again) return;
  record_uncaptured("wglShareLists", "the state that its second context already had is missing");
  destroying_context(native_of(destination));
  if (wglGetCurrentContext() == destination) {
    note_current(destination, wglGetCurrentDC(), wglGetCurrentDC());
  }
}

void deleting_context(HGLRC handle) {
  wgl_contexts_lock.lock();
  if (const WglContext* context = find_wgl_context(handle); context && context->is_in_trace) {
    // The group's objects must not go with it while another member has yet to be made current.
    for (WglContext& other : wgl_contexts) {
      if (other.group != context->group || other.is_in_trace) continue;
      other.request.format = context->request.format;
      enter_trace(other);
    }
  }
  wgl_contexts.erase_if([&](const WglContext& context) { return context.handle == handle; });
  wgl_contexts_lock.unlock();
  destroying_context(native_of(handle));
}

void note_current(HGLRC handle, HDC draw, HDC read) {
  const KeptError kept;
  if (handle != nullptr) follow_current_driver();
  wgl_contexts_lock.lock();
  if (WglContext* context = find_wgl_context(handle); context != nullptr && !context->is_in_trace) {
    context->request.format = pixel_format_of(draw, context->pixel_format);
    enter_trace(*context);
  }
  wgl_contexts_lock.unlock();
  made_current(kWgl, native_of(handle), drawable_of(draw), drawable_of(read));
}

}  // namespace glreel::shim::windows
