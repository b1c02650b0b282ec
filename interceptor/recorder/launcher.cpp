#include "interceptor/recorder/launcher.h"

#include <fmt/core.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstring>
#include <fstream>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <utility>

#include "format/base/error.h"
#include "interceptor/recorder/output_file.h"
#include "interceptor/recorder/program_environment.h"
#include "interceptor/recorder/spool_file.h"
#include "interceptor/recorder/wine.h"

namespace glreel::recorder {
namespace {

using std::chrono::steady_clock;

constexpr char kShell[] = "/bin/sh";
// How long a launcher script's leftover processes get to start using GL.
constexpr std::chrono::seconds kHandOffPatience{10};
// How long what is left after the frame limit gets to end, before SIGTERM and again before SIGKILL.
constexpr std::chrono::seconds kEndingPatience{2};

std::vector<char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (const std::string& text : texts) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

// Receives signals in the main loop. What it starts gets the mask that this process began with.
class Signals {
 public:
  Signals() {
    sigemptyset(&handled_);
    for (const int number : {SIGCHLD, SIGINT, SIGQUIT, SIGTERM, SIGHUP})
      sigaddset(&handled_, number);
    std::signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &handled_, &original_);
  }

  // Nothing after a few milliseconds.
  std::optional<siginfo_t> wait() const {
    constexpr timespec kTick{0, 5'000'000};
    siginfo_t info{};
    return sigtimedwait(&handled_, &info, &kTick) > 0 ? std::optional(info) : std::nullopt;
  }

  pid_t spawn(const std::vector<std::string>& command, char* const* environment,
              short flags) const {
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &original_);
    posix_spawnattr_setflags(&attributes, static_cast<short>(flags | POSIX_SPAWN_SETSIGMASK));
    pid_t child = 0;
    const std::vector<char*> args = pointers_to(command);
    const int error = posix_spawnp(&child, args[0], nullptr, &attributes, args.data(), environment);
    posix_spawnattr_destroy(&attributes);
    // As shells do with a script that has no "#!" line.
    if (error == ENOEXEC && command[0] != kShell) {
      std::vector<std::string> through_shell{kShell, "-c", R"(exec "$0" "$@")"};
      through_shell.insert(through_shell.end(), command.begin(), command.end());
      return spawn(through_shell, environment, flags);
    }
    if (error != 0) throw Error(fmt::format("cannot run {}: {}", command[0], std::strerror(error)));
    return child;
  }

 private:
  sigset_t handled_{};
  sigset_t original_{};
};

class Launcher {
 public:
  explicit Launcher(const LaunchOptions& options) : options_(options), folder_(options.notify) {}

  Launched run() {
    // Processes that a script leaves behind become this one's children, so it can wait for them.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    if (const auto program = windows_program_in(options_.command)) dll_.emplace(*program);
    const std::vector<std::string> environment =
        program_environment(options_, folder_, dll_.has_value());
    program_ = signals_.spawn(options_.command, pointers_to(environment).data(), 0);
    do {
      if (const auto signal = signals_.wait()) pass_on(*signal);
      adopt_new_spools();
      reap_children();
      if (result_.reached_frame_limit && collectors_.empty()) end_what_is_left();
    } while (!is_done());
    result_.left_processes_running = has_children_;
    count_logs();
    return result_;
  }

 private:
  // A shim that can reach neither this run's folder nor a glreel, as in a container, writes a log.
  void count_logs() {
    for (const LogState& log : logs_of_run(options_.output, folder_.created_ns())) {
      ++result_.traces;
      result_.lost_data |= log.has_stopped_early;
      result_.reached_frame_limit |= log.reached_frame_limit;
    }
  }

  void adopt_new_spools() {
    for (const std::string& path : folder_.spools()) {
      if (!spools_seen_.insert(path).second) continue;
      result_.made_context = true;
      try {
        adopt(path);
      } catch (const Error& error) {
        options_.notify(error.what());
        result_.lost_data = true;
      }
    }
  }

  void adopt(const std::string& path) {
    auto spool = std::make_unique<SpoolFile>(path, SpoolFile::Access::kShared);
    spool::Header& header = spool->header();
    spool::Owner owner = spool::Owner::kNobody;
    if (!header.owner.compare_exchange_strong(owner, spool::Owner::kLauncher)) return;
    if (dll_) {
      // The DLL knows neither Unix paths nor Unix process ids.
      const std::string output = std::filesystem::absolute(options_.output);
      output.copy(header.output, sizeof header.output - 1);
      header.run_started_ns = folder_.created_ns();
    }
    header.launcher_reports_ending = is_spool_of(header, program_) ? 1 : 0;
    // In a session of its own, it outlives Ctrl-C and the killing of this process group.
    const pid_t collector =
        signals_.spawn({own_program(), "collect", path}, environ, POSIX_SPAWN_SETSID);
    collectors_[collector] = std::move(spool);
  }

  bool is_spool_of(const spool::Header& header, pid_t process) const {
    return dll_ ? process == program_ : header.process == static_cast<spool::Word>(process);
  }

  void reap_children() {
    int status = 0;
    pid_t child = 0;
    while ((child = waitpid(-1, &status, WNOHANG)) > 0) {
      if (const auto collector = collectors_.extract(child)) {
        on_collector_ended(*collector.mapped(), status);
      } else {
        on_process_ended(child, status);
      }
    }
    has_children_ = child == 0;
  }

  void on_process_ended(pid_t process, int status) {
    const bool signalled = WIFSIGNALED(status);
    const int number = signalled ? WTERMSIG(status) : WEXITSTATUS(status);
    for (const auto& collector : collectors_) {
      spool::Header& header = collector.second->header();
      if (!is_spool_of(header, process)) continue;
      if (header.ending != spool::Ending::kUnknown) continue;
      header.status = number;
      header.ending = signalled ? spool::Ending::kSignalled : spool::Ending::kExited;
    }
    if (process != program_) return;
    result_.status = signalled ? 128 + number : number;
    program_ended_ = steady_clock::now();
  }

  void on_collector_ended(const SpoolFile& spool, int status) {
    const spool::Header& header = spool.header();
    const int code = WIFEXITED(status) ? WEXITSTATUS(status) : kCollectorFailed;
    drew_ |= code == kFramesKept;
    if (code == kFramesKept || code == kOnlyCallsKept) {
      ++result_.traces;
    } else if (code != kNothingKept) {
      result_.lost_data = true;
    }
    if (header.ending == spool::Ending::kFrameLimit) result_.reached_frame_limit = true;
    if (!WIFSIGNALED(status)) return;
    options_.notify(fmt::format(
        "the collector died ({}), so recording has stopped. {} is readable up to that point; to "
        "add what was not yet written, run: glreel repack {} -o FILE",
        strsignal(WTERMSIG(status)), field_text(header.trace), spool.path()));
  }

  // A signal from the terminal has reached the whole process group already.
  void pass_on(const siginfo_t& signal) {
    if (signal.si_signo == SIGCHLD) return;
    interrupted_ = true;
    if (signal.si_code != SI_KERNEL) signal_processes(signal.si_signo);
  }

  // The program or, once that has ended, the processes that it left.
  void signal_processes(int number) const {
    if (!program_ended_) {
      kill(program_, number);
      return;
    }
    std::ifstream children(fmt::format("/proc/self/task/{}/children", getpid()));
    for (pid_t child = 0; children >> child;) {
      if (!collectors_.contains(child)) kill(child, number);
    }
  }

  // The process that drew has ended itself, but a script around it may go on.
  void end_what_is_left() {
    if (program_ended_) return;
    if (!next_signal_due_) next_signal_due_ = steady_clock::now() + kEndingPatience;
    if (steady_clock::now() < *next_signal_due_) return;
    signal_processes(std::exchange(next_signal_, SIGKILL));
    next_signal_due_.reset();
  }

  bool is_done() {
    if (!program_ended_ || !collectors_.empty()) return false;
    if (!has_children_ || drew_ || result_.lost_data || interrupted_) return true;
    // The game may be among the processes that are left, and still starting.
    return steady_clock::now() > *program_ended_ + kHandOffPatience;
  }

  const LaunchOptions& options_;
  Signals signals_;
  SpoolFolder folder_;
  std::optional<PlacedDll> dll_;
  Launched result_;
  pid_t program_ = 0;
  std::optional<steady_clock::time_point> program_ended_;
  std::map<pid_t, std::unique_ptr<SpoolFile>> collectors_;
  std::set<std::string> spools_seen_;
  bool has_children_ = true;
  bool drew_ = false;
  bool interrupted_ = false;
  std::optional<steady_clock::time_point> next_signal_due_;
  int next_signal_ = SIGTERM;
};

}  // namespace

Launched launch(const LaunchOptions& options) {
  OutputFile(options.output).create();
  return Launcher(options).run();
}

}  // namespace glreel::recorder
