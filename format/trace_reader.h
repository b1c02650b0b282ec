#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "format/base/file.h"
#include "format/call.h"
#include "format/records.h"
#include "format/summary.h"

namespace glreel::format {

// The newest format version that this release reads, and the one it writes.
inline constexpr std::uint32_t kFormatVersion = 1;

enum class EventKind : std::uint8_t { kCall, kMemoryWrite, kRecord };

// Only the member that `kind` names is meaningful.
struct Event {
  EventKind kind = EventKind::kCall;
  Position position;
  Call call;
  MemoryWrite write;
  const Record* record = nullptr;

  // Null unless the event is a record of that type.
  template <typename T>
  const T* record_as() const {
    return kind == EventKind::kRecord ? std::get_if<T>(record) : nullptr;
  }
};

struct CallRange {
  std::uint64_t first = 0;
  std::uint64_t last = 0;  // Inclusive.
};

struct ReaderOptions {
  // False leaves large data (textures, vertices, shader text) compressed: such values have a size
  // and no contents. Listing calls is then much quicker.
  bool load_large_data = true;
  // Ends the events quietly at damage, as at a cut.
  bool salvage = false;
};

// Reads a trace event by event, in bounded memory. Throws Error for a file that is missing,
// foreign, newer or damaged. A cut file reads up to its last whole chunk. Readers are independent:
// open one for each thread. For a log or another tool's trace, see open/any_trace.h.
class TraceReader {
 public:
  explicit TraceReader(const std::string& path, const ReaderOptions& options = {});
  // `name` is for messages.
  TraceReader(File file, std::string name, const ReaderOptions& options = {});
  ~TraceReader();
  TraceReader(const TraceReader&) = delete;
  TraceReader& operator=(const TraceReader&) = delete;

  const std::string& path() const;
  const Header& header() const;
  std::uint32_t format_version() const;
  // From the index; a cut file is scanned once, when it is opened.
  const Summary& summary() const;
  // Whether the file stops short of both its End record and its index.
  bool is_cut() const;
  // Whether the file is whole and the recording lost nothing.
  bool is_complete() const;

  // In order. Every ProgramInterface record has its position in one of them.
  std::vector<CallRange> calls_near_interfaces() const;

  // Null at the end. The event and all it points to are valid until the next call or seek.
  const Event* next();
  // The same, as if large data were not to be loaded.
  const Event* next_without_data();

  // Before the first next(): has other threads decompress what comes next, until the first seek.
  // That takes up to 48 MB more memory.
  void read_ahead();

  // Afterwards next() gives the first event whose position has that frame, or that call.
  void seek_frame(std::uint64_t frame);
  void seek_call(std::uint64_t call);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace glreel::format
