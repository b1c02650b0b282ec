#include "format/codec/data_reader.h"

#include "format/error.h"

namespace glreel::format::codec {

void DataReader::add(std::uint64_t id, std::uint64_t offset, std::uint64_t sequence) {
  stored_.try_emplace(id, Stored{offset, sequence});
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
  }
  const std::string_view bytes = cache_.front().body;
  if (place.offset > bytes.size() || size > bytes.size() - place.offset) {
    throw Error("a call refers to data beyond the end of its chunk");
  }
  return bytes.data() + place.offset;
}

void DataReader::evict() {
  while (cached_bytes_ > kCacheSize) {
    stored_.at(cache_.back().data_id).is_cached = false;
    cached_bytes_ -= cache_.back().body.size();
    cache_.pop_back();
  }
}

}  // namespace glreel::format::codec
