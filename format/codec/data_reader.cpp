#include "format/codec/data_reader.h"

#include <algorithm>

#include "format/base/error.h"

namespace glreel::format::codec {

void DataReader::add(std::uint64_t id, std::uint64_t offset, std::uint64_t sequence,
                     std::uint64_t unused_from_call) {
  stored_.try_emplace(id, Stored{offset, sequence, unused_from_call});
}

const void* DataReader::fetch(DataPlace place, std::uint64_t size) {
  const auto found = stored_.find(place.chunk);
  if (found == stored_.end()) throw Error("a call refers to data that is not in the file");
  Stored& stored = found->second;
  if (stored.is_cached) {
    cache_.splice(cache_.begin(), cache_, stored.cached);
  } else {
    RawChunk chunk = chunks_.read(stored.offset, stored.sequence);
    if (chunk.frame.status != FrameStatus::kWhole || !chunk.is_data ||
        chunk.data_id != place.chunk) {
      throw Error("a chunk of data fails its checks");
    }
    cached_bytes_ += chunk.body.size();
    cache_.push_front(std::move(chunk));
    stored.cached = cache_.begin();
    stored.is_cached = true;
    first_unused_from_ = std::min(first_unused_from_, stored.unused_from_call);
  }
  const std::string_view bytes = cache_.front().body;
  if (place.offset > bytes.size() || size > bytes.size() - place.offset) {
    throw Error("a call refers to data beyond the end of its chunk");
  }
  return bytes.data() + place.offset;
}

void DataReader::evict(std::uint64_t call) {
  cached_bytes_ = 0;
  first_unused_from_ = kNever;
  cache_.remove_if([&](const RawChunk& chunk) {
    Stored& stored = stored_.at(chunk.data_id);
    stored.is_cached =
        call < stored.unused_from_call && cached_bytes_ + chunk.body.size() <= kCacheSize;
    // If it is wanted again all the same, the reader is going to and fro.
    if (call >= stored.unused_from_call) stored.unused_from_call = kNever;
    if (!stored.is_cached) return true;
    cached_bytes_ += chunk.body.size();
    first_unused_from_ = std::min(first_unused_from_, stored.unused_from_call);
    return false;
  });
}

}  // namespace glreel::format::codec
