#include "cli/backend_comparison.h"

#include <fmt/core.h>

#include "cli/backend_choice.h"
#include "cli/remarks.h"
#include "cli/trace_input.h"
#include "replayer/check/image_difference.h"

namespace glreel::cli {

int compare_backends(const std::string& path, const BackendChoice& choice,
                     const player::Target& target, const image::Tolerance& tolerance, bool json) {
  const BackendChoice driver{"native", 0, choice.gpu};
  const BackendChoice rasterizer{"software", choice.threads};
  check::ReplaySide software{rasterizer.open(path), target};
  check::ReplaySide native{session::Session(path, driver.options()), target};
  const std::uint64_t frames = software.session.summary().frames();
  Progress progress("Comparing", frames);
  const auto frame = check::first_differing_frame(
      native, software, tolerance, [&](std::uint64_t done) { progress.update(done); });
  std::optional<check::ImageDifference> draw;
  if (frame) {
    native.session = session::Session(path, driver.options());
    software.session = session::Session(path, rasterizer.options());
    draw = check::first_differing_draw(native.session, software.session, tolerance, frame->frame);
  }

  if (json) {
    print_json(
        {{"same", !frame},
         {"first_image", frame ? Json{{"frame", frame->frame}, {"message", frame->text}} : Json()},
         {"first_draw",
          draw ? Json{{"call", draw->call}, {"text", draw->call_text}, {"message", draw->text}}
               : Json()},
         {"unsupported",
          {{"native", features_json(native.unsupported)},
           {"software", features_json(software.unsupported)}}}});
  } else if (!frame) {
    print_line("The back ends agree on " + counted(frames, "frame"));
  } else {
    print_line(fmt::format("The back ends part in frame {}: {}", frame->frame, frame->text));
    print_line(
        draw ? fmt::format("First at call {}, {}: {}", draw->call, draw->call_text, draw->text)
             : "No draw of that frame differs.");
  }
  report_unsupported(driver.name, native.unsupported);
  report_unsupported(rasterizer.name, software.unsupported);
  if (!native.unsupported.empty() || !software.unsupported.empty()) return kUnsupported;
  return frame ? kMismatch : kSuccess;
}

}  // namespace glreel::cli
