#include "replayer/player/list_costs.h"

#include "format/base/limits.h"

namespace glreel::player {
namespace {

// GL 4.6 compatibility, 21.4: calls nested more deeply are ignored.
constexpr std::uint64_t kGlListNesting = 64;

}  // namespace

void ListCosts::define(std::uint32_t name, Body body) {
  lists_[name] = std::move(body);
  known_.clear();
}

void ListCosts::erase(std::uint32_t first, std::uint32_t count) {
  auto list = lists_.lower_bound(first);
  while (list != lists_.end() && list->first - first < count) list = lists_.erase(list);
  known_.clear();
}

void ListCosts::check(std::uint32_t name) { cost(name, 1); }

std::uint64_t ListCosts::cost(std::uint32_t name, std::uint64_t depth) {
  const auto list = lists_.find(name);
  if (list == lists_.end() || depth > kGlListNesting) return 0;
  format::check_limit(format::Limit::kListNesting, depth, "a nesting of display lists");
  std::uint64_t total = list->second.commands;
  if (list->second.callees.empty()) return total;
  if (const auto found = known_.find({name, depth}); found != known_.end()) return found->second;
  for (const std::uint32_t callee : list->second.callees) {
    total += cost(callee, depth + 1);
    format::check_limit(format::Limit::kListCommands, total, "a display list's run");
  }
  return known_[{name, depth}] = total;
}

}  // namespace glreel::player
