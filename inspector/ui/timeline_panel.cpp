#include <fmt/core.h>

#include "inspector/ui/workspace.h"
#include "replayer/analysis/wording.h"

namespace glreel::ui {
namespace {

constexpr ImU32 kLayoutColor = IM_COL32(0, 178, 130, 255);
constexpr ImU32 kResizeColor = IM_COL32(204, 121, 167, 255);

// Places frames along the track.
struct Track {
  ImVec2 corner;
  ImVec2 size;
  std::uint64_t frames = 1;

  float x_of(double frame) const { return corner.x + static_cast<float>(frame / frames * size.x); }
  std::uint64_t frame_at(float x) const {
    return static_cast<std::uint64_t>(
        std::clamp<double>((x - corner.x) / size.x * frames, 0, frames - 1));
  }
};

void draw_layout_mark(ImVec2 at) {
  ImGui::GetWindowDrawList()->AddRectFilled(at - ImVec2(px(1), px(4)), at + ImVec2(px(1), px(4)),
                                            kLayoutColor);
}

void draw_resize_mark(ImVec2 at) {
  const float reach = px(5);
  ImGui::GetWindowDrawList()->AddQuadFilled(at - ImVec2(0, reach), at + ImVec2(reach, 0),
                                            at + ImVec2(0, reach), at - ImVec2(reach, 0),
                                            kResizeColor);
}

// Frames that share a column of pixels are drawn as one.
void draw_frames(const Track& track, const std::vector<FrameMarks>& marks) {
  if (marks.empty()) return;
  const double most = std::max<double>(std::ranges::max(marks, {}, &FrameMarks::draws).draws, 1);
  const auto step = static_cast<std::size_t>(std::ceil(2 * track.frames / track.size.x));
  const float bottom = track.corner.y + track.size.y - px(7);
  for (std::size_t first = 0; first < marks.size(); first += step) {
    FrameMarks all;
    const std::size_t end = std::min(first + step, marks.size());
    for (std::size_t i = first; i < end; ++i) {
      all = {0, std::max(all.draws, marks[i].draws), all.is_resized || marks[i].is_resized,
             all.has_new_layout || marks[i].has_new_layout};
    }
    const float left = std::round(track.x_of(first));
    const float right = std::round(track.x_of(end));
    const float height = 1 + std::round(all.draws / most * (track.size.y - px(22)));
    ImGui::GetWindowDrawList()->AddRectFilled(
        {left, bottom - height}, {right - (right - left > 4 ? 1 : 0), bottom}, kHoverColor);
    const ImVec2 mark(std::round((left + right) / 2), track.corner.y + px(7));
    if (all.has_new_layout) draw_layout_mark(mark);
    if (all.is_resized) draw_resize_mark(mark);
  }
}

// The gravest come first in the list, and are drawn last.
void draw_finding_spans(const Track& track, const std::vector<analysis::Finding>& findings) {
  const float bottom = track.corner.y + track.size.y - px(1);
  for (auto finding = findings.rbegin(); finding != findings.rend(); ++finding) {
    float drawn_to = 0;
    for (const analysis::FrameRange& range : finding->frames) {
      const float left = track.x_of(range.first);
      const float right = std::max(track.x_of(range.last + 1), left + px(2));
      if (right < drawn_to + 1) continue;
      drawn_to = right;
      ImGui::GetWindowDrawList()->AddRectFilled({left, bottom - px(4)}, {right, bottom},
                                                level_color(finding->info().level));
    }
  }
}

std::string frame_summary(const FrameStore& frames, std::uint64_t frame) {
  std::string summary = fmt::format("Frame {}", frame);
  if (frame >= frames.marks().size()) return summary + ": not analysed yet";
  const FrameMarks& marks = frames.marks()[frame];
  summary += ": " + analysis::plural(marks.draws, "draw");
  if (marks.is_resized) summary += "\nThe window was resized";
  if (marks.has_new_layout) summary += "\nThe viewports changed";
  if (marks.has_reference) summary += "\nHas a reference image";
  int listed = 0;
  for (const analysis::Finding& finding : frames.findings()) {
    if (finding.affects(frame) && ++listed <= 8)
      summary += fmt::format("\n{}", finding.info().name);
  }
  return summary;
}

void draw_track(Inspection& inspection) {
  const Track track{ImGui::GetCursorScreenPos(), ImGui::GetContentRegionAvail(),
                    std::max<std::uint64_t>(inspection.frame_count(), 1)};
  if (track.size.x < 1 || track.size.y < 1) return;
  ImGui::InvisibleButton("track", track.size);
  const std::uint64_t pointed = track.frame_at(ImGui::GetMousePos().x);
  if (ImGui::IsItemActive()) inspection.go_to_frame(pointed);
  if (ImGui::IsItemHovered() && !ImGui::IsItemActive())
    tooltip(frame_summary(inspection.frames(), pointed));

  ImDrawList& list = *ImGui::GetWindowDrawList();
  list.AddRectFilled(track.corner, track.corner + track.size, kCanvasColor, px(3));
  draw_frames(track, inspection.frames().marks());
  draw_finding_spans(track, inspection.frames().findings());
  const float x = std::round(track.x_of(inspection.frame_number() + 0.5));
  const float top = track.corner.y - px(3);
  list.AddRectFilled({x - px(1), top}, {x + px(1), track.corner.y + track.size.y + px(2)},
                     kAccentColor);
  list.AddTriangleFilled({x - px(6), top}, {x + px(6), top}, {x, top + px(7)}, kAccentColor);
}

void draw_transport(Inspection& inspection) {
  const auto frame = static_cast<std::int64_t>(inspection.frame_number());
  const auto button = [](Icon icon, const char* help) {
    const bool is_clicked = icon_button(icon, help);
    ImGui::SameLine(0, px(2));
    return is_clicked;
  };
  if (button(Icon::kPreviousChange, "Previous change ( [ )")) inspection.go_to_change(-1);
  if (button(Icon::kBack, "Previous frame (Left)")) inspection.go_to_frame(frame - 1);
  if (button(inspection.is_playing() ? Icon::kPause : Icon::kPlay, "Play or pause (Space)"))
    inspection.toggle_playing();
  if (button(Icon::kForward, "Next frame (Right)")) inspection.go_to_frame(frame + 1);
  if (button(Icon::kNextChange, "Next change ( ] )")) inspection.go_to_change(1);
  ImGui::SameLine(0, px(16));
  ImGui::AlignTextToFramePadding();
  text("Frame", kTextColor, theme().bold);
  ImGui::SameLine();
  ImGui::SetNextItemWidth(px(72));
  std::int64_t typed = frame;
  if (ImGui::InputScalar("##frame", ImGuiDataType_S64, &typed, nullptr, nullptr, nullptr,
                         ImGuiInputTextFlags_EnterReturnsTrue)) {
    inspection.go_to_frame(typed);
  }
  ImGui::SameLine();
  const FrameStore& frames = inspection.frames();
  std::string note =
      inspection.frame_count() > 0 ? fmt::format("last is {}", inspection.frame_count() - 1) : "";
  if (frames.is_running() && inspection.frame_count() > 0) {
    note +=
        fmt::format("  ·  analysing, {}%", 100 * frames.marks().size() / inspection.frame_count());
  }
  text(note, kDimColor);
}

void draw_legend() {
  const char* const names[] = {"draws", "layout change", "resize", "finding"};
  float x = ImGui::GetWindowPos().x + ImGui::GetContentRegionMax().x;
  for (const char* name : names) x -= text_width(name) + px(32);
  const float y = ImGui::GetItemRectMin().y;
  for (int i = 0; i < 4; ++i) {
    const ImVec2 mark(x + px(20), y + std::round(ImGui::GetFontSize() / 2));
    const ImVec2 reach(px(5), i == 0 ? px(5) : px(2));
    if (i == 1) draw_layout_mark(mark);
    if (i == 2) draw_resize_mark(mark);
    if (i == 0 || i == 3)
      ImGui::GetWindowDrawList()->AddRectFilled(mark - reach, mark + reach,
                                                i == 0 ? kHoverColor : kWarningColor);
    x = draw_text({x + px(32), y}, FLT_MAX, names[i], kDimColor);
  }
}

}  // namespace

void draw_timeline_panel(Inspection& inspection) {
  draw_transport(inspection);
  draw_legend();
  ImGui::SetCursorPosY(ImGui::GetCursorPosY() + px(3));
  draw_track(inspection);
}

}  // namespace glreel::ui
