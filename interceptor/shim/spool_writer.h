#pragma once

// The shim's side of the spool (format/spool/layout.h).

#include <atomic>
#include <cstdint>
#include <span>

#include "format/spool/layout.h"
#include "interceptor/shim/lock.h"
#include "interceptor/shim/thread.h"

namespace glreel::shim {

class SpoolWriter {
 public:
  void open(spool::Header& header);
  // Ends the recording. Later records are discarded.
  void close(spool::Ending ending, int status);
  // Where the spool is no longer mapped, as in the child of a fork.
  void forget();
  bool is_open() const { return open_.load(std::memory_order_relaxed); }

  // Gives the calling thread an id and a slot, if it has none.
  void enrol_thread();
  // Frees the slot of a thread that is ending.
  void retire_thread();
  // Keeps the thread's later calls out of a spool that is closed.
  static void leave_thread_slot();

 private:
  friend class RecordWriter;

  void start_record_slowly();
  void put_bytes(const void* bytes, std::uint64_t size);
  // False when the collector is gone, and so the spool is closed.
  bool wait_for_room();
  void put_function_names();
  void put(spool::Word word) {
    if (next_ == limit_ && !wait_for_room()) [[unlikely]] {
      return;
    }
    ring_[next_++ & ring_mask_] = word;
  }
  void put_words(std::span<const spool::Word> words) {
    spool::Position next = next_;
    if (limit_ - next < words.size()) [[unlikely]] {
      return put_bytes(words.data(), words.size_bytes());
    }
    spool::Word* const ring = ring_;
    const std::uint64_t mask = ring_mask_;
    for (const spool::Word word : words) ring[next++ & mask] = word;
    next_ = next;
  }

  Lock lock_;
  std::atomic<bool> open_ = false;
  std::uint32_t last_thread_ = 0;
  spool::Position next_ = 0;
  spool::Position limit_ = 0;
  spool::Word* ring_ = nullptr;
  std::uint64_t ring_mask_ = 0;  // One less than its size.
  spool::Header* header_ = nullptr;
  std::atomic<std::uint32_t> threads_ = 0;
};

inline constinit SpoolWriter spool_writer;

// Writes one record, which takes its place in the order of all threads' records. When this object
// is destroyed the record is visible to the collector, and survives the death of this process.
// Waits while the ring is full; a record may be larger than the ring.
class RecordWriter {
 public:
  // Exactly `words` words must be put.
  RecordWriter(spool::Kind kind, format::FunctionId function, std::uint64_t words) {
    spool_writer.lock_.lock();
    if (spool_writer.last_thread_ != this_thread.id) [[unlikely]] {
      spool_writer.start_record_slowly();
    }
    position_ = spool_writer.next_;
    __builtin_prefetch(
        spool_writer.ring_ + ((position_ + spool::kPrefetchWords) & spool_writer.ring_mask_), 1);
    put(spool::Tag{kind, function, words + 1}.pack());
  }
  ~RecordWriter() {
    if (spool_writer.is_open()) {
      spool_writer.header_->head.store(spool_writer.next_, std::memory_order_release);
    }
    spool_writer.lock_.unlock();
  }
  RecordWriter(const RecordWriter&) = delete;
  RecordWriter& operator=(const RecordWriter&) = delete;

  spool::Position position() const { return position_; }
  void put(spool::Word word) { spool_writer.put(word); }
  void put_words(std::span<const spool::Word> words) { spool_writer.put_words(words); }
  // Takes spool::words_for(size) words.
  void put_bytes(const void* bytes, std::uint64_t size) { spool_writer.put_bytes(bytes, size); }

 private:
  spool::Position position_;
};

// Writes a kClientMemory or kMappedWrite: the program's memory at `address` holds `bytes`.
void record_memory(spool::Kind kind, const void* address, const void* bytes, std::uint64_t size);

}  // namespace glreel::shim
