#include "format/codec/read_ahead.h"

#include "format/base/error.h"

namespace glreel::format::codec {
namespace {

// Together these bound the memory that reading ahead takes.
constexpr std::size_t kFramesAhead = 3;
constexpr std::uint64_t kLargestFrame = 16 << 20;

}  // namespace

ReadAhead::ReadAhead(const File& file, std::vector<std::uint64_t> plan) : plan_(std::move(plan)) {
  for (std::size_t i = 0; i < kFramesAhead; ++i) readers_.emplace_back(file.duplicate());
  start_more();
}

std::optional<Frame> ReadAhead::take(std::uint64_t offset) {
  if (started_.empty() || plan_[next_] != offset) return std::nullopt;
  Frame frame = started_.front().get();
  started_.pop_front();
  ++next_;
  start_more();
  if (frame.status != FrameStatus::kWhole) return std::nullopt;
  return frame;
}

void ReadAhead::start_more() {
  while (started_.size() < kFramesAhead && next_ + started_.size() < plan_.size()) {
    const std::size_t index = next_ + started_.size();
    started_.push_back(
        std::async([&reader = readers_[index % kFramesAhead], offset = plan_[index]] {
          try {
            return reader.read(offset, kLargestFrame);
          } catch (const Error&) {
            return Frame{};
          }
        }));
  }
}

}  // namespace glreel::format::codec
