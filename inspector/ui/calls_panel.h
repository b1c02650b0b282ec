#pragma once

#include <memory>

#include "inspector/ui/caches/inspection.h"
#include "inspector/ui/widgets.h"

namespace glreel::ui {

// The frame's calls, under a heading for each pass and, within it, for each viewport.
class CallsPanel {
 public:
  void draw(Inspection& inspection);
  void focus_search() { focuses_search_ = true; }
  bool is_searching() const { return search_ && search_->is_running(); }

 private:
  // The calls that prepare and make a run of steps with one target and viewport.
  struct Group {
    std::uint64_t first_call = 0;
    std::uint64_t end_call = 0;
    int target = -1;  // -1 for the calls after the last step.
    int viewport = -1;
    int pass = 0;  // Its number, if it begins one.
    std::uint64_t draws = 0;
    bool is_open = false;
    std::uint64_t first_row = 0;  // Of its headings.

    std::uint64_t headings() const { return pass != 0 ? 2 : 1; }
  };

  void regroup(const analysis::Frame& frame);
  void number_rows();
  void follow_selection(const Inspection& inspection);
  void draw_filter(const Inspection& inspection);
  void draw_row(Inspection& inspection, std::uint64_t row);
  void draw_group_heading(const analysis::Frame& frame, Group& group, std::uint64_t row);
  void draw_call(Inspection& inspection, std::uint64_t call);

  std::optional<std::uint64_t> frame_;
  std::vector<Group> groups_;
  std::uint64_t rows_ = 0;
  LongList list_;
  LongList match_list_;
  std::optional<std::uint64_t> followed_call_;
  int followed_viewport_ = -1;

  char query_[128] = {};
  bool draws_only_ = false;
  bool focuses_search_ = false;
  std::unique_ptr<CallSearch> search_;
};

}  // namespace glreel::ui
