#include "inspector/ui/inspector.h"

#include <GLFW/glfw3.h>
#include <fmt/core.h>
#include <sys/stat.h>

#include <utility>

#include "format/base/file.h"
#include "format/call_text.h"
#include "inspector/report/overlay_image.h"
#include "inspector/ui/dialogs.h"
#include "inspector/ui/layout.h"
#include "inspector/ui/shortcuts.h"
#include "replayer/analysis/wording.h"
#include "replayer/image/png.h"

namespace glreel::ui {
namespace {

bool is_one_file(const std::string& a, const std::string& b) {
  struct stat first {};
  struct stat second {};
  return stat(a.c_str(), &first) == 0 && stat(b.c_str(), &second) == 0 &&
         first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

class Inspector {
 public:
  explicit Inspector(const InspectorOptions& options)
      : options_(options), window_(options.width, options.height, options.scale) {
    if (!options.path.empty()) open(options.path, options.frame);
  }

  void run() {
    const bool takes_screenshot = !options_.screenshot.empty();
    // Drawing asks for what is in sight, so only a second drawing with nothing to wait for is
    // final.
    int settled = 0;
    while (window_.wait(timeout(takes_screenshot && settled > 0))) {
      const bool is_final = takes_screenshot && settled >= 2;
      draw(window_.begin_drawing());
      const image::Image drawn = window_.end_drawing(is_final);
      if (takes_screenshot && !failure_.empty()) throw Error(failure_);
      if (is_final) return image::write_png(options_.screenshot, drawn);
      const bool was_busy = std::exchange(is_busy_, is_busy());
      settled = is_busy_ || was_busy || is_analysing() ? 0 : settled + 1;
      needs_drawing_ = was_busy && !is_busy_;
      window_.set_title(title());
    }
  }

 private:
  std::optional<std::chrono::milliseconds> timeout(bool is_urgent) const {
    if (is_urgent || needs_drawing_) return std::chrono::milliseconds(1);
    if (workspace_ && workspace_->inspection.is_playing() && !is_busy_)
      return Inspection::kFrameTime / 3;
    return std::nullopt;
  }

  bool is_busy() const {
    return workspace_ &&
           (workspace_->inspection.is_busy() || workspace_->calls_panel.is_searching());
  }

  bool is_analysing() const { return workspace_ && workspace_->inspection.frames().is_running(); }

  void open(const std::string& path, std::optional<std::uint64_t> frame = {}) {
    format::File::open(path);  // A slip in the name should not cost the trace that is open.
    workspace_.reset();
    failure_.clear();
    // NOLINTNEXTLINE(modernize-make-unique): Clang 14 cannot make an aggregate that way.
    workspace_.reset(new Workspace{{path, frame, options_.source, Window::wake}});
  }

  void export_picture(const std::string& path) {
    Inspection& inspection = workspace_->inspection;
    const Texture* texture = inspection.frame() != nullptr
                                 ? workspace_->textures.of_target(inspection, inspection.target())
                                 : nullptr;
    if (texture == nullptr || texture->image.empty())
      throw Error("There is no picture to export yet.");
    if (is_one_file(path, inspection.path()))
      throw Error("That is the trace itself. Choose another name.");
    image::write_png(path, report::OverlayPainter().paint(texture->image, *inspection.frame(),
                                                          inspection.target()));
  }

  void show(Dialog dialog) {
    if (dialog == Dialog::kOpen || dialog == Dialog::kHelp) dialogs_.show(dialog);
    if (dialog == Dialog::kSaveFrames && workspace_)
      dialogs_.ask_for_frames(workspace_->inspection);
    if (dialog == Dialog::kExport && workspace_) {
      dialogs_.show(dialog, image::frame_path(".", workspace_->inspection.frame_number()));
    }
  }

  void handle(const Input& input) {
    if (!input.dropped_file.empty()) open(input.dropped_file);
    if (input.control && input.key == GLFW_KEY_Q) window_.close();
    if (dialogs_.is_showing()) {
      if (input.key == GLFW_KEY_ESCAPE || input.key == GLFW_KEY_F1) dialogs_.dismiss();
    } else if (input.control) {
      show(input.key == GLFW_KEY_O   ? Dialog::kOpen
           : input.key == GLFW_KEY_S ? Dialog::kExport
           : input.key == GLFW_KEY_T ? Dialog::kSaveFrames
                                     : Dialog::kNone);
    } else if (!ImGui::GetIO().WantTextInput) {
      if (input.key == GLFW_KEY_F1 || input.character == '?') show(Dialog::kHelp);
      if (workspace_) handle_shortcut(input, *workspace_);
    }
  }

  // Closes a trace of which nothing could be read.
  void update() {
    workspace_->inspection.update();
    const FrameStore& frames = workspace_->inspection.frames();
    if (!frames.failure().empty() && frames.marks().empty()) throw Error(frames.failure());
  }

  void draw(const Input& input) {
    try {
      if (!to_open_.empty()) open(std::exchange(to_open_, {}));
      handle(input);
      if (workspace_) update();
    } catch (const Error& error) {
      failure_ = format::printable(error.what());
      workspace_.reset();
    }
    if (workspace_) workspace_->textures.sweep();
    show(workspace_ ? layout_.draw(*workspace_) : Layout::draw_welcome(failure_));
    dialogs_.draw([&](Dialog dialog, const std::string& path) {
      if (dialog == Dialog::kExport && workspace_) return export_picture(path);
      // The panels' textures are still to be drawn, so the trace is changed in the next drawing.
      to_open_ = format::File::open(path).path();
    });
  }

  // It says what is shown, which tells several windows apart and lets tests follow.
  std::string title() const {
    if (!workspace_) return "glreel inspector";
    Inspection& inspection = workspace_->inspection;
    const std::string& path = inspection.path();
    std::string words =
        fmt::format("{}, frame {}", format::printable(path.substr(path.rfind('/') + 1)),
                    inspection.frame_number());
    if (const analysis::Frame* frame = inspection.frame();
        frame != nullptr && inspection.target() != frame->window) {
      words += ", " + analysis::target_name(frame->targets[inspection.target()]);
    }
    if (inspection.viewport() >= 0)
      words += ", viewport " + report::viewport_name(inspection.viewport());
    if (inspection.call()) words += fmt::format(", call {}", *inspection.call());
    if (inspection.has_edits()) words += ", edited";
    const View& view = inspection.view();
    words += fmt::format(", {}", kSourceNames[static_cast<int>(view.source)]);
    if (view.minus)
      words += fmt::format(" against {}", kSourceNames[static_cast<int>(*view.minus)]);
    if (!inspection.pictures().status(view.source).failure.empty()) words += " (failed)";
    if (is_busy_ || needs_drawing_) {
      words += " (working)";
    } else if (is_analysing()) {
      words += " (analysing)";
    }
    return words + " - glreel inspector";
  }

  const InspectorOptions& options_;
  Window window_;
  std::unique_ptr<Workspace> workspace_;
  Layout layout_;
  Dialogs dialogs_;
  std::string failure_;  // Why there is no workspace.
  std::string to_open_;
  bool is_busy_ = true;
  bool needs_drawing_ = false;
};

}  // namespace

void run_inspector(const InspectorOptions& options) { Inspector(options).run(); }

}  // namespace glreel::ui
