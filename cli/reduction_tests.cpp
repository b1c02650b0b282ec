#include "cli/reduction_tests.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "format/base/error.h"
#include "format/open/any_trace.h"
#include "replayer/analysis/analyzer.h"
#include "replayer/analysis/lint/lint.h"
#include "replayer/check/image_difference.h"
#include "replayer/player/replay.h"
#include "replayer/process/crash_report.h"

namespace glreel::cli {

ReductionTest command_test(std::vector<std::string> command) {
  const auto has_mark = [](const std::string& word) { return word.find("{}") != word.npos; };
  if (std::ranges::none_of(command, has_mark)) command.emplace_back("{}");
  return [command](const std::string& path) -> int {
    std::vector<std::string> words = command;
    std::vector<char*> arguments;
    for (std::string& word : words) {
      for (std::size_t at = 0; (at = word.find("{}", at)) != word.npos; at += path.size()) {
        word.replace(at, 2, path);
      }
      arguments.push_back(word.data());
    }
    arguments.push_back(nullptr);
    execvp(arguments[0], arguments.data());
    throw Error(fmt::format("cannot run {}: {}", words[0], std::strerror(errno)));
  };
}

ReductionTest crash_test(const BackendChoice& choice) {
  return [choice](const std::string& path) -> int {
    process::report_crashes(STDERR_FILENO, "", EXIT_SUCCESS);
    format::TraceReader reader = format::open_any_trace(format::File::open(path)).reader();
    const auto backend = choice.open();
    player::Player player(*backend);
    player::replay(reader, player);
    throw Error(fmt::format("the {} back end does not crash", backend->name()));
  };
}

ReductionTest lint_test(const std::string& name) {
  const analysis::Rule rule = analysis::rule_named(name);
  return [rule, name](const std::string& path) {
    format::TraceReader reader = format::open_any_trace(format::File::open(path)).reader();
    analysis::Lint lint;
    analysis::analyze(reader, [&](const analysis::Frame& frame) {
      lint.judge(frame);
      return true;
    });
    if (std::ranges::count(lint.findings(), rule, &analysis::Finding::rule) > 0)
      return EXIT_SUCCESS;
    throw Error("the lint finds no " + name);
  };
}

ReductionTest backends_differ_test(const BackendChoice& choice, const player::Target& target,
                                   const image::Tolerance& tolerance) {
  return [=](const std::string& path) {
    format::TraceReader native_reader = format::open_any_trace(format::File::open(path)).reader();
    format::TraceReader software_reader = format::open_any_trace(format::File::open(path)).reader();
    const auto driver = BackendChoice{"native", 0, choice.gpu}.open();
    const auto rasterizer = BackendChoice{"software"}.open();
    check::ReplaySide native{native_reader, *driver, target};
    check::ReplaySide software{software_reader, *rasterizer, target};
    if (check::first_differing_frame(native, software, tolerance, [](std::uint64_t) {})) {
      return EXIT_SUCCESS;
    }
    throw Error("the back ends agree");
  };
}

}  // namespace glreel::cli
