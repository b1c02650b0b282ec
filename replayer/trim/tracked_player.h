#pragma once

#include "replayer/player/player.h"
#include "replayer/state/history.h"

namespace glreel::trim {

// A replay whose history is kept, so that a keyframe can be taken of it between any two events.
class TrackedPlayer final : public state::GlOwner {
 public:
  explicit TrackedPlayer(player::Backend& backend) : backend_(backend), player_(backend) {}

  void play(const format::Event& event);
  // Makes the context of that position's thread current, for reading. False if it has none.
  bool enter(const format::Position& at) {
    position_ = at;
    return player_.enter(at.thread);
  }
  player::Player& player() { return player_; }
  state::History& history() { return history_; }

  const format::FunctionTable& functions() const override { return backend_.functions(); }
  void perform(const format::Event& event) override;
  std::uint64_t actual_name(format::NameKind kind, std::uint64_t recorded) override {
    return player_.actual_name(position_.thread, kind, recorded);
  }
  std::uint64_t recorded_name(format::NameKind kind, std::uint64_t actual) override {
    return player_.recorded_name(position_.thread, kind, actual);
  }
  std::uint64_t recorded_address(const void* pointer) override {
    return player_.recorded_address(pointer);
  }
  std::map<format::ThreadId, format::ThreadBinding> threads() const override {
    return player_.threads();
  }
  format::Drawable drawable(format::DrawableId id) const override { return player_.drawable(id); }
  bool is_alive(format::DrawableId id) const override { return player_.is_alive(id); }
  bool has_front_picture(format::DrawableId id) const override {
    return player_.has_front_picture(id);
  }

 private:
  player::Backend& backend_;
  player::Player player_;
  format::Position position_;
  state::History history_{*this};
};

}  // namespace glreel::trim
