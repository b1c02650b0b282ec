#include <fmt/core.h>

#include "cli/backend_choice.h"
#include "cli/commands.h"
#include "cli/remarks.h"
#include "cli/target_choice.h"
#include "cli/tolerance_choice.h"
#include "cli/trace_input.h"
#include "format/call_text.h"
#include "replayer/check/image_difference.h"
#include "replayer/check/trace_analysis.h"
#include "replayer/compare/call_difference.h"

namespace glreel::cli {
namespace {

struct Differences {
  compare::CallDifferences calls;
  std::vector<std::string> viewports;
  std::optional<check::ImageDifference> image;
  std::uint64_t frames_a = 0;
  std::uint64_t frames_b = 0;
  std::vector<player::Unsupported> unsupported;

  bool any() const {
    return !calls.listed.empty() || !viewports.empty() || image || frames_a != frames_b;
  }
};

Json call_difference_json(const compare::CallDifference& difference) {
  constexpr const char* kKinds[] = {"changed", "only_in_a", "only_in_b"};
  const auto side = [](const compare::CallDifference::Side& each) {
    return Json{{"call", each.call}, {"frame", each.frame}, {"text", each.text}};
  };
  Json data = Json::array();
  for (const auto& [argument, offset, size, a, b] : difference.data) {
    data.push_back(
        {{"argument", argument}, {"offset", offset}, {"size", size}, {"a", a}, {"b", b}});
  }
  return {{"a", side(difference.a)},
          {"b", side(difference.b)},
          {"kind", kKinds[static_cast<int>(difference.kind)]},
          {"data", data},
          {"count", difference.count}};
}

Json differences_json(const Differences& found) {
  Json calls = Json::array();
  for (const compare::CallDifference& each : found.calls.listed)
    calls.push_back(call_difference_json(each));
  return {
      {"same", !found.any()},
      {"frames", {found.frames_a, found.frames_b}},
      {"first_call", calls.empty() ? Json() : calls[0]},
      {"calls", calls},
      {"unlisted_calls", found.calls.unlisted},
      {"unsupported", features_json(found.unsupported)},
      {"viewport_changes", found.viewports},
      {"first_image",
       found.image ? Json{{"frame", found.image->frame}, {"message", found.image->text}} : Json()}};
}

constexpr std::size_t kMaxLines = 20;

void print_call_difference(const compare::CallDifference& difference, bool is_first) {
  using Kind = compare::CallDifference::Kind;
  const auto print_side = [](char mark, const compare::CallDifference::Side& side) {
    print_line(fmt::format("  {} call {}, frame {}: {}", mark, side.call, side.frame, side.text));
  };
  if (is_first || difference.kind != Kind::kOnlyInB) print_side('<', difference.a);
  if (is_first || difference.kind != Kind::kOnlyInA) print_side('>', difference.b);
  for (const auto& [argument, offset, size, a, b] : difference.data) {
    print_line(format::printable(fmt::format("    {} at offset {} ({}): {} -> {}", argument, offset,
                                             counted(size, "byte"), a, b)));
  }
  if (difference.kind != Kind::kChanged) {
    print_line(fmt::format("    only the {} trace has call {}",
                           difference.kind == Kind::kOnlyInA ? "first" : "second",
                           (difference.kind == Kind::kOnlyInA ? difference.a : difference.b).call));
  }
  if (difference.count > 1)
    print_line(fmt::format("    and {} like it", counted(difference.count - 1, "later call")));
}

void print_call_differences(const compare::CallDifferences& calls) {
  if (calls.listed.empty()) return print_line("The calls are the same.");
  std::uint64_t unshown = calls.unlisted;
  for (std::size_t i = 0; i < calls.listed.size(); ++i) {
    if (i < 2) print_line(i == 0 ? "First differing call" : "Later differences");
    if (i < kMaxLines) print_call_difference(calls.listed[i], i == 0);
    if (i >= kMaxLines) unshown += calls.listed[i].count;
  }
  if (unshown > 0)
    print_line(fmt::format("  and {}; --json lists more", counted(unshown, "other call")));
}

void print_differences(const Differences& found) {
  if (!found.any()) {
    return print_line(
        found.unsupported.empty()
            ? "The traces make the same calls and draw the same images."
            : "The traces make the same calls. Not all that they draw could be compared.");
  }
  print_call_differences(found.calls);
  print_line(found.viewports.empty() ? "The viewports are the same." : "Viewport changes");
  for (std::size_t i = 0; i < std::min(found.viewports.size(), kMaxLines); ++i)
    print_line("  " + found.viewports[i]);
  if (found.viewports.size() > kMaxLines) {
    print_line(
        fmt::format("  and {} more, which --json lists", found.viewports.size() - kMaxLines));
  }
  print_line(found.image ? "First differing image" : "The images are the same.");
  if (found.image) print_line(fmt::format("  frame {}: {}", found.image->frame, found.image->text));
  if (found.frames_a != found.frames_b) {
    print_line(
        fmt::format("The first has {} and the second {}; only those that both have are compared.",
                    counted(found.frames_a, "frame"), found.frames_b));
  }
}

class DiffCommand final : public Command {
 public:
  Help help() const override {
    return {"diff", "Find the calls, viewports and first image in which two traces differ",
            "  glreel diff good.reel bad.reel\n"
            "  glreel diff good.reel bad.reel --backend native --json"};
  }

  void declare(Options& options) override {
    options.text({"A", "", "The first trace", true}, path_a_);
    options.text({"B", "", "The second trace", true}, path_b_);
    backend_.declare(options);
    target_.declare(options);
    tolerance_.declare(options);
    options.json(json_);
  }

  int run() override {
    const session::SessionOptions software{.threads = static_cast<int>(backend_.threads)};
    session::Session a = open_trace(path_a_, software);
    session::Session b = open_trace(path_b_, software);
    const format::NumberSet all("all");
    const player::Target target = target_.value();
    const check::Analysis analysis_a = check::analyse_trace(a, all);
    const check::Analysis analysis_b = check::analyse_trace(b, all);
    Differences found{
        .calls = a.compare_calls(path_b_),
        .viewports = check::describe_changes(analysis_a.viewports, analysis_b.viewports),
        .frames_a = a.summary().frames(),
        .frames_b = b.summary().frames()};
    check::ReplaySide side_a{backend_.reopen(std::move(a)), target};
    backend_.announce(side_a.session);
    backend_.name = side_a.session.backend_name();
    check::ReplaySide side_b{backend_.reopen(std::move(b)), target};
    Progress progress("Comparing images", std::min(found.frames_a, found.frames_b));
    found.image = check::first_differing_frame(side_a, side_b, tolerance_.value(),
                                               [&](std::uint64_t done) { progress.update(done); });
    for (const auto* each : std::initializer_list<const std::vector<player::Unsupported>*>{
             &analysis_a.unsupported, &analysis_b.unsupported, &side_a.unsupported,
             &side_b.unsupported}) {
      found.unsupported.insert(found.unsupported.end(), each->begin(), each->end());
    }
    if (json_) {
      print_json(differences_json(found));
    } else {
      print_differences(found);
    }
    for (const check::Analysis* each : {&analysis_a, &analysis_b})
      report_unsupported(kAnalysis, each->unsupported);
    for (const check::ReplaySide* each : {&side_a, &side_b})
      report_unsupported(backend_.name, each->unsupported);
    if (!found.unsupported.empty()) return kUnsupported;
    return found.any() ? kMismatch : kSuccess;
  }

 private:
  std::string path_a_;
  std::string path_b_;
  BackendChoice backend_{"software"};
  TargetChoice target_;
  ToleranceChoice tolerance_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> diff_command() { return std::make_unique<DiffCommand>(); }

}  // namespace glreel::cli
