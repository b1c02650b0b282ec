#include "replayer/compare/fingerprint.h"

#include "format/call_text.h"
#include "format/function_ids.h"

namespace glreel::compare {

using format::NameKind;
using format::Role;
using format::ValueKind;

const std::string& Fingerprinter::of(const format::Event& event) {
  bytes_.clear();
  at_ = event.position;
  if (event.kind == format::EventKind::kCall) add_call(event.call);
  if (event.kind == format::EventKind::kRecord) add_record(*event.record);
  if (event.kind == format::EventKind::kMemoryWrite) {
    const auto after = mappings_.upper_bound(event.write.address);
    if (event.write.kind == format::MemoryKind::kMappedBuffer && after != mappings_.begin()) {
      add(event.write.address - *std::prev(after));
    }
    add_value({.role = Role::kInput}, event.write.data, /*creates=*/false);
  }
  return bytes_;
}

void Fingerprinter::add(std::uint64_t number) {
  bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
}

void Fingerprinter::add_call(const format::Call& call) {
  const format::Function& function = *call.function;
  const bool waits =
      function.replay_hook == format::ReplayHook::kClientWaitSync ||
      (!call.args.empty() && function.parameters().back().binding == format::Binding::kQuery &&
       call.args.back().kind != ValueKind::kOffset);
  if (function.is(format::kPureQuery | format::kAnnotates) || waits) return;
  if (function.canonical == format::id::glUseProgram)
    current_programs_[at_.context] = call.args[0].bits;
  if (function.result.role == Role::kMapping) {
    // Whatever was mapped within the new range is gone.
    const std::uint64_t length = call.args.size() == 4 ? call.args[2].bits : UINT32_MAX;
    const std::uint64_t end = std::max(call.result.bits, call.result.bits + length);
    mappings_.erase(mappings_.lower_bound(call.result.bits), mappings_.lower_bound(end));
    mappings_.insert(call.result.bits);
  }
  program_ = current_programs_[at_.context];
  const bool is_known = function.id != format::kUnknownFunction;
  bytes_ = is_known ? format::all_functions()[function.canonical].name : function.name;
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    const format::Parameter& parameter = function.parameters_begin[i];
    add_value(parameter, call.args[i],
              function.is(format::kCreates) && parameter.role == Role::kOutput);
  }
  if (function.is(format::kCreates)) add_value(function.result, call.result, /*creates=*/true);
}

void Fingerprinter::add_value(const format::Parameter& parameter, const format::Value& value,
                              bool creates) {
  const bool is_output = parameter.role == Role::kOutput || parameter.role == Role::kReadback;
  const format::Bytes data = value.data();
  if (parameter.names != NameKind::kNone) {
    if (value.kind == ValueKind::kScalar) add_name(parameter.names, value.bits, creates);
    for (std::size_t i = 0; i < data.size() / sizeof(std::uint32_t); ++i) {
      add_name(parameter.names, format::element_of(value, format::Type::kUint32, i), creates);
    }
  } else if (value.kind == ValueKind::kScalar || value.kind == ValueKind::kOffset ||
             value.kind == ValueKind::kNull) {
    add(value.bits);
  } else if (value.kind != ValueKind::kAddress && value.kind != ValueKind::kUncaptured &&
             !is_output) {
    add(value.bits);
    bytes_.append(reinterpret_cast<const char*>(data.data()), data.size());
    for (const format::Value& item : value.list()) add_value(parameter, item, creates);
  }
}

Fingerprinter::Object Fingerprinter::object(NameKind kind, std::uint64_t name) {
  return {kind, kind < NameKind::kFramebuffer ? groups_[at_.context] : at_.context, name};
}

void Fingerprinter::add_name(NameKind kind, std::uint64_t name, bool creates) {
  if (kind >= NameKind::kUniformLocation) {
    const auto& known = programs_[object(NameKind::kProgram, program_)];
    const auto found = known.find({kind, static_cast<int>(name)});
    if (found == known.end()) return add(name);
    bytes_ += found->second;
    return;
  }
  if (kind == NameKind::kProgram) program_ = name;
  if (name == 0) return add(0);
  const auto [entry, is_new] = identities_.try_emplace(object(kind, name));
  if (is_new || creates) entry->second = {at_.thread, ++objects_made_[at_.thread]};
  add(entry->second.first);
  add(entry->second.second);
}

void Fingerprinter::add_record(const format::Record& record) {
  const auto describe = [&](std::initializer_list<int> numbers) {
    add(record.index());
    for (const int number : numbers) add(number);
  };
  if (const auto* created = std::get_if<format::ContextCreated>(&record)) {
    groups_[created->context] =
        created->share_with != 0 ? groups_[created->share_with] : created->context;
  } else if (const auto* current = std::get_if<format::MakeCurrent>(&record)) {
    describe({current->context != 0 ? 1 : 0, current->draw.width, current->draw.height});
  } else if (const auto* swap = std::get_if<format::Swap>(&record)) {
    describe({swap->width, swap->height});
  } else if (const auto* interface = std::get_if<format::ProgramInterface>(&record)) {
    auto& known = programs_[object(NameKind::kProgram, interface->program)];
    if (!interface->is_partial) known.clear();
    for (const format::ProgramResource& each : interface->resources) {
      using Kind = format::ResourceKind;
      if (each.kind == Kind::kUniform)
        known[{NameKind::kUniformLocation, each.location}] = each.name;
      if (each.kind == Kind::kUniformBlock)
        known[{NameKind::kUniformBlock, each.location}] = each.name;
      if (each.kind == Kind::kStorageBlock)
        known[{NameKind::kStorageBlock, each.location}] = each.name;
    }
  }
}

}  // namespace glreel::compare
