#pragma once

#include <memory>
#include <vector>

#include "replayer/analysis/frame.h"
#include "replayer/analysis/lint/finding.h"

namespace glreel::analysis {

// Finds viewport and scissor mistakes. docs/lint.md gives the rules.
class Lint {
 public:
  Lint();
  ~Lint();

  // Takes every frame of a trace, in order.
  void judge(const Frame& frame);
  // So far: the gravest first, and then in order of appearance.
  std::vector<Finding> findings() const;
  std::size_t finding_count() const;

 private:
  struct Rules;
  std::unique_ptr<Rules> rules_;
};

}  // namespace glreel::analysis
