#include "inspector/report/html_page.h"

#include <fmt/core.h>

#include "format/call_text.h"
#include "inspector/report/overlay.h"
#include "replayer/analysis/wording.h"
#include "replayer/image/png.h"

namespace glreel::report {
namespace {

using format::markup_text;

constexpr const char* kHead = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<style>
body { margin: 0 auto; padding: 24px; max-width: 1000px; background: #16181d; color: #e2e5ea;
       font: 15px/1.5 "Open Sans", system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 24px; margin: 0; }
h2 { font-size: 18px; margin: 32px 0 12px; padding-top: 16px; border-top: 1px solid #343944; }
h3 { font-size: 15px; margin: 20px 0 8px; }
p { margin: 4px 0; }
.dim { color: #9aa3b2; font-weight: normal; }
.finding { margin: 10px 0; padding: 10px 14px; background: #20232b; border-left: 4px solid; }
.error { border-color: #ff7a59; } .warning { border-color: #f0c442; } .info { border-color: #56b4e9; }
svg { display: block; max-width: 100%; height: auto; background: #0e0f13; }
svg text { font: 600 13px "Open Sans", system-ui, sans-serif; }
table { margin-top: 10px; width: 100%; border-collapse: collapse; }
th, td { padding: 4px 12px 4px 0; text-align: left; border-bottom: 1px solid #2a2e38; }
th { color: #9aa3b2; font-weight: normal; }
.name { padding: 0 7px; border-radius: 3px; color: #000; font-weight: 600; }
</style>
)";

constexpr double kPageWidth = 1000;
constexpr double kMaxPictureHeight = 640;
constexpr std::size_t kMaxTableRows = 200;

// RFC 4648, section 4.
std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::string_view group = bytes.substr(at, 3);
    unsigned bits = 0;
    for (std::size_t i = 0; i < group.size(); ++i) {
      bits |= unsigned{static_cast<unsigned char>(group[i])} << (16 - 8 * i);
    }
    for (std::size_t i = 0; i < 4; ++i)
      text += i <= group.size() ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

std::string css_color(Color color) {
  return fmt::format("#{:02x}{:02x}{:02x}", color.red, color.green, color.blue);
}

std::string svg_box(const Box& box, double inset = 0) {
  return fmt::format(R"(x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}")", box.x + inset,
                     box.y + inset, std::max(box.width - 2 * inset, 0.1),
                     std::max(box.height - 2 * inset, 0.1));
}

std::string figure(const analysis::Frame& frame, std::uint32_t target,
                   const image::Image& picture) {
  const analysis::Target& drawn = frame.targets[target];
  if (drawn.bounds().empty()) return "";
  const analysis::Rect extent = extent_of(frame, target);
  // Small targets are enlarged, so that their labels fit.
  const double zoom = std::min({kPageWidth / extent.width, kMaxPictureHeight / extent.height,
                                std::max(1.0, 320 / std::max(extent.width, extent.height))});
  const Placement placement{-extent.x * zoom, (extent.top() - drawn.height) * zoom, zoom,
                            drawn.height};
  const Box whole{0, 0, std::max(extent.width * zoom, 160.0), std::max(extent.height * zoom, 48.0)};
  const auto width_of = [](const std::string& text) { return 7.2 * text.size() + 8; };
  const Overlay overlay = lay_out_overlay(frame, target, placement, {whole, 2, 20, width_of});

  const std::string place = svg_box(placement.box_of(drawn.bounds()));
  std::string svg =
      fmt::format(R"(<svg width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}">)",
                  whole.width, whole.height);
  svg += picture.empty() ? fmt::format(R"(<rect {} fill="#2a2e38"/>)", place)
                         : fmt::format(R"(<image {} href="data:image/png;base64,{}"/>)", place,
                                       base64(image::encode_png(picture)));
  for (const Outline& each : overlay.outlines) {
    const bool is_scissor = each.viewport < 0;
    svg += fmt::format(R"(<rect {} fill="none" stroke="#000" stroke-width="{}"/>)",
                       svg_box(each.box, is_scissor ? 0.5 : 1.5), is_scissor ? 1 : 3);
    svg += fmt::format(R"(<rect {} fill="none" stroke="{}" {}/>)",
                       svg_box(each.box, is_scissor ? 0.5 : 1), css_color(each.color),
                       is_scissor ? R"(stroke-dasharray="6")" : R"(stroke-width="2")");
  }
  for (const Label& label : overlay.labels) {
    svg += fmt::format(
        R"(<rect {} fill="{}"/><text x="{}" y="{}" text-anchor="middle" xml:space="preserve">{}</text>)",
        svg_box(label.box), css_color(label.color), label.box.x + label.box.width / 2,
        label.box.y + 15, markup_text(label.text));
  }
  return svg + "</svg>\n";
}

std::string viewport_table(const analysis::Frame& frame, std::uint32_t target) {
  std::string rows;
  std::size_t count = 0;
  for (std::size_t i = 0; i < frame.viewports.size(); ++i) {
    const analysis::Viewport& each = frame.viewports[i];
    if (each.target != target || ++count > kMaxTableRows) continue;
    const analysis::IndexState& state = each.state;
    rows += fmt::format(
        R"(<tr><td><span class="name" style="background:{}">{}</span><td>{}<td>{}<td>{}<td>{:.4g} to {:.4g}<td>{}<td>{})"
        "\n",
        css_color(viewport_color(i)), viewport_name(i), each.index,
        analysis::rect_text(each.rect()),
        state.scissor_enabled ? analysis::rect_text(state.scissor) : "off", state.depth.near_value,
        state.depth.far_value, each.draws, analysis::set_by_text(state.viewport_set_by));
  }
  if (count == 0) return "<p class=\"dim\">No draws.</p>\n";
  if (count > kMaxTableRows)
    rows += fmt::format("<tr><td colspan=\"7\">and {} more\n", count - kMaxTableRows);
  return "<table><tr><th><th>Index<th>Viewport<th>Scissor<th>Depth range<th>Draws<th>Set by\n" +
         rows + "</table>\n";
}

}  // namespace

HtmlPage::HtmlPage(const session::TraceFacts& trace, const std::vector<analysis::Finding>& findings,
                   const std::string& note)
    : text_(kHead) {
  const format::Summary& summary = trace.summary;
  const std::string driver = summary.drivers.empty() ? "an unknown driver"
                                                     : summary.drivers.back().renderer + ", " +
                                                           summary.drivers.back().version;
  text_ += fmt::format(
      "<title>Viewports of {0}</title></head><body>\n<h1>Viewports of {0}</h1>\n"
      "<p class=\"dim\">{1} and {2}, recorded on {3}.</p>\n"
      "<p class=\"dim\">{4} Coordinates are GL's: (0, 0) is the lower left corner. Dashed boxes "
      "are "
      "scissor boxes.</p>\n<h2>Findings</h2>\n",
      markup_text(trace.program), analysis::plural(summary.frames(), "frame"),
      analysis::plural(summary.calls, "call"), markup_text(driver), markup_text(note));
  if (findings.empty()) text_ += "<p>None.</p>\n";
  for (const analysis::Finding& finding : findings) {
    text_ += fmt::format(
        "<div class=\"finding {0}\"><p><b>{1}</b> <span class=\"dim\">{0}, {2}</span></p>"
        "<p>{3}</p><p class=\"dim\">{4}</p></div>\n",
        level_name(finding.info().level), finding.info().name, finding.frames_text(),
        markup_text(finding.problem), markup_text(finding.fix));
  }
}

void HtmlPage::add(const PicturedFrame& pictured) {
  const analysis::Frame& frame = pictured.frame;
  text_ += fmt::format("<h2>Frame {} <span class=\"dim\">{}</span></h2>\n", frame.number,
                       analysis::plural(frame.draws, "draw"));
  const auto add_target = [&](std::uint32_t place) {
    const analysis::Target& target = frame.targets[place];
    const std::string image = analysis::image_name(target);
    text_ +=
        fmt::format("<h3>{} <span class=\"dim\">{}{}</span></h3>\n", analysis::target_name(target),
                    analysis::size_text(target.bounds()), image.empty() ? "" : ", " + image);
    text_ += figure(frame, place, pictured.pictures[place]) + viewport_table(frame, place);
  };
  add_target(frame.window);
  for (std::uint32_t place = 0; place < frame.targets.size(); ++place) {
    if (place != frame.window) add_target(place);
  }
}

std::string HtmlPage::finish() const { return text_ + "</body></html>\n"; }

}  // namespace glreel::report
