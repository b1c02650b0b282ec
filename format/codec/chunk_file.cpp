#include "format/codec/chunk_file.h"

#include <fmt/core.h>
#include <google/protobuf/io/coded_stream.h>

#include "format/base/error.h"
#include "format/codec/facts.h"
#include "format/trace_reader.h"

// The few fields that wrap a chunk's contents are written and read one by one, because going
// through a message would copy the contents, which can be a texture of hundreds of megabytes.

namespace glreel::format::codec {
namespace {

using google::protobuf::io::CodedInputStream;
using google::protobuf::io::CodedOutputStream;

constexpr std::string_view kMagic = "glreel";
constexpr std::uint64_t kMaxHeaderSize = 1 << 20;

constexpr std::uint32_t number_tag(int field) { return field << 3; }
constexpr std::uint32_t length_tag(int field) { return field << 3 | 2; }

std::string tagged(std::uint32_t tag, std::uint64_t number) {
  std::uint8_t bytes[16];
  std::uint8_t* end = CodedOutputStream::WriteVarint32ToArray(tag, bytes);
  return {bytes, CodedOutputStream::WriteVarint64ToArray(number, end)};
}

// Takes fields off the front of a serialised message.
class FieldCursor {
 public:
  explicit FieldCursor(std::string_view bytes) : rest_(bytes) {}

  // An absent number is 0, as in proto3.
  std::uint64_t number(int field) { return take(number_tag(field)).value_or(0); }

  // Steps into a field, which must be all that is left.
  bool enter(int field) {
    const std::optional<std::uint64_t> length = take(length_tag(field));
    return length == rest_.size();
  }

  std::string_view rest() const { return rest_; }

 private:
  std::optional<std::uint64_t> take(std::uint32_t tag) {
    CodedInputStream input(reinterpret_cast<const std::uint8_t*>(rest_.data()), rest_.size());
    std::uint64_t value = 0;
    if (!input.ExpectTag(tag) || !input.ReadVarint64(&value)) return {};
    rest_.remove_prefix(input.CurrentPosition());
    return value;
  }

  std::string_view rest_;
};

bool unwrap(RawChunk& chunk, std::uint64_t sequence) {
  FieldCursor fields(chunk.frame.contents);
  if (!fields.enter(Trace::kChunksFieldNumber)) return false;
  if (fields.number(Chunk::kSequenceFieldNumber) != sequence) return false;
  if (!fields.enter(Chunk::kEventsFieldNumber)) {
    if (!fields.enter(Chunk::kDataFieldNumber)) return false;
    chunk.is_data = true;
    chunk.data_id = fields.number(DataChunk::kIdFieldNumber);
    if (!fields.enter(DataChunk::kBytesFieldNumber)) return false;
  }
  chunk.body = fields.rest();
  return true;
}

}  // namespace

ChunkWriter::ChunkWriter(File file, const Header& header, int level)
    : frames_(std::move(file), level) {
  Trace trace;
  TraceHeader& stored = *trace.mutable_header();
  stored.set_magic(std::string(kMagic));
  stored.set_format_version(kFormatVersion);
  stored.set_program(header.program);
  stored.set_recorder(header.recorder);
  frames_.write(trace.SerializeAsString());
}

void ChunkWriter::write(const EventChunk& events, bool has_interfaces) {
  events.SerializeToString(&serialised_);
  Index::Entry& entry = write_chunk(Chunk::kEventsFieldNumber, "", serialised_);
  entry.set_first_call(events.first_call());
  entry.set_first_frame(events.first_frame());
  entry.set_has_interfaces(has_interfaces);
  index_.set_marks_interfaces(true);
}

void ChunkWriter::write_data(std::uint64_t id, std::string_view bytes) {
  const std::string head = tagged(number_tag(DataChunk::kIdFieldNumber), id) +
                           tagged(length_tag(DataChunk::kBytesFieldNumber), bytes.size());
  Index::Entry& entry = write_chunk(Chunk::kDataFieldNumber, head, bytes);
  entry.set_is_data(true);
  entry.set_data_id(id);
}

Index::Entry& ChunkWriter::write_chunk(int field, const std::string& head, std::string_view body) {
  const std::string inner = tagged(number_tag(Chunk::kSequenceFieldNumber), index_.chunks_size()) +
                            tagged(length_tag(field), head.size() + body.size()) + head;
  const std::string outer =
      tagged(length_tag(Trace::kChunksFieldNumber), inner.size() + body.size()) + inner;
  const std::uint64_t offset = frames_.offset();
  frames_.write(outer, body);
  uncompressed_bytes_ += outer.size() + body.size();
  Index::Entry& entry = *index_.add_chunks();
  entry.set_offset(offset);
  return entry;
}

void ChunkWriter::write_index(const Summary& summary,
                              std::span<const std::uint64_t> unused_from_call) {
  for (Index::Entry& entry : *index_.mutable_chunks()) {
    if (entry.is_data()) entry.set_unused_from_call(unused_from_call[entry.data_id()]);
  }
  encode_summary(summary, index_);
  frames_.write_trailer(index_.SerializeAsString());
}

ChunkReader::ChunkReader(File opened) : frames_(std::move(opened)) {
  const std::string& path = file().path();
  if (file().size() == 0) throw Error(fmt::format("{} is empty", path));
  const Frame frame = frames_.read(0, kMaxHeaderSize);
  if (frame.status == FrameStatus::kCut && file().size() < kMaxHeaderSize) {
    throw Error(fmt::format("{} is not a glreel trace, or is cut short within its header", path));
  }
  // Only the first fields are sure to mean the same in a newer format.
  Trace trace;
  trace.ParsePartialFromArray(frame.contents.data(), static_cast<int>(frame.contents.size()));
  const TraceHeader& stored = trace.header();
  const bool starts_with_header =
      frame.contents.starts_with(static_cast<char>(length_tag(Trace::kHeaderFieldNumber)));
  if (!starts_with_header || stored.magic() != kMagic || stored.format_version() == 0) {
    throw Error(fmt::format("{} is not a glreel trace", path));
  }
  if (stored.format_version() > kFormatVersion) {
    throw Error(fmt::format(
        "{} has format version {}, which is newer than this glreel reads ({}). Upgrade glreel.",
        path, stored.format_version(), kFormatVersion));
  }
  header_ = {stored.program(), stored.recorder()};
  format_version_ = stored.format_version();
  first_chunk_offset_ = frame.next_offset;
}

RawChunk ChunkReader::read(std::uint64_t offset, std::uint64_t sequence) {
  std::optional<Frame> ready = ahead_ ? ahead_->take(offset) : std::nullopt;
  if (ready) frames_.count(offset, ready->contents.size());
  RawChunk chunk{ready ? std::move(*ready) : frames_.read(offset)};
  if (chunk.frame.status == FrameStatus::kWhole && !unwrap(chunk, sequence)) {
    chunk.frame.status = FrameStatus::kDamaged;
  }
  return chunk;
}

bool ChunkReader::read_index(Index& index) {
  const std::optional<Frame> frame = frames_.read_trailer();
  return frame &&
         index.ParseFromArray(frame->contents.data(), static_cast<int>(frame->contents.size()));
}

}  // namespace glreel::format::codec
