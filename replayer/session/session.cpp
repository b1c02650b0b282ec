#include "replayer/session/session.h"

#include "format/open/any_trace.h"

namespace glreel::session {
namespace {

// A trace for a worker, with the room that it may need to convert it.
class OpenInput {
 public:
  explicit OpenInput(const std::string& path) : input{path} {
    files_.push_back(format::File::open(path));
    try {
      for (int i = 0; i < format::kMostConversions; ++i)
        files_.push_back(format::File::temporary());
    } catch (const Error& error) {
      input.no_room = error.what();
    }
    input.scratch_name = files_.back().path();
    for (const format::File& each : files_) descriptors.push_back(each.descriptor());
  }

  TraceInput input;
  std::vector<int> descriptors;

 private:
  std::vector<format::File> files_;
};

std::function<void(Answer&)> as_progress(const OnProgress& on_progress) {
  return [&on_progress](Answer& answer) {
    const std::uint64_t done = WorkerLink::expect<Progress>(answer).done;
    if (on_progress) on_progress(done);
  };
}

}  // namespace

std::optional<Picture> PictureStream::next() {
  while (link_.is_answering()) {
    Reply reply = link_.next();
    if (reply.is_last || std::holds_alternative<Report>(reply.answer)) {
      report_ = std::move(WorkerLink::expect<Report>(reply.answer));
    } else if (auto* picture = std::get_if<Picture>(&reply.answer)) {
      return std::move(*picture);
    } else {
      as_progress(on_progress_)(reply.answer);
    }
  }
  return {};
}

const Report& PictureStream::finish() {
  link_.cancel();
  while (next()) continue;
  return report_;
}

Session::Session(const std::string& path, const SessionOptions& options) : path_(path) {
  if (options.backend != BackendKind::kSoftware) {
    try {
      open(options, true);
      return;
    } catch (const NoDriver& error) {
      if (options.backend == BackendKind::kNative)
        throw NoDriver(std::string("no GL driver: ") + error.what() + options.no_driver_advice);
      no_driver_ = error.what();
    }
  }
  open(options, false);
}

void Session::open(const SessionOptions& options, bool is_native) {
  const OpenInput trace(path_);
  is_native_ = is_native;
  link_ = std::make_unique<WorkerLink>(WorkerOptions{
      is_native ? kNativeRole : options.role, options.seeks, options.is_quiet, options.patience});
  trace_ = link_->ask_for<TraceFacts>(
      OpenTrace{trace.input, options.threads, options.gpu, options.backend == BackendKind::kAuto},
      trace.descriptors);
}

PictureStream Session::play(const Play& question, OnProgress on_progress) {
  link_->ask(question);
  return {*link_, std::move(on_progress)};
}

PictureStream Session::take_pictures(const TakePictures& question, OnProgress on_progress) {
  link_->ask(question);
  return {*link_, std::move(on_progress)};
}

player::Target Session::resolve(const player::Target& target) {
  return link_->ask_for<player::Target>(ResolveTarget{target});
}

Analysis Session::analyse(const Analyse& question, const std::function<void(Analysis&)>& take) {
  auto last = link_->ask_for<Analysis>(question, {}, [&](Answer& answer) {
    if (take) take(WorkerLink::expect<Analysis>(answer));
  });
  if (take) take(last);
  return last;
}

void Session::list_calls(const ListCalls& question, const std::function<bool(CallLine&)>& take) {
  bool wants_more = true;
  for (link_->ask(question); link_->is_answering();) {
    Reply reply = link_->next();
    for (CallLine& line : WorkerLink::expect<CallLines>(reply.answer).lines)
      wants_more = wants_more && take(line);
    if (!wants_more) link_->cancel();
  }
}

compare::CallDifferences Session::compare_calls(const std::string& other_path) {
  const OpenInput other(other_path);
  return link_->ask_for<compare::CallDifferences>(CompareCalls{other.input}, other.descriptors);
}

State Session::state(const ReadState& question) { return link_->ask_for<State>(question); }
state::Pixels Session::image(const ReadImage& question) {
  return link_->ask_for<state::Pixels>(question);
}
Buffer Session::buffer(const ReadBuffer& question) { return link_->ask_for<Buffer>(question); }
Mesh Session::mesh(const ReadMesh& question) { return link_->ask_for<Mesh>(question); }
std::vector<player::Unsupported> Session::skipped(const ListSkipped& question) {
  return link_->ask_for<Report>(question).unsupported;
}

WrittenTrace Session::trim(Trim question, const format::File& output,
                           const OnProgress& on_progress) {
  question.output = output.path();
  return link_->ask_for<WrittenTrace>(question, std::array{output.descriptor()},
                                      as_progress(on_progress));
}

WrittenTrace Session::cut_pieces(CutPieces question, const format::File* output) {
  if (output == nullptr) return link_->ask_for<WrittenTrace>(question);
  question.output = output->path();
  return link_->ask_for<WrittenTrace>(question, std::array{output->descriptor()});
}

std::vector<std::string> list_gpus() {
  return WorkerLink({kNativeRole}).ask_for<Gpus>(ListGpus{}).names;
}

void require_driver(const process::Patience& patience) {
  WorkerLink({.role = kNativeRole, .patience = patience})
      .ask_for<Gpus>(ListGpus{.only_opens_driver = true});
}

format::Summary import_trace(Import question, const format::File& input, const format::File& output,
                             const OnProgress& on_progress) {
  question.input = input.path();
  question.output = output.path();
  return WorkerLink({"import"})
      .ask_for<WrittenTrace>(question, std::array{input.descriptor(), output.descriptor()},
                             as_progress(on_progress))
      .summary;
}

format::Summary repack_trace(const std::string& input, const format::File& output, int level) {
  OpenInput trace(input);
  trace.descriptors.push_back(output.descriptor());
  return WorkerLink({"repack"})
      .ask_for<WrittenTrace>(Repack{trace.input, level, output.path()}, trace.descriptors)
      .summary;
}

}  // namespace glreel::session
