#include "inspector/ui/caches/inspection.h"

#include <bit>
#include <utility>

namespace glreel::ui {
namespace {

// Targets after these get a picture only when they are selected.
constexpr std::uint32_t kMaxThumbnails = 24;
// A replay that passes these on its way takes them too, so that stepping back is instant.
constexpr std::uint64_t kFramesTakenOnTheWay = 8;
// The window does not wait longer than this for a frame that draws.
constexpr std::uint64_t kMaxCallsToFirstDraw = 500'000;

}  // namespace

Inspection::Inspection(const std::string& path, std::optional<std::uint64_t> frame,
                       std::optional<Source> source, Wake wake)
    : path_(path),
      wake_(wake),
      frames_(path, wake),
      pictures_(path, wake),
      calls_(path, wake),
      seeks_first_draw_(!frame),
      may_change_source_(!source),
      frame_number_(frame.value_or(0)),
      view_{source.value_or(Source::kNative)} {}

void Inspection::update() {
  // First, so that a picture which has just arrived is shown with its own frame.
  if (is_playing_) play_on();
  frames_.update();
  calls_.update();
  for (const PictureKey& key : pictures_.update()) {
    if (key.source == view_.source && key.frame == frame_number_ && key.target == target_)
      stand_in_ = key;
  }
  if (may_change_source_ && pictures_.status(Source::kNative).lacks_driver)
    set_view({Source::kSoftware});

  const std::vector<FrameMarks>& marks = frames_.marks();
  if (seeks_first_draw_) {
    const auto first =
        std::ranges::find_if(marks, [](const FrameMarks& each) { return each.draws > 0; });
    seeks_first_draw_ = first == marks.end() && frames_.is_running() &&
                        (marks.empty() || marks.back().first_call < kMaxCallsToFirstDraw);
    if (first != marks.end()) frame_number_ = first - marks.begin();
  }
  if (!frames_.is_running() && !marks.empty())
    frame_number_ = std::min(frame_number_, frame_count() - 1);
  if (!recorded_ && !seeks_first_draw_) load_frame();

  if (!recorded_) return;

  for (const Source source : sources()) request_pictures(source);
  const std::optional<PictureKey> key = key_of(target_, view_.source);
  if (key && pictures_.has(*key)) stand_in_ = key;
}

bool Inspection::is_busy() const {
  return calls_.is_reading() || (recorded_ ? lacks_pictures() : frames_.is_running());
}

std::uint64_t Inspection::frame_count() const {
  return frames_.is_running() && frames_.trace() ? frames_.trace()->summary.frames()
                                                 : frames_.marks().size();
}

// The selection stays with the same target and rectangle, or else with those in their places.
void Inspection::load_frame() {
  const std::optional<analysis::Frame> before = std::exchange(recorded_, std::nullopt);
  if (frame_number_ >= frames_.marks().size()) return;
  const analysis::Frame& now = recorded_.emplace(frames_.load(frame_number_));
  apply_edits();
  const std::uint32_t old_target = std::exchange(target_, now.window);
  const int old_viewport = std::exchange(viewport_, -1);
  if (!before) return;
  const analysis::Target& target = before->targets[old_target];
  auto same = std::ranges::find(now.targets, target);
  if (same == now.targets.end()) {
    same = std::ranges::find_if(now.targets,
                                [&](const auto& each) { return each.is_same_object(target); });
  }
  if (same != now.targets.end()) target_ = same - now.targets.begin();
  for (int i = 0; old_viewport >= 0 && i < std::ssize(now.viewports); ++i) {
    if (now.viewports[i].target != target_) continue;
    const bool is_same = now.viewports[i].rect() == before->viewports[old_viewport].rect();
    if (is_same || (i == old_viewport && viewport_ < 0)) viewport_ = i;
  }
}

void Inspection::go_to_frame(std::int64_t frame) {
  if (frame_count() == 0) return;
  const std::uint64_t wanted = std::clamp<std::int64_t>(frame, 0, frame_count() - 1);
  seeks_first_draw_ = false;
  if (wanted == frame_number_ && recorded_) return;
  frame_number_ = wanted;
  call_.reset();
  load_frame();
}

void Inspection::go_to_change(int direction) {
  const std::vector<FrameMarks>& marks = frames_.marks();
  for (std::uint64_t frame = frame_number_ + direction; frame < marks.size(); frame += direction) {
    const auto begins = [&](const analysis::Finding& each) {
      return each.affects(frame) && !each.affects(frame - 1);
    };
    if (marks[frame].is_resized || marks[frame].has_new_layout ||
        std::ranges::any_of(frames_.findings(), begins)) {
      return go_to_frame(frame);
    }
  }
}

void Inspection::select_target(std::uint32_t target) {
  if (target != target_) stand_in_.reset();
  target_ = target;
  if (viewport_ >= 0 && edited_.viewports[viewport_].target != target) viewport_ = -1;
}

void Inspection::select_viewport(int viewport) {
  viewport_ = viewport;
  if (viewport >= 0) select_target(edited_.viewports[viewport].target);
}

void Inspection::select_call(std::optional<std::uint64_t> call) {
  if (call) go_to_frame(frames_.frame_of(*call));
  is_playing_ = false;
  call_ = call;
  const analysis::Step* step = call && recorded_ ? recorded_->step_at(*call) : nullptr;
  if (step == nullptr) return;
  select_target(step->target);
  const std::uint32_t indices = recorded_->indices_used(*step);
  const bool uses_selected =
      viewport_ >= 0 &&
      recorded_->viewport_of(*step, recorded_->viewports[viewport_].index) == viewport_;
  if (!uses_selected) viewport_ = recorded_->viewport_of(*step, std::countr_zero(indices));
}

void Inspection::select_step(int direction) {
  if (!recorded_) return;
  std::optional<std::uint64_t> found;
  for (const analysis::Step& step : recorded_->steps) {
    if (step.action == analysis::Action::kRead) continue;
    if (direction < 0 && (!call_ || step.last_call < *call_)) found = step.last_call;
    if (direction > 0 && !found && (!call_ || step.last_call > *call_)) found = step.last_call;
  }
  if (found) select_call(found);
}

void Inspection::toggle_playing() {
  is_playing_ = !is_playing_;
  call_.reset();
  if (is_playing_ && frame_number_ + 1 >= frame_count()) go_to_frame(0);
}

// No frame is skipped: playing slows down to the pace of the replay.
void Inspection::play_on() {
  const auto now = std::chrono::steady_clock::now();
  if (!recorded_ || lacks_pictures() || now < next_frame_due_) return;
  next_frame_due_ = now + kFrameTime;
  is_playing_ = frame_number_ + 1 < frame_count() && pictures_.status(view_.source).failure.empty();
  if (is_playing_) go_to_frame(frame_number_ + 1);
}

void Inspection::set_view(const View& view) {
  view_ = view;
  may_change_source_ = false;
}

std::vector<Source> Inspection::sources() const {
  if (view_.minus) return {view_.source, *view_.minus};
  return {view_.source};
}

std::optional<PictureKey> Inspection::key_of(std::uint32_t target, Source source) const {
  const std::optional<report::Shot> shot = report::plan_shot(*recorded_, target, call_);
  if (!shot) return std::nullopt;
  if (source != Source::kReference) {
    return PictureKey{source, frame_number_, target, shot->after_call,
                      substitutions_.empty() ? 0 : edits_number_};
  }
  if (!recorded_->has_reference || shot->after_call != report::Shot::kAtFrameEnd)
    return std::nullopt;
  return PictureKey{source, frame_number_, target, shot->after_call};
}

bool Inspection::lacks_pictures() const {
  return std::ranges::any_of(sources(), [&](Source source) {
    return pictures_.status(source).failure.empty() &&
           !missing_pictures(*recorded_, source, true).keys.empty();
  });
}

// A frame that is not the one shown is taken whole and unedited.
PictureOrder Inspection::missing_pictures(const analysis::Frame& frame, Source source,
                                          bool is_shown) const {
  PictureOrder order{{frame.number}, frame.end_call};
  for (std::uint32_t target = 0; target < frame.targets.size(); ++target) {
    if (target >= kMaxThumbnails && target != (is_shown ? target_ : frame.window)) continue;
    const auto shot = report::plan_shot(frame, target, is_shown ? call_ : std::nullopt);
    if (!shot) continue;
    const auto key = is_shown ? key_of(target, source)
                              : PictureKey{source, frame.number, target, shot->after_call};
    if (!key || pictures_.has(*key)) continue;
    order.keys.push_back(*key);
    order.shots.push_back(*shot);
  }
  return order;
}

void Inspection::request_pictures(Source source) {
  PictureRequest request{missing_pictures(*recorded_, source, true), {}, !is_playing_};
  if (pictures_.has_requested(request.wanted.keys)) return;
  request.wanted.substitutions = substitutions_;
  if (!is_playing_ && source != Source::kReference) {
    for (auto frame = frame_number_ - std::min(frame_number_, kFramesTakenOnTheWay);
         frame < frame_number_; ++frame) {
      PictureOrder order = missing_pictures(frames_.load(frame), source, false);
      if (!order.keys.empty()) request.on_the_way.push_back(std::move(order));
    }
  }
  pictures_.request(source, request);
}

void Inspection::edit_viewport(const analysis::Rect& rect) {
  const analysis::Viewport& viewport = recorded_->viewports[viewport_];
  const analysis::Target& target = recorded_->targets[viewport.target];
  if (rect == edited_.viewports[viewport_].rect()) return;
  std::erase_if(edits_, [&](const auto& each) {
    return each.applies_to(target, viewport.index, viewport.rect());
  });
  if (rect != viewport.rect()) edits_.push_back({target, viewport.index, viewport.rect(), rect});
  ++edits_number_;
  apply_edits();
}

void Inspection::undo_edits() {
  edits_.clear();
  if (recorded_) apply_edits();
}

void Inspection::apply_edits() {
  substitutions_ = report::plan_substitutions(*recorded_, edits_);
  edited_ = report::with_edits(*recorded_, edits_);
}

}  // namespace glreel::ui
