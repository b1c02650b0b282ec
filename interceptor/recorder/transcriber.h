#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "format/trace_writer.h"
#include "interceptor/spool/layout.h"

namespace glreel::recorder {

// Writes a spool's records to a trace. Throws Error for a record that makes no sense.
class Transcriber {
 public:
  using Words = std::span<const spool::Word>;

  // `from` says what the trace holds already.
  Transcriber(format::TraceWriter& writer, const spool::Checkpoint& from);

  void add(Words record);
  // A call that never returned. It is written by finish(), so that it comes last.
  void add_unfinished(Words record);
  // Likewise, for the call that a thread had begun but not yet recorded, if there is one.
  void add_unfinished(const spool::ThreadSlot& slot);
  void finish();

  // Whether the trace has all that was added. It does not after a kImageIfLast.
  bool is_up_to_date() const { return held_.empty(); }
  spool::Checkpoint checkpoint(spool::Position position) const {
    return {position, events_, thread_};
  }

 private:
  class Cursor;
  struct Unfinished {
    format::ThreadId thread;
    std::vector<spool::Word> record;
  };

  void write(Words record, bool unfinished);
  void write_scalar_call(Words record, bool unfinished);
  void write_call(const spool::Tag& tag, Cursor& cursor, bool unfinished);
  void write_image(Cursor& cursor);
  format::Value read_pointer(Cursor& cursor, bool may_be_list);
  void release_held(bool with_image);

  format::TraceWriter& writer_;
  std::span<const format::Function> functions_ = format::all_functions();
  std::uint64_t events_;
  format::ThreadId thread_;  // Of the last record added.
  format::Value args_[format::kMaxParameters];
  std::vector<format::Value> list_items_;
  std::vector<std::byte> image_;
  std::vector<spool::Word> held_;  // A kImageIfLast and the records since.
  std::vector<Unfinished> unfinished_;
};

}  // namespace glreel::recorder
