#include "interceptor/recorder/ring_reader.h"

#include <algorithm>

#include "format/base/error.h"

namespace glreel::recorder {
namespace {

using spool::kRingWords;

[[noreturn]] void fail_ring(const SpoolFile& spool) {
  throw Error("the spool " + spool.path() + " is damaged (did the program write over it?)");
}

}  // namespace

std::uint64_t RingReader::poll() {
  const spool::Header& header = spool_.header();
  head_ = header.head.load(std::memory_order_acquire);
  if (head_ < read_ || head_ - read_ > kRingWords) fail_ring(spool_);
  // After the head: a thread marks its record as running before it publishes it.
  running_.clear();
  for (const spool::ThreadSlot& slot : header.threads) {
    const spool::Position running = slot.running.load(std::memory_order_acquire);
    if (running != 0) running_.push_back(running);
  }
  return head_ - read_;
}

void RingReader::copy_out(spool::Position from, spool::Position to) {
  while (from < to) {
    const std::uint64_t index = from % kRingWords;
    const std::uint64_t count = std::min(to - from, kRingWords - index);
    copy_.insert(copy_.end(), spool_.ring() + index, spool_.ring() + index + count);
    from += count;
  }
}

std::span<const spool::Word> RingReader::peek() {
  if (gathered_words_ == 0) {
    if (read_ >= head_) return {};
    const std::uint64_t index = read_ % kRingWords;
    const std::uint64_t words = spool::Tag::unpack(spool_.ring()[index]).words;
    if (words == 0) fail_ring(spool_);
    __builtin_prefetch(spool_.ring() + (read_ + spool::kPrefetchWords) % kRingWords);
    record_begin_ = read_;
    record_end_ = read_ + words;
    if (words <= kRingWords / 2) [[likely]] {
      if (record_end_ > head_) return {};
      if (index + words <= kRingWords) return {spool_.ring() + index, words};
      copy_.clear();
      copy_out(read_, record_end_);
      return copy_;
    }
    gathered_words_ = words;
    copy_.clear();
  }
  const spool::Position end = std::min(head_, record_end_);
  copy_out(read_, end);
  read_ = end;
  return read_ == record_end_ ? std::span(copy_) : std::span<spool::Word>();
}

void RingReader::pop() {
  read_ = record_end_;
  if (gathered_words_ != 0) [[unlikely]] {
    gathered_words_ = 0;
    copy_ = std::vector<spool::Word>();
  }
}

bool RingReader::is_running() const {
  return std::find(running_.begin(), running_.end(), record_begin_) != running_.end();
}

bool RingReader::is_crowded() const { return head_ - read_ > kRingWords / 2; }

}  // namespace glreel::recorder
