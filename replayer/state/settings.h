#pragma once

// Values, as the calls that set them.

#include <functional>
#include <vector>
#include "replayer/state/script.h"
#include "replayer/state/values.h"

namespace glreel::state {

// The values of like contexts give the same settings in the same places, so no table of defaults is
// needed: a keyframe writes what differs from a new context.
struct Settings {
  // Each is whole in itself, and is empty where the context has no such state.
  std::vector<Script> settings;
  // State that settings change on their way, such as the active texture unit.
  std::vector<Script> selectors;

  Script& add() { return settings.emplace_back(); }
  Script& add_selector() { return selectors.emplace_back(); }
  void append(const Settings& more);
};

// The calls that turn one state into another, but for the settings that `is_unwanted` picks.
Script changes(const Settings& from, const Settings& to,
               const std::function<bool(const Script&)>& is_unwanted = {});

// A call whose arguments are `first` and then the numbers, as an array if that is what it takes.
Script call_with(format::FunctionId function, std::vector<Arg> first,
                 std::span<const double> numbers);
// The same with the numbers of `keys`. Empty if one of them has no value.
Script call_with(format::FunctionId function, std::vector<Arg> first, const Values& values,
                 const std::vector<Key>& keys);
// glEnable or glDisable; empty if there is no such switch.
Script write_enable(const Values& values, const Key& key);

}  // namespace glreel::state
