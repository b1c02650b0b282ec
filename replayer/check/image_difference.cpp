#include "replayer/check/image_difference.h"

#include <utility>

#include "format/call_text.h"

namespace glreel::check {
namespace {

struct Picture {
  image::Image image;
  std::uint64_t frame = 0;
  bool ends_frame = true;  // Else the frame reads it back before it goes on drawing.
};

// Plays a trace a picture at a time.
class PictureSource {
 public:
  explicit PictureSource(ReplaySide& side) : side_(side), player_(side.backend) {
    const auto on_read_back = [this](std::uint64_t frame, const image::Image& image) {
      ready_ = {image, frame, false};
    };
    player_.want_pictures({.target = player::resolve_target(side.target, side.reader),
                           .on_earlier_read_back = on_read_back});
    side.reader.seek_frame(0);
  }

  // Empty after the last frame. Leaves no context current, for the other side's sake.
  std::optional<Picture> next() {
    while (const format::Event* event = ready_ ? nullptr : side_.reader.next()) {
      if (const auto* swap = event->record_as<format::Swap>())
        end_frame(swap->drawable, event->position.call);
      player_.play(*event);
    }
    if (!ready_ && frames_ < side_.reader.summary().frames()) {
      end_frame(player_.end_without_swap(), side_.reader.summary().calls);
    }
    player_.leave();
    side_.unsupported = player_.unsupported();
    if (unseen_ && !has_seen_any_) side_.unsupported.push_back(*unseen_);
    return std::exchange(ready_, std::nullopt);
  }

 private:
  void end_frame(format::DrawableId drawable, std::uint64_t call) {
    ready_ = {player_.picture(drawable), frames_};
    if (!unseen_) unseen_ = {"the pictures, since no frame has one", frames_, call};
    has_seen_any_ |= !ready_->image.empty();
    ++frames_;
  }

  ReplaySide& side_;
  player::Player player_;
  std::uint64_t frames_ = 0;
  std::optional<Picture> ready_;
  std::optional<player::Unsupported> unseen_;
  bool has_seen_any_ = false;
};

}  // namespace

std::optional<ImageDifference> first_differing_frame(
    ReplaySide& a, ReplaySide& b, const image::Tolerance& tolerance,
    const std::function<void(std::uint64_t)>& on_frame) {
  PictureSource pictures_a(a);
  PictureSource pictures_b(b);
  for (;;) {
    const std::optional<Picture> of_a = pictures_a.next();
    const std::optional<Picture> of_b = pictures_b.next();
    if (!of_a || !of_b) return {};
    std::string text = image::describe_difference(of_a->image, of_b->image, tolerance);
    if (of_a->ends_frame != of_b->ends_frame) text = "one reads back more pictures than the other";
    if (!text.empty()) return ImageDifference{of_a->frame, std::move(text)};
    on_frame(of_a->frame + 1);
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
