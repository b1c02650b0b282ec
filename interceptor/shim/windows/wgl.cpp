// The WGL hooks. gdi32's SwapBuffers comes here too, through wglSwapBuffers.

#include <cstring>

#include "interceptor/shim/context.h"
#include "interceptor/shim/context_request.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/unknown_functions.h"
#include "interceptor/shim/visible_features.h"
#include "interceptor/shim/windows/contexts.h"
#include "interceptor/shim/windows/drawables.h"
#include "interceptor/shim/windows/fonts.h"
#include "interceptor/shim/windows/system_library.h"

using namespace glreel::shim;
using namespace glreel::shim::windows;
namespace format = glreel::format;

namespace {

HGLRC note_wgl_context(const BusyScope& busy, HGLRC context, HDC device, HGLRC share = nullptr,
                       const int* attributes = nullptr) {
  if (!busy.is_nested() && context != nullptr) {
    add_context(context, device, share, requested_context(attributes));
  }
  return context;
}

template <typename Forward>
BOOL make_wgl_current(HDC draw, HDC read, HGLRC context, Forward forward) {
  const BusyScope busy;
  if (busy.is_nested()) return forward();
  if (context == nullptr) releasing_context(kWgl);
  if (!forward()) {
    // Unlike GLX, WGL releases the context that was current.
    const KeptError kept;
    if (wglGetCurrentContext() == nullptr) note_current({}, {}, {});
    return FALSE;
  }
  note_current(context, draw, read);
  return TRUE;
}

template <typename Forward>
BOOL use_font(HDC device, DWORD first, DWORD count, DWORD list, bool is_wide, Forward real) {
  const BusyScope busy;
  if (!real(device, first, count, list)) return FALSE;
  if (!busy.is_nested()) record_font_lists(device, first, count, list, is_wide);
  return TRUE;
}

Native swapped(HDC device) {
  const KeptError kept;
  return drawable_of(device);
}

// The functions of extensions, which only wglGetProcAddress gives out.

HGLRC WINAPI wglCreateContextAttribsARB(HDC device, HGLRC share, const int* attributes) {
  const BusyScope busy;
  constexpr int kMajorVersion = 0x2091;
  Vector<int> refused;
  if (!busy.is_nested() && is_over_version_cap(requested_context(attributes))) {
    ask_for_impossible_version(attributes, 0, kMajorVersion, refused);
    attributes = refused.begin();
  }
  HGLRC context = GLREEL_REAL(wglCreateContextAttribsARB)(device, share, attributes);
  return note_wgl_context(busy, context, device, share, attributes);
}

BOOL WINAPI wglMakeContextCurrentARB(HDC draw, HDC read, HGLRC context) {
  return make_wgl_current(draw, read, context, [&] {
    return GLREEL_REAL(wglMakeContextCurrentARB)(draw, read, context);
  });
}

BOOL WINAPI wglQueryPbufferARB(HANDLE pbuffer, int name, int* value) {
  return GLREEL_REAL(wglQueryPbufferARB)(pbuffer, name, value);
}

HDC WINAPI wglGetPbufferDCARB(HANDLE pbuffer) {
  constexpr int kWidth = 0x2034;
  constexpr int kHeight = 0x2035;
  const BusyScope busy;
  HDC device = GLREEL_REAL(wglGetPbufferDCARB)(pbuffer);
  Extent extent;
  if (device != nullptr && wglQueryPbufferARB(pbuffer, kWidth, &extent.width) &&
      wglQueryPbufferARB(pbuffer, kHeight, &extent.height)) {
    add_pbuffer(pbuffer, device, extent);
  }
  return device;
}

BOOL WINAPI wglDestroyPbufferARB(HANDLE pbuffer) {
  const BusyScope busy;
  destroying_surface(remove_pbuffer(pbuffer));
  return GLREEL_REAL(wglDestroyPbufferARB)(pbuffer);
}

BOOL WINAPI wglBindTexImageARB(HANDLE pbuffer, int buffer) {
  const BusyScope busy;
  record_uncaptured("wglBindTexImageARB", "the texture's pixels come from a pbuffer");
  return GLREEL_REAL(wglBindTexImageARB)(pbuffer, buffer);
}

const char* WINAPI wglGetExtensionsStringARB(HDC device) {
  const BusyScope busy;
  return visible_extensions(GLREEL_REAL(wglGetExtensionsStringARB)(device));
}

const char* WINAPI wglGetExtensionsStringEXT() {
  const BusyScope busy;
  return visible_extensions(GLREEL_REAL(wglGetExtensionsStringEXT)());
}

struct Hooked {
  const char* name;
  void* hook;
  Target* target;
};

#define GLREEL_HOOK(name) \
  { #name, reinterpret_cast < void*>(&(name)), &target_of < &(name)> }
const Hooked kExtensionHooks[] = {
    GLREEL_HOOK(wglCreateContextAttribsARB), GLREEL_HOOK(wglMakeContextCurrentARB),
    GLREEL_HOOK(wglQueryPbufferARB),         GLREEL_HOOK(wglGetPbufferDCARB),
    GLREEL_HOOK(wglDestroyPbufferARB),       GLREEL_HOOK(wglBindTexImageARB),
    GLREEL_HOOK(wglGetExtensionsStringARB),  GLREEL_HOOK(wglGetExtensionsStringEXT),
};

Hooked find_hook(const char* name) {
  for (const Hooked& hooked : kExtensionHooks) {
    if (std::strcmp(hooked.name, name) == 0) return hooked;
  }
  const format::Function* function = format::find_function(name);
  return function != nullptr
             ? Hooked{name, kWrappers[function->id], &system_gl_targets[function->id]}
             : Hooked{};
}

}  // namespace

extern "C" {

PROC WINAPI wglGetProcAddress(LPCSTR name) {
  const BusyScope busy;
  format::Entry entry = name != nullptr ? find_extension(name) : nullptr;
  if (entry != nullptr && !busy.is_nested()) {
    if (const Hooked hooked = find_hook(name); hooked.hook != nullptr) {
      hooked.target->next = hooked.target->driver = entry;
      entry = reinterpret_cast<format::Entry>(hooked.hook);
    } else {
      entry = watch_unknown_function(name, entry);
    }
  }
  return reinterpret_cast<PROC>(entry);
}

HGLRC WINAPI wglCreateContext(HDC device) {
  const BusyScope busy;
  return note_wgl_context(busy, GLREEL_REAL(wglCreateContext)(device), device);
}

HGLRC WINAPI wglCreateLayerContext(HDC device, int plane) {
  const BusyScope busy;
  return note_wgl_context(busy, GLREEL_REAL(wglCreateLayerContext)(device, plane), device);
}

BOOL WINAPI wglShareLists(HGLRC source, HGLRC destination) {
  const BusyScope busy;
  if (!GLREEL_REAL(wglShareLists)(source, destination)) return FALSE;
  if (!busy.is_nested()) share_lists(source, destination);
  return TRUE;
}

BOOL WINAPI wglDeleteContext(HGLRC context) {
  const BusyScope busy;
  if (!busy.is_nested()) deleting_context(context);
  const BOOL result = GLREEL_REAL(wglDeleteContext)(context);
  // Deleting the current context releases it.
  if (!busy.is_nested() && wglGetCurrentContext() == nullptr) note_current({}, {}, {});
  return result;
}

BOOL WINAPI wglMakeCurrent(HDC device, HGLRC context) {
  return make_wgl_current(device, device, context,
                          [&] { return GLREEL_REAL(wglMakeCurrent)(device, context); });
}

BOOL WINAPI wglSwapBuffers(HDC device) {
  const BusyScope busy;
  const Swapping swapping(busy, swapped(device));
  return GLREEL_REAL(wglSwapBuffers)(device);
}

BOOL WINAPI wglSwapLayerBuffers(HDC device, UINT planes) {
  const BusyScope busy;
  const Swapping swapping(busy, (planes & WGL_SWAP_MAIN_PLANE) != 0 ? swapped(device) : Native{});
  return GLREEL_REAL(wglSwapLayerBuffers)(device, planes);
}

DWORD WINAPI wglSwapMultipleBuffers(UINT count, const WGLSWAP* swaps) {
  const BusyScope busy;
  for (UINT i = 0; i < count; ++i) const Swapping swapping(busy, swapped(swaps[i].hdc));
  return GLREEL_REAL(wglSwapMultipleBuffers)(count, swaps);
}

BOOL WINAPI wglUseFontBitmapsA(HDC device, DWORD first, DWORD count, DWORD list) {
  return use_font(device, first, count, list, false, GLREEL_REAL(wglUseFontBitmapsA));
}

BOOL WINAPI wglUseFontBitmapsW(HDC device, DWORD first, DWORD count, DWORD list) {
  return use_font(device, first, count, list, true, GLREEL_REAL(wglUseFontBitmapsW));
}

}  // extern "C"
