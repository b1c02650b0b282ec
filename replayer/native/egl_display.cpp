#include "replayer/native/egl_display.h"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <vector>

#include "format/base/error.h"

namespace glreel::native {
namespace {

bool lists(const char* extensions, std::string_view name) {
  return extensions != nullptr &&
         fmt::format(" {} ", extensions).find(fmt::format(" {} ", name)) != std::string::npos;
}

std::vector<EGLDeviceEXT> all_devices(const Egl& egl) {
  if (!lists(egl.query_string(EGL_NO_DISPLAY, EGL_EXTENSIONS), "EGL_EXT_platform_device"))
    return {};
  const auto query_devices =
      reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(egl.get_proc_address("eglQueryDevicesEXT"));
  constexpr EGLint kMostDevices = 64;
  std::vector<EGLDeviceEXT> devices(kMostDevices);
  EGLint count = 0;
  query_devices(kMostDevices, devices.data(), &count);
  devices.resize(count);
  return devices;
}

}  // namespace

std::size_t EglDisplay::device_count() { return all_devices(Egl()).size(); }

EglDisplay::EglDisplay(std::optional<std::size_t> device) {
  const auto get_platform_display = reinterpret_cast<PFNEGLGETPLATFORMDISPLAYEXTPROC>(
      egl_.get_proc_address("eglGetPlatformDisplayEXT"));
  const auto try_device = [&](EGLDeviceEXT each) {
    return try_display(get_platform_display(EGL_PLATFORM_DEVICE_EXT, each, nullptr));
  };
  const std::vector<EGLDeviceEXT> devices = all_devices(egl_);
  if (device) {
    if (*device < devices.size() && try_device(devices[*device])) return;
    throw Error(failure(fmt::format("EGL cannot open GPU {}", *device)));
  }
  // The surfaceless platform picks a GPU as other programs would. But there, Mesa 26's llvmpipe
  // gives a multisampled pbuffer no colour buffer, so it is used only where there is a choice.
  if (devices.size() == 1 && try_device(devices[0])) return;
  if (lists(egl_.query_string(EGL_NO_DISPLAY, EGL_EXTENSIONS), "EGL_MESA_platform_surfaceless") &&
      try_display(get_platform_display(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr))) {
    return;
  }
  // NVIDIA's driver has no surfaceless platform.
  if (std::ranges::any_of(devices, try_device)) return;
  if (!try_display(egl_.get_display(EGL_DEFAULT_DISPLAY))) throw Error("EGL finds no driver");
}

bool EglDisplay::try_display(EGLDisplay display) {
  display_ = display;
  return display != EGL_NO_DISPLAY && egl_.initialize(display, nullptr, nullptr) == EGL_TRUE &&
         choose_config({}).config != nullptr;
}

bool EglDisplay::has_extension(std::string_view name) const {
  return lists(egl_.query_string(display_, EGL_EXTENSIONS), name);
}

int EglDisplay::attribute(EGLConfig config, EGLint name) const {
  EGLint value = 0;
  egl_.get_config_attrib(display_, config, name, &value);
  return value;
}

EglDisplay::Choice EglDisplay::choose_config(const format::PixelFormat& format) const {
  struct Wish {
    EGLint attribute;
    int value;
    int weight;  // How much a different value changes the picture.
    const char* name;
  };
  const Wish wishes[] = {{EGL_RED_SIZE, format.red_bits, 64, "colour bits"},
                         {EGL_GREEN_SIZE, format.green_bits, 64, "colour bits"},
                         {EGL_BLUE_SIZE, format.blue_bits, 64, "colour bits"},
                         {EGL_ALPHA_SIZE, format.alpha_bits, 16, "alpha bits"},
                         {EGL_SAMPLES, format.samples, 8, nullptr},
                         {EGL_STENCIL_SIZE, format.stencil_bits, 4, "stencil bits"},
                         {EGL_DEPTH_SIZE, format.depth_bits, 1, nullptr}};
  EGLint count = 0;
  egl_.get_configs(display_, nullptr, 0, &count);
  std::vector<EGLConfig> configs(count);
  egl_.get_configs(display_, configs.data(), count, &count);

  Choice best;
  int best_cost = INT_MAX;
  for (EGLConfig config : configs) {
    if ((attribute(config, EGL_SURFACE_TYPE) & EGL_PBUFFER_BIT) == 0) continue;
    const bool is_float =
        attribute(config, EGL_COLOR_COMPONENT_TYPE_EXT) == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT;
    int cost = is_float == format.floating_point ? 0 : 1 << 20;
    Choice choice{config, attribute(config, EGL_SAMPLES)};
    for (const Wish& wish : wishes) {
      const int surplus = attribute(config, wish.attribute) - wish.value;
      cost += wish.weight * (surplus >= 0 ? surplus : -surplus * 16);
      if (surplus < 0 && wish.name) choice.lacks = fmt::format("{} {}", wish.value, wish.name);
    }
    if (format.samples > 1 && attribute(config, EGL_SAMPLES) < 2) choice.lacks = "multisampling";
    if (format.depth_bits > 0 && attribute(config, EGL_DEPTH_SIZE) == 0) choice.lacks = "depth";
    if (format.floating_point && !is_float) choice.lacks = "floating-point colours";
    if (cost < best_cost) {
      best = choice;
      best_cost = cost;
    }
  }
  return best;
}

std::string EglDisplay::failure(const std::string& what) const {
  return fmt::format("{} (EGL error {:#x})", what, egl_.get_error());
}

}  // namespace glreel::native
