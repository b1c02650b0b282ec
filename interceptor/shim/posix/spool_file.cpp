// Creates the spool, and finds it a collector. If there is none to be had, creates a log.

#include <sched.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

#include "format/spool/environment.h"
#include "format/spool/file_lock.h"
#include "interceptor/shim/log_compressor.h"
#include "interceptor/shim/posix/log_file.h"
#include "interceptor/shim/posix/process.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim::platform {
namespace {

using spool::CollectorState;
using spool::Owner;

constinit char spool_path[4096] = {};
constinit spool::Header* spool_header = nullptr;
constinit bool loss_reported = false;
constinit bool is_log = false;

spool::Header* create_spool_in(const char* folder) {
  if (folder[0] == 0) return nullptr;
  std::snprintf(spool_path, sizeof spool_path, "%s/glreel-%d-%" PRIx64 "%s", folder, getpid(),
                monotonic_ns(), spool::kSpoolSuffix);
  return posix::create_mapped_file(spool_path, spool::kFileBytes, 0600);
}

void describe_process(spool::Header& header, spool::Word magic) {
  header.run_started_ns = posix::process().run_started_ns;
  header.process = getpid();
  std::snprintf(header.program, sizeof header.program, "%s", program_invocation_short_name);
  std::snprintf(header.output, sizeof header.output, "%s", posix::process().output);
  spool::begin(header, magic);
}

// In a virtual machine the first store to a page is slow even when the page is mapped already.
// That is better spent while the collector starts than in the game's first frames.
void touch_ring(spool::Header& header) {
  auto* const bytes = reinterpret_cast<volatile char*>(&header);
  const std::size_t page = getpagesize();
  for (std::size_t at = spool::kHeaderBytes; at < spool::kFileBytes; at += page) bytes[at] = 0;
}

template <typename Condition>
bool wait_until(Condition condition, int seconds) {
  const std::uint64_t deadline = monotonic_ns() + seconds * std::uint64_t{1'000'000'000};
  while (!condition()) {
    if (monotonic_ns() > deadline) return false;
    sleep_us(1000);
  }
  return true;
}

// A collector takes a few hundredths of a second to start, and the game stands still meanwhile.
constexpr int kCollectorPatience = 2;

bool is_attached() { return spool_header->collector != CollectorState::kAbsent; }

struct Spawn {
  posix_spawn_file_actions_t files;
  posix_spawnattr_t attributes;
  char** environment;
};

int spawn_collector(void* argument) {
  auto& spawn = *static_cast<Spawn*>(argument);
  const char* args[] = {"glreel", "collect", spool_path, nullptr};
  for (const char* program : {posix::process().collector, "glreel"}) {
    pid_t child = 0;
    if (posix_spawnp(&child, program, &spawn.files, &spawn.attributes, const_cast<char**>(args),
                     spawn.environment) != 0) {
      continue;
    }
    // In a container it may lack its libraries, and end at once.
    const auto has_ended = [&] { return waitpid(child, nullptr, WNOHANG) != 0; };
    const bool in_time =
        wait_until([&] { return is_attached() || has_ended(); }, kCollectorPatience);
    if (is_attached() || !in_time) break;
  }
  return 0;
}

// The program must not notice: no SIGCHLD, no child for its wait() to find, no fork handlers. So a
// short-lived child that signals nothing starts the collector, in a session of its own where Ctrl-C
// does not reach it.
void start_collector() {
  // The libraries that the program is given, such as Steam's, are not for the collector.
  Vector<char*> environment;
  for (char** entry = environ; entry != nullptr && *entry != nullptr; ++entry) {
    if (std::strncmp(*entry, "LD_", 3) != 0) environment.push_back(*entry);
  }
  environment.push_back(nullptr);

  Spawn spawn{.environment = environment.begin()};
  posix_spawn_file_actions_init(&spawn.files);
  posix_spawn_file_actions_addopen(&spawn.files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&spawn.files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  sigset_t signals;
  sigemptyset(&signals);
  posix_spawnattr_init(&spawn.attributes);
  posix_spawnattr_setsigmask(&spawn.attributes, &signals);
  posix_spawnattr_setflags(&spawn.attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGMASK);

  Vector<char> stack;
  stack.resize(256 << 10);
  sigset_t before;
  sigfillset(&signals);
  pthread_sigmask(SIG_SETMASK, &signals, &before);
  const pid_t child = clone(spawn_collector, stack.end() - 64, CLONE_VM | CLONE_VFORK, &spawn);
  if (child > 0) waitpid(child, nullptr, __WCLONE);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  posix_spawnattr_destroy(&spawn.attributes);
  posix_spawn_file_actions_destroy(&spawn.files);
}

// Gives up on a collector that has not come, so that it cannot come later.
bool has_collector(spool::Header& header) {
  CollectorState state = CollectorState::kAbsent;
  return !header.collector.compare_exchange_strong(state, CollectorState::kGaveUp);
}

bool find_collector(spool::Header& header, const char* launcher_folder) {
  constexpr int kLauncherPatience = 15;
  const auto is_alone = [&] { return !spool::is_folder_held(launcher_folder); };
  wait_until([&] { return is_attached() || is_alone(); }, kLauncherPatience);
  Owner owner = Owner::kNobody;
  if (header.owner.compare_exchange_strong(owner, Owner::kShim)) {
    start_collector();
  } else {
    wait_until(is_attached, kCollectorPatience);
  }
  return has_collector(header);
}

// Null if there can be no spool, or no collector for it.
spool::Header* open_collected_spool() {
  const posix::Process& process = posix::process();
  const char* launcher_folder = process.launcher_folder;
  spool_header =
      spool::is_folder_held(launcher_folder) ? create_spool_in(launcher_folder) : nullptr;
  if (spool_header == nullptr) launcher_folder = "";
  for (const char* folder : {process.spool_folder, "/dev/shm", "/tmp"}) {
    if (spool_header == nullptr) spool_header = create_spool_in(folder);
  }
  if (spool_header == nullptr) return nullptr;
  describe_process(*spool_header, spool::kMagic);
  touch_ring(*spool_header);
  if (find_collector(*spool_header, launcher_folder)) return spool_header;
  unlink(spool_path);
  munmap(std::exchange(spool_header, nullptr), spool::kFileBytes);
  return nullptr;
}

}  // namespace

spool::Header* open_spool() {
  const posix::KeptErrno kept;
  loss_reported = false;
  is_log = open_collected_spool() == nullptr;
  if (!is_log) return spool_header;
  spool::Header* const log = posix::create_log();
  if (log == nullptr) return nullptr;
  describe_process(*log, spool::kLogMagic);
  return start_compressing(*log) ? log : nullptr;
}

bool collector_is_alive() {
  const posix::KeptErrno kept;
  const int file = open(spool_path, O_RDWR | O_CLOEXEC);
  // Having no descriptor to spare says nothing of the collector.
  const bool alive = file >= 0 ? spool::is_byte_locked(file, spool::kCollectorLockByte)
                               : errno == EMFILE || errno == ENFILE;
  if (file >= 0) close(file);
  return alive;
}

void report_lost_collector() {
  if (spool_header->owner != Owner::kShim || std::exchange(loss_reported, true)) return;
  report(
      "the collector died, so recording has stopped. To save what it had not yet written, "
      "run: glreel repack %s -o FILE",
      spool_path);
}

// The collector removes the spool as its last act.
void wait_for_collector() {
  if (is_log) return finish_compressing(true);
  if (spool_header->owner != Owner::kShim) return;
  constexpr int kPatience = 120;
  wait_until([] { return !collector_is_alive(); }, kPatience);
  if (access(spool_path, F_OK) == 0) report_lost_collector();
}

}  // namespace glreel::shim::platform
