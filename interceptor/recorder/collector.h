#pragma once

// The collector: the process that turns a spool into a trace while the program runs.

#include <string>

#include "format/summary.h"
#include "format/trace_writer.h"
#include "interceptor/recorder/spool_file.h"

namespace glreel::recorder {

struct Collected {
  std::string program;
  // Empty if no trace was kept: the process made no call, or drew nothing while another did.
  std::string path;
  // The trace with drawing that this one, which has none, did not replace.
  std::string spared;
  format::Summary summary;
  bool was_portable = false;
  std::string failure;  // Why recording stopped before the program did, if it did.
};

// Runs until the program ends, then removes the spool. Throws Error if it cannot begin.
Collected collect(const std::string& spool_path);

// The checkpoint from which the ring can still be read, if there is one.
std::optional<spool::Checkpoint> usable_checkpoint(const SpoolFile& spool);

// Writes the records from `from` on, and the End, of a spool that nobody else is using.
void collect_remains(const SpoolFile& spool, const spool::Checkpoint& from,
                     format::TraceWriter& writer);

format::Header trace_header(const SpoolFile& spool);

}  // namespace glreel::recorder
