#include "format/base/limits.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstdlib>

namespace glreel::format {
namespace {

constexpr char kVariable[] = "GLREEL_LIMITS";
constexpr std::string_view kSuffixes = "KMGT";

struct Setting {
  std::string_view name;
  std::uint64_t value;
  const char* unit;
};

// In the order of Limit.
constinit Setting all_limits[] = {
    {"chunk-size", 64 << 20, "bytes"},
    {"data-size", std::uint64_t{2} << 30, "bytes"},
    {"decompressed-size", std::uint64_t{16} << 30, "bytes"},
    {"image-side", 16 << 10, "pixels"},
    {"memory", std::uint64_t{8} << 30, "bytes"},
    {"list-nesting", 64, "levels"},
    {"list-commands", 64 << 20, "commands"},
    {"shader-size", 4 << 20, "bytes"},
    {"loop-steps", 16 << 20, "rounds"},
    {"checkpoint-memory", std::uint64_t{2} << 30, "bytes"},
};

std::string amount_text(std::uint64_t value) {
  std::size_t steps = 0;
  for (; steps < kSuffixes.size() && value >= 1024 && value % 1024 == 0; ++steps) value /= 1024;
  return steps == 0 ? std::to_string(value) : fmt::format("{}{}", value, kSuffixes[steps - 1]);
}

// "64M", "1.5G", "8GB" or "8GiB".
std::uint64_t parse_amount(std::string_view text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  std::string unit(std::from_chars(text.data(), end, value, std::chars_format::fixed).ptr, end);
  for (char& c : unit) c = static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  const std::size_t steps = unit.empty() ? 0 : kSuffixes.find(unit[0]) + 1;
  if (steps > 0) unit.erase(0, unit.ends_with("IB") && unit.size() == 3 ? 2 : 1);
  value = std::ldexp(value, 10 * static_cast<int>(steps));
  if (!(value >= 1 && value < 0x1p56) || (!unit.empty() && unit != "B") ||
      (steps == 0 && value != std::floor(value))) {
    throw Error(fmt::format("'{}' is not an amount such as 500, 64M or 1.5G", text));
  }
  return static_cast<std::uint64_t>(value);
}

void apply_limits(std::string_view settings) {
  while (!settings.empty()) {
    const std::string_view one = settings.substr(0, settings.find(','));
    settings.remove_prefix(std::min(one.size() + 1, settings.size()));
    const std::string_view name = one.substr(0, one.find('='));
    Setting* found = std::ranges::find(all_limits, name, &Setting::name);
    if (found == std::end(all_limits) || name == one) {
      std::string names;
      for (const Setting& each : all_limits) names += fmt::format(" {}", each.name);
      throw Error(fmt::format("'{}' is not NAME=VALUE for one of the limits:{}", one, names));
    }
    found->value = parse_amount(one.substr(name.size() + 1));
  }
}

}  // namespace

std::uint64_t limit_of(Limit limit) { return all_limits[static_cast<int>(limit)].value; }

void set_limits(std::string_view settings) {
  apply_limits(settings);
  std::string all;
  for (const Setting& each : all_limits) all += fmt::format("{}={},", each.name, each.value);
  setenv(kVariable, all.c_str(), 1);
}

void inherit_limits() {
  const char* settings = std::getenv(kVariable);
  try {
    if (settings != nullptr) apply_limits(settings);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", kVariable, error.what()));
  }
}

std::string limit_text(Limit limit, std::uint64_t amount) {
  const Setting& setting = all_limits[static_cast<int>(limit)];
  std::uint64_t enough = 2 * setting.value;
  while (enough < amount && enough >> 54 == 0) enough *= 2;
  return fmt::format("over the limit {0}={1}; raise it with --limit {0}={2}", setting.name,
                     amount_text(setting.value), amount_text(enough));
}

void check_limit(Limit limit, std::uint64_t amount, std::string_view what) {
  if (amount <= limit_of(limit)) return;
  throw OverLimit(fmt::format("{} of {} {} is {}", what, amount,
                              all_limits[static_cast<int>(limit)].unit, limit_text(limit, amount)));
}

void check_decompressed_size(std::uint64_t decompressed, std::uint64_t file_size,
                             std::uint64_t draws_and_swaps) {
  // A long recording is a large file, so only what goes beyond any real ratio counts.
  constexpr std::uint64_t kGreatestRatio = 100;
  // But a picture that hardly changes shrinks to nothing, and a trace that draws can take any time.
  constexpr std::uint64_t kDrawsForEachLimit = 256;
  const std::uint64_t for_each_draw = limit_of(Limit::kDecompressedSize) / kDrawsForEachLimit;
  if (decompressed / kGreatestRatio <= file_size ||
      (draws_and_swaps > 0 && decompressed / draws_and_swaps <= for_each_draw)) {
    return;
  }
  check_limit(Limit::kDecompressedSize, decompressed, "a decompressed size");
}

}  // namespace glreel::format
