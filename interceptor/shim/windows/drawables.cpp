#include "interceptor/shim/windows/drawables.h"

#include "interceptor/shim/lock.h"
#include "interceptor/shim/vector.h"
#include "interceptor/shim/windows/system_library.h"

namespace glreel::shim::windows {
namespace {

struct KnownDrawable {
  Native native;
  HDC device;
  HANDLE pbuffer = nullptr;
  Extent extent = {};  // Of a pbuffer.
};

constinit Lock drawables_lock;
constinit LastingVector<KnownDrawable> drawables;

KnownDrawable& entry_of(Native native) {
  for (KnownDrawable& known : drawables) {
    if (known.native == native) return known;
  }
  drawables.push_back({native, nullptr});
  return drawables[drawables.size() - 1];
}

KnownDrawable known_drawable(Native native) {
  const Locked locked(drawables_lock);
  return entry_of(native);
}

// WGL_ARB_pixel_format and the extensions that add to it. 0 where the driver does not know it.
int format_attribute(HDC device, int index, int name) {
  const auto ask =
      extension<BOOL WINAPI(HDC, int, int, UINT, const int*, int*)>("wglGetPixelFormatAttribivARB");
  int value = 0;
  return ask != nullptr && ask(device, index, 0, 1, &name, &value) ? value : 0;
}

}  // namespace

Native drawable_of(HDC device) {
  if (device == nullptr) return {};
  void* window = WindowFromDC(device);
  const Native native{nullptr,
                      reinterpret_cast<std::uintptr_t>(window != nullptr ? window : device)};
  const Locked locked(drawables_lock);
  entry_of(native).device = device;
  return native;
}

HDC device_of(Native drawable) { return known_drawable(drawable).device; }

void add_pbuffer(HANDLE pbuffer, HDC device, Extent extent) {
  const Native native = drawable_of(device);
  const Locked locked(drawables_lock);
  entry_of(native) = {native, device, pbuffer, extent};
}

Native remove_pbuffer(HANDLE pbuffer) {
  const Locked locked(drawables_lock);
  Native native;
  drawables.erase_if([&](const KnownDrawable& known) {
    if (known.pbuffer == pbuffer) native = known.native;
    return known.pbuffer == pbuffer;
  });
  return native;
}

std::optional<Extent> measure_drawable(const Surface& surface) {
  const KeptError kept;
  const KnownDrawable known = known_drawable(surface.native);
  if (known.pbuffer != nullptr) return known.extent;
  if (surface.native.handle != reinterpret_cast<std::uintptr_t>(known.device)) {
    RECT client{};
    if (!GetClientRect(reinterpret_cast<HWND>(surface.native.handle), &client)) return {};
    return Extent{client.right, client.bottom};
  }
  BITMAP bitmap{};
  if (GetObjectW(GetCurrentObject(known.device, OBJ_BITMAP), sizeof bitmap, &bitmap) == 0)
    return {};
  return Extent{bitmap.bmWidth, bitmap.bmHeight};
}

format::PixelFormat pixel_format_of(HDC device, int index) {
  enum : int {
    kDoubleBuffer = 0x2011,
    kPixelType = 0x2013,
    kRedBits = 0x2015,
    kGreenBits = 0x2017,
    kBlueBits = 0x2019,
    kAlphaBits = 0x201b,
    kAccumRedBits = 0x201e,
    kDepthBits = 0x2022,
    kStencilBits = 0x2023,
    kSamples = 0x2042,
    kSrgbCapable = 0x20a9,
    kTypeFloat = 0x21a0,
  };
  const auto ask = [&](int name) { return format_attribute(device, index, name); };
  if (ask(kRedBits) > 0) {
    return {ask(kRedBits),
            ask(kGreenBits),
            ask(kBlueBits),
            ask(kAlphaBits),
            ask(kDepthBits),
            ask(kStencilBits),
            ask(kAccumRedBits),
            ask(kSamples),
            ask(kDoubleBuffer) != 0,
            ask(kSrgbCapable) > 0,
            ask(kPixelType) == kTypeFloat};
  }
  PIXELFORMATDESCRIPTOR old{};
  if (DescribePixelFormat(device, index, sizeof old, &old) == 0) return {};
  return {old.cRedBits,
          old.cGreenBits,
          old.cBlueBits,
          old.cAlphaBits,
          old.cDepthBits,
          old.cStencilBits,
          old.cAccumRedBits,
          0,
          (old.dwFlags & PFD_DOUBLEBUFFER) != 0};
}

}  // namespace glreel::shim::windows
