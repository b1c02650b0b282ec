#include "replayer/process/sandbox.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <functional>
#include <thread>

#include "tests/support/trace_builder.h"

namespace glreel::process {
namespace {

enum class Confinement { kNone, kSandbox, kSandboxThatForks };

// Whether `attempt` succeeds, in a process of its own.
bool succeeds(Confinement confinement, const std::function<bool()>& attempt) {
  constexpr int kRefused = 1;
  constexpr int kNoSeccomp = 2;
  const pid_t child = fork();
  if (child == 0) {
    if (confinement != Confinement::kNone) {
      const std::vector<std::string> lacks =
          enter_sandbox(confinement == Confinement::kSandboxThatForks);
      if (!lacks.empty() && lacks.back() == "seccomp") _exit(kNoSeccomp);
    }
    _exit(attempt() ? EXIT_SUCCESS : kRefused);
  }
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_TRUE(WIFEXITED(status) && WEXITSTATUS(status) != kNoSeccomp) << status;
  return status == 0;
}

void expect_only_outside(const std::function<bool()>& attempt) {
  EXPECT_FALSE(succeeds(Confinement::kSandbox, attempt));
  EXPECT_FALSE(succeeds(Confinement::kSandboxThatForks, attempt));
  EXPECT_TRUE(succeeds(Confinement::kNone, attempt));
}

TEST(Sandbox, NoFileCanBeOpenedMadeOrRemoved) {
  const testing::ScratchFile file;
  const char* path = file.path().c_str();
  file.write("private");
  expect_only_outside([&] { return open(path, O_RDONLY) >= 0; });
  expect_only_outside([&] { return access(path, F_OK) == 0; });
  expect_only_outside([&] { return chmod(path, 0600) == 0; });
  expect_only_outside([&] { return unlink(path) == 0; });
  expect_only_outside([&] { return open(path, O_WRONLY | O_CREAT, 0600) >= 0; });
}

TEST(Sandbox, NoSocketCanBeMade) {
  for (const int family : {AF_INET, AF_UNIX})
    expect_only_outside([&] { return socket(family, SOCK_STREAM, 0) >= 0; });
}

TEST(Sandbox, NoProgramCanBeStartedAndNoCodeMade) {
  expect_only_outside([] { return execl("/bin/true", "true", nullptr) == 0; });
  expect_only_outside([] {
    return mmap(nullptr, 4096, PROT_READ | PROT_EXEC, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) !=
           MAP_FAILED;
  });
}

TEST(Sandbox, NoOtherProcessCanBeSignalled) {
  const pid_t test = getpid();
  expect_only_outside([&] { return kill(test, 0) == 0; });
  expect_only_outside([&] { return tgkill(test, test, 0) == 0; });
}

TEST(Sandbox, OnlyAWorkerThatSeeksCanFork) {
  const auto forks = [] { return fork() >= 0; };
  EXPECT_FALSE(succeeds(Confinement::kSandbox, forks));
  EXPECT_TRUE(succeeds(Confinement::kSandboxThatForks, forks));
}

TEST(Sandbox, ThreadsAndTheDescriptorsThatItHasStillWork) {
  const testing::ScratchFile file;
  file.write("given");
  const format::File given = format::File::open(file.path());
  EXPECT_TRUE(succeeds(Confinement::kSandbox, [&] {
    std::string text;
    std::thread([&] { given.read_at(0, text.assign(given.size(), 0)); }).join();
    return text == "given";
  }));
}

}  // namespace
}  // namespace glreel::process
