#pragma once

// What the frame panel draws over the picture.

#include "inspector/report/overlay.h"
#include "inspector/ui/caches/inspection.h"
#include "inspector/ui/textures.h"

namespace glreel::ui {

report::OverlayStyle overlay_style(const report::Box& canvas);
// Under the picture: the parts of viewports that lie outside the target.
void draw_overhangs(const report::Overlay& overlay, const report::Box& canvas);
void draw_overlay(const report::Overlay& overlay, const report::Box& canvas, int selected);
// The replay's progress, or why there is no picture, or what is special about this one.
void draw_picture_notes(Inspection& inspection, const Texture* texture, const report::Box& canvas);

inline ImVec2 top_left(const report::Box& box) {
  return {static_cast<float>(box.x), static_cast<float>(box.y)};
}
inline ImVec2 bottom_right(const report::Box& box) {
  return {static_cast<float>(box.right()), static_cast<float>(box.y + box.height)};
}

}  // namespace glreel::ui
