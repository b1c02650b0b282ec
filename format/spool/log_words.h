#pragma once

#include <vector>

#include "format/base/file.h"
#include "format/spool/layout.h"

namespace glreel::spool {

// The words of a log of any version, from position 0, a piece at a time.
class LogWords {
 public:
  LogWords(const format::File& file, const Header& header);

  // The position after the last word that the program wrote.
  Position end() const { return end_; }
  // False at the end, and where the file is cut short. Throws Error if it is damaged.
  bool append_next(std::vector<Word>& words);

 private:
  bool append_block(std::vector<Word>& words);
  bool append_plain(std::uint64_t offset, std::uint64_t count, std::vector<Word>& words);
  bool read_stream(std::span<char> into);

  const format::File& file_;
  bool has_ring_;
  std::uint64_t finished_stream_bytes_;
  Position compressed_end_;
  Position end_;
  Position position_ = 0;
  std::uint64_t stream_offset_ = 0;
  std::vector<char> block_;
};

}  // namespace glreel::spool
