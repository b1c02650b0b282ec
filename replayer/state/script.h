#pragma once

// Runs of events that rebuild something. All names in them are the trace's.

#include <cstddef>
#include <functional>
#include <initializer_list>
#include <optional>
#include <ranges>
#include <string_view>
#include <utility>
#include <vector>

#include "format/function_ids.h"
#include "format/gl_api.h"
#include "format/stored_event.h"

namespace glreel::state {

namespace id = format::id;
using format::NameKind;
using Object = std::pair<NameKind, std::uint64_t>;

// An argument. A number takes its parameter's type; an array or text is borrowed.
class Arg {
 public:
  template <typename T>
  requires std::is_arithmetic_v<T> Arg(T number) : number_(number) {}
  template <std::ranges::contiguous_range Range>
  Arg(const Range& items) : value_(format::Value::of_data(std::as_bytes(std::span(items)))) {}
  Arg(std::nullptr_t) : value_(format::Value{format::ValueKind::kNull}) {}
  Arg(const format::Value& value) : value_(value) {}

  format::Value as(const format::Parameter& parameter) const;

 private:
  long double number_ = 0;
  std::optional<format::Value> value_;
};

class Script {
 public:
  Script& call(format::FunctionId function, std::span<const Arg> args, const Arg& result = 0);
  Script& call(format::FunctionId function, std::initializer_list<Arg> args = {},
               const Arg& result = 0) {
    return call(function, std::span(args.begin(), args.size()), result);
  }
  // A glGen* call that gives one name.
  Script& generate(format::FunctionId function, GLuint name);
  Script& add(const format::StoredEvent& event);
  Script& add(const format::Record& record) { return add(format::StoredEvent(record)); }
  Script& add(const Script& other) { return insert(size(), other); }
  Script& insert(std::size_t index, const Script& other);

  const std::vector<format::StoredEvent>& events() const { return events_; }
  std::size_t size() const { return events_.size(); }
  bool empty() const { return events_.empty(); }
  bool calls(format::FunctionId function) const;
  // Of scripts that hold only calls.
  bool operator==(const Script& other) const;

 private:
  std::vector<format::StoredEvent> events_;
};

// A call's argument, by the name that the parameter has in core GL.
const format::Value* find_argument(const format::Call& call, std::string_view name);
std::int64_t number_argument(const format::Call& call, std::string_view name, int absent = 0);
format::StoredEvent with_argument(const format::Call& call, std::size_t index, const Arg& arg);

// Visits every object that the call's arguments or result name, but not 0.
void for_each_name(const format::Call& call,
                   const std::function<void(NameKind, std::uint64_t)>& visit);

}  // namespace glreel::state
