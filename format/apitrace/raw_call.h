#pragma once

// A call as apitrace stored it. Its values lie in two flat buffers that are used again and again.

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "format/registry/description.h"

namespace glreel::format::apitrace {

struct RawValue {
  enum class Kind : std::uint8_t { kAbsent, kNull, kInteger, kReal, kBytes, kArray, kPointer };

  Kind kind = Kind::kAbsent;
  std::int64_t integer = 0;  // Also a pointer's address.
  double real = 0;
  // Of kBytes, in RawCall::bytes. The items of kArray (or a struct) follow it in RawCall::values.
  std::size_t start = 0;
  std::size_t size = 0;
  std::size_t next = 0;  // In RawCall::values: past this value and all that it holds.

  std::int64_t as_integer() const;
  double as_real() const { return kind == Kind::kReal ? real : static_cast<double>(integer); }
};

struct RawFunction {
  std::string name;
  std::size_t parameter_count = 0;
  const Function* known = nullptr;  // In the registry.
};

struct RawCall {
  const RawFunction* function = nullptr;
  std::uint64_t thread = 0;
  bool is_fake = false;  // Made up by the tracer; marked only from version 6.
  bool is_incomplete = false;

  std::vector<RawValue> values;  // The first is absent, and stands for any that is.
  std::vector<std::size_t> arguments;
  std::size_t result_index = 0;
  std::string bytes;

  const RawValue& argument(std::size_t i) const {
    return values[i < arguments.size() ? arguments[i] : 0];
  }
  std::int64_t integer(std::size_t i) const { return argument(i).as_integer(); }
  const RawValue& result() const { return values[result_index]; }
  std::string_view text(const RawValue& value) const {
    const bool has_text = value.kind == RawValue::Kind::kBytes;
    return has_text ? std::string_view(bytes).substr(value.start, value.size) : "";
  }
  // Calls `visit` with each item of an array, and does nothing for any other value.
  template <typename Visit>
  void for_each_item(const RawValue& array, Visit visit) const {
    if (array.kind != RawValue::Kind::kArray) return;
    for (std::size_t at = array.start; at < array.next; at = values[at].next) visit(values[at]);
  }
};

inline std::int64_t RawValue::as_integer() const {
  if (kind != Kind::kReal) return integer;
  return real > -9e18 && real < 9e18 ? static_cast<std::int64_t>(real) : 0;
}

}  // namespace glreel::format::apitrace
