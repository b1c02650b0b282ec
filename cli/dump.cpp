#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/json.h"
#include "cli/pattern.h"
#include "cli/trace_input.h"
#include "format/call_text.h"
#include "format/json/event_json.h"

namespace glreel::cli {
namespace {

class DumpCommand final : public Command {
 public:
  Help help() const override {
    return {"dump", "List calls, each with its number, frame, thread and context",
            "  glreel dump game.reel --frames last\n"
            "  glreel dump game.reel --grep 'glViewport|glScissor'\n"
            "  glreel dump game.reel --calls 1000-1020 --records --json"};
  }

  void declare(Options& options) override {
    options.trace(path_);
    options.set({"--frames", "SET", "Only these frames"}, frames_);
    options.set({"--calls", "SET", "Only these calls"}, calls_);
    options.text({"--grep", "REGEX", "Only calls whose name or text matches, as with grep -E"},
                 grep_);
    options.flag("--records", "Also swaps, contexts, client arrays and other records", records_);
    options.flag("--json", "Print JSON Lines", json_);
  }

  int run() override {
    if (!grep_.empty()) pattern_.emplace(grep_);
    const auto reader = open_trace(path_);
    const format::Summary& summary = reader->summary();
    // Without a set, also what follows the last frame or call: the program's clean-up.
    const auto frames = select(frames_, summary.frames() + (frames_ ? 0 : 1), "--frames", "frame");
    const auto calls = select(calls_, summary.calls + (calls_ ? 0 : 1), "--calls", "call");

    // Seeking decodes a chunk from its start, so it pays only for a long way.
    constexpr std::uint64_t kFar = 100'000;
    const std::uint64_t calls_per_frame = summary.calls / (summary.frames() + 1) + 1;
    while (const format::Event* event = reader->next()) {
      const format::Position at = event->position;
      const auto frame = frames.next(at.frame);
      const auto call = calls.next(at.call);
      if (!frame || !call || !are_results_read()) break;
      if (*frame == at.frame && *call == at.call) {
        show(*event);
      } else if (*call - at.call > kFar) {
        reader->seek_call(*call);
      } else if (*frame - at.frame > std::max<std::uint64_t>(kFar / calls_per_frame, 1) ||
                 (at.call == 0 && *frame > at.frame)) {
        reader->seek_frame(*frame);
      }
    }
    return kSuccess;
  }

 private:
  void show(const format::Event& event) const {
    const bool is_call = event.kind == format::EventKind::kCall;
    if (!is_call && !records_) return;
    Json record;
    if (!is_call) {
      const bool is_write = event.kind == format::EventKind::kMemoryWrite;
      record = is_write ? write_json(event.write) : record_json(*event.record);
    }
    std::string text;
    if (pattern_ || !json_) text = is_call ? format::call_text(event.call) : json_text(record);
    const bool is_named = pattern_ && is_call && pattern_->is_in(event.call.function->name);
    if (pattern_ && !is_named && !pattern_->is_in(text.c_str())) return;

    const format::Position& at = event.position;
    if (json_) {
      Json line{{is_call ? "call" : "before_call", at.call},
                {"frame", at.frame},
                {"thread", at.thread},
                {"context", at.context}};
      line.update(is_call ? call_json(event.call) : record);
      print_line(json_text(line));
    } else {
      print_line(fmt::format("{} frame {} thread {} context {}  {}",
                             is_call ? std::to_string(at.call) : "-", at.frame, at.thread,
                             at.context, text));
    }
  }

  std::string path_;
  std::optional<format::NumberSet> frames_;
  std::optional<format::NumberSet> calls_;
  std::string grep_;
  std::optional<Pattern> pattern_;
  bool records_ = false;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> dump_command() { return std::make_unique<DumpCommand>(); }

}  // namespace glreel::cli
