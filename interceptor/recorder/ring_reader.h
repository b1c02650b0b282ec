#pragma once

#include <span>
#include <vector>

#include "interceptor/recorder/spool_file.h"

namespace glreel::recorder {

// Takes whole records from a spool's ring, in order. Throws Error if the ring is damaged.
class RingReader {
 public:
  RingReader(const SpoolFile& spool, spool::Position start) : spool_(spool), read_(start) {}

  // Looks at what the program has published since. Returns the number of words not yet taken.
  std::uint64_t poll();

  // The next record that poll() saw, or nothing. It stays the next one until pop().
  std::span<const spool::Word> peek();
  void pop();
  // Whether the driver was still running the call of that record.
  bool is_running() const;
  // Whether the program may soon have to wait, unless that record is taken.
  bool is_crowded() const;

  // The ring before this is no longer needed.
  spool::Position position() const { return read_; }
  // False while a record that is larger than half the ring is being taken piece by piece.
  bool is_between_records() const { return gathered_words_ == 0; }

 private:
  void copy_out(spool::Position from, spool::Position to);

  const SpoolFile& spool_;
  spool::Position read_;
  spool::Position head_ = 0;
  spool::Position record_begin_ = 0;
  spool::Position record_end_ = 0;
  std::uint64_t gathered_words_ = 0;
  std::vector<spool::Position> running_;
  std::vector<spool::Word> copy_;  // Of a record that is not in one piece in the ring.
};

}  // namespace glreel::recorder
