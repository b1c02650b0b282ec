// What reads the shim's records. The input is records; its length picks their place: a
// spool's ring, a log's ring, or a log's stream.

#include <unistd.h>
#include <zlib.h>

#include <cstring>
#include <memory>

#include "format/base/error.h"
#include "format/base/file.h"
#include "interceptor/recorder/collector.h"
#include "tests/fuzz/scratch.h"

namespace {

using namespace glreel;
using spool::Word;

std::string function_names() {
  std::string names(sizeof(Word), '\0');
  for (const format::Function& function : format::all_functions()) {
    names.append(function.name).append(" ");
  }
  names.resize(spool::words_for(names.size()) * sizeof(Word));
  const Word tag = spool::Tag{spool::Kind::kFunctionNames, 0, names.size() / sizeof(Word)}.pack();
  std::memcpy(names.data(), &tag, sizeof tag);
  return names;
}

void write_spool(Word magic, const std::string& records) {
  const auto header = std::make_unique<spool::Header>();
  spool::begin(*header, magic);
  header->head = spool::kFirstPosition + records.size() / sizeof(Word);
  // The last bytes also say which call a thread was in.
  const std::size_t tail = std::min(records.size(), sizeof header->threads[0]);
  std::memcpy(static_cast<void*>(header->threads), &records[records.size() - tail], tail);
  std::string bytes(reinterpret_cast<const char*>(header.get()), sizeof *header);
  bytes.resize(spool::kHeaderBytes + spool::kFirstPosition * sizeof(Word));
  fuzz::write_input(bytes + records);
}

// The last bytes also say how long the stream is, and how many words it holds.
void write_finished_log(const std::string& records) {
  const std::string words = std::string(sizeof(Word), '\0') + records;
  uLongf size = compressBound(words.size());
  std::string block(sizeof(std::uint32_t) + size, '\0');
  compress2(reinterpret_cast<Bytef*>(&block[sizeof(std::uint32_t)]), &size,
            reinterpret_cast<const Bytef*>(words.data()),
            words.size() / sizeof(Word) * sizeof(Word), 0);
  block.resize(sizeof(std::uint32_t) + size);
  std::memcpy(block.data(), &size, sizeof(std::uint32_t));
  const auto header = std::make_unique<spool::Header>();
  spool::begin(*header, spool::kLogMagic);
  header->finished_stream_bytes = block.size() + words.back() * Word{100'000};
  header->released = words.size() / sizeof(Word) + words[words.size() - 2];
  std::string bytes(reinterpret_cast<const char*>(header.get()), sizeof *header);
  bytes.resize(spool::kHeaderBytes);
  fuzz::write_input(bytes + block);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string kNames = function_names();
  const std::string records(fuzz::text_of(data, size));
  if (size % 8 == 1 || size % 8 == 2) {
    size % 8 == 1 ? write_spool(spool::kLogMagic, kNames + records)
                  : write_finished_log(kNames + records);
    fuzz::read_whole_trace(fuzz::input_path());
    return 0;
  }
  write_spool(spool::kMagic, records);
  if (truncate(fuzz::input_path().c_str(), spool::kFileBytes) != 0) std::abort();
  try {
    const recorder::SpoolFile file(fuzz::input_path(), recorder::SpoolFile::Access::kPrivate);
    format::TraceWriter writer(fuzz::output_path(), {}, {1});
    recorder::collect_remains(file, file.header().checkpoints[0], writer);
    writer.finish();
  } catch (const Error&) {
    return 0;
  }
  fuzz::read_whole_trace(fuzz::output_path());
  return 0;
}
