#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace glreel::software::raster {

// Shares the items of jobs among threads. One thread, number 0, calls all methods, and works on
// items whenever it would otherwise wait. What an item throws comes out of a later wait or run.
//
// Each thread starts on its own part of a job's items and then helps the others. Jobs that number
// their items alike therefore leave the same memory to the same core's cache.
class Scheduler {
 public:
  using Work = std::function<void(uint32_t item, int thread)>;

  // `threads` counts the caller.
  explicit Scheduler(int threads);
  // Drops the items that have not begun.
  ~Scheduler();

  // Queued jobs are numbered from 1. Each begins when the one before is done.
  void enqueue(uint32_t items, Work work);
  uint64_t enqueued() const { return enqueued_; }
  uint64_t completed() const { return completed_.load(std::memory_order_acquire); }
  bool has_idle_workers() const { return !workers_.empty() && completed() == enqueued_; }
  void wait_for(uint64_t job);

  // Does a job ahead of the queue, and returns when it is done.
  void run(uint32_t items, Work work);

  // Waits for the queue, and calls `work` while the other threads do not exist.
  void without_threads(const std::function<void()>& work);

 private:
  using Lock = std::unique_lock<std::mutex>;

  class Job {
   public:
    Job(uint32_t items, size_t threads, Work work);
    std::optional<uint32_t> take(int thread);
    bool is_done() const { return all_begun && busy_threads == 0; }

    Work work;
    bool all_begun = false;
    int busy_threads = 0;

   private:
    struct alignas(8) Items {
      uint32_t begin;
      uint32_t end;
    };
    static_assert(std::atomic<Items>::is_always_lock_free);
    // Its thread takes the first item that is left, and others the last.
    struct alignas(64) Part {
      std::atomic<Items> left;
    };
    std::vector<Part> parts_;
  };

  void start_threads(int count);
  void stop_threads();
  void serve(int thread);
  // Returns false if no item can begin now.
  bool work_on(Job* job, int thread, Lock& lock);
  Job* first_queued() { return queue_.empty() ? nullptr : &queue_.front(); }
  Lock enter();
  // These need the lock.
  void announce_change();
  void await_change(int thread, Lock& lock);
  void rethrow();

  uint64_t enqueued_ = 0;
  std::vector<std::thread> workers_;

  alignas(64) std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> queue_;
  Job* urgent_ = nullptr;
  std::exception_ptr failure_;

  // Polled without the lock, so each has a cache line that little else changes.
  alignas(64) std::atomic<uint64_t> changes_ = 0;
  alignas(64) std::atomic<uint64_t> completed_ = 0;
  alignas(64) std::atomic<bool> stopping_ = false;
};

}  // namespace glreel::software::raster
