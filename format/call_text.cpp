#include "format/call_text.h"

#include <fmt/format.h>

#include <cstring>
#include <vector>

#include "format/registry/enum_names.h"

namespace glreel::format {
namespace {

constexpr std::size_t kMaxListed = 64;

template <typename T>
Slot load_element(const Value& value, std::size_t index) {
  T element;
  std::memcpy(&element, value.data().data() + index * sizeof element, sizeof element);
  return to_slot(element);
}

std::string mask_text(std::uint32_t mask, std::uint16_t group) {
  if (const char* whole = bit_name(mask, group)) return whole;
  std::string text;
  std::uint32_t unnamed = 0;
  for (std::uint32_t bit = 1; bit != 0; bit <<= 1) {
    if ((mask & bit) == 0) continue;
    if (const char* name = bit_name(bit, group)) {
      text += (text.empty() ? "" : " | ") + std::string(name);
    } else {
      unnamed |= bit;
    }
  }
  return text.empty() || unnamed == 0 ? text : fmt::format("{} | {:#x}", text, unnamed);
}

// glTexParameteri and its like pass enums as plain numbers; the name of the setting tells which.
bool is_enum_setting(const Call& call, const Parameter& parameter) {
  if (!std::string_view(parameter.name).starts_with("param")) return false;
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    if (std::string_view(call.function->parameters_begin[i].name) != "pname") continue;
    const char* name = enum_name(call.args[i].bits);
    for (const char* word : {"_FILTER", "_WRAP_", "_MODE", "_FUNC", "_SWIZZLE", "COMBINE_",
                             "SOURCE", "_SRC", "OPERAND", "_ORIGIN", "_CONTROL", "_FORMAT"}) {
      if (name != nullptr && std::strstr(name, word) != nullptr) return true;
    }
  }
  return false;
}

std::string scalar_text(const Call& call, const Parameter& parameter, Slot value) {
  if (std::string symbol = symbol_of(call, parameter, value); !symbol.empty()) return symbol;
  switch (parameter.type) {
    case Type::kFloat: return fmt::to_string(from_slot<float>(value));
    case Type::kDouble: return fmt::to_string(from_slot<double>(value));
    case Type::kUint64: return fmt::to_string(value);
    case Type::kEnum:
    case Type::kBitfield:
    case Type::kHandle: return value == 0 ? "0" : fmt::format("{:#x}", value);
    default: return fmt::to_string(static_cast<std::int64_t>(value));
  }
}

std::string quoted_text(std::span<const std::byte> bytes) {
  std::string text;
  for (const std::byte byte : bytes) {
    const char c = static_cast<char>(byte);
    if (c == '"' || c == '\\') text += '\\';
    text += c;
  }
  return '"' + printable(text) + '"';
}

std::string value_text(const Call& call, const Parameter& parameter, const Value& value) {
  std::vector<std::string> items;
  switch (value.kind) {
    case ValueKind::kScalar: return scalar_text(call, parameter, value.bits);
    case ValueKind::kNull: return "NULL";
    case ValueKind::kOffset: return fmt::format("offset {}", value.bits);
    case ValueKind::kAddress: return fmt::format("{:#x}", value.bits);
    case ValueKind::kUncaptured: return "<not captured>";
    case ValueKind::kList:
      for (const Value& item : value.list()) items.push_back(value_text(call, parameter, item));
      break;
    case ValueKind::kData:
      if (value.contents != nullptr && is_text(parameter)) return quoted_text(value.data());
      if (!is_listable(parameter, value)) return fmt::format("<{} bytes>", value.bits);
      for (std::size_t i = 0; i < value.bits / size_of(parameter.type); ++i) {
        items.push_back(scalar_text(call, parameter, element_of(value, parameter.type, i)));
      }
  }
  return fmt::format("{{{}}}", fmt::join(items, ", "));
}

// The length of the UTF-8 sequence at the front, or 0 if it is malformed or a control character.
std::size_t printable_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return byte(0) >= 0x20 && byte(0) != 0x7f ? 1 : 0;
  const std::size_t length = std::countl_one(byte(0));
  if (length < 2 || length > 4 || length > text.size()) return 0;
  std::uint32_t code = byte(0) & (0x7f >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3f);
  }
  constexpr std::uint32_t kSmallest[] = {0, 0, 0xa0, 0x800, 0x10000};
  const bool is_character = (code < 0xd800 || code >= 0xe000) && code / 2 != 0xfffe / 2;
  return is_character && code >= kSmallest[length] && code <= 0x10ffff ? length : 0;
}

}  // namespace

std::string symbol_of(const Call& call, const Parameter& parameter, Slot value) {
  const char* name = nullptr;
  switch (parameter.type) {
    case Type::kBoolean: return value > 1 ? "" : (value != 0 ? "GL_TRUE" : "GL_FALSE");
    case Type::kBitfield: return parameter.group != 0 ? mask_text(value, parameter.group) : "";
    case Type::kEnum: name = enum_name(value, parameter.group); break;
    case Type::kInt32:
      if (std::string_view(parameter.name) == "internalformat" ||
          is_enum_setting(call, parameter)) {
        name = enum_name(value);
      }
      break;
    case Type::kFloat:
      if (const float number = from_slot<float>(value); number > 0 && number < 0x10000) {
        const auto whole = static_cast<std::uint32_t>(number);
        if (number == whole && is_enum_setting(call, parameter)) name = enum_name(whole);
      }
      break;
    default: break;
  }
  return name != nullptr ? name : "";
}

bool is_text(const Parameter& parameter) {
  return parameter.type == Type::kChar || parameter.role == Role::kOutputString;
}

bool is_listable(const Parameter& parameter, const Value& value) {
  if (parameter.type == Type::kVoid || parameter.binding == Binding::kPixelUnpack) return false;
  return value.data().size() == value.bits && value.bits <= kMaxListed * size_of(parameter.type);
}

Slot element_of(const Value& value, Type type, std::size_t index) {
  const bool is_signed = type == Type::kInt8 || type == Type::kInt16 || type == Type::kInt32;
  switch (size_of(type)) {
    case 1:
      return (is_signed ? load_element<std::int8_t> : load_element<std::uint8_t>)(value, index);
    case 2:
      return (is_signed ? load_element<std::int16_t> : load_element<std::uint16_t>)(value, index);
    case 4:
      return (is_signed ? load_element<std::int32_t> : load_element<std::uint32_t>)(value, index);
    default: return load_element<std::uint64_t>(value, index);
  }
}

std::string call_text(const Call& call) {
  const Function& function = *call.function;
  std::string text = std::string(function.name) + '(';
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    const Parameter& parameter = function.parameters_begin[i];
    if (i > 0) text += ", ";
    text.append(parameter.name).append(" = ").append(value_text(call, parameter, call.args[i]));
  }
  text += ')';
  if (call.unfinished) return text + " // unfinished";
  return function.has_result() ? text + " = " + value_text(call, function.result, call.result)
                               : text;
}

std::string printable(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t length = printable_length(text);
    if (length > 0) {
      safe += text.substr(0, length);
    } else if (text[0] == '\n' || text[0] == '\t') {
      safe += text[0] == '\n' ? "\\n" : "\\t";
    } else {
      safe += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    }
    text.remove_prefix(length > 0 ? length : 1);
  }
  return safe;
}

std::string markup_text(std::string_view text) {
  std::string safe;
  for (const char letter : printable(text)) {
    const bool is_markup = std::string_view("<>&\"'").find(letter) != std::string_view::npos;
    safe += is_markup ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return safe;
}

}  // namespace glreel::format
