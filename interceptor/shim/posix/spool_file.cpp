// Creates the spool, and finds it a collector.

#include <sched.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cinttypes>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <utility>

#include "interceptor/shim/posix/process.h"
#include "interceptor/shim/vector.h"
#include "interceptor/spool/environment.h"
#include "interceptor/spool/file_lock.h"

namespace glreel::shim::platform {
namespace {

using spool::CollectorState;
using spool::Owner;

constinit char spool_path[4096] = {};
constinit spool::Header* spool_header = nullptr;
constinit bool loss_reported = false;

// Keeps no descriptor: programs close those that they do not know. Null leaves the cause in errno.
spool::Header* create_spool_in(const char* folder) {
  if (folder[0] == 0) return nullptr;
  std::snprintf(spool_path, sizeof spool_path, "%s/glreel-%d-%" PRIx64 "%s", folder, getpid(),
                monotonic_ns(), spool::kSpoolSuffix);
  // Going over the limit would raise SIGXFSZ in the program.
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < spool::kFileBytes) {
    errno = EFBIG;
    return nullptr;
  }
  const int file = open(spool_path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0) return nullptr;
  // All space is taken now. A store to a hole in a full file system would raise SIGBUS.
  errno = posix_fallocate(file, 0, spool::kFileBytes);
  void* memory = MAP_FAILED;
  if (errno == 0 && spool::try_lock_byte(file, spool::kProgramLockByte)) {
    memory = mmap(nullptr, spool::kFileBytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE,
                  file, 0);
  }
  const int cause = errno;
  close(file);
  if (memory == MAP_FAILED) {
    unlink(spool_path);
    errno = cause;
    return nullptr;
  }
  // A child that kept the mapping would keep the lock, too.
  madvise(memory, spool::kFileBytes, MADV_DONTFORK);
  return static_cast<spool::Header*>(memory);
}

void describe_process(spool::Header& header) {
  header.run_started_ns = posix::process().run_started_ns;
  header.process = getpid();
  std::snprintf(header.program, sizeof header.program, "%s", program_invocation_short_name);
  std::snprintf(header.output, sizeof header.output, "%s", posix::process().output);
  spool::begin(header, spool::kMagic);
}

// In a virtual machine the first store to a page is slow even when the page is mapped already.
// That is better spent while the collector starts than in the game's first frames.
void touch_ring(spool::Header& header) {
  auto* const bytes = reinterpret_cast<volatile char*>(&header);
  const std::size_t page = getpagesize();
  for (std::size_t at = spool::kHeaderBytes; at < spool::kFileBytes; at += page) bytes[at] = 0;
}

struct Spawn {
  posix_spawn_file_actions_t files;
  posix_spawnattr_t attributes;
  char** environment;
};

int spawn_collector(void* argument) {
  auto& spawn = *static_cast<Spawn*>(argument);
  const char* args[] = {"glreel", "collect", spool_path, nullptr};
  const auto run = [&](const char* program) {
    pid_t child = 0;
    return posix_spawnp(&child, program, &spawn.files, &spawn.attributes, const_cast<char**>(args),
                        spawn.environment) == 0;
  };
  return run(posix::process().collector) || run("glreel") ? 0 : 1;
}

// The program must not notice: no SIGCHLD, no child for its wait() to find, no fork handlers. So a
// short-lived child that signals nothing starts the collector, in a session of its own where Ctrl-C
// does not reach it.
bool start_collector() {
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
  int status = 1;
  if (child > 0) waitpid(child, &status, __WCLONE);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  posix_spawnattr_destroy(&spawn.attributes);
  posix_spawn_file_actions_destroy(&spawn.files);
  return status == 0;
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

void find_collector(spool::Header& header, bool launcher_watches) {
  constexpr int kLauncherPatience = 5;
  constexpr int kCollectorPatience = 15;
  if (launcher_watches)
    wait_until([&] { return header.owner != Owner::kNobody; }, kLauncherPatience);
  Owner owner = Owner::kNobody;
  const bool started =
      !header.owner.compare_exchange_strong(owner, Owner::kShim) || start_collector();
  const auto attached = [&] { return header.collector != CollectorState::kAbsent; };
  if (started && wait_until(attached, kCollectorPatience)) return;
  loss_reported = true;
  report(
      "cannot run the collector, %s or a glreel on PATH. Only the first %zu MB of calls are "
      "kept; afterwards run: glreel repack %s -o %s",
      posix::process().collector, spool::kFileBytes >> 20, spool_path, header.output);
}

}  // namespace

spool::Header* open_spool() {
  const posix::Process& process = posix::process();
  loss_reported = false;
  spool_header = create_spool_in(process.launcher_folder);
  const bool launcher_watches = spool_header != nullptr;
  for (const char* folder : {process.spool_folder, "/dev/shm", "/tmp"}) {
    if (spool_header == nullptr) spool_header = create_spool_in(folder);
  }
  if (spool_header == nullptr) {
    report("nothing is recorded: cannot create %s: %s. Set %s to a folder with room.", spool_path,
           std::strerror(errno), spool::kSpoolFolderVariable);
    return nullptr;
  }
  describe_process(*spool_header);
  touch_ring(*spool_header);
  find_collector(*spool_header, launcher_watches);
  return spool_header;
}

// There is always a collector here.
spool::Word* extend_log(spool::Position /*first*/) { return nullptr; }

bool collector_is_alive() {
  const int saved_errno = errno;
  const int file = open(spool_path, O_RDWR | O_CLOEXEC);
  // Having no descriptor to spare says nothing of the collector.
  const bool alive = file >= 0 ? spool::is_byte_locked(file, spool::kCollectorLockByte)
                               : errno == EMFILE || errno == ENFILE;
  if (file >= 0) close(file);
  errno = saved_errno;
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
  if (spool_header->owner != Owner::kShim) return;
  constexpr int kPatience = 120;
  wait_until([] { return !collector_is_alive(); }, kPatience);
  if (access(spool_path, F_OK) == 0) report_lost_collector();
}

}  // namespace glreel::shim::platform
