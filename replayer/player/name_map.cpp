#include "replayer/player/name_map.h"

namespace glreel::player {

void NameMap::add(Name recorded, Name actual) {
  if (recorded == 0 || actual == 0) return;
  remove(recorded);
  // The back end holds `actual` to be free, so whatever had it is gone.
  remove(recorded_name(actual));
  actual_[recorded] = actual;
  recorded_[actual] = recorded;
}

void NameMap::remove(Name recorded) {
  const auto found = actual_.find(recorded);
  if (found == actual_.end()) return;
  recorded_.erase(found->second);
  actual_.erase(found);
}

NameMap::Name NameMap::operator()(Name recorded) {
  if (const Name actual = find(recorded); actual != 0 || recorded == 0) return actual;
  Name actual = recorded;
  while (recorded_.contains(actual)) actual = next_spare_++;
  add(recorded, actual);
  return actual;
}

NameMap::Name NameMap::find(Name recorded) const {
  const auto found = actual_.find(recorded);
  return found == actual_.end() ? 0 : found->second;
}

NameMap::Name NameMap::recorded_name(Name actual) const {
  const auto found = recorded_.find(actual);
  return found == recorded_.end() ? 0 : found->second;
}

}  // namespace glreel::player
