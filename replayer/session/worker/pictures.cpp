#include "replayer/session/worker/pictures.h"

#include <numeric>
#include "replayer/player/framebuffer_image.h"
#include "replayer/player/replay.h"

namespace glreel::session {
namespace {

Place place_of(std::uint64_t frame, const Shot& shot) {
  return shot.after_call == Shot::kAtFrameEnd ? Place::frame_end(frame)
                                              : Place::after_call(frame, shot.after_call);
}

image::Image take(const Shot& shot, Cursor& cursor) {
  player::Player& player = cursor.player();
  if (shot.target.is_window()) return player.snapshot(shot.target.drawable);
  const std::uint32_t name =
      player.actual_name(shot.thread, format::NameKind::kFramebuffer, shot.target.framebuffer);
  if (name == 0 || !player.enter(shot.thread)) return {};
  return player::read_framebuffer_image(
      cursor.history().gl(), name,
      {shot.target.width, shot.target.height, shot.target.color_attachment});
}

std::vector<Picture> take_all(const PictureOrder& order, Cursor& cursor) {
  std::vector<std::uint32_t> places(order.shots.size());
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, {}, [&](std::uint32_t i) { return order.shots[i].after_call; });
  EditFilter edits(order.substitutions);
  std::vector<Picture> pictures;
  for (const std::uint32_t place : places) {
    cursor.play_to(place_of(order.frame, order.shots[place]), &edits);
    pictures.push_back(
        {.frame = order.frame, .shot = place, .image = take(order.shots[place], cursor)});
  }
  return pictures;
}

}  // namespace

Report play_trace(const Play& question, format::TraceReader& reader, player::Backend& backend,
                  bool reads_ahead, Connection& connection) {
  player::Player player(backend,
                        question.verifies ? std::optional(question.tolerance) : std::nullopt);
  std::size_t reported = 0;
  const auto send_picture = [&](Picture picture) {
    const std::vector<player::Unsupported>& skipped = player.unsupported();
    if (std::exchange(reported, skipped.size()) != skipped.size())
      connection.send(Report{.unsupported = skipped});
    connection.send(std::move(picture));
  };
  if (!question.pictures.empty()) {
    player::PictureOptions pictures{player::resolve_target(question.target, reader),
                                    question.pictures};
    if (question.with_read_backs) {
      pictures.on_earlier_read_back = [&](std::uint64_t frame, const image::Image& image) {
        send_picture({.frame = frame, .ends_frame = false, .image = image});
      };
    }
    player.want_pictures(pictures);
  }
  if (reads_ahead) reader.read_ahead();
  const auto on_frame = [&](const player::FrameEnd& end) {
    const bool is_wanted = question.pictures.contains(end.frame);
    const bool is_due = connection.is_report_due();
    if (is_due) connection.send(Progress{end.frame + 1});
    if (is_wanted)
      send_picture({.frame = end.frame,
                    .drawable = end.drawable,
                    .call = end.call,
                    .image = player.picture(end.drawable)});
    return question.until != end.frame && !((is_wanted || is_due) && connection.is_cancelled());
  };
  const std::uint64_t frames =
      player::replay(reader, player, {question.realtime, question.loops, on_frame});
  const player::Remarks& remarks = player.remarks();
  return {
      frames,           backend.renderer(),   remarks.unsupported.items(), remarks.adapted.items(),
      remarks.errors(), player.verification()};
}

Report take_pictures(const TakePictures& question, Seeker& seeker, Connection& connection) {
  const PictureOrder& wanted = question.wanted;
  // Edits change the frame from its start, whenever the shots are taken.
  Visit visit{Place::frame_start(wanted.frame), !wanted.substitutions.empty(), false,
              question.may_return};
  if (!visit.edits && !wanted.shots.empty())
    visit.place = place_of(wanted.frame, std::ranges::min(wanted.shots, {}, &Shot::after_call));
  std::vector<Picture> found;
  visit.work = [&](Cursor& cursor) { found = take_all(wanted, cursor); };
  visit.on_the_way = [&](Cursor& cursor) {
    const auto order = std::ranges::find(question.on_the_way, cursor.frame(), &PictureOrder::frame);
    found = order != question.on_the_way.end() ? take_all(*order, cursor) : std::vector<Picture>();
  };
  visit.commit = [&] {
    for (Picture& each : std::exchange(found, {})) connection.send(std::move(each));
  };
  seeker.visit(visit);
  return {.unsupported = seeker.unsupported()};
}

void send_reference_pictures(const PictureOrder& order, format::TraceReader& reader,
                             Connection& connection) {
  std::map<format::DrawableId, image::Image> images;
  reader.seek_frame(order.frame);
  for (const format::Event* event = reader.next();
       event != nullptr && event->position.frame == order.frame; event = reader.next()) {
    const auto* stored = event->record_as<format::ReferenceImage>();
    if (stored == nullptr) continue;
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(stored->rgb.data());
    images.try_emplace(
        stored->drawable,
        image::Image{stored->width, stored->height, {bytes, bytes + stored->rgb.size()}});
  }
  for (std::uint32_t i = 0; i < order.shots.size(); ++i) {
    connection.send(
        Picture{.frame = order.frame, .shot = i, .image = images[order.shots[i].target.drawable]});
  }
}

}  // namespace glreel::session
