#include "format/codec/data_writer.h"

#include <xxhash.h>

#include <limits>

#include "format/codec/chunk_file.h"

namespace glreel::format::codec {
namespace {

// Larger pools and a longer reach make smaller traces, and take more of a reader's memory.
constexpr std::size_t kPoolSize = 2 << 20;
constexpr std::uint64_t kReuseDistance = 8 << 20;
constexpr std::size_t kLarge = 64 << 10;
constexpr std::size_t kNeverPooled = 1 << 20;

}  // namespace

DataWriter::DataWriter(ChunkWriter& chunks) : chunks_(chunks) {}

DataWriter::Known& DataWriter::Table::place_of(std::uint64_t hash) {
  constexpr std::size_t kSparseness = 64;
  if (places.size() < limit && ++look_ups * kSparseness > places.size()) {
    std::vector<Known> larger(std::min(limit, std::max(places.size(), kSparseness) * 4));
    for (const Known& known : places) {
      if (known.reusable_until != 0) larger[known.hash_low % larger.size()] = known;
    }
    places = std::move(larger);
  }
  return places[hash & (places.size() - 1)];
}

DataPlace DataWriter::store(Bytes data, std::uint64_t call) {
  const DataPlace place = find_or_add({reinterpret_cast<const char*>(data.data()), data.size()});
  unused_from_call_.resize(next_id_);
  unused_from_call_[place.chunk] = call + 1;
  return place;
}

DataPlace DataWriter::find_or_add(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  const bool is_large = bytes.size() >= kLarge;
  Known& known = (is_large ? large_ : small_).place_of(hash.low64);
  const bool seen = known.hash_low == hash.low64 && known.hash_high == hash.high64;
  if (seen && pooled_bytes_ < known.reusable_until) return known.place;

  if (bytes.size() >= kNeverPooled || (seen && is_large)) {
    chunks_.write_data(next_id_, bytes);
    known = {hash.low64, hash.high64, {next_id_++, 0}, std::numeric_limits<std::uint64_t>::max()};
    return known.place;
  }
  if (pool_.size() + bytes.size() > kPoolSize) flush();
  if (pool_.empty()) pool_id_ = next_id_++;
  known = {hash.low64, hash.high64, {pool_id_, pool_.size()}, pooled_bytes_ + kReuseDistance};
  pool_.append(bytes);
  pool_.resize(aligned_size(pool_.size()));
  pooled_bytes_ += bytes.size();
  return known.place;
}

void DataWriter::flush() {
  if (!pool_.empty()) chunks_.write_data(pool_id_, pool_);
  pool_.clear();
}

}  // namespace glreel::format::codec
