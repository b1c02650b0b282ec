#include "format/spool/log_words.h"

#include <zlib.h>

#include <algorithm>

#include "format/base/error.h"

namespace glreel::spool {

LogWords::LogWords(const format::File& file, const Header& header)
    : file_(file),
      has_ring_(header.layout_version >= 2),
      finished_stream_bytes_(has_ring_ ? header.finished_stream_bytes : 0),
      compressed_end_(has_ring_ && header.released > kFirstPosition ? header.released.load() : 0),
      end_(finished_stream_bytes_ != 0 ? compressed_end_ : header.head.load()) {}

bool LogWords::append_next(std::vector<Word>& words) {
  if (position_ >= end_) return false;
  if (position_ < compressed_end_) return append_block(words);
  if (has_ring_ && end_ - std::max(position_, kFirstPosition) > kLogRingWords) {
    throw Error("its ring holds more than it can");
  }
  const std::uint64_t index = has_ring_ ? position_ % kLogRingWords : position_;
  return append_plain(kHeaderBytes + index * sizeof(Word),
                      std::min(end_ - position_, kLogBlockWords - position_ % kLogBlockWords),
                      words);
}

bool LogWords::append_plain(std::uint64_t offset, std::uint64_t count, std::vector<Word>& words) {
  const std::size_t start = words.size();
  words.resize(start + count);
  count = file_.read_at(offset, {reinterpret_cast<char*>(&words[start]), count * sizeof(Word)}) /
          sizeof(Word);
  words.resize(start + count);
  position_ += count;
  return count > 0;
}

bool LogWords::append_block(std::vector<Word>& words) {
  std::uint32_t size = 0;
  if (!read_stream({reinterpret_cast<char*>(&size), sizeof size})) return false;
  if (size > kLogMostBlockBytes) throw Error("a compressed block is too long");
  block_.resize(size);
  if (!read_stream(block_)) return false;
  const std::uint64_t count = std::min<std::uint64_t>(kLogBlockWords, compressed_end_ - position_);
  const std::size_t start = words.size();
  words.resize(start + count);
  uLongf bytes = count * sizeof(Word);
  if (uncompress(reinterpret_cast<Bytef*>(&words[start]), &bytes,
                 reinterpret_cast<const Bytef*>(block_.data()), size) != Z_OK ||
      bytes != count * sizeof(Word)) {
    throw Error("a compressed block fails its checks");
  }
  position_ += count;
  return true;
}

bool LogWords::read_stream(std::span<char> into) {
  const std::uint64_t moved = std::min<std::uint64_t>(finished_stream_bytes_, kLogRingBytes);
  const std::uint64_t in_place = moved != 0 ? finished_stream_bytes_ - moved : UINT64_MAX;
  while (!into.empty()) {
    const bool is_moved = stream_offset_ >= in_place;
    const std::size_t count =
        is_moved ? file_.read_at(kHeaderBytes + stream_offset_ - in_place, into)
                 : file_.read_at(kLogStreamOffset + stream_offset_,
                                 into.first(std::min(into.size(), in_place - stream_offset_)));
    if (count == 0) return false;
    stream_offset_ += count;
    into = into.subspan(count);
  }
  return true;
}

}  // namespace glreel::spool
