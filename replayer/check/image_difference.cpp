#include "replayer/check/image_difference.h"

#include <utility>

namespace glreel::check {
namespace {

// Every picture of a replay.
class PictureSource {
 public:
  explicit PictureSource(ReplaySide& side)
      : side_(side), stream_(side.session.play({side.target, format::NumberSet("all"), true})) {}

  // Empty after the last frame.
  std::optional<session::Picture> next() {
    std::optional<session::Picture> picture = stream_.next();
    if (picture && picture->ends_frame) {
      if (!unseen_)
        unseen_ = {"the pictures, since no frame has one", picture->frame, picture->call};
      has_seen_any_ |= !picture->image.empty();
    }
    side_.unsupported = stream_.report().unsupported;
    if (unseen_ && !has_seen_any_) side_.unsupported.push_back(*unseen_);
    return picture;
  }

 private:
  ReplaySide& side_;
  session::PictureStream stream_;
  std::optional<player::Unsupported> unseen_;
  bool has_seen_any_ = false;
};

struct Draw {
  session::Shot shot;
  std::string text;
};

std::vector<Draw> draws_of(session::Session& software, std::uint64_t number) {
  const format::NumberSet frames(std::to_string(number));
  analysis::Frame frame;
  software.analyse({frames}, [&](session::Analysis& batch) {
    if (!batch.frames.empty()) frame = std::move(batch.frames[0].frame);
  });
  std::vector<Draw> draws;
  software.list_calls({.frames = frames, .only_drawing = true}, [&](session::CallLine& line) {
    const analysis::Step* step = frame.step_at(line.call);
    if (step != nullptr && line.call >= step->first_call && line.call <= step->last_call)
      draws.push_back({{frame.targets[step->target], line.call, step->thread}, line.text});
    return true;
  });
  return draws;
}

image::Image next_image(session::PictureStream& stream) {
  return stream.next().value_or(session::Picture()).image;
}

}  // namespace

std::optional<ImageDifference> first_differing_frame(ReplaySide& a, ReplaySide& b,
                                                     const image::Tolerance& tolerance,
                                                     const session::OnProgress& on_frame) {
  PictureSource pictures_a(a);
  PictureSource pictures_b(b);
  for (;;) {
    const std::optional<session::Picture> of_a = pictures_a.next();
    const std::optional<session::Picture> of_b = pictures_b.next();
    if (!of_a || !of_b) return {};
    std::string text = image::describe_difference(of_a->image, of_b->image, tolerance);
    if (of_a->ends_frame != of_b->ends_frame) text = "one reads back more pictures than the other";
    if (!text.empty()) return ImageDifference{of_a->frame, std::move(text)};
    if (on_frame) on_frame(of_a->frame + 1);
  }
}

std::optional<ImageDifference> first_differing_draw(session::Session& native,
                                                    session::Session& software,
                                                    const image::Tolerance& tolerance,
                                                    std::uint64_t frame) {
  // A worker holds the pictures of one question in memory together.
  constexpr std::size_t kShotsAtOnce = 8;
  const std::vector<Draw> draws = draws_of(software, frame);
  for (std::size_t first = 0; first < draws.size(); first += kShotsAtOnce) {
    const auto batch =
        std::span(draws).subspan(first, std::min(kShotsAtOnce, draws.size() - first));
    session::TakePictures question{{frame}};
    for (const Draw& each : batch) question.wanted.shots.push_back(each.shot);
    session::PictureStream a = native.take_pictures(question);
    session::PictureStream b = software.take_pictures(question);
    for (const Draw& each : batch) {
      std::string text = image::describe_difference(next_image(a), next_image(b), tolerance);
      if (!text.empty())
        return ImageDifference{frame, std::move(text), each.shot.after_call, each.text};
    }
    a.finish();
    b.finish();
  }
  return {};
}

}  // namespace glreel::check
