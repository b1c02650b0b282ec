#include "replayer/state/script.h"

#include <algorithm>
#include <array>

#include "format/call_text.h"

namespace glreel::state {
namespace {

bool same_value(const format::Value& a, const format::Value& b) {
  return a.kind == b.kind && a.bits == b.bits && std::ranges::equal(a.data(), b.data()) &&
         std::ranges::equal(a.list(), b.list(), same_value);
}

}  // namespace

format::Value Arg::as(const format::Parameter& parameter) const {
  using format::to_slot;
  using format::Type;
  if (value_) return *value_;
  if (parameter.type == Type::kFloat) return {.bits = to_slot(static_cast<float>(number_))};
  if (parameter.type == Type::kDouble) return {.bits = to_slot(static_cast<double>(number_))};
  const format::Slot whole = number_ < 0 ? to_slot(static_cast<std::int64_t>(number_))
                                         : static_cast<format::Slot>(number_);
  if (parameter.type == Type::kInt32) return {.bits = to_slot(static_cast<GLint>(whole))};
  return {.bits = format::size_of(parameter.type) < 8 ? static_cast<GLuint>(whole) : whole};
}

Script& Script::call(format::FunctionId function, std::span<const Arg> args, const Arg& result) {
  const format::Function& description = format::all_functions()[function];
  std::vector<format::Value> values(description.parameter_count);
  for (std::size_t i = 0; i < std::min(values.size(), args.size()); ++i) {
    values[i] = args[i].as(description.parameters()[i]);
  }
  return add(
      format::StoredEvent(format::Call{&description, values, result.as(description.result)}));
}

Script& Script::generate(format::FunctionId function, GLuint name) {
  return call(function, {1, std::array{name}});
}

Script& Script::add(const format::StoredEvent& event) {
  events_.push_back(event);
  return *this;
}

Script& Script::insert(std::size_t index, const Script& other) {
  events_.insert(events_.begin() + index, other.events_.begin(), other.events_.end());
  return *this;
}

bool Script::calls(format::FunctionId function) const {
  return std::ranges::any_of(events_, [&](const format::StoredEvent& event) {
    return event->kind == format::EventKind::kCall && event->call.function->canonical == function;
  });
}

bool Script::operator==(const Script& other) const {
  return std::ranges::equal(events_, other.events_, [](const auto& a, const auto& b) {
    return a->call.function == b->call.function &&
           std::ranges::equal(a->call.args, b->call.args, same_value);
  });
}

const format::Value* find_argument(const format::Call& call, std::string_view name) {
  const format::Function& core = format::all_functions()[call.function->canonical];
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    if (core.parameters()[i].name == name) return &call.args[i];
  }
  return nullptr;
}

std::int64_t number_argument(const format::Call& call, std::string_view name, int absent) {
  const format::Value* value = find_argument(call, name);
  return value != nullptr ? static_cast<std::int64_t>(value->bits) : absent;
}

format::StoredEvent with_argument(const format::Call& call, std::size_t index, const Arg& arg) {
  std::vector<format::Value> args(call.args.begin(), call.args.end());
  args[index] = arg.as(call.function->parameters()[index]);
  return format::StoredEvent(format::Call{call.function, args, call.result});
}

void for_each_name(const format::Call& call,
                   const std::function<void(NameKind, std::uint64_t)>& visit) {
  if (call.function->id == format::kUnknownFunction) return;
  const auto visit_all = [&](NameKind kind, const format::Value& value) {
    if (kind == NameKind::kNone || kind >= NameKind::kUniformLocation) return;
    if (value.kind == format::ValueKind::kScalar && value.bits != 0) visit(kind, value.bits);
    for (std::size_t i = 0; i < value.data().size() / sizeof(GLuint); ++i) {
      if (const auto name = format::element_of(value, format::Type::kUint32, i)) visit(kind, name);
    }
  };
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    visit_all(call.function->parameters()[i].names, call.args[i]);
  }
  visit_all(call.function->result.names, call.result);
  if (call.function->replay_hook != format::ReplayHook::kCopyImage) return;
  // Each of its two names is followed by the target that tells its kind.
  for (const std::size_t i : {0, 6}) {
    const bool is_renderbuffer = call.args[i + 1].bits == GL_RENDERBUFFER;
    visit_all(is_renderbuffer ? NameKind::kRenderbuffer : NameKind::kTexture, call.args[i]);
  }
}

}  // namespace glreel::state
