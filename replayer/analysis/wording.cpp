#include "replayer/analysis/wording.h"

#include <fmt/core.h>

namespace glreel::analysis {

std::string size_text(const Rect& rect) {
  return fmt::format("{:.7g}x{:.7g}", rect.width, rect.height);
}

std::string rect_text(const Rect& rect) {
  return fmt::format("{} at ({:.7g}, {:.7g})", size_text(rect), rect.x, rect.y);
}

std::string target_name(const Target& target) {
  if (target.is_window()) {
    return target.drawable > 1 ? fmt::format("window {}", target.drawable) : "window";
  }
  std::string name = fmt::format("framebuffer {}", target.framebuffer);
  return target.context > 1 ? fmt::format("{} of context {}", name, target.context) : name;
}

std::string image_name(const Target& target) {
  if (target.texture == 0 && target.renderbuffer == 0) return "";
  std::string name = target.color_attachment < 0 ? "depth " : "";
  name += target.texture != 0 ? fmt::format("texture {}", target.texture)
                              : fmt::format("renderbuffer {}", target.renderbuffer);
  if (target.level != 0) name += fmt::format(", level {}", target.level);
  if (target.layer != 0) name += fmt::format(", layer {}", target.layer);
  return name;
}

std::string target_phrase(const Target& target) {
  return fmt::format("the {} {}", size_text(target.bounds()), target_name(target));
}

std::string set_by_text(const SetBy& set_by) {
  return set_by ? fmt::format("call {}", *set_by) : "initial";
}

std::string plural(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace glreel::analysis
