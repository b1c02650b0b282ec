#include "replayer/process/checkpoints.h"

#include <fmt/core.h>
#include <malloc.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>
#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstring>
#include <fstream>
#include <limits>
#include <map>
#include <utility>
#include "format/base/limits.h"
#include "replayer/process/channel.h"

namespace glreel::process {

// Unlike memory_of, these take no time to read. Both count pages.
struct PageCounts {
  std::int64_t faults = 0;
  std::int64_t resident = 0;
};

namespace {

constexpr std::size_t kMostCheckpoints = 128;
constexpr std::size_t kMostBrief = 4;
constexpr int kWakeSignal = SIGUSR1;

// From the active process to the supervisor.
struct Message {
  enum Kind : std::uint32_t { kParked, kParkedBriefly, kHandsOver };
  std::uint64_t position;
  pid_t id;
  Kind kind;
};

void send(format::File& pipe, const Message& message) {
  pipe.append({reinterpret_cast<const char*>(&message), sizeof message});
}

sigset_t set_of(int number) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, number);
  return set;
}

// Pages that several processes share count for a part in each.
std::uint64_t memory_of(pid_t id) {
  std::ifstream lines(fmt::format("/proc/{}/smaps_rollup", id));
  std::uint64_t kilobytes = 0;
  for (std::string word; lines >> word;) {
    if (word == "Pss:") lines >> kilobytes;
  }
  return 1024 * kilobytes;
}

PageCounts page_counts_of(pid_t id) {
  std::ifstream fields(fmt::format("/proc/{}/stat", id));
  fields.ignore(std::numeric_limits<std::streamsize>::max(), ')');
  PageCounts counts;
  std::string ignored;
  // The fields as proc(5) numbers them.
  for (int field = 3; field <= 24; ++field) {
    if (field == 10 || field == 24) {
      fields >> (field == 10 ? counts.faults : counts.resident);
    } else {
      fields >> ignored;
    }
  }
  return counts;
}

}  // namespace

struct Checkpoints::Shared {
  std::atomic<std::uint64_t> positions[kMostCheckpoints];  // Each plus one; 0 is none.
};

class Checkpoints::Supervisor {
 public:
  Supervisor(Shared& shared, int messages, pid_t active)
      : shared_(shared), messages_(messages), active_(active) {}

  [[noreturn]] void run() {
    const sigset_t ends = set_of(SIGCHLD);
    pollfd watched[] = {{messages_, POLLIN, 0}, {signalfd(-1, &ends, 0), POLLIN, 0}};
    for (;;) {
      poll(watched, std::size(watched), -1);
      signalfd_siginfo ignored{};
      if (watched[1].revents != 0 && read(watched[1].fd, &ignored, sizeof ignored) < 0)
        end_as(W_EXITCODE(EXIT_FAILURE, 0));
      take_messages();
      int status = 0;
      for (pid_t id = 0; (id = waitpid(-1, &status, WNOHANG)) > 0;) note_end(id, status);
      while (std::exchange(has_new_, false)) keep_within_limits();
    }
  }

 private:
  struct Parked {
    pid_t id;
    std::uint64_t brief_number;  // 0 if it is not brief.
  };

  static bool is_of_family(pid_t id) { return id > 0 && id != getpid() && getpgid(id) == getpid(); }

  void take_messages() {
    for (Message message{}; read(messages_, &message, sizeof message) == sizeof message;) {
      if (message.kind == Message::kHandsOver && !has_ended_) wake(message.position);
      if (message.kind == Message::kHandsOver || !is_of_family(message.id)) continue;
      if (parked_.contains(message.position)) {
        kill(message.id, SIGKILL);
        continue;
      }
      parked_[message.position] = {message.id,
                                   message.kind == Message::kParkedBriefly ? ++brief_count_ : 0};
      has_new_ = true;
    }
    publish();
  }

  void note_end(pid_t id, int status) {
    std::erase_if(parked_, [&](const auto& each) { return each.second.id == id; });
    take_messages();
    if (id == active_) end_as(status);
  }

  // It does not wait for the active process to end, which takes as long as a fork.
  void wake(std::uint64_t position) {
    if (is_of_family(active_)) kill(active_, SIGKILL);
    std::erase_if(parked_, [](const auto& each) { return !is_of_family(each.second.id); });
    auto next = parked_.upper_bound(position);
    if (next == parked_.begin()) return;
    active_ = (--next)->second.id;
    parked_.erase(next);
    publish();
    counted_ = page_counts_of(active_);
    kill(active_, kWakeSignal);
  }

  void keep_within_limits() {
    const auto is_brief = [](const auto& each) { return each.second.brief_number != 0; };
    while (static_cast<std::size_t>(std::ranges::count_if(parked_, is_brief)) > kMostBrief) {
      const auto order = [&](const auto& each) {
        return is_brief(each) ? each.second.brief_number : UINT64_MAX;
      };
      remove(std::ranges::min_element(parked_, {}, order)->first);
    }
    while (parked_.size() > kMostCheckpoints) remove(least_missed());
    // Measuring takes milliseconds for each checkpoint, so it waits until it can matter. A new one
    // adds at most the pages that the replay has touched or gained since the last.
    const PageCounts now = page_counts_of(active_);
    const std::int64_t gained = std::max<std::int64_t>(now.resident - counted_.resident, 0);
    most_memory_ += getpagesize() * std::clamp<std::int64_t>(now.faults - counted_.faults + gained,
                                                             0, now.resident);
    counted_ = now;
    const std::uint64_t limit = format::limit_of(format::Limit::kCheckpointMemory);
    while (parked_.size() > 1 && most_memory_ > limit) {
      most_memory_ = memory();
      if (parked_.size() > 1 && most_memory_ > limit) remove(least_missed());
    }
  }

  // For a large game this takes most of a second, which no question should wait for.
  std::uint64_t memory() {
    std::uint64_t bytes = 0;
    for (auto each = parked_.begin(); each != parked_.end();) {
      const auto [position, parked] = *each;
      bytes += memory_of(parked.id);
      take_messages();
      each = parked_.upper_bound(position);
    }
    return bytes;
  }

  // The one whose neighbours are closest together. Never the first, and the last only if it must
  // be.
  std::uint64_t least_missed() const {
    std::pair<std::uint64_t, std::uint64_t> best{UINT64_MAX, parked_.rbegin()->first};
    for (auto each = std::next(parked_.begin()); std::next(each) != parked_.end(); ++each) {
      best = std::min(best, {std::next(each)->first - std::prev(each)->first, each->first});
    }
    return best.second;
  }

  void remove(std::uint64_t position) {
    if (const pid_t id = parked_.at(position).id; is_of_family(id)) kill(id, SIGKILL);
    parked_.erase(position);
    publish();
  }

  void publish() {
    auto each = parked_.begin();
    for (std::atomic<std::uint64_t>& slot : shared_.positions)
      slot = each != parked_.end() ? each++->first + 1 : 0;
  }

  [[noreturn]] void end_as(int status) {
    has_ended_ = true;
    take_messages();
    while (!parked_.empty()) remove(parked_.begin()->first);
    if (WIFSIGNALED(status)) {
      std::signal(WTERMSIG(status), SIG_DFL);
      std::raise(WTERMSIG(status));
    }
    _exit(WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_FAILURE);
  }

  Shared& shared_;
  int messages_;
  pid_t active_;
  std::map<std::uint64_t, Parked> parked_;
  std::uint64_t brief_count_ = 0;
  bool has_new_ = false;
  bool has_ended_ = false;
  std::uint64_t most_memory_ = 0;  // That the checkpoints can have.
  PageCounts counted_;             // Of the active process, when that was last raised.
};

Checkpoints::Checkpoints()
    : shared_(static_cast<Shared*>(mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE,
                                        MAP_SHARED | MAP_ANONYMOUS, -1, 0))),
      errand_("a checkpoint's memory", memfd_create("errand", MFD_CLOEXEC)) {
  auto [reading, writing] = make_pipe(/*blocks=*/false);
  for (const int number : {SIGCHLD, kWakeSignal}) {
    const sigset_t blocked = set_of(number);
    sigprocmask(SIG_BLOCK, &blocked, nullptr);
  }
  // A checkpoint outlives the process that parked it, and then becomes the supervisor's child.
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const pid_t active = shared_ != MAP_FAILED ? fork() : -1;
  if (active < 0) throw Error(std::string("cannot start a process: ") + std::strerror(errno));
  if (active > 0) Supervisor(*shared_, reading.descriptor(), active).run();
  to_supervisor_.emplace(std::move(writing));
}

std::optional<std::string> Checkpoints::park(std::uint64_t position, bool brief) {
  while (waitpid(-1, nullptr, WNOHANG) > 0) continue;
  malloc_trim(0);  // A copy has no use for what was freed.
  for (bool was_woken = false;; was_woken = true) {
    const pid_t copy = fork();
    if (copy == 0) {
      const sigset_t wake = set_of(kWakeSignal);
      while (sigwaitinfo(&wake, nullptr) < 0) continue;
      continue;
    }
    if (copy > 0) {
      send(*to_supervisor_, {position, copy, brief ? Message::kParkedBriefly : Message::kParked});
    } else if (position == 0) {
      throw Error(std::string("cannot start a process: ") + std::strerror(errno));
    }
    if (!was_woken) return {};
    std::string errand(errand_.size(), '\0');
    errand_.read_at(0, errand);
    return errand;
  }
}

std::optional<std::uint64_t> Checkpoints::last_until(std::uint64_t position) const {
  std::optional<std::uint64_t> last;
  for (const std::uint64_t slot : shared_->positions) {
    if (slot != 0 && slot - 1 <= position) last = std::max(last.value_or(0), slot - 1);
  }
  return last;
}

void Checkpoints::hand_over(std::uint64_t position, std::string_view errand) {
  errand_.clear();
  errand_.append(errand);
  send(*to_supervisor_, {position, 0, Message::kHandsOver});
  _exit(EXIT_FAILURE);
}

}  // namespace glreel::process
