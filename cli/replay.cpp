#include "replayer/player/replay.h"

#include <fmt/core.h>

#include "cli/backend_choice.h"
#include "cli/backend_comparison.h"
#include "cli/commands.h"
#include "cli/json.h"
#include "cli/tolerance_choice.h"
#include "cli/trace_input.h"
#include "format/error.h"
#include "format/file.h"
#include "replayer/image/png.h"
#include "replayer/native/window.h"

namespace glreel::cli {
namespace {

class ReplayCommand final : public Command {
 public:
  Help help() const override {
    return {
        "replay", "Replay a trace, off screen unless --window",
        "  glreel replay game.reel --window --realtime\n"
        "  glreel replay game.reel --snapshot all/30,last --snapshot-dir shots\n"
        "  glreel replay game.reel --backend software --verify --tolerance 8 --max-differing 1"};
  }

  void declare(Options& options) override {
    options.trace(path_);
    backend_.declare(options);
    options.flag("--window", "Show the frames in a window", window_);
    options.flag("--realtime", "Keep the recorded pace", realtime_);
    options.integer({"--loop", "N", "Play the last frame N more times"}, loops_, 0, INT64_MAX);
    options.set({"--snapshot", "SET", "Save these frames as frame-NNNNNN.png"}, snapshots_);
    options.text({"--snapshot-dir", "DIR", "Where to save them [.]"}, snapshot_folder_);
    options.flag("--verify", "Compare reference frames, read-backs and viewport queries", verify_);
    options.flag("--compare-backends", "Find the first draw where native and software part",
                 compares_backends_);
    tolerance_.declare(options);
    options.json(json_);
  }

  int run() override {
    if (compares_backends_) {
      if (window_ || realtime_ || loops_ > 0 || snapshots_ || verify_) {
        throw Error(
            "--compare-backends goes only with --threads, --tolerance, --max-differing and --json");
      }
      return compare_backends(path_, backend_.threads, tolerance_.value(), json_);
    }
    const auto start = std::chrono::steady_clock::now();
    const auto reader = open_trace(path_);
    if (snapshots_) {
      snapshots_ = select(snapshots_, reader->summary().frames(), "--snapshot", "frame");
      format::create_folder(snapshot_folder_);
    }
    if (window_) windows_.emplace("glreel: " + path_);
    const auto backend = backend_.open();
    // A driver is left all the cores and memory.
    if (backend->name() == "software" && backend_.threads != 1) reader->read_ahead();
    player::Player player(*backend, verify_ ? std::optional(tolerance_.value()) : std::nullopt);
    const std::uint64_t frames = play(*reader, player);
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    return report(*backend, player, frames, elapsed.count());
  }

 private:
  std::uint64_t play(format::TraceReader& reader, player::Player& player) {
    Progress progress("Replaying", reader.summary().frames());
    const auto on_frame = [&](const player::FrameEnd& end) {
      progress.update(end.frame + 1);
      const bool is_wanted = snapshots_ && snapshots_->contains(end.frame);
      if (!is_wanted && !windows_) return true;
      const image::Image frame = player.snapshot(end.drawable);
      if (is_wanted) save(frame, end.frame);
      if (!windows_) return true;
      player.leave();
      return windows_->show(end.drawable, frame);
    };
    return player::replay(reader, player,
                          {realtime_, static_cast<std::uint64_t>(loops_), on_frame});
  }

  void save(const image::Image& image, std::uint64_t frame) const {
    if (image.empty()) {
      return message(fmt::format("frame {} has no snapshot: it has no window to look at", frame));
    }
    image::write_png(image::frame_path(snapshot_folder_, frame), image);
  }

  int report(const player::Backend& backend, const player::Player& player, std::uint64_t frames,
             double seconds) const {
    const player::Verification verification = player.verification();
    Json mismatches = Json::array();
    for (const player::Mismatch& each : verification.mismatches) {
      mismatches.push_back({{"frame", each.frame}, {"call", each.call}, {"message", each.message}});
      if (mismatches.size() > 10) continue;
      message(
          fmt::format("mismatch in frame {}, call {}: {}", each.frame, each.call, each.message));
    }
    Json unsupported = Json::array();
    for (const player::Unsupported& each : player.unsupported()) {
      unsupported.push_back(
          {{"feature", each.feature}, {"frame", each.frame}, {"call", each.call}});
    }
    report_unsupported(backend, player.unsupported());

    if (json_) {
      print_json({{"backend", backend.name()},
                  {"frames", frames},
                  {"seconds", seconds},
                  {"verified", verification.compared},
                  {"mismatched", verification.mismatched},
                  {"worst_differing_percent", verification.worst_percent},
                  {"mismatches", mismatches},
                  {"unsupported", unsupported}});
    } else {
      print_line(fmt::format("Replayed {} on the {} back end in {:.2f} s", counted(frames, "frame"),
                             backend.name(), seconds));
      if (verification.compared > 0) {
        print_line(fmt::format("Verified {}: {} mismatched; at worst {:.3g}% of an image differs",
                               counted(verification.compared, "result"), verification.mismatched,
                               verification.worst_percent));
      }
    }
    if (verify_ && verification.compared == 0) {
      throw Error(path_ + " holds nothing to verify. Record it with --reference.");
    }
    if (!unsupported.empty()) return kUnsupported;
    return verification.mismatched > 0 ? kMismatch : kSuccess;
  }

  std::string path_;
  BackendChoice backend_;
  bool window_ = false;
  std::optional<native::Windows> windows_;
  bool realtime_ = false;
  std::int64_t loops_ = 0;
  std::optional<format::NumberSet> snapshots_;
  std::string snapshot_folder_ = ".";
  bool verify_ = false;
  bool compares_backends_ = false;
  ToleranceChoice tolerance_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> replay_command() { return std::make_unique<ReplayCommand>(); }

}  // namespace glreel::cli
