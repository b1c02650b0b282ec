#include "cli/reduction_tests.h"

#include <fmt/core.h>
#include <unistd.h>
#include <algorithm>
#include "replayer/check/image_difference.h"

namespace glreel::cli {
namespace {

session::Session open_quietly(const std::string& path, const BackendChoice& choice,
                              const process::Patience& patience) {
  session::SessionOptions options = choice.options();
  options.is_quiet = true;
  options.patience = patience;
  return session::Session(path, options);
}

std::string last_line_of(const format::File& file) {
  constexpr std::uint64_t kTail = 4096;
  std::string said(std::min(file.size(), kTail), '\0');
  file.read_at(file.size() - said.size(), said);
  said.erase(said.find_last_not_of('\n') + 1);
  return said.substr(said.rfind('\n') + 1, 300);
}

}  // namespace

reduce::Test command_test(std::vector<std::string> command) {
  const auto has_mark = [](const std::string& word) { return word.find("{}") != word.npos; };
  if (std::ranges::none_of(command, has_mark)) command.emplace_back("{}");
  return [command](const std::string& path, const process::Patience& patience) {
    std::vector<std::string> words = command;
    for (std::string& word : words) {
      for (std::size_t at = 0; (at = word.find("{}", at)) != word.npos; at += path.size()) {
        word.replace(at, 2, path);
      }
    }
    const format::File output = format::File::temporary();
    const process::Ending ending = process::Child(words, {{STDIN_FILENO, -1},
                                                          {STDOUT_FILENO, output.descriptor()},
                                                          {STDERR_FILENO, output.descriptor()}})
                                       .wait(patience);
    if (ending.signal == 0 && ending.exit_code == 0) return;
    const std::string said = last_line_of(output);
    throw Error(fmt::format("{} {}{}{}", ending.signal != 0 ? "signal" : "exit code",
                            ending.signal != 0 ? ending.signal : ending.exit_code,
                            said.empty() ? "" : ": ", said));
  };
}

reduce::Test crash_test(const BackendChoice& choice) {
  return [choice](const std::string& path, const process::Patience& patience) {
    session::Session session = open_quietly(path, choice, patience);
    try {
      session.play({}).next();
    } catch (const session::WorkerLost& error) {
      if (error.has_crashed) return;
      throw;
    }
    throw Error(fmt::format("the {} back end does not crash", session.backend_name()));
  };
}

reduce::Test lint_test(const std::string& name) {
  const analysis::Rule rule = analysis::rule_named(name);
  return [rule, name](const std::string& path, const process::Patience& patience) {
    const session::Analysis result =
        open_quietly(path, {"software"}, patience).analyse({.lints = true});
    if (std::ranges::count(result.findings, rule, &analysis::Finding::rule) == 0)
      throw Error("the lint finds no " + name);
  };
}

reduce::Test backends_differ_test(const BackendChoice& choice, const player::Target& target,
                                  const image::Tolerance& tolerance) {
  return [=](const std::string& path, const process::Patience& patience) {
    check::ReplaySide native{open_quietly(path, {"native", 0, choice.gpu}, patience), target};
    check::ReplaySide software{open_quietly(path, {"software"}, patience), target};
    if (!check::first_differing_frame(native, software, tolerance))
      throw Error("the back ends agree");
  };
}

}  // namespace glreel::cli
