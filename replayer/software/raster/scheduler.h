#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace glreel::software::raster {

// Shares the items of jobs among threads. One thread, number 0, calls all methods, and works on
// items whenever it would otherwise wait. What an item throws comes out of a later wait or run.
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
  void wait_for(uint64_t job);

  // Does a job ahead of the queue, and returns when it is done.
  void run(uint32_t items, Work work);

 private:
  struct Job {
    Work work;
    uint32_t items = 0;
    uint32_t begun = 0;
    uint32_t done = 0;
  };

  void serve(int thread);
  // Returns false if no item can begin now.
  bool work_on(Job* job, int thread, std::unique_lock<std::mutex>& lock);
  Job* first_queued() { return queue_.empty() ? nullptr : &queue_.front(); }
  void retire_done_jobs();
  void rethrow();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Job> queue_;
  Job* urgent_ = nullptr;
  uint64_t enqueued_ = 0;
  std::atomic<uint64_t> completed_ = 0;
  std::exception_ptr failure_;
  bool stopping_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace glreel::software::raster
