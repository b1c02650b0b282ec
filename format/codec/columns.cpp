#include "format/codec/columns.h"

#include <google/protobuf/io/coded_stream.h>
#include <google/protobuf/wire_format_lite.h>

#include <optional>

#include "format/base/error.h"

namespace glreel::format::codec {
namespace {

using google::protobuf::internal::WireFormatLite;

Column* column_numbered(int field, Columns& columns) {
  switch (field) {
    case EventChunk::kEventsFieldNumber: return &columns.events;
    case EventChunk::kIntegersFieldNumber: return &columns.integers;
    case EventChunk::kFloatsFieldNumber: return &columns.floats;
    case EventChunk::kDoublesFieldNumber: return &columns.doubles;
    case EventChunk::kBytesFieldNumber: return &columns.bytes;
    default: return nullptr;
  }
}

std::optional<Columns> split_packed(std::string_view serialised, EventChunk& rest) {
  const int size = static_cast<int>(serialised.size());
  google::protobuf::io::CodedInputStream input(
      reinterpret_cast<const std::uint8_t*>(serialised.data()), size);
  Columns columns;
  std::string other_fields;
  for (int start = 0; start < size; start = input.CurrentPosition()) {
    const std::uint32_t tag = input.ReadTag();
    Column* column = column_numbered(WireFormatLite::GetTagFieldNumber(tag), columns);
    if (column == nullptr) {
      if (!WireFormatLite::SkipField(&input, tag)) return {};
      other_fields += serialised.substr(start, input.CurrentPosition() - start);
      continue;
    }
    int length = 0;
    if (WireFormatLite::GetTagWireType(tag) != WireFormatLite::WIRETYPE_LENGTH_DELIMITED ||
        column->bytes_left() != 0 || !input.ReadVarintSizeAsInt(&length) || !input.Skip(length)) {
      return {};
    }
    *column = Column(serialised.substr(input.CurrentPosition() - length, length));
  }
  if (!rest.ParseFromString(other_fields)) return {};
  return columns;
}

}  // namespace

void Column::ran_out() { throw Error("a chunk holds fewer values than its calls need"); }

std::uint64_t Column::take_long() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const std::uint64_t byte = static_cast<std::uint8_t>(*take_bytes(1));
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) return value;
  }
  throw Error("a chunk holds a number of more than 64 bits");
}

Columns split_chunk(std::string_view serialised, EventChunk& rest, std::string& spare) {
  std::optional<Columns> columns = split_packed(serialised, rest);
  if (!columns && rest.ParseFromArray(serialised.data(), static_cast<int>(serialised.size())) &&
      rest.SerializeToString(&spare)) {
    columns = split_packed(spare, rest);
  }
  if (!columns) throw Error("a chunk is not valid protobuf");
  return *columns;
}

}  // namespace glreel::format::codec
