#include "replayer/compare/data_difference.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "format/call_text.h"
#include "format/registry/slots.h"

namespace glreel::compare {
namespace {

using format::Type;

constexpr std::size_t kMaxRuns = 8;

// GL does not know what a buffer holds. Most of it is floats, and small integers make no likely
// ones.
std::string untyped_word_text(format::Bytes bytes) {
  std::uint32_t word = 0;
  std::memcpy(&word, bytes.data(), bytes.size());
  const float size = std::abs(std::bit_cast<float>(word));
  const bool is_float = word == 0 || (size > 1e-9F && size < 1e9F);
  return is_float ? fmt::format("{}", std::bit_cast<float>(word)) : fmt::format("{:#010x}", word);
}

std::string element_text(format::Bytes bytes, Type type) {
  if (type == Type::kVoid) return untyped_word_text(bytes);
  const format::Slot slot = format::element_of(format::Value::of_data(bytes), type, 0);
  if (type == Type::kFloat) return fmt::format("{}", format::from_slot<float>(slot));
  if (type == Type::kDouble) return fmt::format("{}", format::from_slot<double>(slot));
  return std::to_string(static_cast<std::int64_t>(slot));
}

void compare_values(const char* argument, Type type, format::Bytes a, format::Bytes b,
                    std::vector<DataDifference>& runs) {
  constexpr std::size_t kMaxShown = 4;
  const std::size_t step = type == Type::kVoid ? sizeof(float) : format::size_of(type);
  const std::size_t end = std::min(a.size(), b.size());
  DataDifference* run = nullptr;
  for (std::size_t at = 0; at < end; at += step) {
    const std::size_t size = std::min(step, end - at);
    if ((size < step && type != Type::kVoid) || std::memcmp(&a[at], &b[at], size) == 0) {
      run = nullptr;
      continue;
    }
    if (run == nullptr && runs.size() == kMaxRuns) return;
    if (run == nullptr) run = &runs.emplace_back(DataDifference{argument, at});
    const std::size_t shown = run->size / step;
    for (const auto& [text, bytes] : {std::pair(&run->a, a), std::pair(&run->b, b)}) {
      if (shown < kMaxShown)
        *text += (shown > 0 ? ", " : "") + element_text(bytes.subspan(at, size), type);
      if (shown == kMaxShown) *text += ", ...";
    }
    run->size += size;
  }
}

std::string joined_text(const format::Value& value) {
  std::string text(reinterpret_cast<const char*>(value.data().data()), value.data().size());
  for (const format::Value& item : value.list()) text += joined_text(item);
  return text;
}

// Gives the first line that differs.
void compare_text(const char* argument, const std::string& a, const std::string& b,
                  std::vector<DataDifference>& runs) {
  constexpr std::size_t kMaxShown = 120;
  if (a == b) return;
  const std::size_t at = std::ranges::mismatch(a, b).in1 - a.begin();
  std::size_t start = at == 0 ? 0 : a.rfind('\n', at - 1) + 1;
  if (at - start > kMaxShown / 2) start = at - kMaxShown / 2;
  const auto line = [&](const std::string& text) {
    return text.substr(start, std::min(text.find('\n', start) - start, kMaxShown));
  };
  runs.push_back({argument, start, line(a).size(), '"' + line(a) + '"', '"' + line(b) + '"'});
}

}  // namespace

std::vector<DataDifference> data_differences(const format::Event& a, const format::Event& b) {
  std::vector<DataDifference> runs;
  if (a.kind == format::EventKind::kMemoryWrite) {
    compare_values("data", Type::kVoid, a.write.data.data(), b.write.data.data(), runs);
  }
  if (a.kind != format::EventKind::kCall) return runs;
  for (std::size_t i = 0; i < std::min(a.call.args.size(), b.call.args.size()); ++i) {
    const format::Parameter& parameter = a.call.function->parameters()[i];
    if (parameter.role == format::Role::kString || parameter.role == format::Role::kStringList) {
      compare_text(parameter.name, joined_text(a.call.args[i]), joined_text(b.call.args[i]), runs);
    } else if (parameter.role == format::Role::kInput &&
               parameter.names == format::NameKind::kNone) {
      compare_values(parameter.name, parameter.type, a.call.args[i].data(), b.call.args[i].data(),
                     runs);
    }
  }
  return runs;
}

}  // namespace glreel::compare
