#include "format/trace_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/apitrace/import.h"
#include "format/codec/chunk_file.h"
#include "format/codec/data_reader.h"
#include "format/codec/event_decoder.h"
#include "format/codec/facts.h"
#include "format/limits.h"
#include "format/spool/log.h"

namespace glreel::format {

using codec::FrameStatus;

namespace {

File open_or_convert(const std::string& path, bool salvage) {
  File file = File::open(path);
  const bool is_log = spool::is_log(file);
  if (!is_log && !apitrace::is_apitrace(file)) return file;
  File converted = File::temporary();
  if (is_log) {
    spool::convert_log(file, converted.path(), salvage);
  } else {
    apitrace::import_trace(file, converted.path(), {.level = 1});
  }
  return converted;
}

}  // namespace

class TraceReader::Impl {
 public:
  Impl(const std::string& name, const ReaderOptions& options)
      : path(name),
        chunks(open_or_convert(name, options.salvage)),
        options_(options),
        data_(chunks) {
    if (!load_index()) scan();
    summary.file_bytes = chunks.file().size();
  }

  const Event* next(bool load_data) {
    try {
      data_.trim();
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
    const auto after = std::ranges::partition_point(
        event_chunks_, [&](const EventChunkPlace& each) { return each.start.*member < target; });
    next_chunk_ = std::max<std::ptrdiff_t>(after - event_chunks_.begin() - 1, 0);
    decoder_.close();
    // The chunk found starts before the target, so its first event is always one to pass.
    if (target == 0) return;
    while (next(/*load_data=*/false) != nullptr && decoder_.position().*member < target) {
    }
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
  };

  [[noreturn]] void fail(std::uint64_t frame, std::string_view cause) const {
    throw Error(
        fmt::format("{} is damaged in frame {}: {}. 'glreel repack' saves what precedes it.", path,
                    frame, cause));
  }

  bool open_next_chunk() {
    if (next_chunk_ == event_chunks_.size()) return false;
    const EventChunkPlace& place = event_chunks_[next_chunk_++];
    const codec::RawChunk chunk = chunks.read(place.offset, place.sequence);
    if (chunk.frame.status != FrameStatus::kWhole || chunk.is_data) {
      throw Error("a chunk of calls fails its checks");
    }
    decoder_.open(chunk.body);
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
        data_.add(entry.data_id(), entry.offset(), sequence);
      } else {
        event_chunks_.push_back({entry.offset(), static_cast<std::uint64_t>(sequence),
                                 Position{entry.first_call(), entry.first_frame()}});
      }
    }
    return true;
  }

  // Rebuilds the index and the summary from the chunks.
  void scan() {
    std::uint64_t offset = chunks.first_chunk_offset();
    try {
      for (std::uint64_t sequence = 0;; ++sequence) {
        const codec::RawChunk chunk = chunks.read(offset, sequence);
        if (chunk.frame.status == FrameStatus::kDamaged) throw Error("a chunk fails its checks");
        if (chunk.frame.status != FrameStatus::kWhole) break;
        if (chunk.is_data) {
          data_.add(chunk.data_id, offset, sequence);
        } else {
          event_chunks_.push_back({offset, sequence, scan_events(chunk.body)});
        }
        summary.uncompressed_bytes += chunk.frame.contents.size();
        offset = chunk.frame.next_offset;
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
  Position scan_events(std::string_view serialised) {
    decoder_.open(serialised);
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
  std::size_t next_chunk_ = 0;
};

TraceReader::TraceReader(const std::string& path, const ReaderOptions& options)
    : impl_(std::make_unique<Impl>(path, options)) {}

TraceReader::~TraceReader() = default;

const std::string& TraceReader::path() const { return impl_->path; }
bool TraceReader::is_imported() const { return apitrace::is_apitrace(File::open(impl_->path)); }
const Header& TraceReader::header() const { return impl_->chunks.header(); }
std::uint32_t TraceReader::format_version() const { return impl_->chunks.format_version(); }
const Summary& TraceReader::summary() const { return impl_->summary; }
bool TraceReader::is_cut() const { return impl_->is_cut; }

bool TraceReader::is_complete() const {
  return summary().end && summary().end->reason != EndReason::kDataLost;
}

const Event* TraceReader::next() { return impl_->next(/*load_data=*/true); }
void TraceReader::seek_frame(std::uint64_t frame) { impl_->seek(&Position::frame, frame); }
void TraceReader::seek_call(std::uint64_t call) { impl_->seek(&Position::call, call); }

}  // namespace glreel::format
