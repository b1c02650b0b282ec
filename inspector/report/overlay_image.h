#pragma once

#include <memory>

#include "inspector/report/overlay.h"
#include "replayer/image/image.h"

struct ImFont;
struct ImFontAtlas;

namespace glreel::report {

// Draws overlays into images, with no GL and no display.
class OverlayPainter {
 public:
  OverlayPainter();
  ~OverlayPainter();

  // The picture keeps its size. An empty one becomes a black one of the target's size.
  image::Image paint(image::Image picture, const analysis::Frame& frame,
                     std::uint32_t target) const;

 private:
  void write(image::Image& picture, const Label& label) const;

  std::unique_ptr<ImFontAtlas> atlas_;
  const ImFont* font_;
  unsigned char* coverage_ = nullptr;
  int atlas_width_ = 0;
  int atlas_height_ = 0;
};

}  // namespace glreel::report
