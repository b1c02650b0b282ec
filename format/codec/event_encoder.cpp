#include "format/codec/event_encoder.h"

#include <algorithm>

#include "format/base/error.h"
#include "format/codec/container.h"
#include "format/codec/data_writer.h"
#include "format/codec/facts.h"
#include "format/registry/slots.h"

namespace glreel::format::codec {
namespace {

// Smaller data stays with its call, where listing it needs no other chunk.
constexpr std::size_t kSmallestShared = 256;
// In the encoder's memory.
constexpr std::size_t kEventChunkSize = 2 << 20;

static_assert(static_cast<int>(Type::kHandle) == Argument::HANDLE);
static_assert(static_cast<int>(ValueKind::kUncaptured) == POINTER_UNCAPTURED);

void describe(const Parameter& parameter, Argument& argument) {
  argument.set_name(parameter.name);
  argument.set_type(static_cast<Argument::Type>(parameter.type));
  argument.set_pointer(parameter.is_pointer());
}

}  // namespace

EventEncoder::EventEncoder(DataWriter& data) : data_(data), codes_(all_functions().size()) {
  restart();
}

void EventEncoder::restart() {
  chunk_.Clear();
  chunk_.set_first_call(timeline_.position.call);
  chunk_.set_first_frame(timeline_.position.frame);
  chunk_.set_thread(timeline_.position.thread);
  for (const auto& [thread, context] : timeline_.current) {
    CurrentContext& current = *chunk_.add_current();
    current.set_thread(thread);
    current.set_context(context);
  }
  std::ranges::fill(codes_, 0);
  places_.reset();
  fact_bytes_ = 0;
}

bool EventEncoder::is_full() const {
  const std::size_t narrow = chunk_.events_size() + chunk_.floats_size();
  const std::size_t wide = chunk_.integers_size() + chunk_.doubles_size();
  return narrow * 4 + wide * 8 + chunk_.bytes().size() + fact_bytes_ >= kEventChunkSize;
}

void EventEncoder::set_thread(ThreadId thread) {
  if (thread == timeline_.position.thread) return;
  chunk_.add_events(EVENT_THREAD);
  add_integer(thread);
  timeline_.switch_to(thread);
}

void EventEncoder::add(const Call& call) {
  const Function& function = *call.function;
  if (call.args.size() != function.parameter_count) {
    throw Error(std::string(function.name) + " has the wrong number of arguments");
  }
  if (call.unfinished) chunk_.add_events(EVENT_UNFINISHED);
  chunk_.add_events(code_of(function));
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    add_value(function.parameters_begin[i], call.args[i]);
  }
  if (function.has_result()) add_value(function.result, call.result);
  ++timeline_.position.call;
}

void EventEncoder::add(const MemoryWrite& write) {
  const bool is_array = write.kind == MemoryKind::kClientArray;
  chunk_.add_events(is_array ? EVENT_CLIENT_ARRAY : EVENT_MAPPED_BUFFER);
  add_integer(write.address);
  add_pointer(write.data);
}

void EventEncoder::add(const Record& record) {
  chunk_.add_events(EVENT_FACT);
  Fact& fact = *chunk_.add_facts();
  encode_fact(record, fact);
  // A parsed message takes several times its encoded size.
  fact_bytes_ += 128 + 4 * fact.ByteSizeLong();
  if (const auto* image = std::get_if<ReferenceImage>(&record)) {
    add_pointer(Value::of_data(image->rgb));
  }
  timeline_.pass(record);
}

std::uint32_t EventEncoder::code_of(const Function& function) {
  const bool is_known = function.id != kUnknownFunction;
  if (is_known && codes_[function.id] != 0) return codes_[function.id];
  const std::uint32_t code = EVENT_FIRST_CALL + chunk_.functions_size();
  Signature& signature = *chunk_.add_functions();
  signature.set_name(function.name);
  for (const Parameter& each : function.parameters()) describe(each, *signature.add_arguments());
  if (function.has_result()) describe(function.result, *signature.mutable_result());
  fact_bytes_ += 128 * (function.parameter_count + 1);
  if (is_known) codes_[function.id] = code;
  return code;
}

void EventEncoder::add_value(const Parameter& parameter, const Value& value) {
  if (parameter.is_pointer()) {
    add_pointer(value);
  } else if (parameter.type == Type::kFloat) {
    chunk_.add_floats(from_slot<float>(value.bits));
  } else if (parameter.type == Type::kDouble) {
    chunk_.add_doubles(from_slot<double>(value.bits));
  } else {
    add_integer(value.bits);
  }
}

void EventEncoder::add_pointer(const Value& value) {
  // The result of an unfinished call is a default Value.
  if (value.kind == ValueKind::kNull || value.kind == ValueKind::kScalar) {
    return add_integer(POINTER_NULL);
  }
  const Bytes data = value.data();
  if (value.kind == ValueKind::kData && data.size() != value.bits) {
    throw Error("cannot write a call whose data was not loaded");
  }
  if (data.size() > kMaxFrameContents - 64) {
    throw Error("a call passes " + std::to_string(data.size()) + " bytes, and a trace holds 2 GiB");
  }
  if (data.size() >= kSmallestShared) {
    const DataPlace place = data_.store(data, timeline_.position.call);
    add_integer(POINTER_SHARED);
    add_integer(data.size());
    add_integer(place.chunk);
    return add_integer(places_.encode(place, data.size()));
  }
  add_integer(static_cast<std::uint64_t>(value.kind));
  add_integer(value.bits);
  chunk_.mutable_bytes()->append(reinterpret_cast<const char*>(data.data()), data.size());
  for (const Value& item : value.list()) add_pointer(item);
}

}  // namespace glreel::format::codec
