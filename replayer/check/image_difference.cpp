#include "replayer/check/image_difference.h"

#include "format/call_text.h"

namespace glreel::check {
namespace {

// Plays a trace a frame at a time.
class FrameSource {
 public:
  explicit FrameSource(ReplaySide& side) : side_(side), player_(side.backend) {
    side.reader.seek_frame(0);
  }

  // Empty after the last frame. Leaves no context current, for the other side's sake.
  std::optional<image::Image> next() {
    std::optional<image::Image> image;
    while (const format::Event* event = image ? nullptr : side_.reader.next()) {
      if (const auto* swap = event->record_as<format::Swap>()) {
        image = player_.snapshot(swap->drawable);
      }
      player_.play(*event);
    }
    if (!image && frames_ < side_.reader.summary().frames()) {
      image = player_.snapshot(player_.last_drawn());
    }
    ++frames_;
    player_.leave();
    side_.unsupported = player_.unsupported();
    return image;
  }

 private:
  ReplaySide& side_;
  player::Player player_;
  std::uint64_t frames_ = 0;
};

}  // namespace

std::optional<ImageDifference> first_differing_frame(
    ReplaySide& a, ReplaySide& b, const image::Tolerance& tolerance,
    const std::function<void(std::uint64_t)>& on_frame) {
  FrameSource frames_a(a);
  FrameSource frames_b(b);
  for (std::uint64_t frame = 0;; ++frame) {
    const std::optional<image::Image> image_a = frames_a.next();
    const std::optional<image::Image> image_b = frames_b.next();
    if (!image_a || !image_b) return {};
    std::string text = image::describe_difference(*image_a, *image_b, tolerance);
    if (!text.empty()) return ImageDifference{frame, std::move(text)};
    on_frame(frame + 1);
  }
}

std::optional<ImageDifference> first_differing_draw(ReplaySide& a, ReplaySide& b,
                                                    const image::Tolerance& tolerance,
                                                    std::uint64_t frame,
                                                    const TargetPicture& picture) {
  player::Player player_a(a.backend);
  player::Player player_b(b.backend);
  a.reader.seek_frame(0);
  while (const format::Event* event = a.reader.next()) {
    const format::Position& at = event->position;
    if (at.frame > frame) break;
    player_a.play(*event);
    player_b.play(*event);
    if (at.frame < frame || event->kind != format::EventKind::kCall) continue;
    if (!event->call.function->is(format::kRenders)) continue;
    std::string text = image::describe_difference(picture(player_a, a.backend, at),
                                                  picture(player_b, b.backend, at), tolerance);
    if (!text.empty())
      return ImageDifference{frame, std::move(text), at.call, format::call_text(event->call)};
  }
  return {};
}

}  // namespace glreel::check
