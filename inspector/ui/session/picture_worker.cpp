#include <dirent.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>

#include "format/open/any_trace.h"
#include "inspector/report/camera.h"
#include "inspector/ui/session/packed_picture.h"
#include "inspector/ui/session/workers.h"
#include "replayer/native/native_backend.h"
#include "replayer/software/software_backend.h"

namespace glreel::ui {
namespace {

std::optional<PictureRequest> newest_request(const Channel& channel) {
  std::optional<Message> message = channel.receive();
  while (message && channel.has_input()) message = channel.receive();
  if (!message) return std::nullopt;
  return from_wire<PictureRequest>(message->body);
}

// A forked process has only the thread that forked it.
bool is_single_threaded() {
  const std::unique_ptr<DIR, int (*)(DIR*)> tasks(opendir("/proc/self/task"), closedir);
  int threads = 0;
  while (const dirent* entry = tasks ? readdir(tasks.get()) : nullptr) {
    threads += entry->d_name[0] != '.' ? 1 : 0;
  }
  return threads == 1;
}

class ReplayServer {
 public:
  ReplayServer(Channel& channel, format::TraceReader& reader, player::Backend& backend,
               bool can_fork)
      : channel_(channel), reader_(reader), backend_(backend), can_fork_(can_fork) {}

  void serve(const PictureRequest& request) {
    const PictureOrder& wanted = request.wanted;
    next_report_ = std::chrono::steady_clock::now() + kReportInterval;
    end_call_ = wanted.end_call;
    const bool is_spoilt = has_played_edits_ && wanted.substitutions.empty();
    // Edits change the frame from its start, whenever the shots are taken.
    const auto shots =
        std::span(wanted.shots).first(wanted.substitutions.empty() ? wanted.shots.size() : 0);
    if (!camera_ || is_spoilt || !camera_->can_reach(wanted.frame, shots)) start_over();
    for (const PictureOrder& earlier : request.on_the_way) {
      if (!camera_->can_reach(earlier.frame) || has_played_edits_) continue;
      if (!advance_to(earlier.frame)) return;
      shoot(earlier);
    }
    if (!advance_to(wanted.frame)) return;
    if (!request.may_return || !can_fork_ || !is_single_threaded() || !shoot_in_copy(wanted))
      shoot(wanted);
  }

 private:
  static constexpr std::chrono::milliseconds kReportInterval{120};

  void start_over() {
    if (camera_) reader_.seek_frame(0);
    camera_.reset();
    camera_ = std::make_unique<report::Camera>(
        reader_, backend_, [this](std::uint64_t calls) { return report(calls); });
    has_played_edits_ = false;
  }

  // False if a newer request is waiting. The replay so far may serve that one too.
  bool advance_to(std::uint64_t frame) {
    may_stop_ = true;
    const bool has_arrived = camera_->advance_to(frame);
    may_stop_ = false;
    return has_arrived;
  }

  bool report(std::uint64_t calls) {
    const auto now = std::chrono::steady_clock::now();
    if (now < next_report_) return true;
    next_report_ = now + kReportInterval;
    channel_.send(MessageKind::kProgress, to_wire(static_cast<float>(calls) / (end_call_ + 1)));
    return !may_stop_ || !channel_.has_input();
  }

  void shoot(const PictureOrder& order) {
    has_played_edits_ = has_played_edits_ || !order.substitutions.empty();
    const auto pictures = camera_->shoot(order.shots, order.substitutions).value();
    PictureReply reply;
    for (std::size_t i = 0; i < pictures.size(); ++i) {
      reply.pictures.push_back(pack_picture(order.keys[i], pictures[i]));
    }
    for (const player::Unsupported& each : camera_->unsupported())
      reply.unsupported.push_back(each.feature);
    channel_.send(MessageKind::kPictures, to_wire(reply));
  }

  // All of the software back end's state is in this process, so a fork is a perfect checkpoint: the
  // copy plays the frame, and we stay at its start for the next draw or edit. False if none was
  // made.
  bool shoot_in_copy(const PictureOrder& order) {
    const pid_t copy = fork();
    if (copy < 0) return false;
    if (copy == 0) {
      prctl(PR_SET_PDEATHSIG, SIGKILL);
      try {
        shoot(order);
      } catch (const std::exception& error) {
        channel_.send(MessageKind::kFailure, error.what());
      }
      _exit(0);
    }
    int status = 0;
    waitpid(copy, &status, 0);
    if (status != 0) throw Error("the replay " + death_text(status));
    return true;
  }

  Channel& channel_;
  format::TraceReader& reader_;
  player::Backend& backend_;
  bool can_fork_;
  std::unique_ptr<report::Camera> camera_;
  bool has_played_edits_ = false;
  bool may_stop_ = false;
  std::uint64_t end_call_ = 0;
  std::chrono::steady_clock::time_point next_report_;
};

image::Image reference_of(format::TraceReader& reader, std::uint64_t frame,
                          const report::Shot& shot) {
  reader.seek_frame(frame);
  for (const format::Event* event = reader.next();
       event != nullptr && event->position.frame == frame; event = reader.next()) {
    if (event->kind != format::EventKind::kRecord) continue;
    const auto* stored = std::get_if<format::ReferenceImage>(event->record);
    if (stored == nullptr || stored->drawable != shot.target.drawable) continue;
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(stored->rgb.data());
    return {stored->width, stored->height, {bytes, bytes + stored->rgb.size()}};
  }
  return {};
}

void serve_references(Channel& channel, format::TraceReader& reader) {
  while (const auto request = newest_request(channel)) {
    const PictureOrder& order = request->wanted;
    PictureReply reply;
    for (std::size_t i = 0; i < order.shots.size(); ++i) {
      reply.pictures.push_back(
          pack_picture(order.keys[i], reference_of(reader, order.frame, order.shots[i])));
    }
    channel.send(MessageKind::kPictures, to_wire(reply));
  }
}

}  // namespace

void serve_pictures(Channel& channel, const std::string& path, Source source) {
  format::TraceReader reader = format::open_any_trace(format::File::open(path)).reader();
  if (source == Source::kReference) return serve_references(channel, reader);
  std::unique_ptr<player::Backend> backend;
  try {
    backend =
        source == Source::kNative ? native::make_backend() : software::make_backend({.threads = 1});
  } catch (const Error& error) {
    channel.send(MessageKind::kNoDriver, std::string("no GL driver: ") + error.what());
    return;
  }
  ReplayServer server(channel, reader, *backend, source == Source::kSoftware);
  while (const auto request = newest_request(channel)) server.serve(*request);
}

}  // namespace glreel::ui
