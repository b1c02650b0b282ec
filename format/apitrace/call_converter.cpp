#include "format/apitrace/call_converter.h"

#include <algorithm>
#include <optional>

#include "format/function_ids.h"
#include "format/gl_api.h"
#include "format/registry/slots.h"

namespace glreel::format::apitrace {
namespace {

// Each client array gets this much of a made-up address space.
constexpr std::uint64_t kArraySpacing = std::uint64_t{1} << 32;

Value data_of(std::string_view bytes) { return Value::of_data(std::as_bytes(std::span(bytes))); }

// apitrace writes a number by what it is, not by the parameter's type: a float may be an enum.
Slot slot_of(const RawValue& value, Type type) {
  if (type == Type::kFloat) return to_slot(static_cast<float>(value.as_real()));
  return type == Type::kDouble ? to_slot(value.as_real()) : to_slot(value.as_integer());
}

}  // namespace

void CallConverter::convert(const RawCall& raw, ContextId context) {
  const Function* function = raw.function->known;
  if (function == nullptr) return convert_pseudo_call(raw);
  if (raw.arguments.size() != function->parameter_count) {
    return note_uncaptured(raw.function->name, "apitrace gives it other parameters");
  }
  // The tracer follows this with an upload of the image's contents.
  if (function->id == id::glEGLImageTargetTexture2DOES) return;
  if (function->canonical == id::glClientActiveTexture) {
    client_textures_[context] = raw.integer(0) - GL_TEXTURE0;
  }

  std::array<Value, kMaxParameters> args;
  std::optional<MemoryWrite> client_array;
  for (std::size_t i = 0; i < function->parameter_count; ++i) {
    const Parameter& parameter = function->parameters_begin[i];
    args[i] = value_of(raw, raw.argument(i), parameter, i);
    // Before each draw, the tracer sets every client array again, with its data for a pointer.
    if (parameter.role == Role::kVertexArray && args[i].kind == ValueKind::kData) {
      client_array = {MemoryKind::kClientArray, address_of_array(raw, context), args[i]};
      args[i] = {ValueKind::kAddress, client_array->address};
    }
  }
  writer_.write(Call{function,
                     {args.data(), function->parameter_count},
                     value_of(raw, raw.result(), function->result, kMaxParameters),
                     raw.is_incomplete});
  if (client_array) writer_.write(*client_array);
  if (function->result.role == Role::kMapping) note_mapping(raw);
  const auto program = static_cast<std::uint32_t>(raw.integer(0));
  if (const auto resource =
          function->is(kPureQuery) ? resources_.learn(raw, context) : std::nullopt) {
    writer_.write(ProgramInterface{program, {*resource}, /*is_partial=*/true});
  }
  if (function->replay_hook == ReplayHook::kLinkProgram) resources_.forget(program);
  if (function->is(kCreates) && function->result.names == NameKind::kProgram) {
    resources_.forget(raw.result().as_integer());
  }
}

void CallConverter::note_mapping(const RawCall& raw) {
  // A call that maps a whole buffer does not say how large that is.
  constexpr std::uint64_t kLargestBuffer = std::uint64_t{1} << 31;
  std::uint64_t start = raw.result().as_integer();
  std::uint64_t end = start + (raw.arguments.size() == 4 ? raw.integer(2) : kLargestBuffer);
  if (start == 0 || end <= start) return;
  for (auto next = mappings_.upper_bound(end);
       next != mappings_.begin() && std::prev(next)->second >= start;) {
    start = std::min(start, std::prev(next)->first);
    end = std::max(end, std::prev(next)->second);
    mappings_.erase(std::prev(next));
  }
  mappings_[start] = end;
}

bool CallConverter::is_mapped(std::uint64_t address, std::uint64_t size) const {
  const auto after = mappings_.upper_bound(address);
  return after != mappings_.begin() && address + size <= std::prev(after)->second;
}

void CallConverter::convert_pseudo_call(const RawCall& raw) {
  const std::string& name = raw.function->name;
  if (name == "memcpy") {
    const std::uint64_t address = raw.integer(0);
    const auto after = allocations_.upper_bound(address);
    if (after != allocations_.begin() && address < std::prev(after)->second) {
      return note_uncaptured("memory that GL reads in place", "only mapped buffers are imported");
    }
    const std::string_view bytes = raw.text(raw.argument(1)).substr(0, raw.integer(2));
    if (bytes.empty()) return;
    if (!is_mapped(address, bytes.size())) {
      return note_uncaptured("a write to memory that was never mapped",
                             "it is left out, as glretrace leaves it out");
    }
    writer_.write(MemoryWrite{MemoryKind::kMappedBuffer, address, data_of(bytes)});
  } else if (name == "malloc") {
    const std::uint64_t address = raw.result().as_integer();
    allocations_[address] = address + raw.integer(0);
  } else if (name == "free") {
    allocations_.erase(raw.integer(0));
  } else if (name.starts_with("gl") && !name.starts_with("glX")) {
    note_uncaptured(name, "the Khronos registry does not have it");
  }
}

void CallConverter::note_uncaptured(const std::string& name, const char* reason) {
  if (uncaptured_.insert(name).second) writer_.write(Uncaptured{name, reason});
}

Value CallConverter::value_of(const RawCall& raw, const RawValue& value, const Parameter& parameter,
                              std::size_t place) {
  if (!parameter.is_pointer()) return {ValueKind::kScalar, slot_of(value, parameter.type)};
  if (value.kind != RawValue::Kind::kArray) return pointer_of(raw, value, parameter);
  if (parameter.role == Role::kStringList || parameter.role == Role::kIndexList) {
    std::vector<Value>& items = lists_[place];
    items.clear();
    raw.for_each_item(
        value, [&](const RawValue& each) { items.push_back(pointer_of(raw, each, parameter)); });
    return Value::of_list(items);
  }
  if (parameter.type == Type::kVoid) return {ValueKind::kAddress};
  std::string& bytes = arrays_[place];
  bytes.clear();
  raw.for_each_item(value, [&](const RawValue& each) {
    const Slot slot = slot_of(each, parameter.type);
    bytes.append(reinterpret_cast<const char*>(&slot), size_of(parameter.type));
  });
  return data_of(bytes);
}

Value CallConverter::pointer_of(const RawCall& raw, const RawValue& value,
                                const Parameter& parameter) const {
  if (value.kind == RawValue::Kind::kBytes) return data_of(raw.text(value));
  // An offset of zero is stored as null too; the player tells them apart by what is bound.
  const auto address = static_cast<std::uint64_t>(value.as_integer());
  if (address == 0) return {ValueKind::kNull};
  const bool is_read = parameter.role == Role::kInput || parameter.role == Role::kIndexList ||
                       parameter.role == Role::kVertexArray || parameter.role == Role::kString;
  if (!is_read) return {ValueKind::kAddress, address};
  return {parameter.binding != Binding::kNone ? ValueKind::kOffset : ValueKind::kUncaptured,
          address};
}

std::uint64_t CallConverter::address_of_array(const RawCall& raw, ContextId context) {
  const Function& function = *raw.function->known;
  const std::string_view first = function.parameters_begin[0].name;
  const bool is_indexed = first == "index" || first == "texunit";
  const bool is_per_texture =
      raw.function->name.starts_with("glTexCoord") || function.canonical == id::glInterleavedArrays;
  const std::int64_t index =
      is_indexed ? raw.integer(0) : (is_per_texture ? client_textures_[context] : 0);
  const std::uint64_t unused = kArraySpacing * (array_addresses_.size() + 1);
  return array_addresses_.try_emplace({context, function.canonical, index}, unused).first->second;
}

}  // namespace glreel::format::apitrace
