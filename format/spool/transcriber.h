#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "format/spool/layout.h"
#include "format/trace_writer.h"

namespace glreel::spool {

// How the program ended, as far as the header knows.
format::End end_of(const Header& header);

// Writes a spool's records to a trace. Throws Error for a record that makes no sense.
class Transcriber {
 public:
  using Words = std::span<const Word>;

  // `from` says what the trace holds already.
  Transcriber(format::TraceWriter& writer, const Checkpoint& from);

  void add(Words record);
  // A call that never returned. It is written by finish(), so that it comes last.
  void add_unfinished(Words record);
  // Likewise, for the call that a thread had begun but not yet recorded, if there is one.
  void add_unfinished(const ThreadSlot& slot);
  void finish();

  // Whether the trace has all that was added. It does not after a kImageIfLast.
  bool is_up_to_date() const { return held_.empty(); }
  Checkpoint checkpoint(Position position) const { return {position, events_, thread_}; }

 private:
  class Cursor;
  struct Unfinished {
    format::ThreadId thread;
    std::vector<Word> record;
  };

  void write(Words record, bool unfinished);
  void write_scalar_call(Words record, bool unfinished);
  void write_call(const Tag& tag, Cursor& cursor, bool unfinished);
  void write_image(Cursor& cursor);
  void write_zeros(Cursor& cursor);
  format::Value read_pointer(Cursor& cursor, bool may_be_list);
  void release_held(bool with_image);

  format::TraceWriter& writer_;
  std::span<const format::Function> functions_ = format::all_functions();
  std::uint64_t events_;
  format::ThreadId thread_;  // Of the last record added.
  format::Value args_[format::kMaxParameters];
  std::vector<format::Value> list_items_;
  std::vector<std::byte> image_;
  std::vector<std::byte> zeros_;
  std::vector<Word> held_;  // A kImageIfLast and the records since.
  std::vector<Unfinished> unfinished_;
};

}  // namespace glreel::spool
