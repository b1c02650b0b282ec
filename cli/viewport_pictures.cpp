#include "cli/viewport_pictures.h"

#include <fmt/core.h>

#include <utility>

#include "cli/console.h"
#include "cli/remarks.h"
#include "cli/trace_input.h"
#include "format/base/file.h"
#include "inspector/report/html_page.h"
#include "inspector/report/overlay_image.h"
#include "inspector/report/shot_plan.h"
#include "replayer/image/png.h"

namespace glreel::cli {
namespace {

// A page has to stay small enough to attach.
constexpr std::size_t kMaxLayoutsOnPage = 6;
constexpr std::size_t kMaxFramesOnPage = 12;
constexpr std::size_t kMaxPicturesOfFrame = 16;

std::vector<image::Image> take_pictures(session::Session& session, const analysis::Frame& frame,
                                        bool of_every_target,
                                        std::vector<player::Unsupported>& unsupported) {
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
  std::vector<image::Image> pictures(frame.targets.size());
  session::PictureStream stream = session.take_pictures({{frame.number, shots}});
  while (std::optional<session::Picture> picture = stream.next())
    pictures[places.at(picture->shot)] = std::move(picture->image);
  unsupported = stream.report().unsupported;
  return pictures;
}

}  // namespace

ViewportPictures::ViewportPictures(const std::string& trace_path, PictureOutputs outputs)
    : outputs_(std::move(outputs)) {
  if (!outputs_.image_folder.empty()) format::create_folder(outputs_.image_folder);
  if (!outputs_.html_path.empty()) refuse_same_file(trace_path, outputs_.html_path);
}

bool ViewportPictures::deserves_place_on_page(const session::AnalysedFrame& analysed) {
  const auto& [frame, findings] = analysed;
  const bool has_new_finding = std::exchange(findings_, findings) != findings;
  const bool has_new_layout = !frame.viewports.empty() && layouts_.size() < kMaxLayoutsOnPage &&
                              layouts_.insert(frame.layout_hash()).second;
  return (has_new_finding || has_new_layout) && frames_on_page_ < kMaxFramesOnPage;
}

void ViewportPictures::add(const session::AnalysedFrame& chosen) {
  const bool is_image = !outputs_.image_folder.empty();
  const bool is_on_page = !outputs_.html_path.empty() &&
                          (outputs_.frames_were_chosen || deserves_place_on_page(chosen));
  frames_on_page_ += is_on_page ? 1 : 0;
  if (is_image || is_on_page) kept_.push_back({chosen.frame, is_image, is_on_page});
}

bool ViewportPictures::write(session::Session software,
                             const std::vector<analysis::Finding>& findings) const {
  if (outputs_.image_folder.empty() && outputs_.html_path.empty()) return true;
  session::Session session = outputs_.backend.reopen(std::move(software));
  outputs_.backend.announce(session);
  bool has_every_image = true;
  std::vector<player::Unsupported> unsupported;
  const report::OverlayPainter painter;
  report::HtmlPage page(session.trace(), findings,
                        outputs_.frames_were_chosen
                            ? "These frames were chosen with --frames."
                            : "These are the first frames with a new layout or a new finding.");
  Progress progress("Drawing", kept_.empty() ? 0 : kept_.back().frame.number + 1);
  for (const auto& [frame, is_image, is_on_page] : kept_) {
    const report::PicturedFrame pictured{frame,
                                         take_pictures(session, frame, is_on_page, unsupported)};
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
  report_unsupported(session.backend_name(), unsupported);
  return unsupported.empty() && has_every_image;
}

}  // namespace glreel::cli
