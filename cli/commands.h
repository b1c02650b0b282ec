#pragma once

#include "cli/command.h"

namespace glreel::cli {

std::unique_ptr<Command> record_command();
std::unique_ptr<Command> info_command();
std::unique_ptr<Command> dump_command();
std::unique_ptr<Command> state_command();
std::unique_ptr<Command> extract_command();
std::unique_ptr<Command> replay_command();
std::unique_ptr<Command> check_command();
std::unique_ptr<Command> merge_command();
std::unique_ptr<Command> diff_command();
std::unique_ptr<Command> trim_command();
std::unique_ptr<Command> reduce_command();
std::unique_ptr<Command> import_command();
std::unique_ptr<Command> viewports_command();
std::unique_ptr<Command> lint_command();
std::unique_ptr<Command> inspect_command();
std::unique_ptr<Command> repack_command();
std::unique_ptr<Command> describe_command();
std::unique_ptr<Command> collect_command();

// In the order of the help.
Commands all_commands();

}  // namespace glreel::cli
