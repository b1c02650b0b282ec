#include "inspector/ui/shortcuts.h"

#include <GLFW/glfw3.h>

namespace glreel::ui {
namespace {

void handle_key(int key, Inspection& inspection) {
  const auto frame = static_cast<std::int64_t>(inspection.frame_number());
  switch (key) {
    case GLFW_KEY_LEFT: return inspection.go_to_frame(frame - 1);
    case GLFW_KEY_RIGHT: return inspection.go_to_frame(frame + 1);
    case GLFW_KEY_PAGE_UP: return inspection.go_to_frame(frame - 10);
    case GLFW_KEY_PAGE_DOWN: return inspection.go_to_frame(frame + 10);
    case GLFW_KEY_HOME: return inspection.go_to_frame(0);
    case GLFW_KEY_END: return inspection.go_to_frame(INT64_MAX);
    case GLFW_KEY_UP: return inspection.select_step(-1);
    case GLFW_KEY_DOWN: return inspection.select_step(1);
    case GLFW_KEY_ESCAPE:
      return inspection.call() ? inspection.select_call(std::nullopt)
                               : inspection.select_viewport(-1);
    default: break;
  }
}

// Each press shows the next of the three pairs.
View next_difference(const View& view) {
  if (view.minus == Source::kSoftware) return {Source::kNative, Source::kReference};
  if (view.minus && view.source == Source::kNative) return {Source::kSoftware, Source::kReference};
  return {Source::kNative, Source::kSoftware};
}

void handle_selection_character(unsigned character, Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  const auto viewports = static_cast<int>(inspection.frame()->viewports.size());
  const std::vector<analysis::Finding>& findings = inspection.frames().findings();
  if (character == 't') {
    inspection.select_target((inspection.target() + 1) % inspection.frame()->targets.size());
    workspace.target_list.reveal(inspection.target());
  } else if (character == 'v' && viewports > 0) {
    inspection.select_viewport((inspection.viewport() + 1) % viewports);
  } else if (character == 'V' && viewports > 0) {
    inspection.select_viewport((std::max(inspection.viewport(), 0) + viewports - 1) % viewports);
  } else if (character == 'n' && !findings.empty()) {
    inspection.select_call(findings[workspace.next_finding++ % findings.size()].seen_at);
  }
}

}  // namespace

void handle_shortcut(const Input& input, Workspace& workspace) {
  Inspection& inspection = workspace.inspection;
  handle_key(input.key, inspection);
  switch (input.character) {
    case ' ': return inspection.toggle_playing();
    case '[': return inspection.go_to_change(-1);
    case ']': return inspection.go_to_change(1);
    case '1': return inspection.set_view({Source::kNative});
    case '2': return inspection.set_view({Source::kSoftware});
    case '3': return inspection.set_view({Source::kReference});
    case '4': return inspection.set_view(next_difference(inspection.view()));
    case 'f': return workspace.frame_panel.fit();
    case '0': return workspace.frame_panel.show_actual_size();
    case '+':
    case '=': return workspace.frame_panel.zoom_by(1.5);
    case '-': return workspace.frame_panel.zoom_by(1 / 1.5);
    case 'o': return workspace.frame_panel.toggle_overlay();
    case 'u': return inspection.undo_edits();
    case 'e': workspace.focuses_fix = true; break;
    case 's': workspace.tab = Tab::kState; break;
    case '/': workspace.calls_panel.focus_search(); [[fallthrough]];
    case 'c': workspace.tab = Tab::kCalls; break;
    default:
      if (inspection.frame() != nullptr) handle_selection_character(input.character, workspace);
  }
}

}  // namespace glreel::ui
