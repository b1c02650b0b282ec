#pragma once

#include <cstdint>
#include <deque>
#include <future>
#include <optional>
#include <vector>

#include "format/codec/container.h"

namespace glreel::format::codec {

// Decompresses the next few frames of a file on other threads.
class ReadAhead {
 public:
  // `plan` has the frames' offsets, in the order in which they will first be wanted.
  ReadAhead(const File& file, std::vector<std::uint64_t> plan);

  // The frame, if it was the next of the plan and is whole. Otherwise the caller must read it, and
  // so finds any fault when it comes to it.
  std::optional<Frame> take(std::uint64_t offset);

 private:
  void start_more();

  std::vector<FrameReader> readers_;  // Taken in turn, so each serves one thread at a time.
  std::vector<std::uint64_t> plan_;
  std::size_t next_ = 0;                    // In the plan.
  std::deque<std::future<Frame>> started_;  // From `next_` on.
};

}  // namespace glreel::format::codec
