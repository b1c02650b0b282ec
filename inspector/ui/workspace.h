#pragma once

#include "inspector/ui/caches/inspection.h"
#include "inspector/ui/calls_panel.h"
#include "inspector/ui/frame_panel.h"
#include "inspector/ui/textures.h"
#include "inspector/ui/widgets.h"

namespace glreel::ui {

enum class Dialog { kNone, kOpen, kExport, kSaveFrames, kHelp };
enum class Tab { kCalls, kState };

// An open trace, with what its panels remember between drawings.
struct Workspace {
  Inspection inspection;
  Textures textures;
  FramePanel frame_panel;
  CallsPanel calls_panel;
  LongList target_list;
  LongList viewport_list;
  int revealed_viewport = -1;
  Tab tab = Tab::kCalls;
  bool focuses_fix = false;  // The keyboard goes to the fix's first field at the next drawing.
  std::size_t next_finding = 0;
};

// Each of these fills the current Dear ImGui window. Those of a frame's contents need a frame.
Dialog draw_toolbar(Workspace& workspace);
void draw_targets_panel(Workspace& workspace);
void draw_viewports_panel(Workspace& workspace);
void draw_fix_panel(Workspace& workspace);
void draw_findings_panel(Workspace& workspace);
void draw_state_panel(Workspace& workspace);
void draw_timeline_panel(Inspection& inspection);

// What the findings panel would like, in a column of that width.
float findings_height(const Inspection& inspection, float width);
float targets_height(const Inspection& inspection);

}  // namespace glreel::ui
