#include "format/record_text.h"

#include <fmt/core.h>

#include <cstring>

#include "format/registry/enum_names.h"

namespace glreel::format {

std::string enum_text(std::uint32_t value) {
  const char* name = enum_name(value);
  return name != nullptr ? name : fmt::format("{:#x}", value);
}

std::string version_text(const ContextCreated& context) {
  const bool is_es = context.api == Api::kGles;
  return fmt::format("OpenGL {}{}.{}{}", is_es ? "ES " : "", context.major, context.minor,
                     !is_es && context.profile == Profile::kCore ? " core" : "");
}

std::string pixel_format_text(const PixelFormat& format) {
  std::string text =
      fmt::format("RGBA {}/{}/{}/{}, depth {}, stencil {}", format.red_bits, format.green_bits,
                  format.blue_bits, format.alpha_bits, format.depth_bits, format.stencil_bits);
  if (format.samples > 1) text += fmt::format(", {} samples", format.samples);
  if (format.floating_point) text += ", floating point";
  if (format.srgb) text += ", sRGB";
  if (!format.double_buffered) text += ", single-buffered";
  return text;
}

std::string ending_text(const End& end) {
  switch (end.reason) {
    case EndReason::kExited:
      if (end.status < 0) return "the program ended";
      return fmt::format("the program exited with status {}", end.status);
    case EndReason::kSignalled:
      return fmt::format("the program died of signal {} ({})", end.status, strsignal(end.status));
    case EndReason::kFrameLimit: return "the recorder stopped the program at its frame limit";
    case EndReason::kDataLost: break;
  }
  return "recording stopped before the program did";
}

}  // namespace glreel::format
