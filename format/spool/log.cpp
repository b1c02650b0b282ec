#include "format/spool/log.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "format/limits.h"
#include "format/spool/transcriber.h"

namespace glreel::spool {
namespace {

template <typename T>
std::span<char> chars_of(T* items, std::size_t count) {
  return {reinterpret_cast<char*>(items), count * sizeof(T)};
}

class LogReader {
 public:
  LogReader(const format::File& file, Position head)
      : file_(file), end_(std::min(head, (file.size() - kHeaderBytes) / sizeof(Word))) {}

  Position position() const { return position_; }

  // Empty at the end, and at a record that the file does not hold in full.
  std::span<Word> next() {
    if (position_ >= end_) return {};
    const std::uint64_t words = Tag::unpack(*load(1)).words;
    if (words == 0) throw Error("it has a record of no length");
    if (words > end_ - position_) return {};
    format::check_limit(format::Limit::kDataSize, words * sizeof(Word), "a call's data");
    const std::span record(load(words), words);
    position_ += words;
    return record;
  }

 private:
  Word* load(std::uint64_t words) {
    constexpr std::uint64_t kReadAhead = 128 << 10;
    if (position_ + words > first_ + buffer_.size()) {
      first_ = position_;
      buffer_.resize(std::min(std::max(words, kReadAhead), end_ - first_));
      file_.read_at(kHeaderBytes + first_ * sizeof(Word), chars_of(buffer_.data(), buffer_.size()));
    }
    return &buffer_[position_ - first_];
  }

  const format::File& file_;
  Position end_;
  Position position_ = kFirstPosition;
  Position first_ = 0;
  std::vector<Word> buffer_;
};

// From the writer's function ids to this build's.
class FunctionIds {
 public:
  explicit FunctionIds(std::span<const Word> record) {
    if (record.empty() || Tag::unpack(record[0]).kind != Kind::kFunctionNames) {
      throw Error("it does not begin with the names of its functions");
    }
    std::string_view names(reinterpret_cast<const char*>(record.data() + 1),
                           record.size_bytes() - sizeof(Word));
    for (std::size_t end = 0; (end = names.find(' ')) != names.npos; names.remove_prefix(end + 1)) {
      const format::Function* function = format::find_function(names.substr(0, end));
      ids_.push_back(function != nullptr ? function->id : format::kUnknownFunction);
    }
  }

  format::FunctionId operator[](std::uint32_t id) const {
    return id < ids_.size() ? ids_[id] : format::kUnknownFunction;
  }

 private:
  std::vector<format::FunctionId> ids_;
};

// Returns whether the file held all that the program wrote.
bool transcribe(const format::File& file, Header& header, Transcriber& transcriber) {
  const bool was_interrupted = header.ending != Ending::kFrameLimit;
  LogReader log(file, header.head);
  const FunctionIds ids(log.next());
  for (;;) {
    const Position position = log.position();
    const std::span<Word> record = log.next();
    if (record.empty()) break;
    Tag tag = Tag::unpack(record[0]);
    tag.function = ids[tag.function];
    record[0] = tag.pack();
    const auto runs_it = [&](const ThreadSlot& slot) { return slot.running == position; };
    if (was_interrupted && std::ranges::any_of(header.threads, runs_it)) {
      transcriber.add_unfinished(record);
    } else {
      transcriber.add(record);
    }
  }
  if (log.position() < header.head) return false;
  for (ThreadSlot& slot : header.threads) {
    if (!was_interrupted || slot.pending == 0) continue;
    slot.pending = ids[slot.pending - 1] + 1;
    transcriber.add_unfinished(slot);
  }
  return true;
}

}  // namespace

bool is_log(const format::File& file) { return file.read_value<Word>(0) == kLogMagic; }

void convert_log(const format::File& file, const std::string& output, bool salvage) {
  if (file.size() < kHeaderBytes) {
    throw Error(file.path() + " ends before its first call (was the download cut short?)");
  }
  const auto header = std::make_unique<Header>();
  file.read_at(0, chars_of(header.get(), 1));
  if (header->layout_version > kLayoutVersion) {
    throw Error(file.path() + " was written by a newer glreel. Upgrade to read it.");
  }
  const std::string program(header->program, strnlen(header->program, sizeof header->program));
  format::TraceWriter writer(output, {program, "glreel, with no collector"}, {1});
  Transcriber transcriber(writer, {kFirstPosition, 0, 1});
  bool is_whole = false;
  try {
    is_whole = transcribe(file, *header, transcriber);
    transcriber.finish();
  } catch (const format::OverLimit&) {
    throw;
  } catch (const Error& error) {
    if (!salvage) {
      throw Error(fmt::format(
          "{} is damaged in frame {}: {}. 'glreel repack' saves what comes before that.",
          file.path(), writer.summary().swaps, error.what()));
    }
  }
  is_whole = is_whole && header->collector != CollectorState::kGaveUp;
  writer.write(is_whole ? end_of(*header) : format::End{format::EndReason::kDataLost, 0});
  writer.finish();
}

}  // namespace glreel::spool
