#include "format/apitrace/import.h"

#include <fmt/core.h>

#include "format/apitrace/call_converter.h"
#include "format/apitrace/parser.h"
#include "format/apitrace/window_system.h"
#include "format/base/error.h"

namespace glreel::format::apitrace {
namespace {

// One pass over the file.
class Pass {
 public:
  // The pass covers this part of the progress, in percent.
  Pass(const File& file, const ImportOptions& options, int from, int to)
      : file_(file), options_(options), from_(from), span_(to - from) {
    guarded([&] { parser_.emplace(file); });
  }

  const RawCall* next() {
    if (++calls_ % 4096 == 0 && options_.on_progress) {
      options_.on_progress(from_ + span_ * parser_->file_offset() / file_.size());
    }
    const RawCall* call = nullptr;
    guarded([&] { call = parser_->next(); });
    return call;
  }

  const Parser& parser() const { return *parser_; }

 private:
  template <typename Action>
  void guarded(Action action) const {
    try {
      action();
    } catch (const Error& error) {
      const std::string place = calls_ == 0 ? "" : fmt::format(" at call {}", calls_ - 1);
      throw Error(fmt::format("cannot import {}{}: {}", file_.path(), place, error.what()));
    }
  }

  const File& file_;
  const ImportOptions& options_;
  std::uint64_t from_;
  std::uint64_t span_;
  std::optional<Parser> parser_;
  std::uint64_t calls_ = 0;
};

}  // namespace

bool is_apitrace(const File& file) { return Parser::recognises(file); }

Summary import_trace(const File& file, File output, const ImportOptions& options) {
  constexpr int kFirstPassShare = 30;
  const bool infers = options.width == 0;
  WindowSizes sizes;
  if (infers) {
    Pass pass(file, options, 0, kFirstPassShare);
    while (const RawCall* call = pass.next()) sizes.observe(*call);
  }

  Pass pass(file, options, infers ? kFirstPassShare : 0, 100);
  const char* how = infers ? " (window sizes inferred)" : "";
  TraceWriter writer(std::move(output), {pass.parser().program(), kImporter + std::string(how)},
                     {options.level});
  WindowSystem window_system(writer, [&](std::uint64_t frame, Handle window) {
    return infers ? sizes.size_in(frame, window) : Size{options.width, options.height};
  });
  CallConverter converter(writer);
  std::map<std::uint64_t, ThreadId> threads;
  // The tracer makes up a viewport and a scissor box to hint at the window's size. The program did
  // not set them, and a context starts with them anyway.
  const auto is_made_up_size = [&](const RawCall& call) {
    return call.is_fake &&
           (call.function->name == "glViewport" || call.function->name == "glScissor");
  };
  while (const RawCall* call = pass.next()) {
    const ThreadId thread = threads.try_emplace(call->thread, threads.size() + 1).first->second;
    writer.set_thread(thread);
    const WindowCall window_call = interpret(*call);
    if (window_call.kind == WindowCall::Kind::kUncaptured) {
      converter.note_uncaptured(call->function->name, "the importer does not emulate it");
    } else if (window_call.kind != WindowCall::Kind::kNone) {
      window_system.apply(window_call, thread);
    } else if (!is_made_up_size(*call)) {
      converter.convert(*call, window_system.context_of(thread));
    }
  }
  if (writer.summary().calls == 0 && writer.summary().contexts.empty() && !pass.parser().is_cut()) {
    throw Error(
        fmt::format("{} holds no OpenGL calls. Direct3D traces cannot be imported.", file.path()));
  }
  writer.write(pass.parser().is_cut() ? End{EndReason::kDataLost} : End{EndReason::kExited, -1});
  writer.finish();
  return writer.summary();
}

}  // namespace glreel::format::apitrace
