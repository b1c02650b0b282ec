#include "replayer/process/sandbox.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <sched.h>
#include <seccomp.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace glreel::process {
namespace {

constexpr char kSandboxVariable[] = "GLREEL_NO_SANDBOX";

// A rule set that handles every kind of access to files, and allows none.
bool forbid_paths() {
  const long version =
      syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
  if (version < 1) return false;
  const int kinds = version >= 5 ? 16 : version >= 3 ? 15 : version == 2 ? 14 : 13;
  const landlock_ruleset_attr handled{.handled_access_fs = (std::uint64_t{1} << kinds) - 1};
  const long rules = syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
  if (rules < 0) return false;
  const bool is_restricted = syscall(SYS_landlock_restrict_self, rules, 0) == 0;
  close(static_cast<int>(rules));
  return is_restricted;
}

constexpr const char* kAllowedCalls[] = {
    // Descriptors that the process has.
    "read", "pread64", "write", "writev", "lseek", "ftruncate", "close", "poll", "ppoll", "recvmsg",
    "sendmsg",
    // Memory and threads.
    "munmap", "mremap", "madvise", "brk", "futex", "set_robust_list", "rseq", "sched_yield",
    "sched_getaffinity", "getpid", "gettid", "exit", "exit_group", "wait4",
    // Its own signals and clocks.
    "rt_sigaction", "rt_sigprocmask", "rt_sigreturn", "rt_sigtimedwait", "sigaltstack",
    "restart_syscall", "timer_create", "timer_settime", "getrusage", "clock_gettime",
    "clock_nanosleep", "nanosleep", "getrandom"};

// Any other call fails with EPERM. Libraries that only look for a file of settings then go on.
bool filter_calls(bool may_fork) {
  const std::unique_ptr<void, void (*)(void*)> filter(seccomp_init(SCMP_ACT_ERRNO(EPERM)),
                                                      seccomp_release);
  if (filter == nullptr) return false;
  // Or older kernels would slow down the process's speculation.
  seccomp_attr_set(filter.get(), SCMP_FLTATR_CTL_SSB, 1);
  const auto allow_if = [&](const char* name, unsigned argument, std::uint64_t mask,
                            std::uint64_t value) {
    const scmp_arg_cmp condition{argument, SCMP_CMP_MASKED_EQ, mask, value};
    seccomp_rule_add_array(filter.get(), SCMP_ACT_ALLOW, seccomp_syscall_resolve_name(name),
                           mask != 0 ? 1 : 0, &condition);
  };
  constexpr std::uint64_t kInt = UINT32_MAX;
  for (const char* name : kAllowedCalls) allow_if(name, 0, 0, 0);
  for (const char* name : {"mmap", "mprotect"}) allow_if(name, 2, PROT_EXEC, 0);
  allow_if("fcntl", 1, kInt, F_DUPFD_CLOEXEC);
  allow_if("tgkill", 0, kInt, getpid());
  // A filter cannot read the flags of clone3. The C library falls back on clone.
  seccomp_rule_add(filter.get(), SCMP_ACT_ERRNO(ENOSYS), seccomp_syscall_resolve_name("clone3"), 0);
  constexpr std::uint64_t kEscapes = CLONE_NEWNS | CLONE_NEWCGROUP | CLONE_NEWUTS | CLONE_NEWIPC |
                                     CLONE_NEWUSER | CLONE_NEWPID | CLONE_NEWNET | CLONE_PARENT;
  const std::uint64_t required = may_fork ? 0 : CLONE_THREAD;
  allow_if("clone", 0, kEscapes | required, required);
  return seccomp_load(filter.get()) == 0;
}

}  // namespace

bool is_sandbox_off() {
  const char* value = std::getenv(kSandboxVariable);
  return value != nullptr && *value != 0 && std::strcmp(value, "0") != 0;
}

void switch_sandbox_off() { setenv(kSandboxVariable, "1", 1); }

std::vector<std::string> enter_sandbox(bool may_fork) {
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  std::vector<std::string> missing;
  if (!forbid_paths()) missing.emplace_back("Landlock");
  if (!filter_calls(may_fork)) missing.emplace_back("seccomp");
  return missing;
}

}  // namespace glreel::process
