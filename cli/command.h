#pragma once

// How a subcommand declares its arguments. CLI11 stays behind this, in one file, because its header
// takes longer to compile than all the subcommands together.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "format/base/number_set.h"

namespace glreel::cli {

// Scripts rely on these numbers.
enum ExitCode : int {
  kSuccess = 0,
  kFailure = 1,
  kMismatch = 2,
  kUnsupported = 3,
  kNothingRecorded = 125,
};

struct Option {
  const char* names;  // "-o,--output"; a name with no dash is a positional argument.
  const char* value;  // What the help calls its value: "FILE".
  const char* help;
  bool required = false;
};

// Every command has these.
inline constexpr Option kLimitOption{"--limit", "NAME=VALUE",
                                     "Change a limit on what a trace may ask for"};
inline constexpr Option kNoSandboxOption{"--no-sandbox", "",
                                         "Read the trace with no sandbox, as a debugger needs"};

// A value keeps what it holds unless its option is given.
class Options {
 public:
  virtual void flag(const char* names, const char* help, bool& value) = 0;
  virtual void text(const Option& option, std::string& value) = 0;
  // An option that may be repeated, or a positional one that takes all that is left.
  virtual void texts(const Option& option, std::vector<std::string>& values) = 0;
  virtual void choice(const Option& option, std::string& value,
                      const std::vector<std::string>& choices) = 0;
  virtual void integer(const Option& option, std::int64_t& value, std::int64_t min,
                       std::int64_t max) = 0;
  virtual void real(const Option& option, double& value, double min, double max) = 0;
  virtual void set(const Option& option, std::optional<format::NumberSet>& value) = 0;

  void trace(std::string& path) { text({"FILE", "", "The trace", true}, path); }
  void json(bool& value) { flag("--json", "Print JSON", value); }

 protected:
  ~Options() = default;
};

class Command {
 public:
  struct Help {
    const char* name;
    const char* summary;
    const char* examples;  // Lines of the help's last section.
  };

  virtual ~Command() = default;
  virtual Help help() const = 0;
  virtual void declare(Options& options) = 0;
  // Returns the exit code. An Error is printed as one line, and gives kFailure.
  virtual int run() = 0;
};

using Commands = std::vector<std::unique_ptr<Command>>;

inline constexpr char kAboutSets[] =
    "Frames and calls count from 0. A SET is a comma list of 7, 10-20, 10-, last and all;\n"
    "a range may have a step (all/30).";

// Parses the arguments and runs the command that they name.
int run_command_line(int argc, char** argv, const Commands& commands);

}  // namespace glreel::cli
