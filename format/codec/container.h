#pragma once

// The outer layer of a trace: checksummed zstd frames, and a skippable frame that ends the file.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_set>
#include <vector>

#include "format/base/file.h"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace glreel::format::codec {

// A protobuf message must stay under 2 GiB.
inline constexpr std::uint64_t kMaxFrameContents = 0x7fff0000;

class FrameWriter {
 public:
  FrameWriter(File file, int level);

  // Appends a frame that holds `head` followed by `body`.
  void write(std::string_view head, std::string_view body = {});
  // Appends the skippable frame. Nothing may follow it.
  void write_trailer(std::string_view contents);
  std::uint64_t offset() const { return offset_; }

 private:
  void append(std::string_view bytes);

  File file_;
  std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> context_;
  std::vector<char> buffer_;
  std::uint64_t offset_ = 0;
};

enum class FrameStatus {
  kWhole,
  kEnd,  // The end of the file, or its trailer.
  kCut,
  kDamaged,
};

struct Frame {
  FrameStatus status = FrameStatus::kDamaged;
  std::unique_ptr<char[]> storage;
  std::string_view contents;
  std::uint64_t next_offset = 0;
};

class FrameReader {
 public:
  explicit FrameReader(File file);

  const File& file() const { return file_; }
  // A frame that claims more than `limit` bytes is damaged. Throws OverLimit.
  Frame read(std::uint64_t offset, std::uint64_t limit = kMaxFrameContents);
  // For a frame that another reader of the file has read for this one. Throws OverLimit.
  void count(std::uint64_t offset, std::uint64_t size);
  // The more a trace draws, the more it may decompress to.
  void allow_for(std::uint64_t draws_and_swaps) { draws_and_swaps_ = draws_and_swaps; }
  // The trailer's contents, if the file ends with an intact one.
  std::optional<Frame> read_trailer();

 private:
  File file_;
  std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> context_;
  std::unique_ptr<char[]> buffer_;
  std::unordered_set<std::uint64_t> counted_;  // The frames in `decompressed_`.
  std::uint64_t decompressed_ = 0;
  std::uint64_t draws_and_swaps_ = 0;
};

}  // namespace glreel::format::codec
