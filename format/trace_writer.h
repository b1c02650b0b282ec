#pragma once

#include <memory>
#include <string>

#include "format/trace_reader.h"

namespace glreel::format {

struct WriterOptions {
  int level = 3;  // Of zstd.
};

// Encodes, deduplicates, compresses and writes a trace, in bounded memory. Everything passed in is
// copied before the call returns. Any method throws Error when the file cannot be written; what
// was written before stays readable.
class TraceWriter {
 public:
  // Creates or truncates `path`. The file may be renamed while it is being written.
  TraceWriter(const std::string& path, const Header& header, const WriterOptions& options = {});
  // The file must be empty.
  TraceWriter(File file, const Header& header, const WriterOptions& options = {});
  // Without finish(), leaves a cut trace that ends at the last flush.
  ~TraceWriter();
  TraceWriter(const TraceWriter&) = delete;
  TraceWriter& operator=(const TraceWriter&) = delete;

  // Later events belong to this thread. A trace starts on thread 1.
  void set_thread(ThreadId thread);
  void write(const Call& call);
  void write(const MemoryWrite& write);
  void write(const Record& record);
  // On the event's own thread.
  void write(const Event& event);

  // Hands everything so far to the operating system. Costs some compression: once a second is fine.
  void flush();
  // Flushes and writes the index. Write an End record first, or the trace reads as incomplete.
  void finish();

  // Of everything written so far; `file_bytes` counts only what was flushed.
  const Summary& summary() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace glreel::format
