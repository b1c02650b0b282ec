#pragma once

#include <map>
#include <optional>

#include "replayer/analysis/lint/verdicts.h"

namespace glreel::analysis {

// stale-scissor and scissor-misses-viewport.
class ScissorRules {
 public:
  explicit ScissorRules(Verdicts& verdicts) : verdicts_(verdicts) {}
  void judge(const Frame& frame);

 private:
  // The last draw or clear under a scissor box that has been neither set nor enabled since.
  struct BoxUser {
    std::uint64_t frame = 0;
    std::uint64_t call = 0;
    bool is_draw = false;
    Target target;
    IndexState state;
  };

  void judge_stale(const Frame& frame, const Step& step);
  void judge_pass(const Frame& frame, const Step& first, std::uint64_t draws);

  Verdicts& verdicts_;
  std::map<format::ContextId, std::optional<BoxUser>> users_;
};

}  // namespace glreel::analysis
