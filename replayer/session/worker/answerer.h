#pragma once

#include <memory>
#include "replayer/session/worker/seeker.h"
#include "replayer/trim/pieces.h"

namespace glreel::session {

// Holds the open trace, and answers each kind of question about it.
class Answerer {
 public:
  // `checkpoints` are there for a software worker that seeks.
  Answerer(Connection& connection, bool is_native, bool seeks, process::Checkpoints* checkpoints)
      : connection_(connection), is_native_(is_native), seeks_(seeks), checkpoints_(checkpoints) {}

  // Sends all replies but the last, which it returns. None for a message that needs none.
  std::optional<Answer> answer(Connection::Request request);
  // For the time between questions. False if there is nothing more to do.
  bool prepare() { return seeker_ && seeker_->prepare(); }

 private:
  Answer answer(const OpenTrace& question);
  static Answer answer(const ListGpus& question);
  Answer answer(const ResolveTarget& question);
  Answer answer(const Play& question);
  Answer answer(const TakePictures& question);
  Answer answer(const Analyse& question);
  Answer answer(const ListCalls& question);
  Answer answer(const CompareCalls& question);
  Answer answer(const Trim& question);
  Answer answer(const CutPieces& question);
  Answer answer(const Import& question);
  Answer answer(const Repack& question);
  Answer answer(const ReadState& question);
  Answer answer(const ReadImage& question);
  Answer answer(const ReadBuffer& question);
  Answer answer(const ReadMesh& question);
  Answer answer(const ListSkipped& question);

  format::File take_file(const std::string& name, bool last = false);
  format::AnyTrace open_input(const TraceInput& input, bool salvage = false);
  // At the start of the trace.
  format::TraceReader& reader();
  // The same, for work that needs this thread's GL for itself. Any checkpoints go.
  format::TraceReader& reader_for_replay();
  std::unique_ptr<player::Backend> make_backend();
  Seeker& seeker();
  // Calls `read` with a cursor before or after the call, and the call's context current.
  void visit_call(std::uint64_t call, bool after,
                  const std::function<void(Cursor&, const format::Position&)>& read);

  Connection& connection_;
  bool is_native_;
  bool seeks_;
  process::Checkpoints* checkpoints_;
  Connection::Request request_;

  OpenTrace opened_;
  std::optional<format::AnyTrace> trace_;
  std::optional<format::TraceReader> reader_;
  std::unique_ptr<player::Backend> spare_backend_;
  std::unique_ptr<Seeker> seeker_;
  std::optional<std::pair<trim::Grain, trim::Pieces>> pieces_;
};

}  // namespace glreel::session
