#include "format/apitrace/stream.h"

#include <brotli/decode.h>
#include <snappy-sinksource.h>
#include <snappy.h>
#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <cstring>

#include "format/base/limits.h"

namespace glreel::format::apitrace {

class Stream::Decoder {
 public:
  explicit Decoder(const File& file) : file_(file) {}
  virtual ~Decoder() = default;

  // The next block, valid until the one after. Empty at the end.
  virtual std::string_view next() = 0;

  bool is_cut = false;
  std::uint64_t offset = 0;

 protected:
  std::string_view read(std::size_t size) {
    input_.resize(size);
    const std::size_t count = file_.read_at(offset, input_);
    offset += count;
    return {input_.data(), count};
  }

  std::string output_;

 private:
  const File& file_;
  std::string input_;
};

namespace {

constexpr std::size_t kBlockSize = 1 << 20;
constexpr std::size_t kFirstBlockSize = 4 << 10;

// "at", then blocks, each a 32-bit length and raw snappy data.
class SnappyDecoder final : public Stream::Decoder {
 public:
  explicit SnappyDecoder(const File& file) : Decoder(file) { offset = 2; }

  std::string_view next() override {
    if (is_cut) return {};
    const std::string_view header = read(4);
    std::uint32_t length = 0;
    std::memcpy(&length, header.data(), header.size());
    is_cut = (!header.empty() && header.size() < 4) || length > 2 * kBlockSize;
    if (length == 0 || is_cut) return {};
    const std::string_view block = read(length);
    std::size_t size = 0;
    is_cut = !snappy::GetUncompressedLength(block.data(), block.size(), &size) || size > kBlockSize;
    if (is_cut) return {};
    output_.resize(size);
    if (snappy::RawUncompress(block.data(), block.size(), output_.data())) return output_;
    is_cut = true;
    if (block.size() == length) return {};
    snappy::ByteArraySource source(block.data(), block.size());
    snappy::UncheckedByteArraySink sink(output_.data());
    return {output_.data(), snappy::UncompressAsMuchAsPossible(&source, &sink)};
  }
};

// The loop that the three streaming libraries share.
class StreamingDecoder : public Stream::Decoder {
 public:
  using Decoder::Decoder;

  std::string_view next() final {
    // Blocks start small, since every trace is opened once just to see whose it is.
    output_.resize(std::clamp(4 * output_.size(), kFirstBlockSize, kBlockSize));
    while (!is_cut) {
      if (pending_.empty()) pending_ = read(output_.size() / 4);
      const bool is_last = pending_.empty();
      if (is_last && state_ == State::kFinished) break;
      std::span<char> room = output_;
      state_ = step(pending_, room);
      const std::size_t size = output_.size() - room.size();
      is_cut = state_ == State::kFailed || (is_last && size == 0 && state_ != State::kFinished);
      if (size > 0) return {output_.data(), size};
    }
    return {};
  }

 protected:
  enum class State { kInside, kFinished, kFailed };
  // Takes from the front of both.
  virtual State step(std::string_view& input, std::span<char>& room) = 0;

 private:
  std::string_view pending_;
  State state_ = State::kInside;
};

class GzipDecoder final : public StreamingDecoder {
 public:
  explicit GzipDecoder(const File& file) : StreamingDecoder(file) {
    inflateInit2(&stream_, 16 + MAX_WBITS);
  }
  ~GzipDecoder() override { inflateEnd(&stream_); }

 private:
  State step(std::string_view& input, std::span<char>& room) override {
    stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream_.avail_in = input.size();
    stream_.next_out = reinterpret_cast<Bytef*>(room.data());
    stream_.avail_out = room.size();
    const int result = inflate(&stream_, Z_NO_FLUSH);
    input.remove_prefix(input.size() - stream_.avail_in);
    room = room.last(stream_.avail_out);
    if (result == Z_STREAM_END)
      return inflateReset(&stream_) == Z_OK ? State::kFinished : State::kFailed;
    return result == Z_OK || result == Z_BUF_ERROR ? State::kInside : State::kFailed;
  }

  z_stream stream_{};
};

class ZstdDecoder final : public StreamingDecoder {
 public:
  using StreamingDecoder::StreamingDecoder;

 private:
  State step(std::string_view& input, std::span<char>& room) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{room.data(), room.size(), 0};
    const std::size_t result = ZSTD_decompressStream(context_.get(), &to, &from);
    input.remove_prefix(from.pos);
    room = room.subspan(to.pos);
    if (ZSTD_isError(result)) return State::kFailed;
    return result == 0 ? State::kFinished : State::kInside;
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
};

class BrotliDecoder final : public StreamingDecoder {
 public:
  using StreamingDecoder::StreamingDecoder;

 private:
  State step(std::string_view& input, std::span<char>& room) override {
    std::size_t input_size = input.size();
    std::size_t room_size = room.size();
    const auto* from = reinterpret_cast<const std::uint8_t*>(input.data());
    auto* to = reinterpret_cast<std::uint8_t*>(room.data());
    const BrotliDecoderResult result =
        BrotliDecoderDecompressStream(decoder_.get(), &input_size, &from, &room_size, &to, nullptr);
    input.remove_prefix(input.size() - input_size);
    room = room.last(room_size);
    if (result == BROTLI_DECODER_RESULT_SUCCESS)
      return input.empty() ? State::kFinished : State::kFailed;
    return result == BROTLI_DECODER_RESULT_ERROR ? State::kFailed : State::kInside;
  }

  std::unique_ptr<BrotliDecoderState, decltype(&BrotliDecoderDestroyInstance)> decoder_{
      BrotliDecoderCreateInstance(nullptr, nullptr, nullptr), BrotliDecoderDestroyInstance};
};

std::unique_ptr<Stream::Decoder> decoder_for(const File& file) {
  char bytes[4];
  const std::string_view start(bytes, file.read_at(0, bytes));
  if (start.starts_with("at")) return std::make_unique<SnappyDecoder>(file);
  if (start.starts_with("\x1f\x8b")) return std::make_unique<GzipDecoder>(file);
  if (start == "\x28\xb5\x2f\xfd") return std::make_unique<ZstdDecoder>(file);
  // Brotli has no magic number.
  return std::make_unique<BrotliDecoder>(file);
}

}  // namespace

Stream::Stream(const File& file) : decoder_(decoder_for(file)), file_size_(file.size()) {}
Stream::~Stream() = default;

bool Stream::is_cut() const { return decoder_->is_cut; }
std::uint64_t Stream::file_offset() const { return decoder_->offset; }

bool Stream::refill() {
  block_ = decoder_->next();
  check_decompressed_size(decompressed_ += block_.size(), file_size_);
  return !block_.empty();
}

std::uint64_t Stream::varint() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint8_t next = byte();
    value |= static_cast<std::uint64_t>(next & 0x7f) << shift;
    if (next < 0x80) return value;
  }
  throw Error("a number has more than 64 bits");
}

void Stream::append(std::uint64_t size, std::string& to) {
  while (size > 0) {
    if (at_end()) throw EndOfStream{};
    const std::size_t count = std::min<std::uint64_t>(size, block_.size());
    to.append(block_.data(), count);
    block_.remove_prefix(count);
    size -= count;
  }
}

}  // namespace glreel::format::apitrace
