#include "cli/viewport_pictures.h"

#include <fmt/core.h>

#include <utility>

#include "cli/console.h"
#include "cli/remarks.h"
#include "cli/trace_input.h"
#include "format/base/file.h"
#include "format/open/any_trace.h"
#include "inspector/report/camera.h"
#include "inspector/report/html_page.h"
#include "inspector/report/overlay_image.h"
#include "replayer/image/png.h"

namespace glreel::cli {
namespace {

// A page has to stay small enough to attach.
constexpr std::size_t kMaxLayoutsOnPage = 6;
constexpr std::size_t kMaxFramesOnPage = 12;
constexpr std::size_t kMaxPicturesOfFrame = 16;

std::vector<image::Image> take_pictures(report::Camera& camera, const analysis::Frame& frame,
                                        bool of_every_target) {
  std::vector<report::Shot> shots;
  std::vector<std::uint32_t> places;
  for (std::uint32_t place = 0; place < frame.targets.size(); ++place) {
    if (place != frame.window && (!of_every_target || shots.size() >= kMaxPicturesOfFrame))
      continue;
    if (const auto shot = report::plan_shot(frame, place)) {
      shots.push_back(*shot);
      places.push_back(place);
    }
  }
  camera.advance_to(frame.number);
  std::vector<image::Image> taken = camera.shoot(shots).value();
  std::vector<image::Image> pictures(frame.targets.size());
  for (std::size_t i = 0; i < places.size(); ++i) pictures[places[i]] = std::move(taken[i]);
  return pictures;
}

}  // namespace

ViewportPictures::ViewportPictures(std::string trace_path, PictureOutputs outputs)
    : trace_path_(std::move(trace_path)), outputs_(std::move(outputs)) {
  if (!outputs_.image_folder.empty()) format::create_folder(outputs_.image_folder);
  if (!outputs_.html_path.empty()) refuse_same_file(trace_path_, outputs_.html_path);
}

bool ViewportPictures::deserves_place_on_page(const analysis::Frame& frame) {
  const std::size_t findings = lint_.finding_count();
  const bool has_new_finding = std::exchange(findings_, findings) != findings;
  const bool has_new_layout = !frame.viewports.empty() && layouts_.size() < kMaxLayoutsOnPage &&
                              layouts_.insert(frame.layout_hash()).second;
  return (has_new_finding || has_new_layout) && frames_on_page_ < kMaxFramesOnPage;
}

void ViewportPictures::add(const analysis::Frame& frame, bool is_chosen) {
  const bool is_image = is_chosen && !outputs_.image_folder.empty();
  bool is_on_page = false;
  if (!outputs_.html_path.empty()) {
    lint_.judge(frame);
    is_on_page = outputs_.frames_were_chosen ? is_chosen : deserves_place_on_page(frame);
  }
  frames_on_page_ += is_on_page ? 1 : 0;
  if (is_image || is_on_page) kept_.push_back({frame, is_image, is_on_page});
}

bool ViewportPictures::write() const {
  if (outputs_.image_folder.empty() && outputs_.html_path.empty()) return true;
  format::TraceReader reader = format::open_any_trace(format::File::open(trace_path_)).reader();
  const auto backend = outputs_.backend.open(reader.summary());
  bool has_every_image = true;
  report::Camera camera(reader, *backend);
  const report::OverlayPainter painter;
  report::HtmlPage page(reader, lint_.findings(),
                        outputs_.frames_were_chosen
                            ? "These frames were chosen with --frames."
                            : "These are the first frames with a new layout or a new finding.");
  Progress progress("Drawing", kept_.empty() ? 0 : kept_.back().frame.number + 1);
  for (const auto& [frame, is_image, is_on_page] : kept_) {
    const report::PicturedFrame pictured{frame, take_pictures(camera, frame, is_on_page)};
    progress.update(frame.number + 1);
    if (is_on_page) page.add(pictured);
    if (!is_image) continue;
    const image::Image picture =
        painter.paint(pictured.pictures[frame.window], frame, frame.window);
    if (picture.empty()) {
      message(fmt::format("frame {} has no picture: it has no window to look at", frame.number));
      has_every_image = false;
    } else {
      image::write_png(image::frame_path(outputs_.image_folder, frame.number), picture);
    }
  }
  if (!outputs_.html_path.empty()) {
    const std::string text = page.finish();
    format::write_file(outputs_.html_path, text);
    message(fmt::format("wrote {}: {}, {}", outputs_.html_path, counted(frames_on_page_, "frame"),
                        size_text(text.size())));
  }
  report_unsupported(backend->name(), camera.unsupported());
  return camera.unsupported().empty() && has_every_image;
}

}  // namespace glreel::cli
