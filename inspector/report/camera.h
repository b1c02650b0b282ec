#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "format/function_table.h"
#include "inspector/report/shot_plan.h"
#include "replayer/player/player.h"

namespace glreel::report {

// Replays a trace forwards, and takes pictures of its windows and framebuffers on the way.
class Camera {
 public:
  // Called now and then with the number of calls played. False stops the replay where it is.
  using Progress = std::function<bool(std::uint64_t calls)>;

  // The reader must stand at its start. It and the back end must outlive the camera.
  Camera(format::TraceReader& reader, player::Backend& backend, Progress progress = {});

  // Whether the shots of a frame are all still to come. No shots stand for the frame's start.
  bool can_reach(std::uint64_t frame, std::span<const Shot> shots = {}) const;
  // Plays up to the start of a frame. False if it was stopped.
  bool advance_to(std::uint64_t frame);
  // Plays the current frame as far as the shots need. An image is empty if the target cannot be
  // read. None if it was stopped.
  std::optional<std::vector<image::Image>> shoot(std::span<const Shot> shots,
                                                 std::span<const Substitution> substitutions = {});

  const std::vector<player::Unsupported>& unsupported() const { return player_.unsupported(); }

 private:
  const format::Event* next_event();
  void play(const format::Event& event, std::span<const Substitution>& substitutions);
  void set_viewport(const Substitution& substitution, const analysis::Rect& rect);
  image::Image take(const Shot& shot);

  format::TraceReader& reader_;
  format::FunctionTable gl_;
  player::Player player_;
  Progress progress_;
  std::uint64_t frame_ = 0;
  std::uint64_t next_call_ = 0;
  std::uint64_t events_ = 0;
  bool is_at_frame_start_ = true;
  bool is_stopped_ = false;
  bool is_inside_begin_ = false;
  bool is_compiling_list_ = false;
};

}  // namespace glreel::report
