#include <fmt/core.h>

#include <set>
#include <sstream>

#include "cli/analysis_json.h"
#include "cli/commands.h"
#include "cli/remarks.h"
#include "cli/trace_input.h"
#include "format/base/error.h"
#include "format/call_text.h"

namespace glreel::cli {
namespace {

using analysis::Finding;
using analysis::Level;

// Each list is of names with commas between them.
std::set<analysis::Rule> rules_named(const std::vector<std::string>& lists) {
  std::set<analysis::Rule> rules;
  for (const std::string& list : lists) {
    std::istringstream stream(list);
    for (std::string name; std::getline(stream, name, ',');)
      rules.insert(analysis::rule_named(name));
  }
  return rules;
}

void print_wrapped(const std::string& text) {
  constexpr std::size_t kColumns = 100;
  std::istringstream words(format::printable(text));
  std::string line = " ";
  for (std::string word; words >> word; line += " " + word) {
    if (line.size() + 1 + word.size() <= kColumns) continue;
    print_line(line);
    line = " ";
  }
  print_line(line);
}

void print_findings(const std::vector<Finding>& findings, std::uint64_t frames, bool is_complete) {
  for (const Finding& each : findings) {
    print_line(fmt::format("{}: {} at call {}, {}", level_name(each.info().level), each.info().name,
                           each.call(), each.frames_text()));
    print_wrapped(each.problem);
    print_wrapped("Fix: " + each.fix);
    print_line("");
  }
  const auto count = [&](Level level) {
    return std::ranges::count(findings, level,
                              [](const Finding& each) { return each.info().level; });
  };
  const std::string tally =
      fmt::format("{}, {} and {}", counted(count(Level::kError), "error"),
                  counted(count(Level::kWarning), "warning"), counted(count(Level::kInfo), "note"));
  if (!is_complete) return print_line("The analysis is incomplete. It found " + tally + ".");
  print_line(
      fmt::format("{} in {}", findings.empty() ? "No findings" : tally, counted(frames, "frame")));
}

class LintCommand final : public Command {
 public:
  Help help() const override {
    return {"lint", "Find viewport and scissor mistakes",
            "  glreel lint game.reel\n"
            "  glreel lint game.reel --disable unwritten-border,aspect-mismatch --json"};
  }

  void declare(Options& options) override {
    options.trace(path_);
    options.texts({"--disable", "RULE,...", "Switch these rules off"}, disabled_);
    options.json(json_);
  }

  int run() override {
    const std::set<analysis::Rule> disabled = rules_named(disabled_);
    session::Session session = open_trace(path_);
    session::Analysis result = analyse(session);
    std::vector<Finding>& findings = result.findings;
    std::erase_if(findings, [&](const Finding& each) { return disabled.contains(each.rule); });
    if (json_) {
      Json list = Json::array();
      for (const Finding& each : findings) list.push_back(describe(each));
      Json report{{"findings", list}};
      if (!result.unsupported.empty()) report["unsupported"] = features_json(result.unsupported);
      print_json(report);
    } else {
      print_findings(findings, session.summary().frames(), result.unsupported.empty());
    }
    report_unsupported(kAnalysis, result.unsupported);
    if (!result.unsupported.empty()) return kUnsupported;
    const auto fails = [](const Finding& each) { return each.info().level != Level::kInfo; };
    return std::ranges::any_of(findings, fails) ? kMismatch : kSuccess;
  }

 private:
  static session::Analysis analyse(session::Session& session) {
    Progress progress("Analysing", session.summary().frames());
    return session.analyse({.lints = true},
                           [&](const session::Analysis& batch) { progress.update(batch.done); });
  }

  std::string path_;
  std::vector<std::string> disabled_;
  bool json_ = false;
};

}  // namespace

std::unique_ptr<Command> lint_command() { return std::make_unique<LintCommand>(); }

}  // namespace glreel::cli
