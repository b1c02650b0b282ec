#pragma once

#include <functional>
#include <span>
#include "replayer/player/player.h"
#include "replayer/session/questions.h"

namespace glreel::session {

// Changes the events of a frame on their way to the player.
class EditFilter {
 public:
  using Sink = std::function<void(const format::Event&)>;

  explicit EditFilter(std::span<const Substitution> substitutions = {})
      : rest_(substitutions), has_edits_(!substitutions.empty()) {}

  bool has_edits() const { return has_edits_; }
  // Gives `play` the events that stand for this one.
  void pass(const format::Event& event, const player::Player& player, const Sink& play);

 private:
  std::span<const Substitution> rest_;
  bool has_edits_;
};

}  // namespace glreel::session
