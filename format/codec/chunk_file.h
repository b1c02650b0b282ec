#pragma once

// A trace as a header, a sequence of chunks and an index.

#include <memory>
#include <string>
#include <string_view>

#include "format/codec/container.h"
#include "format/codec/read_ahead.h"
#include "format/summary.h"
#include "format/trace.pb.h"

namespace glreel::format::codec {

class ChunkWriter {
 public:
  ChunkWriter(File file, const Header& header, int level);

  void write(const EventChunk& events, bool has_interfaces);
  void write_data(std::uint64_t id, std::string_view bytes);
  // `unused_from_call` is by data id.
  void write_index(const Summary& summary, std::span<const std::uint64_t> unused_from_call);

  std::uint64_t file_bytes() const { return frames_.offset(); }
  std::uint64_t uncompressed_bytes() const { return uncompressed_bytes_; }

 private:
  // `head` and `body` together are the chunk's contents, in its field `field`.
  Index::Entry& write_chunk(int field, const std::string& head, std::string_view body);

  FrameWriter frames_;
  Index index_;
  std::string serialised_;
  std::uint64_t uncompressed_bytes_ = 0;
};

// One chunk, decompressed but not parsed further than its kind.
struct RawChunk {
  Frame frame;
  bool is_data = false;
  std::uint64_t data_id = 0;
  std::string_view body;  // The bytes of a data chunk, or a serialised EventChunk.
};

class ChunkReader {
 public:
  // Throws Error unless the file starts like a trace that this release can read.
  explicit ChunkReader(File file);

  const File& file() const { return frames_.file(); }
  const Header& header() const { return header_; }
  std::uint32_t format_version() const { return format_version_; }
  std::uint64_t first_chunk_offset() const { return first_chunk_offset_; }

  // A chunk that is not the one numbered `sequence` counts as damaged.
  RawChunk read(std::uint64_t offset, std::uint64_t sequence);
  // From now on other threads decompress the chunks at these offsets, a little ahead of read().
  void read_ahead(std::vector<std::uint64_t> plan) { ahead_.emplace(file(), std::move(plan)); }
  void stop_reading_ahead() { ahead_.reset(); }
  // False if the file has no intact index.
  void allow_for(std::uint64_t draws_and_swaps) { frames_.allow_for(draws_and_swaps); }
  bool read_index(Index& index);

 private:
  FrameReader frames_;
  std::optional<ReadAhead> ahead_;
  Header header_;
  std::uint32_t format_version_ = 0;
  std::uint64_t first_chunk_offset_ = 0;
};

}  // namespace glreel::format::codec
