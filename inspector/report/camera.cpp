#include "inspector/report/camera.h"

#include <cmath>
#include <numeric>
#include <string_view>

#include "format/function_ids.h"
#include "format/registry/dispatch.h"
#include "replayer/player/framebuffer_image.h"

namespace glreel::report {
namespace {

bool is_swap(const format::Event& event) {
  return event.kind == format::EventKind::kRecord &&
         std::holds_alternative<format::Swap>(*event.record);
}

bool may_use_viewport(const format::Function& function) {
  return function.is(format::kRenders | format::kUsesViewport);
}

}  // namespace

Camera::Camera(format::TraceReader& reader, player::Backend& backend, Progress progress)
    : reader_(reader), gl_(backend.functions()), player_(backend), progress_(std::move(progress)) {
  format::fill_aliases(gl_);
}

bool Camera::can_reach(std::uint64_t frame, std::span<const Shot> shots) const {
  if (frame != frame_) return frame > frame_;
  const auto is_to_come = [&](const Shot& shot) { return shot.after_call >= next_call_; };
  return is_at_frame_start_ || (!shots.empty() && std::ranges::all_of(shots, is_to_come));
}

// Null at the end of the trace, and when the replay is stopped.
const format::Event* Camera::next_event() {
  constexpr std::uint64_t kEventsBetweenReports = 256;
  is_stopped_ = progress_ && ++events_ % kEventsBetweenReports == 0 && !progress_(next_call_);
  return is_stopped_ ? nullptr : reader_.next();
}

bool Camera::advance_to(std::uint64_t frame) {
  std::span<const Substitution> none;
  while (frame_ < frame) {
    const format::Event* event = next_event();
    if (event == nullptr) return !is_stopped_;
    play(*event, none);
  }
  return true;
}

std::optional<std::vector<image::Image>> Camera::shoot(
    std::span<const Shot> shots, std::span<const Substitution> substitutions) {
  std::vector<std::size_t> order(shots.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t i) { return shots[i].after_call; });
  std::vector<image::Image> images(shots.size());
  for (auto next = order.begin(); next != order.end();) {
    const format::Event* event = next_event();
    if (is_stopped_) return std::nullopt;
    if (event == nullptr || is_swap(*event)) {
      for (; next != order.end(); ++next) images[*next] = take(shots[*next]);
    }
    if (event == nullptr) {
      ++frame_;
      break;
    }
    play(*event, substitutions);
    for (; next != order.end() && shots[*next].after_call < next_call_ && !is_inside_begin_;
         ++next) {
      images[*next] = take(shots[*next]);
    }
  }
  return images;
}

// The program sets its own viewport at any point before a step, so ours is set before each command.
void Camera::play(const format::Event& event, std::span<const Substitution>& substitutions) {
  is_at_frame_start_ = is_swap(event);
  if (is_at_frame_start_) ++frame_;
  if (event.kind != format::EventKind::kCall) return player_.play(event);

  const std::uint64_t call = event.position.call;
  const format::Function& function = *event.call.function;
  if (!substitutions.empty() && !is_inside_begin_ && !is_compiling_list_ &&
      may_use_viewport(function)) {
    for (const Substitution& each : substitutions) {
      if (each.first_call > call) break;
      if (each.thread == event.position.thread) set_viewport(each, each.edit.to);
    }
  }
  player_.play(event);
  next_call_ = call + 1;
  switch (function.canonical) {
    case format::id::glBegin: is_inside_begin_ = true; break;
    case format::id::glEnd: is_inside_begin_ = false; break;
    case format::id::glNewList: is_compiling_list_ = true; break;
    case format::id::glEndList: is_compiling_list_ = false; break;
    default: break;
  }
  for (; !substitutions.empty() && substitutions[0].last_call <= call;
       substitutions = substitutions.subspan(1)) {
    if (!is_compiling_list_) set_viewport(substitutions[0], substitutions[0].edit.from);
  }
}

void Camera::set_viewport(const Substitution& substitution, const analysis::Rect& rect) {
  if (!player_.enter(substitution.thread)) return;
  const auto whole = [](double value) { return static_cast<GLint>(std::lround(value)); };
  const GLint box[] = {whole(rect.x), whole(rect.y), whole(rect.width), whole(rect.height)};
  const GLuint index = substitution.edit.index;
  if (!substitution.by_index) {
    gl_.glViewport(box[0], box[1], box[2], box[3]);
    if (substitution.moves_scissor) gl_.glScissor(box[0], box[1], box[2], box[3]);
  } else if (gl_.glViewportIndexedf != nullptr && gl_.glScissorIndexedv != nullptr) {
    gl_.glViewportIndexedf(index, rect.x, rect.y, rect.width, rect.height);
    if (substitution.moves_scissor) gl_.glScissorIndexedv(index, box);
  }
}

image::Image Camera::take(const Shot& shot) {
  if (shot.target.is_window()) return player_.snapshot(shot.target.drawable);
  const std::uint32_t name =
      player_.actual_name(shot.thread, format::NameKind::kFramebuffer, shot.target.framebuffer);
  if (name == 0 || !player_.enter(shot.thread)) return {};
  return player::read_framebuffer_image(
      gl_, name, {shot.target.width, shot.target.height, shot.target.color_attachment});
}

}  // namespace glreel::report
