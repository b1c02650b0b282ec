#pragma once

#include <cstdint>
#include <list>
#include <unordered_map>

#include "format/codec/chunk_file.h"
#include "format/codec/data_place.h"

namespace glreel::format::codec {

// Fetches shared data, keeping the most recently used chunks decompressed while they have a use.
class DataReader {
 public:
  explicit DataReader(ChunkReader& chunks) : chunks_(chunks) {}

  static constexpr std::uint64_t kNever = UINT64_MAX;

  // Makes a data chunk known.
  void add(std::uint64_t id, std::uint64_t offset, std::uint64_t sequence,
           std::uint64_t unused_from_call = kNever);
  // Valid until the next trim(). Throws Error if the data is not in the file or is damaged.
  const void* fetch(DataPlace place, std::uint64_t size);
  // Drops what there is no room for, and what events from `call` on do not use.
  void trim(std::uint64_t call) {
    if (cached_bytes_ > kCacheSize || call >= first_unused_from_) evict(call);
  }

 private:
  // Enough for all the pools that any release's writer may still refer to.
  static constexpr std::uint64_t kCacheSize = 32 << 20;

  struct Stored {
    std::uint64_t offset = 0;
    std::uint64_t sequence = 0;
    std::uint64_t unused_from_call = kNever;
    bool is_cached = false;
    std::list<RawChunk>::iterator cached;
  };

  void evict(std::uint64_t call);

  ChunkReader& chunks_;
  std::unordered_map<std::uint64_t, Stored> stored_;
  std::list<RawChunk> cache_;  // Most recently used first.
  std::uint64_t cached_bytes_ = 0;
  std::uint64_t first_unused_from_ = kNever;  // The least of the cached chunks.
};

}  // namespace glreel::format::codec
