#include "interceptor/shim/buffers/shadow.h"

#include <new>
#include <utility>

#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

constexpr std::uint64_t kPageBytes = 4096;
// Comparing this much is as quick as asking the system.
constexpr std::uint64_t kShortRange = 16 << 10;
// From here on, walking the page table takes longer than counting page faults.
constexpr std::uint64_t kLongRange = 2 << 20;
// Comparing this much in vain is as slow as having the pages watched again.
constexpr std::uint64_t kIdleBytes = 64 << 10;

bool is_zero(const char* bytes, std::uint64_t size) {
  return bytes[0] == 0 && std::memcmp(bytes, bytes + 1, size - 1) == 0;
}

void set_pages(const Vector<char>& flags, Range pages, bool value) {
  if (pages.empty()) return;
  const std::uint64_t first = pages.begin / kPageBytes;
  std::memset(flags.begin() + first, value, (pages.end - 1) / kPageBytes + 1 - first);
}

// The first run of pages that `range` touches whose flag is `value`.
Range find_pages(const Vector<char>& flags, Range range, bool value) {
  if (range.empty()) return {};
  const char* const end = flags.begin() + (range.end - 1) / kPageBytes + 1;
  const auto find = [&](const char* from, bool wanted) {
    const void* found = std::memchr(from, wanted, end - from);
    return found != nullptr ? static_cast<const char*>(found) : end;
  };
  const char* const first = find(flags.begin() + range.begin / kPageBytes, value);
  return {(first - flags.begin()) * kPageBytes, (find(first, !value) - flags.begin()) * kPageBytes};
}

// The pages that lie wholly in `range`. A buffer's last page may be short.
Range pages_inside(Range range, std::uint64_t buffer_size) {
  return {(range.begin + kPageBytes - 1) / kPageBytes * kPageBytes,
          range.end >= buffer_size ? buffer_size : range.end / kPageBytes * kPageBytes};
}

}  // namespace

// Brings parts of the shadow into the copy, and passes them on from there in as few records as it
// can. Another thread may be writing to the shadow, and the driver and the trace must agree.
class Shadow::Sender {
 public:
  explicit Sender(Shadow& shadow)
      : shadow_(shadow), bytes_(shadow.memory_.for_shim), copy_(shadow.copy_.for_shim) {}
  ~Sender() { pass_on(); }
  Sender(const Sender&) = delete;
  Sender& operator=(const Sender&) = delete;

  bool differs(Range range) const {
    return std::memcmp(bytes_ + range.begin, copy_ + range.begin, range.size()) != 0;
  }

  void add_whole(Range range, bool has_changed) {
    if (has_changed) std::memcpy(copy_ + range.begin, bytes_ + range.begin, range.size());
    add(range, range.size() == kPageBytes && is_zero(copy_ + range.begin, kPageBytes));
  }

  // Where GL may be writing, only words that the program changed can be sent.
  void add_differences(Range range, bool is_shared_with_gl) {
    constexpr std::uint64_t kBlock = 64;
    for (std::uint64_t at = range.begin / kBlock * kBlock; at < range.end; at += kBlock) {
      if (std::memcmp(bytes_ + at, copy_ + at, kBlock) == 0) continue;
      const Range block = range.within({at, at + kBlock});
      if (is_shared_with_gl) {
        add_changed_bytes(block);
      } else if (differs(block)) {
        add_whole(block, true);
      }
    }
  }

 private:
  void add_changed_bytes(Range range) {
    for (std::uint64_t at = range.begin; at < range.end; ++at) {
      const char byte = bytes_[at];
      if (std::exchange(copy_[at], byte) != byte) add({at, at + 1}, false);
    }
  }

  // Runs are joined unless a whole word lies between them.
  void add(Range range, bool is_zeros) {
    const std::uint64_t end_of_next_word = (pending_.end + 3) / 4 * 4 + 4;
    if (pending_.empty() || is_zeros != pending_zeros_ || range.begin >= end_of_next_word) {
      pass_on();
      pending_.begin = range.begin;
      pending_zeros_ = is_zeros;
    }
    pending_.end = range.end;
  }

  void pass_on() {
    const Range range = std::exchange(pending_, {});
    if (range.empty()) return;
    char* const target = shadow_.driver_memory_ + (range.begin - shadow_.mapped_.begin);
    const char* const address = shadow_.memory_.for_program + range.begin;
    if (pending_zeros_) {
      std::memset(target, 0, range.size());
      RecordWriter record(spool::Kind::kMappedZeros, 0, 2);
      record.put(format::to_slot(address));
      record.put(range.size());
    } else {
      std::memcpy(target, copy_ + range.begin, range.size());
      record_memory(spool::Kind::kMappedWrite, address, copy_ + range.begin, range.size());
      shadow_.ever_sent_ = shadow_.ever_sent_.joined(range);
    }
  }

  Shadow& shadow_;
  const char* bytes_;
  char* copy_;
  Range pending_;
  bool pending_zeros_ = false;
};

Shadow* Shadow::create(std::uint64_t size) {
  void* room = size == 0 || size > SIZE_MAX / 4 ? nullptr : std::malloc(sizeof(Shadow));
  if (room == nullptr) return nullptr;
  auto* shadow = new (room) Shadow(size);
  // Drivers' own mappings have some room to spare, and programs overrun them unnoticed.
  constexpr std::uint64_t kSpareBytes = 256;
  shadow->memory_ = platform::allocate_pages(size + kSpareBytes, size > kShortRange);
  shadow->copy_ = platform::allocate_pages(size + kSpareBytes, false);
  const std::uint64_t pages = (size + kPageBytes - 1) / kPageBytes;
  if (shadow->memory_.for_shim == nullptr || shadow->copy_.for_shim == nullptr ||
      !shadow->known_.try_resize(pages) || !shadow->stale_.try_resize(pages)) {
    destroy(shadow);
    return nullptr;
  }
  set_pages(shadow->known_, {0, size}, false);
  set_pages(shadow->stale_, {0, size}, false);
  return shadow;
}

void Shadow::destroy(Shadow* shadow) {
  platform::free_pages(shadow->memory_);
  platform::free_pages(shadow->copy_);
  shadow->~Shadow();
  std::free(shadow);
}

bool Shadow::is_quick_to_search(Range range) const {
  return memory_.is_watched || range.size() <= kShortRange;
}

void Shadow::invalidate(Range range) {
  range = range.within({0, size_});
  set_pages(known_, range, false);
  set_pages(stale_, pages_inside(range, size_), false);
  if (is_quick_to_search(range) || is_mapped()) return;
  // All of it will be sent again, and zeros take no room in the trace.
  const Range used = range.within(ever_sent_);
  if (used.empty()) return;
  std::memset(memory_.for_shim + used.begin, 0, used.size());
  std::memset(copy_.for_shim + used.begin, 0, used.size());
  if (range.contains(ever_sent_)) ever_sent_ = {};
}

void Shadow::make_stale(Range range) { set_pages(stale_, range.within({0, size_}), true); }

Range Shadow::next_stale(Range range) const {
  return find_pages(stale_, range.within({0, size_}), true).within({0, size_});
}

void Shadow::assign(Range range, const char* bytes) {
  std::memcpy(memory_.for_shim + range.begin, bytes, range.size());
  std::memcpy(copy_.for_shim + range.begin, bytes, range.size());
  set_pages(stale_, pages_inside(range, size_), false);
  ever_sent_ = ever_sent_.joined(range);
  was_assigned_ = true;
}

void Shadow::map(char* memory, Range range) {
  // The shim's own writes would count as the program's.
  if (std::exchange(was_assigned_, false)) find_written({0, size_}, true);
  driver_memory_ = memory;
  mapped_ = range;
  first_was_known_ = known_[range.begin / kPageBytes] != 0;
  last_was_known_ = known_[(range.end - 1) / kPageBytes] != 0;
  written_at_faults_.reset();
}

void Shadow::unmap(bool needs_flush) {
  const Unknown unknown = needs_flush ? Unknown::kDifferences : Unknown::kWholePage;
  if (mapped_.size() > kShortRange && find_written(mapped_, false)) {
    std::uint64_t found = 0;
    std::uint64_t idle = 0;
    for (const Range pages : written_) {
      found += pages.size();
      idle += compare(pages, unknown);
    }
    // Pages that are written at every mapping are better left unwatched.
    if (idle > found / 4) find_written(mapped_, true);
  } else if (!needs_flush || mapped_.size() <= kShortRange) {
    compare(mapped_, unknown);
  }
  const Range whole_pages = pages_inside(mapped_, size_);
  if (mapped_.begin < whole_pages.begin) known_[mapped_.begin / kPageBytes] &= first_was_known_;
  if (mapped_.end > whole_pages.end) known_[(mapped_.end - 1) / kPageBytes] &= last_was_known_;
  gl_writes_.clear();
  driver_memory_ = nullptr;
  mapped_ = {};
}

std::uint64_t Shadow::compare(Range range, Unknown unknown) {
  range = range.within(mapped_);
  Sender sender(*this);
  std::uint64_t idle = 0;
  for (std::uint64_t at = range.begin / kPageBytes * kPageBytes; at < range.end; at += kPageBytes) {
    char& is_known = known_[at / kPageBytes];
    const Range page = mapped_.within({at, at + kPageBytes});
    const Range part = is_known == 0 && unknown == Unknown::kWholePage ? page : page.within(range);
    if (part.empty()) continue;
    const bool has_changed = sender.differs(part);
    if (!has_changed) idle += kPageBytes;
    if (is_known == 0 && unknown != Unknown::kDifferences) {
      sender.add_whole(part, has_changed);
      is_known = part.contains(page) ? 1 : 0;
    } else if (has_changed) {
      sender.add_differences(part, expects_gl_write(part));
    }
  }
  return idle;
}

bool Shadow::find_written(Range range, bool reset) {
  if (!memory_.is_watched) return false;
  std::optional<std::uint64_t> faults;
  if (range.size() >= kLongRange && is_mapped()) {
    range = mapped_;
    if (!reset) faults = platform::count_page_faults();
    if (faults && faults == written_at_faults_) return true;
  }
  written_at_faults_ = faults;
  written_.clear();
  return platform::find_written_pages(memory_, range, reset, written_);
}

// A written page stays unwatched while the program goes on filling it, which saves a page fault for
// each write. Pages are watched again once comparing them finds too little.
void Shadow::search(Range range, Unknown unknown) {
  if (range.size() > kShortRange && find_written(range, false)) {
    std::uint64_t idle = 0;
    for (const Range pages : written_) idle += compare(pages.within(range), unknown);
    if (idle <= kIdleBytes) return;
    // Another thread may have written since, also outside the range.
    if (find_written(range, true)) {
      for (const Range pages : written_) compare(pages, Unknown::kWholePage);
      return;
    }
  }
  compare(range, unknown);
}

void Shadow::warn_if_slow(Range range) const {
  constexpr std::uint64_t kPatienceBytes = std::uint64_t{32} << 30;
  static constinit std::uint64_t compared = 0;
  if (memory_.is_watched || range.size() < kLongRange || compared > kPatienceBytes) return;
  compared += range.size();
  if (compared <= kPatienceBytes) return;
  platform::report(
      "recording is slow: draws can read %u MB of a mapped buffer, and the system does not say "
      "which pages the program writes",
      static_cast<unsigned>(range.size() >> 20));
}

void Shadow::send(Range range) {
  range = range.within(mapped_);
  warn_if_slow(range);
  if (!range.empty()) search(range, Unknown::kWholePage);
}

void Shadow::flush(Range range) {
  range = range.within(mapped_);
  if (!range.empty()) search(range, Unknown::kWholeRange);
}

std::uint64_t Shadow::cost_of_search() const {
  constexpr std::uint64_t kBytesComparedPerNs = 16;
  constexpr std::uint64_t kSystemCallsNs = 2000;
  return memory_.is_watched ? kSystemCallsNs + 2 * mapped_.size() / kPageBytes
                            : mapped_.size() / kBytesComparedPerNs;
}

void Shadow::expect_gl_write(format::ContextId context, Range range) {
  constexpr std::size_t kMaxRanges = 16;
  constexpr std::uint64_t kNear = 64 << 10;
  range = range.within(mapped_);
  if (range.empty()) return;
  // The program's earlier writes come first.
  send(range);
  // Sending a page whole would later undo what GL has written to it.
  for (Range pages; !(pages = find_pages(known_, range, false)).empty();) {
    compare(pages, Unknown::kWholePage);
  }
  GlWrite* near = nullptr;
  for (GlWrite& earlier : gl_writes_) {
    if (earlier.context != context) continue;
    const bool is_near =
        earlier.range.joined(range).size() < earlier.range.size() + range.size() + kNear;
    if (is_near || (near == nullptr && gl_writes_.size() >= kMaxRanges)) near = &earlier;
  }
  if (near == nullptr) return gl_writes_.push_back({context, range});
  near->range = near->range.joined(range);
}

bool Shadow::expects_gl_write(Range range) const {
  return std::any_of(gl_writes_.begin(), gl_writes_.end(),
                     [&](const GlWrite& write) { return !write.range.within(range).empty(); });
}

Range Shadow::take_gl_write(format::ContextId context) {
  for (GlWrite& write : gl_writes_) {
    if (write.context != context) continue;
    const Range range = std::exchange(write, gl_writes_.back()).range;
    gl_writes_.resize(gl_writes_.size() - 1);
    return range;
  }
  return {};
}

void Shadow::merge(Range range, const char* bytes) {
  char* const shadow = memory_.for_shim;
  char* const copy = copy_.for_shim;
  for (std::uint64_t at = range.begin / kPageBytes * kPageBytes; at < range.end; at += kPageBytes) {
    const Range part = range.within({at, at + kPageBytes});
    const char* from = bytes + (part.begin - range.begin);
    // GL has not been let near a page that is not known, so its contents are undefined.
    if (known_[at / kPageBytes] == 0 || std::memcmp(copy + part.begin, from, part.size()) == 0) {
      continue;
    }
    for (std::uint64_t i = part.begin; i < part.end; ++i, ++from) {
      if (copy[i] == *from) continue;
      if (shadow[i] == copy[i]) shadow[i] = *from;
      copy[i] = *from;
    }
    ever_sent_ = ever_sent_.joined(part);
  }
}

}  // namespace glreel::shim
