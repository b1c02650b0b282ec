#include "format/limits.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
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
    {"data-size", 1 << 30, "bytes"},
    {"decompressed-size", std::uint64_t{16} << 30, "bytes"},
    {"image-side", 16 << 10, "pixels"},
    {"memory", std::uint64_t{8} << 30, "bytes"},
    {"list-nesting", 64, "levels"},
    {"list-commands", 64 << 20, "commands"},
    {"shader-size", 4 << 20, "bytes"},
    {"loop-steps", 64 << 10, "rounds"},
};

std::string amount_text(std::uint64_t value) {
  std::size_t steps = 0;
  for (; steps < kSuffixes.size() && value >= 1024 && value % 1024 == 0; ++steps) value /= 1024;
  return steps == 0 ? std::to_string(value) : fmt::format("{}{}", value, kSuffixes[steps - 1]);
}

std::uint64_t parse_amount(std::string_view text) {
  std::uint64_t value = 0;
  const char* const end = text.data() + text.size();
  const char* rest = std::from_chars(text.data(), end, value).ptr;
  const std::size_t steps = rest + 1 == end ? kSuffixes.find(*rest & ~0x20) + 1 : 0;
  if (value == 0 || (rest != end && steps == 0) || value >> (56 - 10 * steps) != 0) {
    throw Error(fmt::format("'{}' is not an amount such as 500, 64M or 2G", text));
  }
  return value << (10 * steps);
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

std::string limit_text(Limit limit) {
  const Setting& setting = all_limits[static_cast<int>(limit)];
  return fmt::format("over the limit {0}={1}; raise it with --limit {0}={2}", setting.name,
                     amount_text(setting.value), amount_text(2 * setting.value));
}

void check_limit(Limit limit, std::uint64_t amount, std::string_view what) {
  if (amount <= limit_of(limit)) return;
  throw OverLimit(fmt::format("{} of {} {} is {}", what, amount,
                              all_limits[static_cast<int>(limit)].unit, limit_text(limit)));
}

void check_decompressed_size(std::uint64_t decompressed, std::uint64_t file_size) {
  // A long recording is a large file, so only what goes beyond any real ratio counts.
  constexpr std::uint64_t kGreatestRatio = 100;
  if (decompressed / kGreatestRatio <= file_size) return;
  check_limit(Limit::kDecompressedSize, decompressed, "a decompressed size");
}

}  // namespace glreel::format
