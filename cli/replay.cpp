#include <fmt/core.h>

#include "cli/backend_choice.h"
#include "cli/backend_comparison.h"
#include "cli/commands.h"
#include "cli/remarks.h"
#include "cli/target_choice.h"
#include "cli/tolerance_choice.h"
#include "cli/trace_input.h"
#include "format/base/error.h"
#include "format/base/file.h"
#include "format/call_text.h"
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
    options.text({"FILE", "", "The trace"}, path_);
    backend_.declare(options);
    options.flag("--window", "Show the frames in a window", window_);
    options.flag("--realtime", "Keep the recorded pace", realtime_);
    options.integer({"--loop", "N", "Play the last frame N more times"}, loops_, 0, INT64_MAX);
    options.integer({"--until", "FRAME", "Stop after this frame"}, until_, 0, INT64_MAX);
    options.set({"--snapshot", "SET", "Save these frames as frame-NNNNNN.png"}, snapshots_);
    options.text({"--snapshot-dir", "DIR", "Where to save them [.]"}, snapshot_folder_);
    target_.declare(options);
    options.flag("--verify", "Compare reference frames, read-backs and viewport queries", verify_);
    options.flag("--compare-backends", "Find the first draw where native and software part",
                 compares_backends_);
    tolerance_.declare(options);
    options.json(json_);
  }

  int run() override {
    if (backend_.gpu == "list") {
      print_gpus();
      return kSuccess;
    }
    if (path_.empty()) throw Error("FILE is required. See 'glreel replay --help'.");
    const player::Target target = target_.value();
    if (compares_backends_) {
      if (window_ || realtime_ || loops_ > 0 || snapshots_ || verify_ || until_ != INT64_MAX) {
        throw Error(
            "--compare-backends goes only with --threads, --gpu, --target, --tolerance, "
            "--max-differing and --json");
      }
      return compare_backends(path_, backend_, target, tolerance_.value(), json_);
    }
    const auto start = std::chrono::steady_clock::now();
    session::Session session = backend_.open(path_);
    const std::uint64_t frames = session.summary().frames();
    if (snapshots_) {
      // "last" is the last frame that is played.
      const std::uint64_t played = std::min(frames, until() + 1);
      if (played < frames && snapshots_->resolve(played).empty()) {
        throw Error(fmt::format("--snapshot names no frame up to --until {}", until_));
      }
      snapshots_ = select(snapshots_, played, "--snapshot", "frame");
      format::create_folder(snapshot_folder_);
    }
    if (window_) windows_.emplace("glreel: " + path_);
    const player::Target shown = snapshots_ || window_ ? session.resolve(target) : target;
    backend_.announce(session);
    session::Report result = play(
        session,
        {.target = shown,
         .pictures = window_ ? format::NumberSet("all") : snapshots_.value_or(format::NumberSet()),
         .verifies = verify_,
         .tolerance = tolerance_.value(),
         .realtime = realtime_,
         .loops = static_cast<std::uint64_t>(loops_),
         .until = until() + 1 < frames ? std::optional(until()) : std::nullopt});
    if (first_unseen_)
      result.unsupported.push_back({"the snapshot of a frame that has no picture", *first_unseen_});
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    return report(session.backend_name(), result, elapsed.count());
  }

 private:
  std::uint64_t until() const { return until_; }

  session::Report play(session::Session& session, const session::Play& question) {
    Progress progress("Replaying", session.summary().frames());
    session::PictureStream stream =
        session.play(question, [&](std::uint64_t done) { progress.update(done); });
    while (const std::optional<session::Picture> picture = stream.next()) {
      if (snapshots_ && snapshots_->contains(picture->frame)) save(picture->image, picture->frame);
      if (windows_ && !windows_->show(picture->drawable, picture->image)) break;
    }
    return stream.finish();
  }

  void save(const image::Image& image, std::uint64_t frame) {
    if (!image.empty()) return image::write_png(image::frame_path(snapshot_folder_, frame), image);
    if (!first_unseen_) first_unseen_ = frame;
  }

  int report(const std::string& backend, const session::Report& result, double seconds) const {
    const player::Verification& verification = result.verification;
    Json mismatches = Json::array();
    for (const player::Mismatch& each : verification.mismatches) {
      mismatches.push_back({{"frame", each.frame}, {"call", each.call}, {"message", each.message}});
      if (mismatches.size() > 10) continue;
      message(
          fmt::format("mismatch in frame {}, call {}: {}", each.frame, each.call, each.message));
    }
    report_remarks(backend, result);

    if (json_) {
      print_json({{"backend", backend},
                  {"renderer", result.renderer},
                  {"frames", result.frames},
                  {"seconds", seconds},
                  {"verified", verification.compared},
                  {"mismatched", verification.mismatched},
                  {"worst_differing_percent", verification.worst_percent},
                  {"mismatches", mismatches},
                  {"unsupported", features_json(result.unsupported)},
                  {"adapted", features_json(result.adapted)},
                  {"errors", errors_json(result.errors)}});
    } else {
      print_line(fmt::format("Replayed {} on the {} back end in {:.2f} s, with {}",
                             counted(result.frames, "frame"), backend, seconds,
                             format::printable(result.renderer)));
      if (verification.compared > 0) {
        print_line(fmt::format("Verified {}: {} mismatched; at worst {:.3g}% of an image differs",
                               counted(verification.compared, "result"), verification.mismatched,
                               verification.worst_percent));
      }
    }
    if (!result.unsupported.empty()) return kUnsupported;
    if (verify_ && verification.compared == 0) {
      throw Error(path_ + " holds nothing to verify. Record it with --reference.");
    }
    return verification.mismatched > 0 ? kMismatch : kSuccess;
  }

  std::string path_;
  BackendChoice backend_;
  bool window_ = false;
  std::optional<native::Windows> windows_;
  bool realtime_ = false;
  std::int64_t loops_ = 0;
  std::int64_t until_ = INT64_MAX;
  TargetChoice target_;
  std::optional<std::uint64_t> first_unseen_;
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
