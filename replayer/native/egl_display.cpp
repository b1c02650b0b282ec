#include "replayer/native/egl_display.h"

#include <fmt/core.h>

#include <climits>
#include <vector>

#include "format/error.h"

namespace glreel::native {
namespace {

bool lists(const char* extensions, std::string_view name) {
  return extensions != nullptr &&
         fmt::format(" {} ", extensions).find(fmt::format(" {} ", name)) != std::string::npos;
}

}  // namespace

EglDisplay::EglDisplay() {
  const char* platforms = egl_.query_string(EGL_NO_DISPLAY, EGL_EXTENSIONS);
  const auto get_platform_display = reinterpret_cast<PFNEGLGETPLATFORMDISPLAYEXTPROC>(
      egl_.get_proc_address("eglGetPlatformDisplayEXT"));
  if (lists(platforms, "EGL_MESA_platform_surfaceless") &&
      try_display(get_platform_display(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr))) {
    return;
  }
  // NVIDIA's driver has no surfaceless platform.
  if (lists(platforms, "EGL_EXT_platform_device")) {
    const auto query_devices =
        reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(egl_.get_proc_address("eglQueryDevicesEXT"));
    EGLDeviceEXT devices[8];
    EGLint count = 0;
    query_devices(std::size(devices), devices, &count);
    for (EGLDeviceEXT device : std::span(devices, count)) {
      if (try_display(get_platform_display(EGL_PLATFORM_DEVICE_EXT, device, nullptr))) return;
    }
  }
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
    Choice choice{config};
    for (const Wish& wish : wishes) {
      const int surplus = attribute(config, wish.attribute) - wish.value;
      cost += wish.weight * (surplus >= 0 ? surplus : -surplus * 16);
      if (surplus < 0 && wish.name) choice.lacks = fmt::format("{} {}", wish.value, wish.name);
    }
    if (format.samples > 1 && attribute(config, EGL_SAMPLES) < 2) choice.lacks = "multisampling";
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
