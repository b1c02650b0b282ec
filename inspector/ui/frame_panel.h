#pragma once

#include "inspector/ui/caches/inspection.h"
#include "inspector/ui/textures.h"
#include "inspector/ui/viewport_handles.h"

namespace glreel::ui {

// The selected target's picture with its rectangles, and a line that says what the mouse is over.
class FramePanel {
 public:
  void draw(Inspection& inspection, Textures& textures);

  void fit() { is_fitted_ = true; }
  // About the centre of the panel.
  void zoom_by(double factor);
  void show_actual_size() { zoom_by(1 / placement_.zoom); }
  void toggle_overlay() { shows_overlay_ = !shows_overlay_; }

 private:
  void place(const Inspection& inspection);
  void zoom_about(ImVec2 point, double factor);
  void handle_mouse(Inspection& inspection, const report::Overlay& overlay);
  void draw_picture(Inspection& inspection, Textures& textures, const Texture* texture) const;
  void draw_footer(const Inspection& inspection, const Texture* texture, bool is_hovered);

  report::Box canvas_;
  report::Placement placement_;
  std::optional<analysis::Target> placed_target_;
  bool is_fitted_ = true;
  bool shows_overlay_ = true;
  std::optional<ViewportDrag> drag_;
};

}  // namespace glreel::ui
