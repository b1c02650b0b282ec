#pragma once

// A buffer's contents in the shim's own memory. A program that maps the buffer for writing gets the
// shadow in place of the driver's memory, which is then only ever written: GL leaves reading it
// undefined, and on a GPU that is a thousand times slower.
//
// Beside the shadow lies a copy of what the buffer and the trace hold. To send a range is to pass
// its differences on to both. Short ranges are compared. For long ones the system says which pages
// were written, and only those are compared.
//
// A page is "known" once the trace has all of it. Until then a replay may hold anything there, and
// so the page is sent whole: the program may have written the very bytes that the copy has.
// A page is "stale" when the buffer has contents that the shadow lacks.
//
// Ranges are offsets in the buffer. The caller holds the lock of the buffer table.

#include "format/records.h"
#include "interceptor/shim/watched_memory.h"

namespace glreel::shim {

class Shadow {
 public:
  // Null if there is no memory for it. It has no known page, and no stale one.
  static Shadow* create(std::uint64_t size);
  static void destroy(Shadow* shadow);

  std::uint64_t size() const { return size_; }
  char* address_for_program() const { return memory_.for_program; }
  const char* bytes() const { return memory_.for_shim; }

  // The buffer's contents there are undefined now.
  void invalidate(Range range);
  // GL has written there, while the buffer was not mapped.
  void make_stale(Range range);
  // The first run of stale pages that `range` touches.
  Range next_stale(Range range) const;
  // The buffer holds these bytes.
  void assign(Range range, const char* bytes);

  // `memory` is where the driver has mapped `range`.
  void map(char* memory, Range range);
  // Sends what is left. If writes count only when flushed, no more than what is quick to find.
  void unmap(bool needs_flush);
  bool is_mapped() const { return driver_memory_ != nullptr; }

  // GL is about to read there.
  void send(Range range);
  // The program says that it has written there.
  void flush(Range range);
  // What send() of the whole mapping costs when little was written, in nanoseconds, roughly.
  std::uint64_t cost_of_search() const;

  // A call of `context` is about to write there, while the buffer is mapped.
  void expect_gl_write(format::ContextId context, Range range);
  bool expects_gl_write(Range range) const;
  // Removes one of those ranges. Empty if there is none left.
  Range take_gl_write(format::ContextId context);
  // The buffer holds these bytes. What the program has written there and not yet sent is kept.
  void merge(Range range, const char* bytes);

 private:
  struct GlWrite {
    format::ContextId context;
    Range range;
  };
  enum class Unknown { kWholePage, kWholeRange, kDifferences };
  class Sender;

  explicit Shadow(std::uint64_t size) : size_(size) {}

  bool is_quick_to_search(Range range) const;
  // `unknown` says what to send of a page that is not known. Returns the size of the pages in
  // which nothing had changed.
  std::uint64_t compare(Range range, Unknown unknown);
  void search(Range range, Unknown unknown);
  bool find_written(Range range, bool reset);
  void warn_if_slow(Range range) const;

  std::uint64_t size_;
  platform::WatchedMemory memory_;
  platform::WatchedMemory copy_;
  Vector<char> known_;  // By page.
  Vector<char> stale_;
  Range ever_sent_;  // The copy is all zeros outside it.
  bool was_assigned_ = false;

  char* driver_memory_ = nullptr;
  Range mapped_;
  // Of the mapping's first and last page, which it may cover only in part.
  bool first_was_known_ = false;
  bool last_was_known_ = false;
  Vector<GlWrite> gl_writes_;

  Vector<Range> written_;  // What the system found last.
  // While the count of page faults stays at this, `written_` has all of the mapping's pages.
  std::optional<std::uint64_t> written_at_faults_;
};

}  // namespace glreel::shim
