#include "format/codec/container.h"

// For ZSTD_d_stableOutBuffer, which spares the decoder a second copy of its window.
#define ZSTD_STATIC_LINKING_ONLY
#include <zstd.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "format/base/limits.h"

namespace glreel::format::codec {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::uint32_t kTrailerMagic = ZSTD_MAGIC_SKIPPABLE_START + 7;
// The trailer ends with its own offset and this, so that a reader finds it from the end.
constexpr std::string_view kTrailerMark = "glreelix";
constexpr std::size_t kTrailerTail = sizeof(std::uint64_t) + kTrailerMark.size();
constexpr std::size_t kBufferSize = 256 << 10;
// Wider than a pool of shared data, so that any part of one can repeat any other.
constexpr int kWindowLog = 23;

template <typename T>
std::string bytes_of(T value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

std::size_t checked(std::size_t result) {
  if (ZSTD_isError(result)) throw Error(std::string("zstd failed: ") + ZSTD_getErrorName(result));
  return result;
}

// What a frame's first bytes say of it.
FrameStatus inspect(std::string_view start, std::uint64_t limit, std::uint64_t& size) {
  if (start.empty() || bytes_of(kTrailerMagic).starts_with(start.substr(0, 4))) {
    return FrameStatus::kEnd;
  }
  if (!bytes_of<std::uint32_t>(ZSTD_MAGICNUMBER).starts_with(start.substr(0, 4))) {
    // After a power cut, file systems show the unwritten end of a file as zeros.
    return start.find_first_not_of('\0') == start.npos ? FrameStatus::kCut : FrameStatus::kDamaged;
  }
  ZSTD_frameHeader header{};
  const std::size_t missing = ZSTD_getFrameHeader(&header, start.data(), start.size());
  if (missing != 0) return ZSTD_isError(missing) ? FrameStatus::kDamaged : FrameStatus::kCut;
  size = header.frameContentSize;
  return header.checksumFlag != 0 && size <= limit ? FrameStatus::kWhole : FrameStatus::kDamaged;
}

}  // namespace

FrameWriter::FrameWriter(File file, int level)
    : file_(std::move(file)), context_(ZSTD_createCCtx(), ZSTD_freeCCtx), buffer_(kBufferSize) {
  checked(ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_compressionLevel, level));
  checked(ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_checksumFlag, 1));
  checked(ZSTD_CCtx_setParameter(context_.get(), ZSTD_c_windowLog, kWindowLog));
}

void FrameWriter::write(std::string_view head, std::string_view body) {
  checked(ZSTD_CCtx_reset(context_.get(), ZSTD_reset_session_only));
  checked(ZSTD_CCtx_setPledgedSrcSize(context_.get(), head.size() + body.size()));
  const auto compress = [&](std::string_view bytes, ZSTD_EndDirective directive) {
    ZSTD_inBuffer input{bytes.data(), bytes.size(), 0};
    for (bool more = true; more;) {
      ZSTD_outBuffer output{buffer_.data(), buffer_.size(), 0};
      const auto held = checked(ZSTD_compressStream2(context_.get(), &output, &input, directive));
      append({buffer_.data(), output.pos});
      more = input.pos < input.size || (directive == ZSTD_e_end && held != 0);
    }
  };
  compress(head, ZSTD_e_continue);
  compress(body, ZSTD_e_end);
}

void FrameWriter::write_trailer(std::string_view contents) {
  std::string frame(ZSTD_compressBound(contents.size()), '\0');
  frame.resize(checked(ZSTD_compress2(context_.get(), frame.data(), frame.size(), contents.data(),
                                      contents.size())));
  append(bytes_of(kTrailerMagic) + bytes_of<std::uint32_t>(frame.size() + kTrailerTail) + frame +
         bytes_of(offset_) + std::string(kTrailerMark));
}

void FrameWriter::append(std::string_view bytes) {
  file_.append(bytes);
  offset_ += bytes.size();
}

FrameReader::FrameReader(File file)
    : file_(std::move(file)),
      context_(ZSTD_createDCtx(), ZSTD_freeDCtx),
      buffer_(std::make_unique_for_overwrite<char[]>(kBufferSize)) {
  checked(ZSTD_DCtx_setParameter(context_.get(), ZSTD_d_stableOutBuffer, 1));
}

Frame FrameReader::read(std::uint64_t offset, std::uint64_t limit) {
  const std::span<char> buffer(buffer_.get(), kBufferSize);
  ZSTD_inBuffer input{buffer.data(), file_.read_at(offset, buffer), 0};
  std::uint64_t size = 0;
  Frame frame{inspect({buffer.data(), input.size}, limit, size)};
  if (frame.status != FrameStatus::kWhole) return frame;

  constexpr std::uint64_t kWrappingBytes = 64;
  if (size > limit_of(Limit::kDataSize) + kWrappingBytes)
    check_limit(Limit::kDataSize, size, "a chunk");
  count(offset, size);
  // Left uninitialised, so that a frame which lies about its size costs only what it holds.
  frame.storage = std::make_unique_for_overwrite<char[]>(size);
  ZSTD_outBuffer output{frame.storage.get(), size, 0};
  checked(ZSTD_DCtx_reset(context_.get(), ZSTD_reset_session_only));
  while (const std::size_t result = ZSTD_decompressStream(context_.get(), &output, &input)) {
    if (ZSTD_isError(result)) return {FrameStatus::kDamaged};
    if (input.pos < input.size) continue;
    offset += input.size;
    input = {buffer.data(), file_.read_at(offset, buffer), 0};
    if (input.size == 0) return {FrameStatus::kCut};
  }
  frame.contents = {frame.storage.get(), output.pos};
  frame.next_offset = offset + input.pos;
  return frame;
}

void FrameReader::count(std::uint64_t offset, std::uint64_t size) {
  if (counted_.insert(offset).second)
    check_decompressed_size(decompressed_ += size, file_.size(), draws_and_swaps_);
}

std::optional<Frame> FrameReader::read_trailer() {
  const std::uint64_t size = file_.size();
  char tail[kTrailerTail];
  if (size < kTrailerTail || file_.read_at(size - kTrailerTail, tail) != kTrailerTail) return {};
  if (!std::string_view(tail, kTrailerTail).ends_with(kTrailerMark)) return {};
  std::uint64_t start = 0;
  std::memcpy(&start, tail, sizeof start);
  if (start >= size) return {};
  // The index is only a cache, so one that is too large is as good as none.
  const std::uint64_t limit = std::min(limit_of(Limit::kChunkSize), limit_of(Limit::kDataSize));
  Frame frame = read(start + ZSTD_SKIPPABLEHEADERSIZE, limit);
  if (frame.status != FrameStatus::kWhole || frame.next_offset + kTrailerTail != size) return {};
  return frame;
}

}  // namespace glreel::format::codec
