#include <fmt/core.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <charconv>

#include "cli/command.h"
#include "format/base/limits.h"
#include "replayer/process/crash_report.h"
#include "replayer/process/sandbox.h"

namespace glreel::cli {
namespace {

class Declarations final : public Options {
 public:
  explicit Declarations(CLI::App& app) : app_(app) {}

  void flag(const char* names, const char* help, bool& value) override {
    app_.add_flag(names, value, help);
  }

  void text(const Option& option, std::string& value) override {
    add(option, [&value](const std::string& given) { value = given; });
  }

  void texts(const Option& option, std::vector<std::string>& values) override {
    const auto keep = [&values](const CLI::results_t& given) {
      values.insert(values.begin(), given.begin(), given.end());
      return true;
    };
    CLI::Option* added = app_.add_option(option.names, keep, option.help);
    added->type_name(option.value)->required(option.required)->take_all();
    // With extra arguments, CLI11 also splits a value that is in square brackets.
    added->allow_extra_args(added->get_positional());
    if (!added->get_positional()) return;
    added->expected(1, CLI::detail::expected_max_vector_size);
    rest_option_ = added;
    rest_ = &values;
  }

  // Gives what follows "--" to the positional list, if there is one, untouched by CLI11. Returns
  // the number of arguments that are left to parse.
  int take_rest(int argc, char** argv) {
    char** const end = argv + argc;
    char** const mark = std::find(argv, end, std::string_view("--"));
    if (rest_ == nullptr || end - mark < 2) return argc;
    rest_->assign(mark + 1, end);
    rest_option_->required(false);
    return static_cast<int>(mark - argv);
  }

  void choice(const Option& option, std::string& value,
              const std::vector<std::string>& choices) override {
    add(option, [&value, choices](const std::string& given) {
      if (std::ranges::find(choices, given) == choices.end()) {
        throw Error(fmt::format("'{}' is not one of {}", given, CLI::detail::join(choices, ", ")));
      }
      value = given;
    });
  }

  void integer(const Option& option, std::int64_t& value, std::int64_t min,
               std::int64_t max) override {
    add_number(option, value, min, max, "a whole number");
  }

  void real(const Option& option, double& value, double min, double max) override {
    add_number(option, value, min, max, "a number");
  }

  void set(const Option& option, std::optional<format::NumberSet>& value) override {
    add(option, [&value](const std::string& given) { value.emplace(given); });
  }

 private:
  void add(const Option& option, const std::function<void(const std::string&)>& take) {
    const std::string_view names = option.names;
    const std::string name(names.substr(names.rfind(',') + 1));
    const auto take_or_explain = [=](const CLI::results_t& given) {
      try {
        take(given.back());
      } catch (const Error& error) {
        throw Error(name + ": " + error.what());
      }
      return true;
    };
    app_.add_option(option.names, take_or_explain, option.help)
        ->type_name(option.value)
        ->required(option.required);
  }

  template <typename Number>
  void add_number(const Option& option, Number& value, Number min, Number max, const char* kind) {
    add(option, [=, &value](const std::string& given) {
      const char* end = given.data() + given.size();
      const auto parsed = std::from_chars(given.data(), end, value);
      if (parsed.ec == std::errc() && parsed.ptr == end && value >= min && value <= max) return;
      const std::string range = max >= INT32_MAX ? fmt::format("of at least {}", min)
                                                 : fmt::format("from {} to {}", min, max);
      throw Error(fmt::format("'{}' is not {} {}", given, kind, range));
    });
  }

  CLI::App& app_;
  CLI::Option* rest_option_ = nullptr;
  std::vector<std::string>* rest_ = nullptr;
};

}  // namespace

int run_command_line(int argc, char** argv, const Commands& commands) {
  CLI::App app("Records a program's OpenGL calls, replays them, and shows its viewports.",
               "glreel");
  app.set_version_flag("--version", "glreel " GLREEL_VERSION);
  app.require_subcommand(0, 1);
  app.get_formatter()->column_width(32);
  std::vector<std::string> limits;
  bool has_no_sandbox = false;
  for (const auto& command : commands) {
    const Command::Help help = command->help();
    CLI::App& subcommand = *app.add_subcommand(help.name, help.summary);
    // Declaring every command's options would take milliseconds.
    if (std::find(argv, argv + argc, std::string_view(help.name)) == argv + argc) continue;
    subcommand.footer(std::string("Examples:\n") + help.examples);
    Declarations declarations(subcommand);
    command->declare(declarations);
    declarations.texts(kLimitOption, limits);
    declarations.flag(kNoSandboxOption.names, kNoSandboxOption.help, has_no_sandbox);
    if (argc > 1 && subcommand.check_name(argv[1])) argc = declarations.take_rest(argc, argv);
  }
  app.footer(kAboutSets + std::string(" 'glreel COMMAND --help' has examples."));
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    const auto chosen = app.get_subcommands();
    throw Error(fmt::format("{}. See 'glreel {}--help'.", error.what(),
                            chosen.empty() ? "" : chosen[0]->get_name() + " "));
  }
  format::inherit_limits();
  for (const std::string& each : limits) format::set_limits(each);
  if (has_no_sandbox) process::switch_sandbox_off();
  process::watch_memory(STDERR_FILENO, "glreel: ", kFailure);
  for (const auto& command : commands) {
    if (app.got_subcommand(command->help().name)) return command->run();
  }
  std::fputs(app.help().c_str(), stderr);
  return kFailure;
}

}  // namespace glreel::cli
