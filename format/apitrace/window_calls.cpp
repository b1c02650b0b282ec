#include "format/apitrace/window_calls.h"

#include <algorithm>
#include <map>
#include <string_view>

namespace glreel::format::apitrace {
namespace {

using Meaning = WindowCall::Kind;

constexpr int kAbsent = -1;
constexpr int kReturned = -2;

// Where a function has each thing: an argument's position, or kReturned.
struct Layout {
  Meaning kind;
  int context = kAbsent;
  int share_with = kAbsent;
  int draw = kAbsent;
  int read = kAbsent;
  int attributes = kAbsent;
};

constexpr Layout creates(int share_with, int attributes = kAbsent) {
  return {Meaning::kCreateContext, kReturned, share_with, kAbsent, kAbsent, attributes};
}
constexpr Layout binds(int context, int draw, int read) {
  return {Meaning::kMakeCurrent, context, kAbsent, draw, read};
}
constexpr Layout of_drawable(Meaning kind, int drawable, int attributes = kAbsent) {
  return {.kind = kind, .draw = drawable, .attributes = attributes};
}

const std::map<std::string_view, Layout> kLayouts = {
    {"glXChooseVisual", {.kind = Meaning::kChooseFormat, .attributes = 2}},
    {"glXChooseFBConfig", {.kind = Meaning::kChooseFormat, .attributes = 2}},
    {"glXChooseFBConfigSGIX", {.kind = Meaning::kChooseFormat, .attributes = 2}},
    {"eglChooseConfig", {.kind = Meaning::kChooseFormat, .attributes = 1}},
    {"wglChoosePixelFormatARB", {.kind = Meaning::kChooseFormat, .attributes = 1}},
    {"glXCreateContext", creates(2)},
    {"glXCreateNewContext", creates(3)},
    {"glXCreateContextWithConfigSGIX", creates(3)},
    {"glXCreateContextAttribsARB", creates(2, 4)},
    {"eglCreateContext", creates(2, 3)},
    {"wglCreateContext", creates(kAbsent)},
    {"wglCreateLayerContext", creates(kAbsent)},
    {"wglCreateContextAttribsARB", creates(1, 2)},
    {"wglShareLists", {Meaning::kShareLists, 1, 0}},
    {"glXDestroyContext", {Meaning::kDestroyContext, 1}},
    {"eglDestroyContext", {Meaning::kDestroyContext, 1}},
    {"wglDeleteContext", {Meaning::kDestroyContext, 0}},
    {"eglBindAPI", {Meaning::kBindApi}},
    {"glXMakeCurrent", binds(2, 1, 1)},
    {"glXMakeContextCurrent", binds(3, 1, 2)},
    {"glXMakeCurrentReadSGI", binds(3, 1, 2)},
    {"eglMakeCurrent", binds(3, 1, 2)},
    {"eglReleaseThread", binds(kAbsent, kAbsent, kAbsent)},
    {"wglMakeCurrent", binds(1, 0, 0)},
    {"wglMakeContextCurrentARB", binds(2, 0, 1)},
    {"wglMakeContextCurrentEXT", binds(2, 0, 1)},
    {"glXCreatePbuffer", of_drawable(Meaning::kCreatePbuffer, kReturned, 2)},
    {"eglCreatePbufferSurface", of_drawable(Meaning::kCreatePbuffer, kReturned, 2)},
    {"glXDestroyPbuffer", of_drawable(Meaning::kDestroyDrawable, 1)},
    {"glXDestroyWindow", of_drawable(Meaning::kDestroyDrawable, 1)},
    {"eglDestroySurface", of_drawable(Meaning::kDestroyDrawable, 1)},
    {"glXSwapBuffers", of_drawable(Meaning::kSwap, 1)},
    {"glXSwapBuffersMscOML", of_drawable(Meaning::kSwap, 1)},
    {"eglSwapBuffers", of_drawable(Meaning::kSwap, 1)},
    {"eglSwapBuffersWithDamageEXT", of_drawable(Meaning::kSwap, 1)},
    {"eglSwapBuffersWithDamageKHR", of_drawable(Meaning::kSwap, 1)},
    {"wglSwapBuffers", of_drawable(Meaning::kSwap, 0)},
    {"wglSwapLayerBuffers", of_drawable(Meaning::kSwap, 0)},
    {"wglSwapMultipleBuffers", {Meaning::kSwap}},
    {"glFrameTerminatorGREMEDY", {Meaning::kSwap}},
    {"glXUseXFont", {Meaning::kUncaptured}},
    {"glXCopyContext", {Meaning::kUncaptured}},
    {"wglCopyContext", {Meaning::kUncaptured}},
    {"eglBindTexImage", {Meaning::kUncaptured}},
    {"wglBindTexImageARB", {Meaning::kUncaptured}},
    {"CGLSetCurrentContext", {Meaning::kUncaptured}},
};

// GLX and WGL share their numbers, but for the pbuffer's.
enum Attribute {
  kMajorVersion = 0x2091,
  kMinorVersion = 0x2092,
  kContextFlags = 0x2094,
  kProfileMask = 0x9126,
  kGlxPbufferHeight = 0x8040,
  kGlxPbufferWidth = 0x8041,
  kGlxSamples = 100001,
  kWglSamples = 0x2042,
  kEglSamples = 0x3031,
  kEglHeight = 0x3056,
  kEglWidth = 0x3057,
  kEglMajorVersion = 0x3098,
  kEglMinorVersion = 0x30fb,
  kEglContextFlags = 0x30fc,
  kEglProfileMask = 0x30fd,
  kEglForwardCompatible = 0x31b1,
};
constexpr int kEglOpenGlApi = 0x30a2;
constexpr int kForwardCompatibleBit = 2;
constexpr int kCoreProfileBit = 1;
constexpr int kEsProfileBit = 4;

void read_attributes(const RawCall& raw, const RawValue& list, WindowCall& call) {
  std::vector<std::int64_t> items;
  raw.for_each_item(list, [&](const RawValue& item) { items.push_back(item.as_integer()); });
  ContextCreated& request = call.request;
  if (call.kind == Meaning::kChooseFormat) {
    // Some of glXChooseVisual's attributes have no value, so the list is not read in pairs.
    for (std::size_t i = 0; i + 1 < items.size(); ++i) {
      if (items[i] != kGlxSamples && items[i] != kWglSamples && items[i] != kEglSamples) continue;
      request.format.samples = static_cast<int>(std::clamp<std::int64_t>(items[i + 1], 0, 32));
    }
    return;
  }
  std::int64_t profile = kCoreProfileBit;
  for (std::size_t i = 0; i + 1 < items.size(); i += 2) {
    const auto value = static_cast<int>(std::clamp<std::int64_t>(items[i + 1], 0, 65535));
    switch (items[i]) {
      case kMajorVersion:
      case kEglMajorVersion: request.major = std::min(value, 99); break;
      case kMinorVersion:
      case kEglMinorVersion: request.minor = std::min(value, 99); break;
      case kContextFlags:
      case kEglContextFlags:
        request.forward_compatible = (value & kForwardCompatibleBit) != 0;
        break;
      case kEglForwardCompatible: request.forward_compatible = value != 0; break;
      case kProfileMask:
      case kEglProfileMask: profile = value; break;
      case kGlxPbufferWidth:
      case kEglWidth: call.width = value; break;
      case kGlxPbufferHeight:
      case kEglHeight: call.height = value; break;
      default: break;
    }
  }
  if ((profile & kEsProfileBit) != 0) request.api = Api::kGles;
  // Profiles begin with GL 3.2.
  if ((profile & kCoreProfileBit) != 0 && request.major * 100 + request.minor >= 302) {
    request.profile = Profile::kCore;
  }
}

}  // namespace

WindowCall interpret(const RawCall& raw) {
  const std::string_view name = raw.function->name;
  const bool is_gl = raw.function->known != nullptr && !name.ends_with("GREMEDY");
  const auto found = is_gl ? kLayouts.end() : kLayouts.find(name);
  if (found == kLayouts.end()) return {};
  const Layout& layout = found->second;
  // A program that was killed is most often inside its swap, with the frame drawn.
  if (raw.is_incomplete && layout.kind != Meaning::kSwap) return {};
  // A swap that failed still ends the frame, and CGL's zero is success.
  const RawValue& result = raw.result();
  const bool has_failed = result.kind != RawValue::Kind::kAbsent &&
                          result.kind != RawValue::Kind::kArray && result.integer == 0;
  if (has_failed && layout.kind != Meaning::kSwap && !name.starts_with("CGL")) return {};

  const auto handle = [&](int place) -> Handle {
    if (place == kAbsent) return 0;
    return place == kReturned ? raw.result().as_integer() : raw.integer(place);
  };
  WindowCall call{layout.kind, handle(layout.context), handle(layout.share_with),
                  handle(layout.draw), handle(layout.read)};
  call.uses_bound_api = name.starts_with("egl");
  if (layout.attributes != kAbsent) read_attributes(raw, raw.argument(layout.attributes), call);
  if (layout.kind == Meaning::kBindApi && raw.integer(0) != kEglOpenGlApi) {
    call.request.api = Api::kGles;
  }
  return call;
}

}  // namespace glreel::format::apitrace
