#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "format/codec/data_place.h"
#include "format/records.h"

namespace glreel::format::codec {

class ChunkWriter;

// Stores large data once, by content hash, in memory that does not grow.
//
// Most data is pooled with its neighbours, which compresses best. A reader must decompress a whole
// pool to get at any of it, so pooled data is reused only while it is recent enough to be in the
// reader's cache. Large data that is wanted later than that gets a chunk of its own.
class DataWriter {
 public:
  explicit DataWriter(ChunkWriter& chunks);

  // For an event at that call.
  DataPlace store(Bytes data, std::uint64_t call);
  // By chunk id: the call after the last that used the chunk.
  std::span<const std::uint64_t> unused_from_call() const { return unused_from_call_; }
  // Writes the open pool. An event chunk may refer only to data that has been written.
  void flush();

 private:
  struct Known {
    std::uint64_t hash_low = 0;
    std::uint64_t hash_high = 0;
    DataPlace place;
    std::uint64_t reusable_until = 0;  // In `pooled_bytes_`.
  };

  // Indexed by hash; a newcomer evicts. It grows up to a limit, so a short trace is quick to write.
  struct Table {
    std::size_t limit;
    std::vector<Known> places;
    std::size_t look_ups = 0;

    Known& place_of(std::uint64_t hash);
  };

  DataPlace find_or_add(std::string_view bytes);

  ChunkWriter& chunks_;
  std::vector<std::uint64_t> unused_from_call_;
  // Two, so that small data cannot evict large.
  Table small_{1 << 16};
  Table large_{1 << 15};
  std::string pool_;
  std::uint64_t pool_id_ = 0;
  std::uint64_t next_id_ = 0;
  std::uint64_t pooled_bytes_ = 0;
};

}  // namespace glreel::format::codec
