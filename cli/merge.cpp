#include <algorithm>

#include "cli/commands.h"
#include "cli/suite_output.h"
#include "format/base/error.h"
#include "replayer/check/report.h"

namespace glreel::cli {
namespace {

class MergeCommand final : public Command {
 public:
  Help help() const override {
    return {"merge", "Join the results of several runs of check into one report",
            "  glreel merge shard-* --report report --junit results.xml"};
  }

  void declare(Options& options) override {
    options.texts({"RESULTS", "", "Folders from check --report, or files from check --json", true},
                  paths_);
    output_.declare(options);
  }

  int run() override {
    output_.prepare();
    std::vector<check::Result> results;
    for (const std::string& path : paths_) {
      for (check::Result& result : check::read_report(path, output_.report_folder)) {
        results.push_back(std::move(result));
      }
    }
    const auto key = [](const check::Result& each) { return std::tie(each.name, each.device); };
    std::ranges::sort(results, {}, key);
    if (const auto twice = std::ranges::adjacent_find(results, {}, key); twice != results.end()) {
      throw Error(twice->name + " has two results for '" + twice->device +
                  "'. Is one from an earlier run?");
    }
    for (const check::Result& result : results) output_.show(result);
    return output_.finish(results);
  }

 private:
  std::vector<std::string> paths_;
  SuiteOutput output_;
};

}  // namespace

std::unique_ptr<Command> merge_command() { return std::make_unique<MergeCommand>(); }

}  // namespace glreel::cli
