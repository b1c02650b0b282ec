#include "interceptor/recorder/repack.h"

#include <fmt/core.h>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/open/any_trace.h"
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

template <typename Copy>
format::Summary write_whole(const std::string& path, const format::Header& header,
                            const format::WriterOptions& options, Copy copy) {
  format::Draft output(path);
  format::TraceWriter writer(output.path(), header, options);
  copy(writer);
  if (!writer.summary().end) writer.write(format::End{format::EndReason::kDataLost, 0});
  writer.finish();
  output.commit();
  return writer.summary();
}

}  // namespace

format::Summary repack(const std::string& input, const std::string& output,
                       const format::WriterOptions& options) {
  if (!SpoolFile::is_spool(input)) {
    format::TraceReader reader =
        format::open_any_trace(format::File::open(input), true).reader({.salvage = true});
    return write_whole(output, reader.header(), options, [&](format::TraceWriter& writer) {
      copy_events(reader, writer, kAllEvents);
    });
  }
  const SpoolFile spool(input, SpoolFile::Access::kPrivate);
  if (spool.collector_is_alive()) {
    throw Error(fmt::format("{} is still being collected into {}", input,
                            field_text(spool.header().trace)));
  }
  return write_whole(output, trace_header(spool), options,
                     [&](format::TraceWriter& writer) { copy_spool(spool, writer); });
}

}  // namespace glreel::recorder
