#include "format/base/number_set.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <string>

#include "format/base/error.h"

namespace glreel::format {
namespace {

std::string_view trimmed(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

std::optional<std::uint64_t> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text == "last") return NumberSet::kLast;
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() || number < 0) return {};
  return number;
}

std::optional<NumberSet::Range> parse_range(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto step = slash == text.npos ? 1 : parse_number(text.substr(slash + 1));
  if (!step || *step == 0 || *step == NumberSet::kLast) return {};
  text = trimmed(text.substr(0, slash));
  if (text == "all") text = "0-";
  const std::size_t dash = text.find('-');
  const auto first = parse_number(text.substr(0, dash));
  auto last = first;
  if (dash != text.npos) {
    last = dash + 1 == text.size() ? NumberSet::kLast : parse_number(text.substr(dash + 1));
  }
  if (!first || !last || *last < *first) return {};
  return NumberSet::Range{*first, *last, *step};
}

// "1,000" can only be a thousand, though "1,200" is two frames.
bool is_thousands_group(std::string_view before, std::string_view part) {
  const std::size_t digits = std::min(part.find_first_not_of("0123456789"), part.size());
  before.remove_prefix(before.find_last_not_of("0123456789") + 1);
  return digits == 3 && part[0] == '0' && !before.empty() && before.size() <= 3 && before[0] != '0';
}

}  // namespace

NumberSet::NumberSet(std::string_view given) {
  std::string lowered(given);
  for (char& c : lowered) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  const std::string_view text = lowered;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size());
    const std::string_view part = text.substr(start, end - start);
    if (start > 0 && is_thousands_group(text.substr(0, start - 1), part)) {
      throw Error("in '" + std::string(given) +
                  "' a comma parts numbers. Write a thousand as 1000.");
    }
    const std::optional<Range> range = parse_range(part);
    if (!range) {
      throw Error("'" + std::string(given.substr(start, end - start)) +
                  "' is not a number or a rising range. Write a comma list of 7, 10-20, 10-, "
                  "last or all; a range may have a step, as in all/30.");
    }
    ranges_.push_back(*range);
    start = end + 1;
  }
}

NumberSet NumberSet::of_ranges(std::vector<Range> ranges) {
  NumberSet set;
  set.ranges_ = std::move(ranges);
  return set;
}

NumberSet NumberSet::resolve(std::uint64_t count) const {
  NumberSet resolved;
  if (count == 0) return resolved;
  for (Range range : ranges_) {
    if (range.first == kLast) range.first = count - 1;
    range.last = std::min(range.last, count - 1);
    if (range.first <= range.last) resolved.ranges_.push_back(range);
  }
  return resolved;
}

std::optional<std::uint64_t> NumberSet::next(std::uint64_t number) const {
  std::optional<std::uint64_t> best;
  for (const Range& range : ranges_) {
    const std::uint64_t distance = number > range.first ? number - range.first : 0;
    const std::uint64_t member =
        range.first + (distance + range.step - 1) / range.step * range.step;
    if (member <= range.last && (!best || member < *best)) best = member;
  }
  return best;
}

}  // namespace glreel::format
