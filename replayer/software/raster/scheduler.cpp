#include "replayer/software/raster/scheduler.h"

#include <chrono>
#include <csignal>
#include <memory>
#include <utility>

namespace glreel::software::raster {
namespace {

// Waking a thread can take longer than a small frame, above all in a virtual machine. So the first
// threads poll for a while before they sleep. If all did, they could use up a container's quota.
constexpr int kPollingThreads = 2;
constexpr std::chrono::microseconds kPollingTime{1000};

// Lets a crash handler run on this thread when its work, such as a compiler, overflows the stack.
class SpareStack {
 public:
  SpareStack() {
    const stack_t stack{.ss_sp = memory_.get(), .ss_size = kBytes};
    sigaltstack(&stack, &before_);
  }
  ~SpareStack() { sigaltstack(&before_, nullptr); }
  SpareStack(const SpareStack&) = delete;
  SpareStack& operator=(const SpareStack&) = delete;

 private:
  static constexpr size_t kBytes = 64 << 10;

  std::unique_ptr<char[]> memory_ = std::make_unique_for_overwrite<char[]>(kBytes);
  stack_t before_{};
};

}  // namespace

Scheduler::Job::Job(uint32_t items, size_t threads, Work work)
    : work(std::move(work)), parts_(threads) {
  for (uint64_t i = 0; i < threads; ++i) {
    parts_[i].left = {static_cast<uint32_t>(items * i / threads),
                      static_cast<uint32_t>(items * (i + 1) / threads)};
  }
}

std::optional<uint32_t> Scheduler::Job::take(int thread) {
  for (size_t i = 0; i < parts_.size(); ++i) {
    const bool is_own = i == 0;
    std::atomic<Items>& left = parts_[(thread + i) % parts_.size()].left;
    for (Items seen = left; seen.begin < seen.end;) {
      const Items rest = is_own ? Items{seen.begin + 1, seen.end} : Items{seen.begin, seen.end - 1};
      if (left.compare_exchange_weak(seen, rest)) return is_own ? seen.begin : rest.end;
    }
  }
  return std::nullopt;
}

Scheduler::Scheduler(int threads) { start_threads(threads); }

Scheduler::~Scheduler() { stop_threads(); }

void Scheduler::without_threads(const std::function<void()>& work) {
  const int count = static_cast<int>(workers_.size()) + 1;
  wait_for(enqueued_);
  stop_threads();
  work();
  start_threads(count);
}

void Scheduler::start_threads(int count) {
  for (int thread = 1; thread < count; ++thread) {
    workers_.emplace_back([this, thread] { serve(thread); });
  }
}

void Scheduler::stop_threads() {
  {
    const Lock lock = enter();
    stopping_ = true;
    announce_change();
  }
  for (std::thread& worker : workers_) worker.join();
  workers_.clear();
  stopping_ = false;
}

void Scheduler::enqueue(uint32_t items, Work work) {
  {
    const Lock lock = enter();
    queue_.emplace_back(items, workers_.size() + 1, std::move(work));
    ++enqueued_;
    announce_change();
  }
  if (workers_.empty()) wait_for(enqueued_);
}

void Scheduler::wait_for(uint64_t job) {
  Lock lock = enter();
  while (completed() < job) {
    if (!work_on(first_queued(), 0, lock)) await_change(0, lock);
  }
  rethrow();
}

void Scheduler::run(uint32_t items, Work work) {
  Job job(items, workers_.size() + 1, std::move(work));
  Lock lock = enter();
  urgent_ = &job;
  announce_change();
  while (!job.is_done()) {
    if (!work_on(&job, 0, lock)) await_change(0, lock);
  }
  urgent_ = nullptr;
  rethrow();
}

void Scheduler::serve(int thread) {
  const SpareStack spare_stack;
  Lock lock = enter();
  while (!stopping_) {
    // Queued work comes first: the caller is busy with the urgent job, and joins in afterwards.
    if (!work_on(first_queued(), thread, lock) && !work_on(urgent_, thread, lock)) {
      await_change(thread, lock);
    }
  }
}

bool Scheduler::work_on(Job* job, int thread, Lock& lock) {
  if (job == nullptr || job->all_begun) return false;
  ++job->busy_threads;
  lock.unlock();
  std::exception_ptr failure;
  for (auto item = job->take(thread); item && !stopping_; item = job->take(thread)) {
    try {
      job->work(*item, thread);
    } catch (...) {
      failure = std::current_exception();
    }
  }
  lock = enter();
  if (failure) failure_ = failure;
  job->all_begun = true;
  if (--job->busy_threads > 0) return true;
  if (job == first_queued()) {
    queue_.pop_front();
    completed_.fetch_add(1, std::memory_order_release);
  }
  announce_change();
  return true;
}

// The lock is held only for a moment, so sleeping for it would be a loss.
Scheduler::Lock Scheduler::enter() {
  while (!mutex_.try_lock()) std::this_thread::yield();
  return {mutex_, std::adopt_lock};
}

void Scheduler::announce_change() {
  ++changes_;
  changed_.notify_all();
}

void Scheduler::await_change(int thread, Lock& lock) {
  const uint64_t seen = changes_;
  if (thread < kPollingThreads) {
    lock.unlock();
    const auto deadline = std::chrono::steady_clock::now() + kPollingTime;
    while (changes_ == seen && std::chrono::steady_clock::now() < deadline) {
      std::this_thread::yield();
    }
    lock = enter();
  }
  changed_.wait(lock, [&] { return changes_ != seen; });
}

void Scheduler::rethrow() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace glreel::software::raster
