// The manual page and the shell completions, from what the commands declare.

#include <fmt/format.h>

#include <sstream>

#include "cli/commands.h"
#include "cli/console.h"

namespace glreel::cli {
namespace {

struct Described {
  std::vector<std::string> names;
  std::string value;  // Empty for a flag.
  std::string help;
  std::vector<std::string> choices;

  bool is_positional() const { return !names[0].starts_with('-'); }
};

class OptionList final : public Options {
 public:
  explicit OptionList(Command& command) {
    command.declare(*this);
    add(kLimitOption);
    add(kNoSandboxOption);
  }

  void flag(const char* names, const char* help, bool& /*value*/) override {
    add({names, "", help});
  }
  void text(const Option& option, std::string& /*value*/) override { add(option); }
  void texts(const Option& option, std::vector<std::string>& /*values*/) override { add(option); }
  void choice(const Option& option, std::string& /*value*/,
              const std::vector<std::string>& choices) override {
    add(option).choices = choices;
  }
  void integer(const Option& option, std::int64_t& /*value*/, std::int64_t /*min*/,
               std::int64_t /*max*/) override {
    add(option);
  }
  void real(const Option& option, double& /*value*/, double /*min*/, double /*max*/) override {
    add(option);
  }
  void set(const Option& option, std::optional<format::NumberSet>& /*value*/) override {
    add(option);
  }

  std::vector<Described> all;

 private:
  Described& add(const Option& option) {
    Described& added = all.emplace_back(Described{{}, option.value, option.help});
    std::istringstream names(option.names);
    for (std::string name; std::getline(names, name, ',');) added.names.push_back(name);
    return added;
  }
};

std::string escaping(std::string_view text, std::string_view special) {
  std::string result;
  for (const char c : text) {
    if (special.find(c) != special.npos) result += '\\';
    result += c;
  }
  return result;
}

std::string roff(std::string_view text) { return "\\&" + escaping(text, "\\-"); }

void print_manual(const Commands& commands) {
  print_line(
      ".TH GLREEL 1\n.SH NAME\nglreel \\- record, replay and inspect OpenGL calls\n"
      ".SH SYNOPSIS\n.B glreel\n.I COMMAND\n.RI [ OPTION ...]\n.SH DESCRIPTION");
  print_line(roff(kAboutSets) + "\n.SH COMMANDS");
  for (const auto& command : commands) {
    const Command::Help help = command->help();
    print_line(fmt::format(".SS {}\n{}.", help.name, roff(help.summary)));
    for (const Described& option : OptionList(*command).all) {
      print_line(fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}",
                             roff(fmt::to_string(fmt::join(option.names, ", "))),
                             roff(option.value), roff(option.help)));
    }
    print_line(fmt::format(".PP\n.nf\n{}\n.fi", roff(help.examples)));
  }
  print_line(
      ".SH EXIT STATUS\n0 is success, and 1 means that the job could not be done.\n"
      "2 is a mismatch, a difference or a lint finding.\n"
      "3 means that the back end skipped something that it does not support.\n"
      ".B record\npasses on the program's status, and gives 125 if it recorded nothing or lost "
      "data.\n"
      ".SH SEE ALSO\nThe full manual is in \\fIshare/doc/glreel/docs\\fR under the install "
      "prefix.");
}

void print_bash_completion(const Commands& commands) {
  print_line("_glreel() {\n  local words=\n  case ${COMP_WORDS[1]}:$3:$2 in");
  std::string names;
  std::string cases;
  for (const auto& command : commands) {
    const char* name = command->help().name;
    names += fmt::format("{} ", name);
    std::string flags;
    for (const Described& option : OptionList(*command).all) {
      if (!option.is_positional()) flags += option.names.back() + " ";
      if (option.choices.empty() || option.is_positional()) continue;
      cases += fmt::format("    {}:{}:*) words='{}' ;;\n", name, option.names.back(),
                           fmt::join(option.choices, " "));
    }
    cases += fmt::format("    {}:*:-*) words='{}--help' ;;\n", name, flags);
  }
  print_line(fmt::format("{}  esac\n  [[ $COMP_CWORD != 1 ]] || words='{}--help --version'", cases,
                         names));
  print_line("  COMPREPLY=($(compgen -W \"$words\" -- \"$2\"))\n}");
  print_line("complete -o default -F _glreel glreel");
}

class DescribeCommand final : public Command {
 public:
  Help help() const override {
    return {"describe", "Print the manual page, or completion for bash",
            "  glreel describe man | man -l -\n"
            "  source <(glreel describe bash)"};
  }

  void declare(Options& options) override {
    options.choice({"KIND", "", "man or bash", true}, kind_, {"man", "bash"});
  }

  int run() override {
    kind_ == "man" ? print_manual(all_commands()) : print_bash_completion(all_commands());
    return kSuccess;
  }

 private:
  std::string kind_;
};

}  // namespace

std::unique_ptr<Command> describe_command() { return std::make_unique<DescribeCommand>(); }

}  // namespace glreel::cli
