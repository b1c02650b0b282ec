#include "interceptor/shim/spool_writer.h"

#include <algorithm>
#include <cstring>
#include <new>

#include "interceptor/shim/vector.h"

namespace glreel::shim {
namespace {

// Shared by the threads that find no slot free. Their calls are never marked unfinished.
constinit spool::ThreadSlot spare_slot{};

}  // namespace

void SpoolWriter::open(spool::Header& header) {
  const Locked locked(lock_);
  header_ = &header;
  const bool is_log = header.magic == spool::kLogMagic;
  ring_ = spool::ring_of(header);
  ring_mask_ = (is_log ? spool::kLogRingWords : spool::kRingWords) - 1;
  next_ = limit_ = spool::kFirstPosition;
  last_thread_ = 1;
  open_ = true;
  if (is_log) put_function_names();
}

void SpoolWriter::put_function_names() {
  Vector<char> names;
  for (const format::Function& function : format::all_functions()) {
    for (const char* c = function.name; *c != 0; ++c) names.push_back(*c);
    names.push_back(' ');
  }
  put(spool::Tag{spool::Kind::kFunctionNames, 0, 1 + spool::words_for(names.size())}.pack());
  put_bytes(names.begin(), names.size());
  header_->head = next_;
}

void SpoolWriter::close(spool::Ending ending, int status) {
  // Takes no lock: the program may be exiting from a signal handler that interrupted a record.
  // A record that is being written now is never published.
  if (!open_.exchange(false)) return;
  header_->status = status;
  header_->ending = ending;
  header_->closed = 1;
}

void SpoolWriter::forget() {
  new (this) SpoolWriter;
  this_thread.id = 0;
  this_thread.slot = &spare_slot;
}

void SpoolWriter::enrol_thread() {
  if (this_thread.id != 0) return;
  this_thread.id = ++threads_;
  this_thread.slot = &spare_slot;
  if (!is_open()) return;
  for (spool::ThreadSlot& slot : header_->threads) {
    std::uint32_t free = 0;
    if (slot.thread.compare_exchange_strong(free, this_thread.id)) {
      this_thread.slot = &slot;
      return;
    }
  }
}

void SpoolWriter::retire_thread() {
  if (this_thread.slot == nullptr) return;
  this_thread.slot->thread = 0;
  this_thread.slot = &spare_slot;
}

void SpoolWriter::leave_thread_slot() { this_thread.slot = &spare_slot; }

void SpoolWriter::start_record_slowly() {
  enrol_thread();
  last_thread_ = this_thread.id;
  put(spool::Tag{spool::Kind::kThread, 0, 2}.pack());
  put(this_thread.id);
}

void SpoolWriter::put_bytes(const void* bytes, std::uint64_t size) {
  const auto* from = static_cast<const char*>(bytes);
  while (size > 0) {
    if (next_ == limit_ && !wait_for_room()) return;
    const std::size_t index = next_ & ring_mask_;
    const std::uint64_t room = std::min<std::uint64_t>(limit_ - next_, ring_mask_ + 1 - index);
    const std::uint64_t piece = std::min(size, room * sizeof(spool::Word));
    std::memcpy(ring_ + index, from, piece);
    next_ += spool::words_for(piece);
    from += piece;
    size -= piece;
  }
}

bool SpoolWriter::wait_for_room() {
  constexpr int kPauseUs = 500;
  constexpr int kPausesPerCheck = 40;
  for (int pauses = 1; is_open(); ++pauses) {
    limit_ = header_->released.load(std::memory_order_acquire) + ring_mask_ + 1;
    if (next_ < limit_) return true;
    // The collector takes what there is of a record that cannot fit.
    header_->head.store(next_, std::memory_order_release);
    if (header_->collector == spool::CollectorState::kGaveUp) {
      open_ = false;
    } else if (pauses % kPausesPerCheck == 0 && header_->magic != spool::kLogMagic &&
               !platform::collector_is_alive()) {
      open_ = false;
      platform::report_lost_collector();
    } else {
      platform::sleep_us(kPauseUs);
    }
  }
  limit_ = next_;
  return false;
}

void record_memory(spool::Kind kind, const void* address, const void* bytes, std::uint64_t size) {
  RecordWriter record(kind, 0, 2 + spool::words_for(size));
  record.put(format::to_slot(address));
  record.put(size);
  record.put_bytes(bytes, size);
}

}  // namespace glreel::shim
