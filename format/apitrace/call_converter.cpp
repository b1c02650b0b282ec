#include "format/apitrace/call_converter.h"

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

// The program's question, if it is one whose answer the player must map.
std::optional<ProgramResource> resource_asked_for(const RawCall& raw) {
  ProgramResource resource{.name = std::string(raw.text(raw.argument(raw.arguments.size() - 1))),
                           .location = static_cast<int>(raw.result().as_integer())};
  switch (raw.function->known->canonical) {
    case id::glGetUniformLocation: resource.kind = ResourceKind::kUniform; break;
    case id::glGetUniformBlockIndex: resource.kind = ResourceKind::kUniformBlock; break;
    case id::glGetSubroutineIndex:
    case id::glGetSubroutineUniformLocation:
      resource.kind = raw.function->known->canonical == id::glGetSubroutineIndex
                          ? ResourceKind::kSubroutine
                          : ResourceKind::kSubroutineUniform;
      resource.stage = raw.integer(1);
      break;
    case id::glGetProgramResourceLocation:
      if (raw.integer(1) != GL_UNIFORM) return {};
      break;
    case id::glGetProgramResourceIndex:
      if (raw.integer(1) != GL_UNIFORM_BLOCK && raw.integer(1) != GL_SHADER_STORAGE_BLOCK)
        return {};
      resource.kind = raw.integer(1) == GL_UNIFORM_BLOCK ? ResourceKind::kUniformBlock
                                                         : ResourceKind::kStorageBlock;
      break;
    default: return {};
  }
  if (resource.location < 0 || raw.is_incomplete) return {};
  return resource;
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
  if (function->is(kPureQuery)) note_location(raw, context);
  if (function->replay_hook == ReplayHook::kLinkProgram) noted_locations_.erase(raw.integer(0));
  if (function->is(kCreates) && function->result.names == NameKind::kProgram) {
    noted_locations_.erase(raw.result().as_integer());
  }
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

// apitrace keeps only the locations that the program asked for, and some programs ask every frame.
void CallConverter::note_location(const RawCall& raw, ContextId context) {
  const std::optional<ProgramResource> resource = resource_asked_for(raw);
  if (!resource) return;
  const auto program = static_cast<std::uint32_t>(raw.integer(0));
  const std::string key = std::to_string(static_cast<int>(resource->kind)) + resource->name;
  if (noted_locations_[program].emplace(context, key).second) {
    writer_.write(ProgramInterface{program, {*resource}, /*is_partial=*/true});
  }
}

}  // namespace glreel::format::apitrace
