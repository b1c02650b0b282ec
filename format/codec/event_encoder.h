#pragma once

#include <cstdint>
#include <vector>

#include "format/call.h"
#include "format/codec/data_place.h"
#include "format/codec/timeline.h"
#include "format/trace.pb.h"

namespace glreel::format::codec {

class DataWriter;

// Packs events into the columns of one chunk at a time.
class EventEncoder {
 public:
  explicit EventEncoder(DataWriter& data);

  void set_thread(ThreadId thread);
  void add(const Call& call);
  void add(const MemoryWrite& write);
  void add(const Record& record);

  const EventChunk& chunk() const { return chunk_; }
  bool is_full() const;
  // Starts the next chunk where this one ends.
  void restart();

 private:
  std::uint32_t code_of(const Function& function);
  void add_value(const Parameter& parameter, const Value& value);
  void add_pointer(const Value& value);
  void add_integer(std::uint64_t value) { chunk_.add_integers(static_cast<std::int64_t>(value)); }

  DataWriter& data_;
  EventChunk chunk_;
  Timeline timeline_;
  PlaceCoder places_;
  std::vector<std::uint32_t> codes_;  // By function id; 0 until this chunk lists the function.
  std::size_t fact_bytes_ = 0;
};

}  // namespace glreel::format::codec
