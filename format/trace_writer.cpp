#include "format/trace_writer.h"

#include <algorithm>

#include <utility>
#include "format/codec/chunk_file.h"
#include "format/codec/data_writer.h"
#include "format/codec/event_encoder.h"

namespace glreel::format {

class TraceWriter::Impl {
 public:
  Impl(File file, const Header& header, const WriterOptions& options)
      : chunks(std::move(file), header, options.level), data(chunks), events(data) {}

  void flush() {
    data.flush();
    if (events.chunk().events_size() > 0)
      chunks.write(events.chunk(), std::exchange(has_interfaces, false));
    events.restart();
    summary.file_bytes = chunks.file_bytes();
    summary.uncompressed_bytes = chunks.uncompressed_bytes();
  }

  template <typename Event>
  void add(const Event& event) {
    events.add(event);
    if (events.is_full()) flush();
  }

  codec::ChunkWriter chunks;
  codec::DataWriter data;
  codec::EventEncoder events;
  Summary summary;
  bool has_interfaces = false;  // In the open chunk.
};

TraceWriter::TraceWriter(const std::string& path, const Header& header,
                         const WriterOptions& options)
    : TraceWriter(File::create(path), header, options) {}

TraceWriter::TraceWriter(File file, const Header& header, const WriterOptions& options)
    : impl_(std::make_unique<Impl>(std::move(file), header, options)) {}

TraceWriter::~TraceWriter() = default;

void TraceWriter::set_thread(ThreadId thread) {
  impl_->events.set_thread(thread);
  impl_->summary.threads = std::max(impl_->summary.threads, thread);
}

void TraceWriter::write(const Call& call) {
  impl_->summary.add(call);
  impl_->add(call);
}

void TraceWriter::write(const MemoryWrite& write) { impl_->add(write); }

void TraceWriter::write(const Record& record) {
  impl_->summary.add(record);
  impl_->has_interfaces |= std::holds_alternative<ProgramInterface>(record);
  impl_->add(record);
}

void TraceWriter::write(const Event& event) {
  set_thread(event.position.thread);
  switch (event.kind) {
    case EventKind::kCall: return write(event.call);
    case EventKind::kMemoryWrite: return write(event.write);
    case EventKind::kRecord: return write(*event.record);
  }
}

void TraceWriter::flush() { impl_->flush(); }

void TraceWriter::finish() {
  impl_->flush();
  impl_->chunks.write_index(impl_->summary, impl_->data.unused_from_call());
  impl_->summary.file_bytes = impl_->chunks.file_bytes();
}

const Summary& TraceWriter::summary() const { return impl_->summary; }

}  // namespace glreel::format
