#pragma once

#include <array>
#include <list>
#include <string_view>
#include <vector>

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
  void open(std::string_view serialised);
  void close() { events_ = {}; }

  bool at_end() const { return events_.rest.empty(); }
  // Of the next event.
  const Position& position() const { return timeline_.position; }
  // Null at the end of the chunk. With no `data`, shared data has a size and no contents.
  const Event* next(DataReader* data);

 private:
  template <typename T>
  struct Column {
    std::span<const T> rest;
    T take();
  };

  void decode_call(std::uint32_t code);
  void decode_write(MemoryKind kind);
  void decode_record();
  void decode_value(const Parameter& parameter, Value& value);
  void decode_pointer(bool may_be_list, Value& value);
  Value decode_data();

  EventChunk chunk_;
  Signatures signatures_;
  std::vector<const Function*> functions_;
  Timeline timeline_;
  PlaceCoder places_;
  DataReader* data_ = nullptr;

  Column<std::uint32_t> events_;
  Column<std::int64_t> integers_;
  Column<float> floats_;
  Column<double> doubles_;
  std::string_view bytes_;
  int next_fact_ = 0;

  Event event_;
  Record record_;
  std::array<Value, kMaxParameters> args_;
  std::list<std::vector<Value>> lists_;
};

}  // namespace glreel::format::codec
