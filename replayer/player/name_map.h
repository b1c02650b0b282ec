#pragma once

#include <cstdint>
#include <unordered_map>

namespace glreel::player {

// Recorded names of one kind of object to the back end's, one to one. 0 is always 0.
class NameMap {
 public:
  using Name = std::uint64_t;

  // The back end generated `actual` where the recorded driver generated `recorded`.
  void add(Name recorded, Name actual);
  void remove(Name recorded);

  // A name that was never generated is one that the program made up, which older GL allows. It gets
  // a name that the back end has not generated either, so both treat it alike.
  Name operator()(Name recorded);

  // 0 for a name that was never generated.
  Name find(Name recorded) const;
  // The other way round.
  Name recorded_name(Name actual) const;

 private:
  std::unordered_map<Name, Name> actual_;
  std::unordered_map<Name, Name> recorded_;
  Name next_spare_ = 1 << 20;
};

}  // namespace glreel::player
