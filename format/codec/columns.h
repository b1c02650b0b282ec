#pragma once

// The columns of a serialised EventChunk, read where they lie. Parsed into a message they would
// take about five times the memory.

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "format/trace.pb.h"

namespace glreel::format::codec {

// The values of one packed field. Taking more than it holds throws Error.
class Column {
 public:
  Column() = default;
  explicit Column(std::string_view bytes)
      : next_(bytes.data()), end_(bytes.data() + bytes.size()) {}

  std::size_t bytes_left() const { return end_ - next_; }

  std::uint64_t take_unsigned() {
    // Nearly all values have one or two bytes.
    if (bytes_left() < 2) return take_long();
    const std::uint64_t low = static_cast<std::uint8_t>(next_[0]);
    const std::uint64_t high = static_cast<std::uint8_t>(next_[1]);
    if (low < 0x80) {
      next_ += 1;
      return low;
    }
    if (high >= 0x80) return take_long();
    next_ += 2;
    return (low & 0x7f) | high << 7;
  }

  std::int64_t take_signed() {
    const std::uint64_t zigzag = take_unsigned();
    return static_cast<std::int64_t>(zigzag >> 1 ^ -(zigzag & 1));
  }

  const char* take_bytes(std::uint64_t count) {
    if (count > bytes_left()) ran_out();
    next_ += count;
    return next_ - count;
  }

  template <typename Float>
  Float take_float() {
    Float value;
    std::memcpy(&value, take_bytes(sizeof value), sizeof value);
    return value;
  }

 private:
  std::uint64_t take_long();
  [[noreturn, gnu::cold]] static void ran_out();

  const char* next_ = nullptr;
  const char* end_ = nullptr;
};

struct Columns {
  Column events;
  Column integers;
  Column floats;
  Column doubles;
  Column bytes;
};

// Parses all but the columns into `rest`. They refer to `serialised`, or to `spare` if the writer
// did not pack each in one piece. Throws Error unless it is valid protobuf.
Columns split_chunk(std::string_view serialised, EventChunk& rest, std::string& spare);

}  // namespace glreel::format::codec
