#pragma once

// Checkpoints of a process whose state is all in its memory: each is a parked fork.
//
// One process of the family is active. To go back it ends, and a parked one goes on in its place,
// having parked a fork of itself. The first process only supervises: it wakes and removes
// checkpoints, keeps them within the limit on their memory, and ends as the active one does. It
// reads nothing but their two kinds of message, so it can stay outside their sandbox.

#include <cstdint>
#include <optional>
#include <string>
#include "format/base/file.h"

namespace glreel::process {

class Checkpoints {
 public:
  // Forks, and returns only in the child. The process must have one thread, and lead its group.
  Checkpoints();

  // Parks a fork, which the process must have one thread for. Returns none at once. It returns
  // again each time that the checkpoint is woken, with the `errand` of hand_over(). Of those that
  // are `brief`, only the newest few are kept. One at position 0 is always kept.
  std::optional<std::string> park(std::uint64_t position, bool brief);
  // The position of the last checkpoint that is not after `position`.
  std::optional<std::uint64_t> last_until(std::uint64_t position) const;
  // Ends this process, and wakes that checkpoint. There must be one.
  [[noreturn]] void hand_over(std::uint64_t position, std::string_view errand);

 private:
  struct Shared;
  class Supervisor;

  Shared* shared_;
  std::optional<format::File> to_supervisor_;
  format::File errand_;
};

}  // namespace glreel::process
