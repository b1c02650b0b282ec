#include "replayer/session/worker/list_calls.h"

#include <fmt/format.h>
#include <cstring>
#include "format/call_text.h"
#include "format/function_ids.h"
#include "format/json/event_json.h"
#include "replayer/session/worker/pattern.h"
#include "replayer/session/worker/uniform_names.h"

namespace glreel::session {
namespace {

using format::Json;

std::string_view as_text(format::Bytes bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

// Calls visit(name, is_text, bytes) for each shader, and for all data that a line gives only the
// size of.
template <typename Visit>
void for_each_long_value(const format::Event& event, Visit visit) {
  if (event.kind == format::EventKind::kMemoryWrite)
    return visit("data", false, as_text(event.write.data.data()));
  for (std::size_t i = 0; event.kind == format::EventKind::kCall && i < event.call.args.size();
       ++i) {
    const format::Parameter& parameter = event.call.function->parameters()[i];
    const format::Value& value = event.call.args[i];
    std::string bytes(as_text(value.data()));
    for (const format::Value& item : value.list()) bytes += as_text(item.data());
    const bool is_source = format::is_text(parameter) ||
                           event.call.function->canonical == format::id::glProgramStringARB;
    const bool is_shown = is_source ? value.list().empty() && bytes.find('\n') == bytes.npos
                                    : format::is_listable(parameter, value);
    if (!bytes.empty() && !is_shown) visit(parameter.name, is_source, std::string_view(bytes));
  }
}

std::string hex_of(std::string_view bytes, const char* between) {
  return fmt::format(
      "{:02x}",
      fmt::join(std::span(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size()),
                between));
}

class Lister {
 public:
  Lister(const ListCalls& question, const format::AnyTrace& trace, Connection& connection)
      : question_(question), connection_(connection), uniforms_(trace) {
    if (!question.pattern.empty()) pattern_.emplace(question.pattern);
  }

  CallLines run(format::TraceReader& reader) {
    // Seeking decodes a chunk from its start, so it pays only for a long way.
    constexpr std::uint64_t kFar = 100'000;
    const std::uint64_t calls_per_frame =
        reader.summary().calls / (reader.summary().frames() + 1) + 1;
    const auto next_event = [&] { return is_dump() ? reader.next() : reader.next_without_data(); };
    for (const format::Event* event = nullptr; goes_on() && (event = next_event()) != nullptr;) {
      const format::Position at = event->position;
      const auto frame = question_.frames.next(at.frame);
      const auto call = question_.calls.next(at.call);
      if (!frame || !call) break;
      uniforms_.observe(*event);
      if (*frame == at.frame && *call == at.call) {
        show(*event);
      } else if (*call - at.call > kFar) {
        reader.seek_call(*call);
        uniforms_.note_gap();
      } else if (*frame - at.frame > std::max<std::uint64_t>(kFar / calls_per_frame, 1) ||
                 (at.call == 0 && *frame > at.frame)) {
        reader.seek_frame(*frame);
        uniforms_.note_gap();
      }
    }
    return std::move(batch_);
  }

  void send_batch() {
    connection_.send(std::exchange(batch_, {}));
    batch_bytes_ = 0;
  }

 private:
  bool is_dump() const { return question_.form >= LineForm::kDumpText; }

  bool goes_on() {
    constexpr std::size_t kBatchBytes = 64 << 10;
    constexpr std::uint64_t kEventsBetweenReports = 1024;
    if (batch_bytes_ < kBatchBytes &&
        (++events_ % kEventsBetweenReports != 0 || !connection_.is_report_due()))
      return true;
    send_batch();
    return !connection_.is_cancelled();
  }

  void add(const format::Event& event, std::string text) {
    const bool is_call = event.kind == format::EventKind::kCall;
    batch_bytes_ += text.size() + sizeof(CallLine);
    batch_.lines.push_back({event.position.call, std::move(text),
                            is_call && event.call.function->is(format::kRenders),
                            is_call && event.call.function->is(format::kSetsViewport)});
  }

  void show(const format::Event& event) {
    const bool is_call = event.kind == format::EventKind::kCall;
    if (is_call ? question_.only_drawing && !event.call.function->is(format::kRenders)
                : !question_.with_records)
      return;
    Json record;
    if (!is_call)
      record = event.kind == format::EventKind::kMemoryWrite ? format::write_json(event.write)
                                                             : format::record_json(*event.record);
    const std::string uniform = is_dump() ? uniforms_.find(event) : "";
    std::string text;
    if (pattern_ || !question_.text.empty() || question_.form == LineForm::kCall ||
        question_.form == LineForm::kDumpText) {
      text = is_call ? format::call_text(event.call) : format::json_text(record);
      if (!uniform.empty()) text += "  // " + format::printable(uniform);
    }
    const bool is_named = pattern_ && is_call && pattern_->is_in(event.call.function->name);
    if (pattern_ && !is_named && !pattern_->is_in(text.c_str())) return;
    if (!question_.text.empty() && strcasestr(text.c_str(), question_.text.c_str()) == nullptr)
      return;

    constexpr std::size_t kLongestCall = 1000;
    switch (question_.form) {
      case LineForm::kNone: return add(event, "");
      case LineForm::kCall: return add(event, text.substr(0, kLongestCall));
      case LineForm::kDumpText: return show_as_text(event, text);
      case LineForm::kDumpJson:
        return show_as_json(event, is_call ? format::call_json(event.call) : record, uniform);
    }
  }

  void show_as_text(const format::Event& event, const std::string& text) {
    const format::Position& at = event.position;
    add(event, fmt::format("{} frame {} thread {} context {}  {}",
                           event.kind == format::EventKind::kCall ? std::to_string(at.call) : "-",
                           at.frame, at.thread, at.context, text));
    if (!question_.in_full) return;
    for_each_long_value(event, [&](const char* name, bool is_text, std::string_view rest) {
      constexpr std::size_t kRow = 16;
      add(event, fmt::format("  {}:", name));
      for (std::size_t row = 0; !rest.empty(); ++row) {
        std::string line(rest.substr(0, is_text ? rest.find('\n') : kRow));
        rest.remove_prefix(std::min(rest.size(), line.size() + (is_text ? 1 : 0)));
        if (is_text && line.ends_with('\r')) line.pop_back();
        if (is_text) std::ranges::replace(line, '\t', ' ');
        add(event, is_text ? fmt::format("  {:>6}  {}", row + 1, format::printable(line))
                           : fmt::format("  {:>8}  {}", row * kRow, hex_of(line, " ")));
        if (batch_bytes_ > 1 << 20) send_batch();
      }
    });
  }

  void show_as_json(const format::Event& event, const Json& contents, const std::string& uniform) {
    const format::Position& at = event.position;
    const bool is_call = event.kind == format::EventKind::kCall;
    Json line{{is_call ? "call" : "before_call", at.call},
              {"frame", at.frame},
              {"thread", at.thread},
              {"context", at.context}};
    line.update(contents);
    if (!uniform.empty()) line["uniform"] = uniform;
    if (question_.in_full) {
      for_each_long_value(event, [&](const char* name, bool is_text, std::string_view bytes) {
        if (!is_text) line["hex"][name] = hex_of(bytes, "");
      });
    }
    add(event, format::json_text(line));
  }

  const ListCalls& question_;
  Connection& connection_;
  std::optional<Pattern> pattern_;
  UniformNames uniforms_;
  CallLines batch_;
  std::size_t batch_bytes_ = 0;
  std::uint64_t events_ = 0;
};

}  // namespace

CallLines list_calls(const ListCalls& question, const format::AnyTrace& trace,
                     format::TraceReader& reader, Connection& connection) {
  Lister lister(question, trace, connection);
  try {
    return lister.run(reader);
  } catch (const Error&) {
    // What came before the damage is still worth showing.
    lister.send_batch();
    throw;
  }
}

}  // namespace glreel::session
