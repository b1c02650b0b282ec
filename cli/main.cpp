#include <unistd.h>

#include <new>

#include "cli/commands.h"
#include "cli/console.h"
#include "replayer/player/crash_report.h"

int main(int argc, char** argv) {
  using namespace glreel::cli;
  glreel::player::report_crashes(STDERR_FILENO, "glreel: ", kFailure);
  try {
    std::vector<std::unique_ptr<Command>> commands;
    commands.push_back(record_command());
    commands.push_back(info_command());
    commands.push_back(dump_command());
    commands.push_back(replay_command());
    commands.push_back(viewports_command());
    commands.push_back(lint_command());
    commands.push_back(inspect_command());
    commands.push_back(check_command());
    commands.push_back(merge_command());
    commands.push_back(diff_command());
    commands.push_back(trim_command());
    commands.push_back(reduce_command());
    commands.push_back(import_command());
    commands.push_back(repack_command());
    commands.push_back(collect_command());
    const int status = run_command_line(argc, argv, commands);
    flush_results();
    return status;
  } catch (const std::bad_alloc&) {
    message("out of memory");
  } catch (const std::exception& error) {
    message(error.what());
  }
  return kFailure;
}
