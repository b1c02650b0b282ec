#include "replayer/check/report.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "format/base/file.h"
#include "format/call_text.h"

namespace glreel::check {
namespace {

using format::markup_text;

constexpr const char* kPageStart = R"(<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>glreel check</title>
<style>
:root { color-scheme: light dark; --good: #0a7d55; --bad: #c8451b; --line: #8884; }
body { font: 15px/1.5 system-ui, sans-serif; max-width: 1500px; margin: 2em auto; padding: 0 1em; }
h1 { font-size: 1.5em; }
details { border: 1px solid var(--line); border-radius: 6px; margin: .5em 0; padding: .5em 1em; }
summary { cursor: pointer; overflow-wrap: anywhere; }
summary small { float: right; opacity: .7; }
.status { display: inline-block; min-width: 6.5em; margin-right: .5em; border-radius: 4px;
          text-align: center; color: white; background: var(--bad); }
.passed, .updated { background: var(--good); }
.skipped { background: #777; }
li { overflow-wrap: anywhere; }
.frame { display: grid; grid-template-columns: repeat(auto-fill, minmax(270px, 1fr)); gap: 1em; }
figure { margin: 0 0 1em; }
figcaption { opacity: .7; font-size: .9em; }
img, svg { display: block; width: 100%; image-rendering: pixelated; outline: 1px solid var(--line); }
svg { overflow: hidden; }
rect { fill: none; stroke: #56b4e9; stroke-width: 3; vector-effect: non-scaling-stroke; }
rect.was { stroke: #e69f00; stroke-dasharray: 6 5; }
</style>
)";

// A results file may be a stranger's, so a picture's name is checked before it becomes a path.
bool is_picture_name(const std::string& name) {
  const auto is_allowed = [](char c) {
    return std::isalnum(c & 0x7f) != 0 || c == '-' || c == '.';
  };
  return name.ends_with(".png") && std::ranges::all_of(name, is_allowed);
}

std::string picture_html(const std::string& name, const char* caption, std::uint64_t frame) {
  if (name.empty()) return "";
  return fmt::format(R"(<figure><a href="{0}"><img src="{0}" alt="{1}" loading="lazy"></a>)"
                     "<figcaption>{1}, frame {2}</figcaption></figure>\n",
                     markup_text(name), caption, frame);
}

std::string overlay_html(const ShownFrame& frame) {
  std::string rectangles;
  const auto draw = [&](const std::vector<UsedViewport>& viewports, const char* style) {
    for (const UsedViewport& each : viewports) {
      if (!each.is_on_window) continue;
      rectangles +=
          fmt::format(R"(<rect class="{}" x="{}" y="{}" width="{}" height="{}"/>)", style, each.x,
                      frame.height - each.y - each.height, each.width, each.height);
    }
  };
  draw(frame.viewports, "now");
  draw(frame.expected_viewports, "was");
  if (rectangles.empty() || frame.actual.empty()) return "";
  return fmt::format(
      R"(<figure><svg viewBox="0 0 {0} {1}"><image href="{2}" width="{0}" height="{1}"/>)"
      "{3}</svg><figcaption>Viewports{4}</figcaption></figure>\n",
      frame.width, frame.height, markup_text(frame.actual), rectangles,
      frame.expected_viewports.empty() ? "" : " (dashed: expected)");
}

std::string result_html(const Result& result) {
  std::string html = fmt::format(
      R"(<details{0}><summary><span class="status {1}">{1}</span>{2}<small>{3}, {4:.2f} s</small>)"
      "</summary>\n<ul>",
      result.is_good() ? "" : " open", status_name(result.status), markup_text(result.name),
      markup_text(result.device), result.seconds);
  for (const std::string& message : result.messages)
    html += "<li>" + markup_text(message) + "</li>\n";
  if (result.is_good() && !result.checksum.empty())
    html += "<li>checksum " + markup_text(result.checksum) + "</li>";
  html += "</ul>\n";
  for (const ShownFrame& frame : result.frames) {
    html += "<div class=\"frame\">" + picture_html(frame.expected, "Expected", frame.frame) +
            picture_html(frame.actual, "Actual", frame.frame) +
            picture_html(frame.difference, "Difference", frame.frame) + overlay_html(frame) +
            "</div>\n";
  }
  return html + "</details>\n";
}

}  // namespace

void write_report(const std::string& folder, const std::vector<Result>& results) {
  std::string html = kPageStart + fmt::format("<h1>glreel check: {}</h1>\n", totals_text(results));
  for (const bool good : {false, true}) {
    for (const Result& result : results) {
      if (result.is_good() == good) html += result_html(result);
    }
  }
  format::write_file(folder + "/index.html", html + "</html>\n");
  format::write_file(folder + "/results.json", results_json(results) + "\n");
}

std::vector<Result> read_report(const std::string& path, const std::string& picture_folder) {
  const std::filesystem::path file =
      std::filesystem::is_directory(path) ? path + "/results.json" : path;
  std::vector<Result> results = parse_results(format::read_file(file), file);
  const auto copy = [&](std::string& name) {
    const std::filesystem::path source = file.parent_path() / name;
    if (picture_folder.empty() || !is_picture_name(name) || !std::filesystem::exists(source)) {
      return name.clear();
    }
    format::write_file(picture_folder + "/" + name, format::read_file(source));
  };
  for (Result& result : results) {
    for (ShownFrame& frame : result.frames) {
      for (std::string* name : {&frame.actual, &frame.expected, &frame.difference}) copy(*name);
    }
  }
  return results;
}

}  // namespace glreel::check
