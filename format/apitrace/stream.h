#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "format/base/file.h"

namespace glreel::format::apitrace {

// Thrown by a read that runs past the end of the data.
struct EndOfStream {};

// The decompressed bytes of an apitrace file: snappy blocks, gzip, zstd or brotli. A container that
// is cut short or damaged gives what precedes the fault.
class Stream {
 public:
  explicit Stream(const File& file);
  ~Stream();

  bool at_end() { return block_.empty() && !refill(); }
  // Whether the container stopped before its proper end.
  bool is_cut() const;
  // How much of the file has been read.
  std::uint64_t file_offset() const;

  std::uint8_t byte() {
    if (at_end()) throw EndOfStream{};
    const auto value = static_cast<std::uint8_t>(block_.front());
    block_.remove_prefix(1);
    return value;
  }
  std::uint64_t varint();
  // As much as is at hand, valid until the next read. Empty at the end.
  std::string_view next_block() { return at_end() ? "" : std::exchange(block_, {}); }
  // Grows `to` only as bytes arrive, so a false size costs nothing.
  void append(std::uint64_t size, std::string& to);

  class Decoder;

 private:
  bool refill();

  std::unique_ptr<Decoder> decoder_;
  std::string_view block_;
  std::uint64_t file_size_;
  std::uint64_t decompressed_ = 0;
};

}  // namespace glreel::format::apitrace
