#pragma once

#include <chrono>

#include "inspector/report/shot_plan.h"
#include "inspector/ui/caches/call_lines.h"
#include "inspector/ui/caches/frame_store.h"
#include "inspector/ui/caches/picture_store.h"

namespace glreel::ui {

// What the picture is of: one source, or the difference between two.
struct View {
  Source source = Source::kNative;
  std::optional<Source> minus;

  bool operator==(const View&) const = default;
};

// One open trace, and where the user is in it. The panels show this and change it; it draws
// nothing.
class Inspection {
 public:
  // With no frame it starts at the first that draws. With no source it is native where a driver
  // opens, else software.
  Inspection(const std::string& path, std::optional<std::uint64_t> frame,
             std::optional<Source> source, Wake wake);

  // Takes in the workers' results, plays on, and asks for the pictures that are missing.
  void update();
  // Whether anything that is to be shown is still on its way.
  bool is_busy() const;

  const std::string& path() const { return path_; }
  Wake wake() const { return wake_; }
  const FrameStore& frames() const { return frames_; }
  PictureStore& pictures() { return pictures_; }
  CallLines& calls() { return calls_; }

  // With the edits made. Null until the analysis has come that far.
  const analysis::Frame* frame() const { return recorded_ ? &edited_ : nullptr; }
  const analysis::Frame& recorded_frame() const { return *recorded_; }
  std::uint64_t frame_number() const { return frame_number_; }
  std::uint64_t frame_count() const;
  void go_to_frame(std::int64_t frame);
  // To the next frame in a direction (1 or -1) that has a mark, or begins a finding.
  void go_to_change(int direction);

  std::uint32_t target() const { return target_; }
  void select_target(std::uint32_t target);
  int viewport() const { return viewport_; }  // -1 for none.
  void select_viewport(int viewport);
  // The picture shows the frame up to this call. It may be in any frame.
  std::optional<std::uint64_t> call() const { return call_; }
  void select_call(std::optional<std::uint64_t> call);
  // To the end of the next run of draws, clears or blits in a direction.
  void select_step(int direction);

  bool is_playing() const { return is_playing_; }
  void toggle_playing();
  static constexpr std::chrono::milliseconds kFrameTime{33};

  const View& view() const { return view_; }
  void set_view(const View& view);
  // The picture of a target from a source, as far as the selected call; none if there can be none.
  std::optional<PictureKey> key_of(std::uint32_t target, Source source) const;
  // The newest picture of the selected target, to show while the right one is replayed.
  const std::optional<PictureKey>& stand_in() const { return stand_in_; }

  // Of the selected viewport.
  void edit_viewport(const analysis::Rect& rect);
  bool has_edits() const { return !edits_.empty(); }
  void undo_edits();

 private:
  void load_frame();
  void apply_edits();
  void play_on();
  std::vector<Source> sources() const;
  bool lacks_pictures() const;
  PictureOrder missing_pictures(const analysis::Frame& frame, Source source, bool is_shown) const;
  void request_pictures(Source source);

  std::string path_;
  Wake wake_;
  FrameStore frames_;
  PictureStore pictures_;
  CallLines calls_;

  bool seeks_first_draw_;
  bool may_change_source_;
  std::uint64_t frame_number_;
  std::optional<analysis::Frame> recorded_;
  analysis::Frame edited_;
  std::uint32_t target_ = 0;
  int viewport_ = -1;
  std::optional<std::uint64_t> call_;
  View view_;
  std::optional<PictureKey> stand_in_;
  bool is_playing_ = false;
  std::chrono::steady_clock::time_point next_frame_due_;
  std::vector<report::ViewportEdit> edits_;
  std::vector<report::Substitution> substitutions_;
  std::uint32_t edits_number_ = 0;
};

}  // namespace glreel::ui
