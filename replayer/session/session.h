#pragma once

#include <functional>
#include <memory>
#include "replayer/session/worker_link.h"

namespace glreel::session {

enum class BackendKind {
  kSoftware,
  kNative,
  kAuto,  // Native where a driver opens and has the trace's contexts, else software.
};

struct SessionOptions {
  BackendKind backend = BackendKind::kSoftware;
  int threads = 0;
  std::string gpu;
  // Keeps checkpoints, so that going back does not start from frame 0.
  bool seeks = false;
  const char* role = "software";      // What a sandboxed worker is called in the list of processes.
  const char* no_driver_advice = "";  // Ends the message of NoDriver.
  bool is_quiet = false;              // What a driver prints is dropped.
  process::Patience patience;
};

using OnProgress = std::function<void(std::uint64_t done)>;

// The pictures of a replay, one by one as they are asked for.
class PictureStream {
 public:
  PictureStream(WorkerLink& link, OnProgress on_progress)
      : link_(link), on_progress_(std::move(on_progress)) {}

  // None after the last.
  std::optional<Picture> next();
  // Until the replay has ended, it has only what was skipped up to the last picture.
  const Report& report() const { return report_; }
  // Stops the replay if it has more pictures to give. The session takes no other question before
  // this.
  const Report& finish();

 private:
  WorkerLink& link_;
  OnProgress on_progress_;
  Report report_;
};

// One open trace on one back end. A worker process reads and replays it, and this one only asks.
// All but a native worker are sandboxed.
//
// Every method throws Error for a trace that cannot be read or replayed, and WorkerLost, after
// which the session is of no more use. Use it from one thread at a time.
class Session {
 public:
  // Throws NoDriver for kNative with none.
  explicit Session(const std::string& path, const SessionOptions& options = {});

  const std::string& path() const { return path_; }
  const TraceFacts& trace() const { return trace_; }
  const format::Summary& summary() const { return trace_.summary; }
  bool is_native() const { return is_native_; }
  // "native" or "software".
  const char* backend_name() const { return is_native_ ? "native" : "software"; }
  // Why kAuto did not choose native.
  const std::string& no_driver() const { return no_driver_; }
  WorkerLink& link() { return *link_; }

  // Progress is in frames.
  PictureStream play(const Play& question, OnProgress on_progress = {});
  // Progress is in calls.
  PictureStream take_pictures(const TakePictures& question, OnProgress on_progress = {});
  player::Target resolve(const player::Target& target);

  // `take` gets every batch, the last too, which alone is sure to have the findings. That is
  // returned.
  Analysis analyse(const Analyse& question, const std::function<void(Analysis&)>& take = {});
  // `take` returns false to have no more.
  void list_calls(const ListCalls& question, const std::function<bool(CallLine&)>& take);
  compare::CallDifferences compare_calls(const std::string& other_path);

  State state(const ReadState& question);
  state::Pixels image(const ReadImage& question);
  Buffer buffer(const ReadBuffer& question);
  Mesh mesh(const ReadMesh& question);
  std::vector<player::Unsupported> skipped(const ListSkipped& question);

  // The worker writes to the empty file that it is given, and can name none itself.
  WrittenTrace trim(Trim question, const format::File& output, const OnProgress& on_progress = {});
  WrittenTrace cut_pieces(CutPieces question, const format::File* output);

 private:
  void open(const SessionOptions& options, bool is_native);

  std::string path_;
  std::unique_ptr<WorkerLink> link_;
  bool is_native_ = false;
  std::string no_driver_;
  TraceFacts trace_;
};

// These need no open trace, and each has a worker of its own.

// The renderer of each of EGL's devices.
std::vector<std::string> list_gpus();
// Throws NoDriver if there is none.
void require_driver(const process::Patience& patience);
// Progress is in percent.
format::Summary import_trace(Import question, const format::File& input, const format::File& output,
                             const OnProgress& on_progress);
// Copies a trace or a log, up to any damage.
format::Summary repack_trace(const std::string& input, const format::File& output, int level);

}  // namespace glreel::session
