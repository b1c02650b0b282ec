#pragma once

#include <map>
#include <optional>

#include "replayer/analysis/lint/verdicts.h"

namespace glreel::analysis {

// The rules that compare a draw's viewport with its target: empty-viewport, inherited-viewport,
// leaked-from-framebuffer, not-set-for-framebuffer, wrong-mip-size, clamped and aspect-mismatch.
class DrawRules {
 public:
  explicit DrawRules(Verdicts& verdicts) : verdicts_(verdicts) {}
  void judge(const Frame& frame);

 private:
  // What one glViewport call has been used for. Its value outlives the pass that it was set for.
  struct Usage {
    SetBy set_by;
    Rect rect;
    std::optional<Target> fitted;   // The last target that it was the whole of.
    std::optional<Rect> meant_for;  // The bounds of a framebuffer that it was set for on purpose.
  };
  struct ContextPast {
    Target target;  // Of the last command.
    SetBy last_call;
    Target previous_target;  // The one before that, and its last command.
    SetBy previous_last_call;
    std::vector<Usage> usages;  // The newest few: glPopAttrib brings old values back.

    Usage& usage_of(const IndexState& state);
  };

  // Each returns whether it found a mistake.
  bool judge_empty(const Frame& frame, const Step& draw);
  bool judge_window_size(const Frame& frame, const Step& draw, const Usage& usage);
  bool judge_mip_size(const Frame& frame, const Step& draw);
  bool judge_framebuffer_size(const Frame& frame, const Step& draw, ContextPast& past);

  void judge_draw(const Frame& frame, const Step& draw, ContextPast& past);
  void judge_surfaceless(const Frame& frame, const Step& step);
  void judge_clamping(const Frame& frame, const Step& draw);
  void judge_aspect(const Frame& frame, const Step& draw);

  Verdicts& verdicts_;
  std::map<format::ContextId, ContextPast> contexts_;
};

}  // namespace glreel::analysis
