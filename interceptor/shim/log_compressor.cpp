#include "interceptor/shim/log_compressor.h"

#include <zlib.h>

#include <cstddef>
#include <new>

#include "interceptor/shim/log_file.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim {
namespace {

using spool::kLogBlockWords;

struct Compression {
  spool::Header* log = nullptr;
  std::atomic<std::uint64_t> next_block = 0;  // That no thread has taken.
  // The stream's length after an even and after an odd number of blocks. The header's `released`
  // says which is in force, so that a thread may be ended between any two of its steps.
  std::uint64_t stream_bytes[2] = {};
  std::atomic<bool> is_stopping = false;
  std::atomic<int> threads = 0;
};
constinit Compression compression;

std::uint64_t blocks_written() { return compression.log->released / kLogBlockWords; }

class Compressor {
 public:
  Compressor() {
    // Any slower, and a game that streams much would have to wait.
    is_ready_ = deflateInit(&stream_, Z_BEST_SPEED) == Z_OK &&
                output_.try_resize(sizeof(std::uint32_t) + spool::kLogMostBlockBytes);
  }
  ~Compressor() { deflateEnd(&stream_); }
  Compressor(const Compressor&) = delete;
  Compressor& operator=(const Compressor&) = delete;

  bool compress(std::uint64_t block, std::uint64_t words) {
    if (!is_ready_ || deflateReset(&stream_) != Z_OK) return false;
    const std::uint64_t first = block * kLogBlockWords % spool::kLogRingWords;
    stream_.next_in = reinterpret_cast<Bytef*>(spool::ring_of(*compression.log) + first);
    stream_.avail_in = words * sizeof(spool::Word);
    stream_.next_out = output_.begin() + sizeof(std::uint32_t);
    stream_.avail_out = spool::kLogMostBlockBytes;
    if (deflate(&stream_, Z_FINISH) != Z_STREAM_END) return false;
    const std::uint32_t size = stream_.total_out;
    std::memcpy(output_.begin(), &size, sizeof size);
    return true;
  }

  // Appends what compress() made, when all blocks before it are there. Gives the stream's length.
  std::uint64_t append(std::uint64_t block, std::uint64_t words) {
    const std::span bytes(output_.begin(), sizeof(std::uint32_t) + stream_.total_out);
    const std::uint64_t start = compression.stream_bytes[block % 2];
    if (!platform::write_log(spool::kLogStreamOffset + start, bytes)) return 0;
    compression.stream_bytes[(block + 1) % 2] = start + bytes.size();
    compression.log->released = block * kLogBlockWords + words;
    return start + bytes.size();
  }

  std::span<unsigned char> buffer() { return {output_.begin(), output_.size()}; }

 private:
  z_stream stream_{};
  Vector<unsigned char> output_;
  bool is_ready_ = false;
};

bool goes_on() {
  return !compression.is_stopping && compression.log->collector != spool::CollectorState::kGaveUp;
}

// The program makes no system call to wake these threads, so they look for themselves.
void compress_blocks() {
  constexpr int kIdleUs = 3000;
  constexpr int kTurnUs = 100;
  for (Compressor compressor; goes_on();) {
    std::uint64_t block = compression.next_block;
    if (compression.log->head < (block + 1) * kLogBlockWords) {
      platform::sleep_us(kIdleUs);
    } else if (compression.next_block.compare_exchange_strong(block, block + 1)) {
      const bool is_compressed = compressor.compress(block, kLogBlockWords);
      while (blocks_written() != block && goes_on()) platform::sleep_us(kTurnUs);
      if (goes_on() && (!is_compressed || compressor.append(block, kLogBlockWords) == 0)) {
        compression.log->collector = spool::CollectorState::kGaveUp;
      }
    }
  }
  --compression.threads;
}

// The end of the stream takes the ring's place. The log is whole before and after each step.
void remove_ring(std::uint64_t stream_bytes, std::span<unsigned char> buffer) {
  platform::detach_log();
  const std::uint64_t moved = std::min<std::uint64_t>(stream_bytes, spool::kLogRingBytes);
  const std::uint64_t from = spool::kLogStreamOffset + stream_bytes - moved;
  for (std::uint64_t done = 0; done < moved; done += buffer.size()) {
    buffer = buffer.first(std::min<std::uint64_t>(buffer.size(), moved - done));
    if (!platform::read_log(from + done, buffer) ||
        !platform::write_log(spool::kHeaderBytes + done, buffer)) {
      return;
    }
  }
  if (platform::write_log(offsetof(spool::Header, finished_stream_bytes),
                          {reinterpret_cast<unsigned char*>(&stream_bytes), sizeof stream_bytes})) {
    platform::truncate_log(spool::kHeaderBytes + stream_bytes);
  }
}

}  // namespace

bool start_compressing(spool::Header& log) {
  new (&compression) Compression{&log};
  log.collector = spool::CollectorState::kAttached;
  for (int count = std::clamp(platform::processor_count() / 2, 2, 4); count > 0; --count) {
    ++compression.threads;
    if (!platform::start_thread(compress_blocks)) --compression.threads;
  }
  if (compression.threads > 0) return true;
  platform::report("nothing is recorded: cannot start a thread");
  return false;
}

void finish_compressing(bool threads_live) {
  if (compression.is_stopping.exchange(true)) return;
  while (threads_live && compression.threads > 0) platform::sleep_us(100);
  if (compression.log->collector == spool::CollectorState::kGaveUp) return;
  const spool::Position head = compression.log->head;
  std::uint64_t stream_bytes = compression.stream_bytes[blocks_written() % 2];
  Compressor compressor;
  for (std::uint64_t block = blocks_written(); block * kLogBlockWords < head; ++block) {
    const std::uint64_t words =
        std::min<std::uint64_t>(kLogBlockWords, head - block * kLogBlockWords);
    if (!compressor.compress(block, words)) return;
    stream_bytes = compressor.append(block, words);
    if (stream_bytes == 0) return;
  }
  if (!compressor.buffer().empty()) remove_ring(stream_bytes, compressor.buffer());
}

}  // namespace glreel::shim
