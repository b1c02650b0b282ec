#pragma once

#include <set>
#include <string>
#include <vector>

#include "cli/backend_choice.h"

namespace glreel::cli {

struct PictureOutputs {
  std::string image_folder;  // Each is empty if it is not wanted.
  std::string html_path;
  BackendChoice backend;
  bool frames_were_chosen = false;
};

// The pictures of `viewports`. Frames are gathered during the analysis and replayed after it.
class ViewportPictures {
 public:
  // Throws Error at once for an output that cannot be used.
  ViewportPictures(const std::string& trace_path, PictureOutputs outputs);

  // The page's findings are about the whole trace.
  bool needs_findings() const { return !outputs_.html_path.empty(); }
  void add(const session::AnalysedFrame& chosen);
  // False if the back end skipped something, which has then been reported.
  bool write(session::Session software, const std::vector<analysis::Finding>& findings) const;

 private:
  struct Kept {
    analysis::Frame frame;
    bool is_image = false;
    bool is_on_page = false;
  };

  bool deserves_place_on_page(const session::AnalysedFrame& analysed);

  PictureOutputs outputs_;
  std::vector<Kept> kept_;
  std::set<std::uint64_t> layouts_;
  std::size_t findings_ = 0;
  std::size_t frames_on_page_ = 0;
};

}  // namespace glreel::cli
