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

  DataPlace store(Bytes data);
  // Writes the open pool. An event chunk may refer only to data that has been written.
  void flush();

 private:
  struct Known {
    std::uint64_t hash_low = 0;
    std::uint64_t hash_high = 0;
    DataPlace place;
    std::uint64_t reusable_until = 0;  // In `pooled_bytes_`.
  };

  ChunkWriter& chunks_;
  // Indexed by hash; a newcomer evicts. Two tables, so that small data cannot evict large.
  std::vector<Known> small_;
  std::vector<Known> large_;
  std::string pool_;
  std::uint64_t pool_id_ = 0;
  std::uint64_t next_id_ = 0;
  std::uint64_t pooled_bytes_ = 0;
};

}  // namespace glreel::format::codec
