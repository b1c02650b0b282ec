#include "format/codec/signatures.h"

#include <algorithm>

#include "format/base/error.h"

namespace glreel::format::codec {
namespace {

bool is_identifier(const std::string& name) {
  const auto is_allowed = [](unsigned char c) { return c < 128 && (std::isalnum(c) || c == '_'); };
  return name.size() <= 128 && std::ranges::all_of(name, is_allowed);
}

Parameter parameter_of(const Argument& argument) {
  if (!Argument::Type_IsValid(argument.type()) || !is_identifier(argument.name())) {
    throw Error("a function's parameter is malformed");
  }
  return {.name = argument.name().c_str(),
          .type = static_cast<Type>(argument.type()),
          .role = argument.pointer() ? Role::kUnknown : Role::kScalar,
          .length = -1};
}

// Which column holds it. A later gl.xml may call an int an enum, and that changes nothing.
Type column_of(const Parameter& parameter) {
  if (parameter.is_pointer()) return Type::kHandle;
  const Type type = parameter.type;
  return type == Type::kFloat || type == Type::kDouble || type == Type::kVoid ? type : Type::kInt64;
}

bool is_stored_alike(const Parameter& known, const Argument& stored) {
  return column_of(known) == column_of(parameter_of(stored));
}

}  // namespace

const Function& Signatures::resolve(const Signature& signature) {
  const Function* known = find_function(signature.name());
  if (known != nullptr && is_stored_alike(known->result, signature.result()) &&
      std::ranges::equal(known->parameters(), signature.arguments(), is_stored_alike)) {
    return *known;
  }
  if (!is_identifier(signature.name()) || signature.arguments_size() > int{kMaxParameters}) {
    throw Error("a function's signature is malformed");
  }
  Unknown& unknown = unknown_[signature.SerializeAsString()];
  if (unknown.function.name != nullptr) return unknown.function;
  unknown.signature = signature;
  unknown.parameters.clear();
  for (const Argument& argument : unknown.signature.arguments()) {
    unknown.parameters.push_back(parameter_of(argument));
  }
  unknown.function = {.name = unknown.signature.name().c_str(),
                      .id = kUnknownFunction,
                      .canonical = kUnknownFunction,
                      .flags = kUnsupported,
                      .parameter_count = static_cast<std::uint8_t>(unknown.parameters.size()),
                      .result = parameter_of(unknown.signature.result()),
                      .parameters_begin = unknown.parameters.data()};
  return unknown.function;
}

}  // namespace glreel::format::codec
