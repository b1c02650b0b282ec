#pragma once

#include "inspector/ui/window.h"
#include "inspector/ui/workspace.h"

namespace glreel::ui {

// The keys that act on an open trace. help_panel.cpp lists them.
void handle_shortcut(const Input& input, Workspace& workspace);

}  // namespace glreel::ui
