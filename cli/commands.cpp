#include "cli/commands.h"

namespace glreel::cli {

Commands all_commands() {
  Commands commands;
  for (const auto make :
       {record_command, info_command, dump_command, state_command, extract_command, replay_command,
        viewports_command, lint_command, inspect_command, check_command, merge_command,
        diff_command, trim_command, reduce_command, import_command, repack_command,
        describe_command, collect_command}) {
    commands.push_back(make());
  }
  return commands;
}

}  // namespace glreel::cli
