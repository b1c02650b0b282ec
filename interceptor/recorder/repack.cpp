#include "interceptor/recorder/repack.h"

#include <fmt/core.h>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/trace_reader.h"
#include "interceptor/recorder/collector.h"

namespace glreel::recorder {
namespace {

constexpr std::uint64_t kAllEvents = UINT64_MAX;

// Returns the number copied.
std::uint64_t copy_events(format::TraceReader& reader, format::TraceWriter& writer,
                          std::uint64_t limit) {
  std::uint64_t count = 0;
  for (const format::Event* event = nullptr; count < limit && (event = reader.next()); ++count) {
    writer.write(*event);
  }
  return count;
}

void copy_spool(const SpoolFile& spool, format::TraceWriter& writer) {
  const std::optional<spool::Checkpoint> checkpoint = usable_checkpoint(spool);
  if (!checkpoint || checkpoint->events > 0) {
    format::TraceReader reader(field_text(spool.header().trace), {.salvage = true});
    const std::uint64_t copied =
        copy_events(reader, writer, checkpoint ? checkpoint->events : kAllEvents);
    if (!checkpoint) return;
    if (copied != checkpoint->events) {
      throw Error(fmt::format("{} is not the trace that the spool {} continues", reader.path(),
                              spool.path()));
    }
  }
  collect_remains(spool, *checkpoint, writer);
}

}  // namespace

format::Summary repack_spool(const std::string& input, const std::string& output,
                             const format::WriterOptions& options) {
  const SpoolFile spool(input, SpoolFile::Access::kPrivate);
  if (spool.collector_is_alive()) {
    throw Error(fmt::format("{} is still being collected into {}", input,
                            field_text(spool.header().trace)));
  }
  format::Draft draft(output);
  format::TraceWriter writer(draft.path(), trace_header(spool), options);
  copy_spool(spool, writer);
  if (!writer.summary().end) writer.write(format::End{format::EndReason::kDataLost, 0});
  writer.finish();
  draft.commit();
  return writer.summary();
}

}  // namespace glreel::recorder
