#include "format/apitrace/parser.h"

#include <algorithm>
#include <bit>

#include "format/base/limits.h"

namespace glreel::format::apitrace {
namespace {

using Kind = RawValue::Kind;

// Far above anything that a tracer writes.
constexpr std::uint64_t kMaxNameSize = 1 << 20;
constexpr std::uint64_t kMaxArguments = 64;
constexpr std::size_t kMaxValues = 1 << 24;
constexpr std::size_t kMaxOpenCalls = 1 << 12;
constexpr std::size_t kMaxSignatures = 1 << 16;
constexpr int kMaxDepth = 32;

enum EventTag { kEnter, kLeave };
enum DetailTag { kEndOfDetails, kArgument, kResult, kBacktrace = 4, kFlags };
enum ValueTag {
  kNullTag,
  kFalse,
  kTrue,
  kNegative,
  kNonNegative,
  kFloat,
  kDouble,
  kString,
  kBlob,
  kEnum,
  kBitmask,
  kArrayTag,
  kStruct,
  kOpaque,
  kTwoForms,
  kWideString,
};

void require(bool condition, const char* cause) {
  if (!condition) throw Error(cause);
}

template <typename Real>
double read_real(Stream& stream) {
  char bytes[sizeof(Real)];
  for (char& each : bytes) each = static_cast<char>(stream.byte());
  return std::bit_cast<Real>(bytes);
}

}  // namespace

bool Parser::recognises(const File& file) {
  try {
    Stream stream(file);
    char magic[2] = {};
    file.read_at(0, magic);
    // Only the snappy container is apitrace's own. In any other, the contents must fit too.
    if (stream.varint() > kNewestVersion) return std::string_view(magic, 2) == "at";
    Parser parser(file);
    if (parser.stream_.at_end()) return std::string_view(magic, 2) == "at";
    if (parser.stream_.byte() != kEnter) return false;
    if (parser.version_ >= 4) parser.stream_.varint();
    const std::string& name = parser.read_function().name;
    return !name.empty() && std::ranges::all_of(name, [](char c) { return c > ' ' && c < 127; });
  } catch (const EndOfStream&) {
    return false;
  } catch (const OverLimit& error) {
    throw OverLimit("cannot read " + file.path() + ": " + error.what());
  } catch (const Error&) {
    return false;
  }
}

Parser::Parser(const File& file) : stream_(file) {
  try {
    read_header();
  } catch (const EndOfStream&) {
    throw Error("it ends within its header");
  }
}

void Parser::read_header() {
  version_ = stream_.varint();
  if (version_ > kNewestVersion) {
    throw Error("it has apitrace's format version " + std::to_string(version_) +
                ", and the newest that this glreel reads is " + std::to_string(kNewestVersion));
  }
  if (version_ < 6) return;
  stream_.varint();  // The semantic version.
  for (std::string name = read_name(); !name.empty(); name = read_name()) {
    const std::string value = read_name();
    if (name == "process.name") program_ = value.substr(value.find_last_of("/\\") + 1);
  }
}

const RawCall* Parser::next() {
  try {
    while (!is_cut_ && !stream_.at_end()) {
      const std::uint8_t tag = stream_.byte();
      require(tag == kEnter || tag == kLeave, "an event is of an unknown kind");
      if (tag == kEnter) {
        read_enter();
      } else if (const RawCall* call = read_leave()) {
        return call;
      }
    }
  } catch (const EndOfStream&) {
    is_cut_ = true;
  }
  if (open_.empty()) return nullptr;
  delivered_ = open_.extract(open_.begin());
  delivered_.mapped().is_incomplete = true;
  return &delivered_.mapped();
}

// A call is out of `open_` while its event is read, so one that is cut off is dropped.
void Parser::read_enter() {
  require(open_.size() < kMaxOpenCalls, "too many calls never return");
  if (delivered_.empty()) delivered_ = open_.extract(open_.try_emplace(next_number_).first);
  delivered_.key() = next_number_++;
  RawCall& call = delivered_.mapped();
  call.thread = version_ >= 4 ? stream_.varint() : 0;
  call.function = &read_function();
  call.is_fake = false;
  call.values.assign(1, {});
  call.arguments.assign(call.function->parameter_count, 0);
  call.result_index = 0;
  call.bytes.clear();
  read_details(call);
  open_.insert(std::move(delivered_));
  delivered_ = {};
}

const RawCall* Parser::read_leave() {
  delivered_ = open_.extract(stream_.varint());
  if (delivered_.empty()) {
    RawCall ignored{.values = {{}}};
    read_details(ignored);
    return nullptr;
  }
  read_details(delivered_.mapped());
  return &delivered_.mapped();
}

const RawFunction& Parser::read_function() {
  const auto [entry, is_new] = functions_.try_emplace(stream_.varint());
  RawFunction& function = entry->second;
  if (!is_new) return function;
  require(functions_.size() <= kMaxSignatures, "there are too many functions");
  function.name = read_name();
  function.parameter_count = stream_.varint();
  require(function.parameter_count <= kMaxArguments, "a function has too many parameters");
  require(function.name.size() <= 256, "a function's name is too long");
  for (std::size_t i = 0; i < function.parameter_count; ++i) read_name();
  function.known = find_function(function.name);
  return function;
}

void Parser::read_details(RawCall& call) {
  for (std::uint8_t tag = stream_.byte(); tag != kEndOfDetails; tag = stream_.byte()) {
    if (tag == kArgument) {
      const std::uint64_t index = stream_.varint();
      const std::size_t value = read_value(call, 0);
      if (index < call.arguments.size()) call.arguments[index] = value;
    } else if (tag == kResult) {
      call.result_index = read_value(call, 0);
    } else if (tag == kBacktrace) {
      skip_backtrace();
    } else {
      require(tag == kFlags, "a call has a detail of an unknown kind");
      call.is_fake = (stream_.varint() & 1) != 0;
    }
  }
}

void Parser::skip_backtrace() {
  for (std::uint64_t count = stream_.varint(); count > 0; --count) {
    if (!stack_frames_.insert(stream_.varint()).second) continue;
    require(stack_frames_.size() <= kMaxValues, "there are too many stack frames");
    // Module, function and file are text; line and offset are numbers.
    for (std::uint8_t field = stream_.byte(); field != 0; field = stream_.byte()) {
      require(field <= 5, "a backtrace has a field of an unknown kind");
      if (field <= 3) read_name();
      if (field > 3) stream_.varint();
    }
  }
}

std::size_t Parser::read_value(RawCall& call, int depth) {
  require(depth < kMaxDepth, "a value is nested too deeply");
  require(call.values.size() < kMaxValues, "a call has too many values");
  const std::size_t index = call.values.size();
  RawValue value{Kind::kInteger};
  const std::uint8_t tag = stream_.byte();
  switch (tag) {
    case kNullTag: value.kind = Kind::kNull; break;
    case kFalse:
    case kTrue: value.integer = tag == kTrue ? 1 : 0; break;
    case kNegative: value.integer = static_cast<std::int64_t>(0 - stream_.varint()); break;
    case kNonNegative: value.integer = static_cast<std::int64_t>(stream_.varint()); break;
    case kOpaque: value = {Kind::kPointer, static_cast<std::int64_t>(stream_.varint())}; break;
    case kFloat: value = {Kind::kReal, 0, read_real<float>(stream_)}; break;
    case kDouble: value = {Kind::kReal, 0, read_real<double>(stream_)}; break;
    case kEnum: value.integer = read_enum(); break;
    case kBitmask:
      if (bitmasks_.insert(stream_.varint()).second) {
        require(bitmasks_.size() <= kMaxSignatures, "there are too many bit masks");
        for (auto count = stream_.varint(); count > 0; --count) read_name(), stream_.varint();
      }
      value.integer = static_cast<std::int64_t>(stream_.varint());
      break;
    case kString:
    case kBlob:
      value = {.kind = Kind::kBytes, .start = call.bytes.size(), .size = stream_.varint()};
      check_limit(Limit::kDataSize, std::max<std::uint64_t>(value.size, value.start + value.size),
                  "a call's data");
      stream_.append(value.size, call.bytes);
      break;
    case kWideString:
      for (auto count = stream_.varint(); count > 0; --count) stream_.varint();
      value.kind = Kind::kNull;
      break;
    case kArrayTag:
    case kStruct:
      read_items(call, index, tag == kStruct ? read_struct_size() : stream_.varint(), depth);
      return index;
    case kTwoForms:
      // One for people, then one for machines.
      read_value(call, depth + 1);
      call.values.resize(index);
      return read_value(call, depth + 1);
    default: throw Error("a value is of an unknown kind");
  }
  value.next = index + 1;
  call.values.push_back(value);
  return index;
}

void Parser::read_items(RawCall& call, std::size_t array, std::uint64_t count, int depth) {
  call.values.push_back({.kind = Kind::kArray, .start = array + 1, .size = count});
  for (; count > 0; --count) read_value(call, depth + 1);
  call.values[array].next = call.values.size();
}

std::int64_t Parser::read_enum() {
  const auto [entry, is_new] = enums_.try_emplace(stream_.varint());
  require(enums_.size() <= kMaxSignatures, "there are too many enums");
  for (auto count = !is_new ? 0 : (version_ >= 3 ? stream_.varint() : 1); count > 0; --count) {
    read_name();
    entry->second = read_signed();
  }
  return version_ >= 3 ? read_signed() : entry->second;
}

std::int64_t Parser::read_signed() {
  const std::uint8_t tag = stream_.byte();
  require(tag == kNegative || tag == kNonNegative, "an enum's value is not an integer");
  const std::uint64_t magnitude = stream_.varint();
  return static_cast<std::int64_t>(tag == kNegative ? 0 - magnitude : magnitude);
}

std::uint64_t Parser::read_struct_size() {
  const auto [entry, is_new] = struct_sizes_.try_emplace(stream_.varint());
  if (is_new) {
    require(struct_sizes_.size() <= kMaxSignatures, "there are too many structs");
    read_name();
    entry->second = stream_.varint();
    for (std::uint64_t i = 0; i < entry->second; ++i) read_name();
  }
  return entry->second;
}

std::string Parser::read_name() {
  const std::uint64_t size = stream_.varint();
  require(size <= kMaxNameSize, "a name is too long");
  std::string name;
  stream_.append(size, name);
  return name;
}

}  // namespace glreel::format::apitrace
