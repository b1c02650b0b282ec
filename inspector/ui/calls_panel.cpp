#include "inspector/ui/calls_panel.h"

#include <fmt/core.h>

#include <bit>
#include <utility>

#include "replayer/analysis/wording.h"

namespace glreel::ui {
namespace {

constexpr float kCallRowHeight = 22;

// "glClear(mask = 1)" without the parameters' names, which take the room of their values.
std::string values_only(const std::string& call) {
  std::string shorter;
  std::size_t word = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < call.size(); ++i) {
    if (!is_quoted && call.compare(i, 3, " = ") == 0 && call[i - 1] != ')') {
      shorter.resize(word);
      i += 2;
      continue;
    }
    is_quoted = is_quoted || call[i] == '"';
    shorter += call[i];
    if (call[i] == '(' || call[i] == ' ') word = shorter.size();
  }
  return shorter;
}

}  // namespace

void CallsPanel::regroup(const analysis::Frame& frame) {
  std::map<std::array<double, 5>, int> viewports;
  const auto key_of = [](std::uint32_t target, const analysis::Rect& rect) {
    return std::array{1.0 * target, rect.x, rect.y, rect.width, rect.height};
  };
  for (int i = 0; i < std::ssize(frame.viewports); ++i) {
    viewports.try_emplace(key_of(frame.viewports[i].target, frame.viewports[i].rect()), i);
  }
  groups_.clear();
  std::array<double, 5> last_key{};
  std::uint64_t next_call = frame.first_call;
  int passes = 0;
  for (const analysis::Step& step : frame.steps) {
    if (step.action == analysis::Action::kRead || step.last_call < next_call) continue;
    const auto key =
        key_of(step.target, frame.state(step, std::countr_zero(frame.indices_used(step))).viewport);
    if (groups_.empty() || key != last_key) {
      const bool begins_pass = groups_.empty() || key[0] != last_key[0];
      groups_.push_back({.first_call = next_call,
                         .target = static_cast<int>(step.target),
                         .pass = begins_pass ? ++passes : 0});
    }
    last_key = key;
    Group& group = groups_.back();
    group.end_call = next_call = step.last_call + 1;
    if (!step.is_draw()) continue;
    group.draws += step.calls;
    if (const auto found = viewports.find(key); found != viewports.end())
      group.viewport = found->second;
  }
  if (!groups_.empty()) groups_.back().is_open = true;
  if (next_call < frame.end_call)
    groups_.push_back(
        {.first_call = next_call, .end_call = frame.end_call, .is_open = groups_.empty()});
  number_rows();
}

void CallsPanel::number_rows() {
  rows_ = 0;
  for (Group& group : groups_) {
    group.first_row = rows_;
    rows_ += group.headings() + (group.is_open ? group.end_call - group.first_call : 0);
  }
}

// Opens the group of a call or a viewport that was selected elsewhere, and scrolls to it.
void CallsPanel::follow_selection(const Inspection& inspection) {
  const bool is_new_call =
      std::exchange(followed_call_, inspection.call()) != inspection.call() && inspection.call();
  const bool is_new_viewport =
      std::exchange(followed_viewport_, inspection.viewport()) != inspection.viewport();
  if (!is_new_call && !(is_new_viewport && inspection.viewport() >= 0)) return;
  const auto group = std::ranges::find_if(groups_, [&](const Group& each) {
    return is_new_call ? *inspection.call() < each.end_call
                       : each.viewport == inspection.viewport();
  });
  if (group == groups_.end()) return;
  if (!group->is_open) {
    for (Group& each : groups_) each.is_open = &each == &*group;
    number_rows();
  }
  const std::uint64_t call = std::max(inspection.call().value_or(0), group->first_call);
  list_.reveal(group->first_row + (is_new_call ? group->headings() + call - group->first_call : 0));
}

void CallsPanel::draw_filter(const Inspection& inspection) {
  ImGui::SetNextItemWidth(-text_width("Draws only") - px(26));
  if (std::exchange(focuses_search_, false)) ImGui::SetKeyboardFocusHere();
  ImGui::InputTextWithHint("##search", "Search this frame", query_, sizeof query_);
  ImGui::SameLine();
  if (toggle_button("Draws only", draws_only_, "Only draws, clears and blits"))
    draws_only_ = !draws_only_;
  const analysis::Frame& frame = *inspection.frame();
  const CallFilter filter{frame.first_call, frame.end_call, query_, draws_only_};
  if (filter.text.empty() && !draws_only_) {
    search_.reset();
  } else if (!search_ || search_->filter() != filter) {
    search_ = std::make_unique<CallSearch>(inspection.path(), filter, inspection.wake());
  }
}

void CallsPanel::draw(Inspection& inspection) {
  const analysis::Frame& frame = inspection.recorded_frame();
  if (std::exchange(frame_, frame.number) != frame.number) {
    regroup(frame);
    followed_call_.reset();
    followed_viewport_ = -1;
  }
  follow_selection(inspection);
  draw_filter(inspection);
  if (!search_) {
    list_.draw("calls", rows_, px(kCallRowHeight),
               [&](std::uint64_t row) { draw_row(inspection, row); });
    return number_rows();
  }
  search_->update();
  const bool is_running = search_->is_running();
  const std::uint64_t matches = search_->count();
  text(analysis::plural(matches, "call") + (is_running ? " so far" : ""), kDimColor);
  match_list_.draw("matches", matches, px(kCallRowHeight),
                   [&](std::uint64_t row) { draw_call(inspection, (*search_)[row]); });
}

void CallsPanel::draw_row(Inspection& inspection, std::uint64_t row) {
  const analysis::Frame& frame = inspection.recorded_frame();
  Group& group = *(std::ranges::upper_bound(groups_, row, {}, &Group::first_row) - 1);
  const std::uint64_t offset = row - group.first_row;
  if (offset >= group.headings())
    return draw_call(inspection, group.first_call + offset - group.headings());
  if (offset + 1 == group.headings()) return draw_group_heading(frame, group, row);
  const analysis::Target& target = frame.targets[group.target];
  const ImVec2 at = ImGui::GetCursorScreenPos() + ImVec2(0, px(2));
  const float right = at.x + ImGui::GetContentRegionAvail().x;
  const float end =
      draw_text(at, right, fmt::format("Pass {}", group.pass), kTextColor, theme().bold);
  draw_text({end + px(8), at.y}, right,
            analysis::target_name(target) + ", " + dimensions_text(target.bounds()), kDimColor);
}

void CallsPanel::draw_group_heading(const analysis::Frame& frame, Group& group,
                                    std::uint64_t row_number) {
  const Row row = list_row(~row_number, px(kCallRowHeight), false);
  if (row.is_clicked) group.is_open = !group.is_open;
  const ImVec2 centre = row.corner + ImVec2(px(9), px(kCallRowHeight / 2));
  const auto corner = [&](float along, float across) {
    return centre +
           (group.is_open ? ImVec2(-px(across), px(along)) : ImVec2(px(along), px(across)));
  };
  ImGui::GetWindowDrawList()->AddTriangleFilled(corner(-3, -4), corner(4, 0), corner(-3, 4),
                                                kDimColor);

  const float y = row.corner.y + px(2);
  std::string counts = analysis::plural(group.end_call - group.first_call, "call");
  if (group.draws > 0) counts = analysis::plural(group.draws, "draw") + ", " + counts;
  const float counts_at = row.right - text_width(counts);
  draw_text({counts_at, y}, FLT_MAX, counts, kDimColor);
  float x = row.corner.x + px(20);
  std::string name = group.target >= 0     ? "Clear or copy"
                     : frame.steps.empty() ? "No drawing"
                                           : "After the drawing";
  if (group.viewport >= 0) {
    x = draw_badge({x, y}, group.viewport) + px(7);
    name = compact_text(frame.viewports[group.viewport].rect());
  }
  draw_text({x, y}, counts_at - px(6), name, kTextColor);
}

void CallsPanel::draw_call(Inspection& inspection, std::uint64_t call) {
  const Row row = list_row(call, px(kCallRowHeight), inspection.call() == call);
  if (row.is_clicked)
    inspection.select_call(inspection.call() == call ? std::nullopt : std::optional(call));
  ImFont* font = theme().monospace;
  const float y = row.corner.y + px(2);
  const float column =
      row.corner.x + px(8) + text_width(std::to_string(inspection.frame()->end_call), font);
  const std::string number = std::to_string(call);
  draw_text({column - text_width(number, font), y}, FLT_MAX, number, kDimColor, font);
  const std::optional<CallLine> line = inspection.calls().find(call);
  if (!line) return;
  const ImU32 color = line->renders ? kTextColor : line->sets_viewport ? kWarningColor : kDimColor;
  draw_text({column + px(10), y}, row.right, values_only(line->text), color, font);
  tooltip(line->text);
}

}  // namespace glreel::ui
