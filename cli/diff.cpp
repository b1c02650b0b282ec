#include <fmt/core.h>

#include "cli/backend_choice.h"
#include "cli/commands.h"
#include "cli/json.h"
#include "cli/tolerance_choice.h"
#include "cli/trace_analysis.h"
#include "cli/trace_input.h"
#include "replayer/check/call_difference.h"

namespace glreel::cli {
namespace {

struct Differences {
  std::optional<check::CallDifference> call;
  std::vector<std::string> viewports;
  std::optional<check::ImageDifference> image;
  std::uint64_t frames_a = 0;
  std::uint64_t frames_b = 0;

  bool any() const { return call || !viewports.empty() || image || frames_a != frames_b; }
};

Json differences_json(const Differences& found) {
  const auto side = [](const check::CallDifference::Side& each) {
    return Json{{"call", each.call}, {"frame", each.frame}, {"text", each.text}};
  };
  return {
      {"same", !found.any()},
      {"frames", {found.frames_a, found.frames_b}},
      {"first_call",
       found.call ? Json{{"a", side(found.call->a)}, {"b", side(found.call->b)}} : Json()},
      {"viewport_changes", found.viewports},
      {"first_image",
       found.image ? Json{{"frame", found.image->frame}, {"message", found.image->text}} : Json()}};
}

void print_differences(const Differences& found) {
  constexpr std::size_t kMaxLines = 20;
  if (!found.any()) return print_line("The traces make the same calls and draw the same images.");
  print_line(found.call ? "First differing call" : "The calls are the same.");
  if (found.call) {
    for (const check::CallDifference::Side* side : {&found.call->a, &found.call->b}) {
      print_line(fmt::format("  {} call {}, frame {}: {}", side == &found.call->a ? '<' : '>',
                             side->call, side->frame, side->text));
    }
  }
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
    return {"diff", "Find the first call, viewport and image in which two traces differ",
            "  glreel diff good.reel bad.reel\n"
            "  glreel diff good.reel bad.reel --backend native --json"};
  }

  void declare(Options& options) override {
    options.text({"A", "", "The first trace", true}, path_a_);
    options.text({"B", "", "The second trace", true}, path_b_);
    backend_.declare(options);
    tolerance_.declare(options);
    options.json(json_);
  }

  int run() override {
    const auto a = open_trace(path_a_);
    const auto b = open_trace(path_b_);
    const format::NumberSet all("all");
    Differences found{.call = check::first_call_difference(*a, *b),
                      .viewports = check::describe_changes(analyse_trace(*a, all).viewports,
                                                           analyse_trace(*b, all).viewports),
                      .frames_a = a->summary().frames(),
                      .frames_b = b->summary().frames()};
    const auto backend_a = backend_.open();
    backend_.name = backend_a->name();
    const auto backend_b = backend_.open();
    check::ReplaySide side_a{*a, *backend_a};
    check::ReplaySide side_b{*b, *backend_b};
    Progress progress("Comparing images", std::min(found.frames_a, found.frames_b));
    found.image = check::first_differing_frame(side_a, side_b, tolerance_.value(),
                                               [&](std::uint64_t done) { progress.update(done); });
    if (json_) {
      print_json(differences_json(found));
    } else {
      print_differences(found);
    }
    report_unsupported(*backend_a, side_a.unsupported);
    report_unsupported(*backend_b, side_b.unsupported);
    if (!side_a.unsupported.empty() || !side_b.unsupported.empty()) return kUnsupported;
    return found.any() ? kMismatch : kSuccess;
  }

 private:
  std::string path_a_;
  std::string path_b_;
  BackendChoice backend_{"software"};
  ToleranceChoice tolerance_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> diff_command() { return std::make_unique<DiffCommand>(); }

}  // namespace glreel::cli
