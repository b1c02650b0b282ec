#include "format/codec/event_decoder.h"

#include "format/base/limits.h"
#include "format/codec/data_reader.h"
#include "format/codec/facts.h"
#include "format/registry/slots.h"

namespace glreel::format::codec {
namespace {

[[noreturn, gnu::cold]] void malformed(const char* cause) { throw Error(cause); }

// A size rule and the call itself must see the same number, whatever the file holds.
[[gnu::always_inline]] inline Slot narrowed(Type type, std::int64_t value) {
  switch (type) {
    case Type::kInt8:
    case Type::kChar: return to_slot(static_cast<std::int8_t>(value));
    case Type::kUint8:
    case Type::kBoolean: return static_cast<std::uint8_t>(value);
    case Type::kInt16: return to_slot(static_cast<std::int16_t>(value));
    case Type::kUint16: return static_cast<std::uint16_t>(value);
    case Type::kInt32: return to_slot(static_cast<std::int32_t>(value));
    case Type::kUint32:
    case Type::kEnum:
    case Type::kBitfield: return static_cast<std::uint32_t>(value);
    default: return to_slot(value);
  }
}

}  // namespace

void EventDecoder::open(RawChunk chunk) {
  close();
  raw_ = std::move(chunk);
  check_limit(Limit::kChunkSize, raw_.body.size(), "a chunk of calls");
  const Columns columns = split_chunk(raw_.body, chunk_, repacked_);
  functions_.clear();
  for (const Signature& each : chunk_.functions()) functions_.push_back(&signatures_.resolve(each));
  timeline_ = {{chunk_.first_call(), chunk_.first_frame()}};
  for (const auto& current : chunk_.current())
    timeline_.current[current.thread()] = current.context();
  timeline_.switch_to(chunk_.thread());
  places_.reset();
  columns_ = columns;
  next_fact_ = 0;
}

void EventDecoder::close() {
  columns_ = {};
  raw_ = {};
}

const Event* EventDecoder::next(DataReader* data) {
  data_ = data;
  if (!lists_.empty()) lists_.clear();
  while (!at_end()) {
    const std::uint32_t code = take_code();
    event_.position = timeline_.position;
    switch (code) {
      case EVENT_THREAD: timeline_.switch_to(static_cast<ThreadId>(take_integer())); continue;
      case EVENT_FACT: decode_record(); break;
      case EVENT_CLIENT_ARRAY: decode_write(MemoryKind::kClientArray); break;
      case EVENT_MAPPED_BUFFER: decode_write(MemoryKind::kMappedBuffer); break;
      default:
        event_.call.unfinished = code == EVENT_UNFINISHED;
        decode_call(event_.call.unfinished ? take_code() : code);
    }
    return &event_;
  }
  return nullptr;
}

void EventDecoder::decode_call(std::uint32_t code) {
  const std::uint32_t index = code - EVENT_FIRST_CALL;
  if (index >= functions_.size()) malformed("an event is of an unknown kind");
  const Function& function = *functions_[index];
  for (std::size_t i = 0; i < function.parameter_count; ++i) {
    decode_value(function.parameters_begin[i], args_[i]);
  }
  event_.kind = EventKind::kCall;
  event_.call.function = &function;
  event_.call.args = {args_.data(), function.parameter_count};
  event_.call.result = {};
  if (function.has_result()) decode_value(function.result, event_.call.result);
  ++timeline_.position.call;
}

void EventDecoder::decode_write(MemoryKind kind) {
  event_.kind = EventKind::kMemoryWrite;
  event_.write.kind = kind;
  event_.write.address = take_integer();
  event_.write.data = decode_data();
}

void EventDecoder::decode_record() {
  if (next_fact_ == chunk_.facts_size()) malformed("a chunk holds fewer records than it lists");
  record_ = decode_fact(chunk_.facts(next_fact_++));
  if (auto* image = std::get_if<ReferenceImage>(&record_)) {
    const Value pixels = decode_data();
    if (pixels.bits != std::uint64_t{3} * image->width * image->height) {
      malformed("a reference image has the wrong number of pixels");
    }
    image->rgb = pixels.data();
  }
  event_.kind = EventKind::kRecord;
  event_.record = &record_;
  timeline_.pass(record_);
}

// In place: copying a Value that was only just assembled stalls the processor.
[[gnu::always_inline]] inline void EventDecoder::decode_value(const Parameter& parameter,
                                                              Value& value) {
  if (parameter.is_pointer()) return decode_pointer(/*may_be_list=*/true, value);
  value.kind = ValueKind::kScalar;
  value.contents = nullptr;
  if (parameter.type == Type::kFloat) {
    value.bits = to_slot(columns_.floats.take_float<float>());
  } else if (parameter.type == Type::kDouble) {
    value.bits = to_slot(columns_.doubles.take_float<double>());
  } else {
    value.bits = narrowed(parameter.type, take_integer());
  }
}

void EventDecoder::decode_pointer(bool may_be_list, Value& value) {
  const std::int64_t code = take_integer();
  const std::uint64_t number = code == POINTER_NULL ? 0 : take_integer();
  value.kind = code == POINTER_SHARED ? ValueKind::kData : static_cast<ValueKind>(code);
  value.bits = number;
  value.contents = nullptr;
  switch (code) {
    case POINTER_NULL:
    case POINTER_OFFSET:
    case POINTER_ADDRESS:
    case POINTER_UNCAPTURED: return;
    case POINTER_INLINE: value.contents = columns_.bytes.take_bytes(number); return;
    case POINTER_SHARED: {
      const std::uint64_t chunk = take_integer();
      const DataPlace place = places_.decode(chunk, take_integer(), number);
      if (data_ != nullptr) value.contents = data_->fetch(place, number);
      return;
    }
    case POINTER_LIST: {
      if (!may_be_list || number > columns_.integers.bytes_left()) malformed("a list is malformed");
      std::vector<Value>& items = lists_.emplace_back(number);
      for (Value& item : items) decode_pointer(/*may_be_list=*/false, item);
      value.contents = items.data();
      return;
    }
    default: malformed("a pointer is of an unknown kind");
  }
}

Value EventDecoder::decode_data() {
  Value value;
  decode_pointer(/*may_be_list=*/false, value);
  if (value.kind != ValueKind::kData) malformed("an event lacks its data");
  return value;
}

}  // namespace glreel::format::codec
