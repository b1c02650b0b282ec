#pragma once

#include <array>
#include <list>
#include <string>
#include <vector>

#include "format/codec/chunk_file.h"
#include "format/codec/columns.h"
#include "format/codec/data_place.h"
#include "format/codec/signatures.h"
#include "format/codec/timeline.h"
#include "format/trace.pb.h"
#include "format/trace_reader.h"

namespace glreel::format::codec {

class DataReader;

// Unpacks one chunk at a time into events. A malformed chunk throws an Error that gives only the
// cause, for the caller to place.
class EventDecoder {
 public:
  void open(RawChunk chunk);
  void close();

  bool at_end() const { return columns_.events.bytes_left() == 0; }
  // Of the next event.
  const Position& position() const { return timeline_.position; }
  // Null at the end of the chunk. With no `data`, shared data has a size and no contents.
  const Event* next(DataReader* data);

 private:
  std::uint32_t take_code() { return columns_.events.take_unsigned(); }
  std::int64_t take_integer() { return columns_.integers.take_signed(); }
  void decode_call(std::uint32_t code);
  void decode_write(MemoryKind kind);
  void decode_record();
  void decode_value(const Parameter& parameter, Value& value);
  void decode_pointer(bool may_be_list, Value& value);
  Value decode_data();

  RawChunk raw_;
  std::string repacked_;
  EventChunk chunk_;  // Without its columns.
  Signatures signatures_;
  std::vector<const Function*> functions_;
  Timeline timeline_;
  PlaceCoder places_;
  DataReader* data_ = nullptr;

  Columns columns_;
  int next_fact_ = 0;

  Event event_;
  Record record_;
  std::array<Value, kMaxParameters> args_;
  std::list<std::vector<Value>> lists_;
};

}  // namespace glreel::format::codec
