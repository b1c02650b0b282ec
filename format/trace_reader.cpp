#include "format/trace_reader.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "format/base/limits.h"
#include "format/codec/chunk_file.h"
#include "format/codec/data_reader.h"
#include "format/codec/event_decoder.h"
#include "format/codec/facts.h"

namespace glreel::format {

using codec::FrameStatus;

class TraceReader::Impl {
 public:
  Impl(File file, std::string name, const ReaderOptions& options)
      : path(std::move(name)), chunks(std::move(file)), options_(options), data_(chunks) {
    if (!load_index()) scan();
    summary.file_bytes = chunks.file().size();
    chunks.allow_for(summary.draws + summary.swaps);
  }

  const Event* next(bool load_data) {
    try {
      if (load_data && options_.load_large_data && !std::exchange(has_checked_size_, true)) {
        check_decompressed_size(summary.uncompressed_bytes, summary.file_bytes,
                                summary.draws + summary.swaps);
      }
      data_.trim(decoder_.position().call);
      for (;;) {
        const Event* event =
            decoder_.next(load_data && options_.load_large_data ? &data_ : nullptr);
        if (event != nullptr || !open_next_chunk()) return event;
      }
    } catch (const OverLimit& error) {
      throw OverLimit(fmt::format("cannot read {}: {}", path, error.what()));
    } catch (const Error& error) {
      if (!options_.salvage) fail(decoder_.position().frame, error.what());
      decoder_.close();
      next_chunk_ = event_chunks_.size();
      return nullptr;
    }
  }

  // Goes to the first event whose position has at least `target` in `member`.
  void seek(std::uint64_t Position::*member, std::uint64_t target) {
    chunks.stop_reading_ahead();
    const auto after = std::ranges::partition_point(
        event_chunks_, [&](const EventChunkPlace& each) { return each.start.*member < target; });
    next_chunk_ = std::max<std::ptrdiff_t>(after - event_chunks_.begin() - 1, 0);
    decoder_.close();
    // The chunk found starts before the target, so its first event is always one to pass.
    if (target == 0) return;
    while (next(/*load_data=*/false) != nullptr && decoder_.position().*member < target) {
    }
  }

  // Data is written before the events that use it, and numbered in the order of its first use.
  void read_ahead() {
    std::ranges::sort(first_uses_);
    std::vector<std::uint64_t> plan;
    for (const FirstUse& use : first_uses_) plan.push_back(use.offset);
    chunks.read_ahead(std::move(plan));
  }

  std::vector<CallRange> calls_near_interfaces() const {
    std::vector<CallRange> ranges;
    for (std::size_t i = 0; i < event_chunks_.size(); ++i) {
      if (!event_chunks_[i].may_have_interfaces) continue;
      const std::uint64_t first = event_chunks_[i].start.call;
      const std::uint64_t last =
          i + 1 < event_chunks_.size() ? event_chunks_[i + 1].start.call : summary.calls;
      if (ranges.empty() || ranges.back().last < first) ranges.push_back({first, last});
      ranges.back().last = last;
    }
    return ranges;
  }

  std::string path;
  codec::ChunkReader chunks;
  Summary summary;
  bool is_cut = false;

 private:
  struct EventChunkPlace {
    std::uint64_t offset;
    std::uint64_t sequence;
    Position start;
    bool may_have_interfaces = true;
  };

  struct FirstUse {
    std::size_t event_chunk;
    std::optional<std::uint64_t> data_id;  // Absent for the event chunk itself.
    std::uint64_t offset;

    auto operator<=>(const FirstUse&) const = default;
  };

  void add_data(std::uint64_t id, std::uint64_t offset, std::uint64_t sequence,
                std::uint64_t unused_from_call) {
    first_uses_.push_back({event_chunks_.size(), id, offset});
    data_.add(id, offset, sequence,
              unused_from_call != 0 ? unused_from_call : codec::DataReader::kNever);
  }

  void add_events(const EventChunkPlace& place) {
    first_uses_.push_back({event_chunks_.size(), std::nullopt, place.offset});
    event_chunks_.push_back(place);
  }

  [[noreturn]] void fail(std::uint64_t frame, std::string_view cause) const {
    throw Error(
        fmt::format("{} is damaged in frame {}: {}. 'glreel repack' saves what precedes it.", path,
                    frame, cause));
  }

  bool open_next_chunk() {
    if (next_chunk_ == event_chunks_.size()) return false;
    const EventChunkPlace& place = event_chunks_[next_chunk_++];
    decoder_.close();
    codec::RawChunk chunk = chunks.read(place.offset, place.sequence);
    if (chunk.frame.status != FrameStatus::kWhole || chunk.is_data) {
      throw Error("a chunk of calls fails its checks");
    }
    decoder_.open(std::move(chunk));
    const Position& start = decoder_.position();
    if (start.call != place.start.call || start.frame != place.start.frame) {
      throw Error("the index does not match the chunks");
    }
    return true;
  }

  bool load_index() {
    Index index;
    if (!chunks.read_index(index)) return false;
    try {
      summary = codec::decode_summary(index);
    } catch (const Error&) {
      return false;
    }
    for (int sequence = 0; sequence < index.chunks_size(); ++sequence) {
      const Index::Entry& entry = index.chunks(sequence);
      if (entry.is_data()) {
        add_data(entry.data_id(), entry.offset(), sequence, entry.unused_from_call());
      } else {
        add_events({entry.offset(), static_cast<std::uint64_t>(sequence),
                    Position{entry.first_call(), entry.first_frame()},
                    entry.has_interfaces() || !index.marks_interfaces()});
      }
    }
    return true;
  }

  // Rebuilds the index and the summary from the chunks.
  void scan() {
    std::uint64_t offset = chunks.first_chunk_offset();
    try {
      for (std::uint64_t sequence = 0;; ++sequence) {
        codec::RawChunk chunk = chunks.read(offset, sequence);
        if (chunk.frame.status == FrameStatus::kDamaged) throw Error("a chunk fails its checks");
        if (chunk.frame.status != FrameStatus::kWhole) break;
        const std::uint64_t size = chunk.frame.contents.size();
        const std::uint64_t next_offset = chunk.frame.next_offset;
        if (chunk.is_data) {
          add_data(chunk.data_id, offset, sequence, 0);
        } else {
          add_events({offset, sequence, scan_events(std::move(chunk))});
        }
        summary.uncompressed_bytes += size;
        chunks.allow_for(summary.draws + summary.swaps);
        offset = next_offset;
      }
    } catch (const OverLimit& error) {
      throw OverLimit(fmt::format("cannot read {}: {}", path, error.what()));
    } catch (const Error& error) {
      if (!options_.salvage) fail(summary.swaps, error.what());
    }
    decoder_.close();
    is_cut = !summary.end;
  }

  // Returns where the chunk starts.
  Position scan_events(codec::RawChunk chunk) {
    decoder_.open(std::move(chunk));
    const Position start = decoder_.position();
    if (start.call != summary.calls || start.frame != summary.swaps) {
      throw Error("a chunk does not follow on from the one before");
    }
    while (const Event* event = decoder_.next(nullptr)) {
      if (event->kind == EventKind::kCall) summary.add(event->call);
      if (event->kind == EventKind::kRecord) summary.add(*event->record);
      summary.threads = std::max(summary.threads, event->position.thread);
    }
    return start;
  }

  ReaderOptions options_;
  codec::DataReader data_;
  codec::EventDecoder decoder_;
  std::vector<EventChunkPlace> event_chunks_;
  std::vector<FirstUse> first_uses_;
  std::size_t next_chunk_ = 0;
  bool has_checked_size_ = false;
};

TraceReader::TraceReader(const std::string& path, const ReaderOptions& options)
    : TraceReader(File::open(path), path, options) {}

TraceReader::TraceReader(File file, std::string name, const ReaderOptions& options)
    : impl_(std::make_unique<Impl>(std::move(file), std::move(name), options)) {}

TraceReader::~TraceReader() = default;

const std::string& TraceReader::path() const { return impl_->path; }
const Header& TraceReader::header() const { return impl_->chunks.header(); }
std::uint32_t TraceReader::format_version() const { return impl_->chunks.format_version(); }
const Summary& TraceReader::summary() const { return impl_->summary; }
bool TraceReader::is_cut() const { return impl_->is_cut; }

bool TraceReader::is_complete() const {
  return summary().end && summary().end->reason != EndReason::kDataLost;
}

std::vector<CallRange> TraceReader::calls_near_interfaces() const {
  return impl_->calls_near_interfaces();
}

void TraceReader::read_ahead() { impl_->read_ahead(); }
const Event* TraceReader::next() { return impl_->next(/*load_data=*/true); }
const Event* TraceReader::next_without_data() { return impl_->next(/*load_data=*/false); }
void TraceReader::seek_frame(std::uint64_t frame) { impl_->seek(&Position::frame, frame); }
void TraceReader::seek_call(std::uint64_t call) { impl_->seek(&Position::call, call); }

}  // namespace glreel::format
