#pragma once

#include <string>
#include <vector>

#include "replayer/analysis/lint/finding.h"
#include "replayer/image/image.h"
#include "replayer/session/answers.h"

namespace glreel::report {

struct PicturedFrame {
  analysis::Frame frame;
  std::vector<image::Image> pictures;  // By target. An empty one is left blank.
};

// One page that needs no other file and runs no script. All text from the trace is escaped.
class HtmlPage {
 public:
  // `note` says which frames follow.
  HtmlPage(const session::TraceFacts& trace, const std::vector<analysis::Finding>& findings,
           const std::string& note);

  void add(const PicturedFrame& pictured);
  std::string finish() const;

 private:
  std::string text_;
};

}  // namespace glreel::report
