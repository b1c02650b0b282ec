#include "format/codec/event_decoder.h"

#include "format/codec/data_reader.h"
#include "format/codec/facts.h"
#include "format/limits.h"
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

template <typename T>
std::span<const T> span_of(const google::protobuf::RepeatedField<T>& field) {
  return {field.data(), static_cast<std::size_t>(field.size())};
}

}  // namespace

template <typename T>
inline T EventDecoder::Column<T>::take() {
  if (rest.empty()) malformed("a chunk holds fewer values than its calls need");
  const T value = rest.front();
  rest = rest.subspan(1);
  return value;
}

void EventDecoder::open(std::string_view serialised) {
  close();
  check_limit(Limit::kChunkSize, serialised.size(), "a chunk of calls");
  if (!chunk_.ParseFromArray(serialised.data(), static_cast<int>(serialised.size()))) {
    malformed("a chunk is not valid protobuf");
  }
  functions_.clear();
  for (const Signature& each : chunk_.functions()) functions_.push_back(&signatures_.resolve(each));
  timeline_ = {{chunk_.first_call(), chunk_.first_frame()}};
  for (const auto& current : chunk_.current())
    timeline_.current[current.thread()] = current.context();
  timeline_.switch_to(chunk_.thread());
  places_.reset();
  events_ = {span_of(chunk_.events())};
  integers_ = {span_of(chunk_.integers())};
  floats_ = {span_of(chunk_.floats())};
  doubles_ = {span_of(chunk_.doubles())};
  bytes_ = chunk_.bytes();
  next_fact_ = 0;
}

const Event* EventDecoder::next(DataReader* data) {
  data_ = data;
  if (!lists_.empty()) lists_.clear();
  while (!at_end()) {
    const std::uint32_t code = events_.take();
    event_.position = timeline_.position;
    switch (code) {
      case EVENT_THREAD: timeline_.switch_to(static_cast<ThreadId>(integers_.take())); continue;
      case EVENT_FACT: decode_record(); break;
      case EVENT_CLIENT_ARRAY: decode_write(MemoryKind::kClientArray); break;
      case EVENT_MAPPED_BUFFER: decode_write(MemoryKind::kMappedBuffer); break;
      default:
        event_.call.unfinished = code == EVENT_UNFINISHED;
        decode_call(event_.call.unfinished ? events_.take() : code);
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
  event_.write.address = integers_.take();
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
    value.bits = to_slot(floats_.take());
  } else if (parameter.type == Type::kDouble) {
    value.bits = to_slot(doubles_.take());
  } else {
    value.bits = narrowed(parameter.type, integers_.take());
  }
}

void EventDecoder::decode_pointer(bool may_be_list, Value& value) {
  const std::int64_t code = integers_.take();
  const std::uint64_t number = code == POINTER_NULL ? 0 : integers_.take();
  value.kind = code == POINTER_SHARED ? ValueKind::kData : static_cast<ValueKind>(code);
  value.bits = number;
  value.contents = nullptr;
  switch (code) {
    case POINTER_NULL:
    case POINTER_OFFSET:
    case POINTER_ADDRESS:
    case POINTER_UNCAPTURED: return;
    case POINTER_INLINE:
      if (number > bytes_.size()) malformed("a chunk holds fewer bytes than its calls need");
      value.contents = bytes_.data();
      return bytes_.remove_prefix(number);
    case POINTER_SHARED: {
      const std::uint64_t chunk = integers_.take();
      const DataPlace place = places_.decode(chunk, integers_.take(), number);
      if (data_ != nullptr) value.contents = data_->fetch(place, number);
      return;
    }
    case POINTER_LIST: {
      if (!may_be_list || number > integers_.rest.size()) malformed("a list is malformed");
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
