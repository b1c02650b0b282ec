#include "format/spool/log.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <utility>

#include "format/base/limits.h"
#include "format/spool/log_words.h"
#include "format/spool/transcriber.h"

namespace glreel::spool {
namespace {

template <typename T>
std::span<char> chars_of(T* items, std::size_t count) {
  return {reinterpret_cast<char*>(items), count * sizeof(T)};
}

class LogReader {
 public:
  LogReader(const format::File& file, const Header& header) : words_(file, header) {
    if (load(kFirstPosition)) taken_ = kFirstPosition;
  }

  Position position() const { return first_ + taken_; }
  bool is_at_end() const { return position() >= words_.end(); }

  // Empty at the end, and at a record that the file does not hold in full.
  std::span<Word> next() {
    if (!load(1)) return {};
    const std::uint64_t words = Tag::unpack(buffer_[taken_]).words;
    if (words == 0) throw Error("it has a record of no length");
    if (words > words_.end() - position()) return {};
    format::check_limit(format::Limit::kDataSize, words * sizeof(Word), "a call's data");
    if (!load(words)) return {};
    taken_ += words;
    return {&buffer_[taken_ - words], words};
  }

 private:
  bool load(std::uint64_t words) {
    if (buffer_.size() - taken_ >= words) return true;
    buffer_.erase(buffer_.begin(), buffer_.begin() + taken_);
    first_ += std::exchange(taken_, 0);
    while (buffer_.size() < words && words_.append_next(buffer_)) {
    }
    return buffer_.size() >= words;
  }

  LogWords words_;
  Position first_ = 0;  // Of the buffer.
  std::size_t taken_ = 0;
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
  LogReader log(file, header);
  const FunctionIds ids(log.next());
  std::uint64_t zeros = 0;
  for (;;) {
    const Position position = log.position();
    const std::span<Word> record = log.next();
    if (record.empty()) break;
    Tag tag = Tag::unpack(record[0]);
    if (tag.kind == Kind::kMappedZeros) {
      // They cost a sixteenth of the time that other data does.
      zeros += record.back() / 16;
      format::check_decompressed_size(zeros, file.size());
    }
    tag.function = ids[tag.function];
    record[0] = tag.pack();
    const auto runs_it = [&](const ThreadSlot& slot) { return slot.running == position; };
    if (was_interrupted && std::ranges::any_of(header.threads, runs_it)) {
      transcriber.add_unfinished(record);
    } else {
      transcriber.add(record);
    }
  }
  if (!log.is_at_end()) return false;
  for (ThreadSlot& slot : header.threads) {
    if (!was_interrupted || slot.pending == 0) continue;
    slot.pending = ids[slot.pending - 1] + 1;
    transcriber.add_unfinished(slot);
  }
  return true;
}

}  // namespace

bool is_log(const format::File& file) { return file.read_value<Word>(0) == kLogMagic; }

void convert_log(const format::File& file, format::File output, bool salvage) {
  if (file.size() < kHeaderBytes) {
    throw Error(file.path() + " ends before its first call (was the download cut short?)");
  }
  const auto header = std::make_unique<Header>();
  file.read_at(0, chars_of(header.get(), 1));
  if (header->layout_version > kLayoutVersion) {
    throw Error(file.path() + " was written by a newer glreel. Upgrade to read it.");
  }
  const std::string program(header->program, strnlen(header->program, sizeof header->program));
  format::TraceWriter writer(std::move(output), {program, "glreel, with no collector"}, {1});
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
  // A log with a ring takes calls until that is full, even when its stream cannot grow.
  const bool has_overflowed = header->layout_version < 2
                                  ? header->collector == CollectorState::kGaveUp
                                  : header->head - header->released >= kLogRingWords;
  is_whole = is_whole && !has_overflowed;
  writer.write(is_whole ? end_of(*header) : format::End{format::EndReason::kDataLost, 0});
  writer.finish();
}

}  // namespace glreel::spool
