#include "replayer/player/arguments.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <utility>

#include "format/base/limits.h"
#include "replayer/player/array_guard.h"

namespace glreel::player {
namespace {

using format::Call;
using format::NameKind;
using format::Parameter;
using format::Role;
using format::to_slot;
using format::Value;
using format::ValueKind;

// For calls that read nothing, or only if a driver knows a value that the size rules do not.
alignas(16) constexpr std::byte kZeros[256] = {};

[[noreturn]] void refuse(const Parameter& parameter, std::string_view cause) {
  throw Error(fmt::format("'{}' {}", parameter.name, cause));
}

bool is_list(const Parameter& parameter) {
  return parameter.role == Role::kStringList || parameter.role == Role::kIndexList;
}

bool is_per_program(NameKind kind) { return kind >= NameKind::kUniformLocation; }

format::Slot offset_of(const Parameter& parameter, const Value& value) {
  if (value.kind == ValueKind::kData || value.kind == ValueKind::kList) {
    refuse(parameter, "holds data, but a buffer is bound for it to be an offset in");
  }
  return value.bits;
}

}  // namespace

template <typename T>
std::span<T> Arguments::allocate(std::size_t count) {
  has_scratch_ = true;
  // One more, zeroed: a terminator for text, and never a null pointer.
  auto* items = static_cast<T*>(scratch_.allocate((count + 1) * sizeof(T), 16));
  items[count] = T{};
  return {items, count};
}

bool Arguments::prepare(const Call& call, Context& context) {
  if (std::exchange(has_scratch_, false)) scratch_.release();
  output_ = {};
  map_scalars(call, context);
  const std::span<const Parameter> parameters = call.function->parameters();
  bool has_lists = false;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (is_list(parameters[i])) {
      has_lists = true;
    } else if (parameters[i].is_pointer() && !prepare_pointer(call, i, context)) {
      return false;
    }
  }
  if (!has_lists) return true;
  // Lists come last, because their sizes are in other arrays.
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    if (is_list(parameters[i]) && !prepare_list(call, i)) return false;
  }
  return true;
}

void Arguments::map_scalars(const Call& call, Context& context) {
  std::optional<GLuint> program;
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    const Parameter& parameter = call.function->parameters_begin[i];
    format::Slot& slot = slots_[i] = call.args[i].bits;
    if (parameter.names == NameKind::kNone || parameter.is_pointer()) continue;
    if (is_per_program(parameter.names)) {
      slot = to_slot(programs_.map(parameter.names, static_cast<GLint>(slot), program, context));
    } else if (parameter.names == NameKind::kSync) {
      // Drivers follow a sync as a pointer, so an unknown one must not get through.
      slot = context.names(parameter.names).find(slot);
    } else {
      slot = context.names(parameter.names)(slot);
      if (parameter.names == NameKind::kProgram) program = slot;
    }
  }
}

bool Arguments::prepare_pointer(const Call& call, std::size_t index, Context& context) {
  const Parameter& parameter = call.function->parameters_begin[index];
  const Value& value = call.args[index];
  format::Slot& slot = slots_[index];
  if (queries_.has_buffer(parameter.binding)) {
    slot = offset_of(parameter, value);
    return true;
  }
  switch (parameter.role) {
    case Role::kInput: return prepare_input(call, index, context);
    case Role::kString: return prepare_string(call, index);
    case Role::kOutput:
    case Role::kReadback:
    case Role::kRetained: return prepare_output(call, index, context);
    case Role::kVertexArray:
      // Null stays null: a core context takes it for "no array", and refuses any other.
      if (value.bits != 0) ArrayGuard::note_pointer(call, context);
      slot = value.bits == 0 ? 0 : to_slot(client_memory_.pointer_to(offset_of(parameter, value)));
      return true;
    default: return false;
  }
}

const void* Arguments::checked_data(const Parameter& parameter, const Value& value,
                                    std::uint64_t size) {
  if (size == 0) return kZeros;
  if (value.kind == ValueKind::kNull) return nullptr;
  if (value.kind == ValueKind::kOffset) refuse(parameter, "is an offset, but no buffer is bound");
  const format::Bytes data = value.data();
  if (data.size() < size) {
    refuse(parameter, fmt::format("holds {} bytes, but the call reads {}", data.size(), size));
  }
  const std::size_t alignment =
      parameter.type == format::Type::kVoid ? 8 : format::size_of(parameter.type);
  if (reinterpret_cast<std::uintptr_t>(data.data()) % alignment == 0) return data.data();
  return std::memcpy(allocate<std::byte>(size).data(), data.data(), size);
}

bool Arguments::prepare_input(const Call& call, std::size_t index, Context& context) {
  const Parameter& parameter = call.function->parameters_begin[index];
  const Value& value = call.args[index];
  if (value.kind == ValueKind::kNull && parameter.nullable) {
    slots_[index] = 0;
    // The ranges of a multi-bind may be null only if its names are.
    const auto holds_names = [&](const Parameter& each) {
      const Value& names = call.args[&each - call.function->parameters_begin];
      return each.names != NameKind::kNone && names.kind == ValueKind::kData;
    };
    return std::ranges::none_of(call.function->parameters(), holds_names);
  }
  // The program had no memory there: GL rejected the call, or it crashed.
  if (value.kind == ValueKind::kAddress) return false;
  const std::uint64_t size = format::data_size(parameter, slots_.data(), queries_);
  const void* data = checked_data(parameter, value, size);
  if (data != nullptr && parameter.names != NameKind::kNone) {
    const std::span names = allocate<GLuint>(size / sizeof(GLuint));
    std::transform(static_cast<const GLuint*>(data),
                   static_cast<const GLuint*>(data) + names.size(), names.begin(),
                   std::ref(context.names(parameter.names)));
    data = names.data();
  }
  slots_[index] = to_slot(data);
  return data != nullptr;
}

bool Arguments::prepare_output(const Call& call, std::size_t index, Context& context) {
  const Parameter& parameter = call.function->parameters_begin[index];
  const Value& value = call.args[index];
  if (value.kind == ValueKind::kNull || value.kind == ValueKind::kOffset) return false;
  std::uint64_t size = format::data_size(parameter, slots_.data(), queries_);
  format::check_limit(format::Limit::kDataSize, size, "an output");
  // Names that were not recorded could not be used.
  if (parameter.names != NameKind::kNone && value.data().size() < size) return false;
  if (parameter.role == Role::kRetained) {
    slots_[index] = to_slot(context.retained.emplace_back(size + 1).data());
    return true;
  }
  if (parameter.role == Role::kReadback) {
    // No size means a call that GL rejects, or a format that only the driver knows.
    if (size == 0) return false;
    if (parameter.length >= 0) {
      // The size is that of one face, and a whole cube map has six. GL checks against the limit.
      size = slots_[parameter.length] = std::min(slots_[parameter.length], 8 * size + 4096);
    }
  }
  output_ = allocate<std::byte>(size + sizeof kZeros).first(size);
  std::ranges::fill(output_, std::byte{0});
  slots_[index] = to_slot(output_.data());
  return true;
}

const char* Arguments::terminated(const Value& value) {
  const format::Bytes text = value.data();
  const std::span copy = allocate<std::byte>(text.size());
  std::ranges::copy(text, copy.begin());
  return reinterpret_cast<const char*>(copy.data());
}

bool Arguments::prepare_string(const Call& call, std::size_t index) {
  const Parameter& parameter = call.function->parameters_begin[index];
  const Value& value = call.args[index];
  if (value.kind != ValueKind::kData) return false;
  slots_[index] = to_slot(terminated(value));
  if (parameter.length >= 0) slots_[parameter.length] = value.data().size();
  return true;
}

bool Arguments::prepare_list(const Call& call, std::size_t index) {
  const Parameter& parameter = call.function->parameters_begin[index];
  const std::uint64_t count = format::element_count(parameter, slots_.data(), queries_);
  const std::span<const Value> items = call.args[index].list();
  // The program had no list there: GL rejected the call, or it crashed.
  const ValueKind kind = call.args[index].kind;
  if (count > 0 && (kind == ValueKind::kNull || kind == ValueKind::kAddress)) return false;
  if (items.size() < count) {
    refuse(parameter, fmt::format("holds {} items, but the call reads {}", items.size(), count));
  }
  const std::span pointers = allocate<const void*>(count);
  slots_[index] = to_slot(pointers.data());
  if (parameter.role == Role::kStringList) {
    const std::span lengths = allocate<GLint>(count);
    if (parameter.length >= 0) slots_[parameter.length] = to_slot(lengths.data());
    std::uint64_t total = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (items[i].kind != ValueKind::kData) return false;
      total += items[i].data().size();
      format::check_limit(format::Limit::kShaderSize, total, "a shader's text");
      pointers[i] = terminated(items[i]);
      lengths[i] = static_cast<GLint>(items[i].data().size());
    }
    return true;
  }
  const bool are_offsets = queries_.has_buffer(parameter.binding);
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t size = format::list_item_size(*call.function, parameter, slots_.data(), i);
    pointers[i] = are_offsets ? format::from_slot<const void*>(offset_of(parameter, items[i]))
                              : checked_data(parameter, items[i], size);
    if (!are_offsets && pointers[i] == nullptr) return false;
  }
  return true;
}

}  // namespace glreel::player
