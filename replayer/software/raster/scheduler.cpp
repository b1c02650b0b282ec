#include "replayer/software/raster/scheduler.h"

#include <utility>

namespace glreel::software::raster {

Scheduler::Scheduler(int threads) {
  for (int thread = 1; thread < threads; ++thread) {
    workers_.emplace_back([this, thread] { serve(thread); });
  }
}

Scheduler::~Scheduler() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void Scheduler::enqueue(uint32_t items, Work work) {
  {
    const std::lock_guard lock(mutex_);
    queue_.push_back({std::move(work), items});
    ++enqueued_;
    retire_done_jobs();
  }
  changed_.notify_all();
  if (workers_.empty()) wait_for(enqueued_);
}

void Scheduler::wait_for(uint64_t job) {
  std::unique_lock lock(mutex_);
  while (completed() < job) {
    if (!work_on(first_queued(), 0, lock)) changed_.wait(lock);
  }
  rethrow();
}

void Scheduler::run(uint32_t items, Work work) {
  Job job{std::move(work), items};
  std::unique_lock lock(mutex_);
  urgent_ = &job;
  changed_.notify_all();
  while (job.done < job.items) {
    if (!work_on(&job, 0, lock) && !work_on(first_queued(), 0, lock)) changed_.wait(lock);
  }
  urgent_ = nullptr;
  rethrow();
}

void Scheduler::serve(int thread) {
  std::unique_lock lock(mutex_);
  while (!stopping_) {
    // Queued work comes first: the caller is busy with the urgent job, and joins in afterwards.
    if (!work_on(first_queued(), thread, lock) && !work_on(urgent_, thread, lock))
      changed_.wait(lock);
  }
}

bool Scheduler::work_on(Job* job, int thread, std::unique_lock<std::mutex>& lock) {
  if (job == nullptr || job->begun == job->items) return false;
  const uint32_t item = job->begun++;
  std::exception_ptr failure;
  lock.unlock();
  try {
    job->work(item, thread);
  } catch (...) {
    failure = std::current_exception();
  }
  lock.lock();
  if (failure) failure_ = failure;
  if (++job->done == job->items) {
    retire_done_jobs();
    changed_.notify_all();
  }
  return true;
}

void Scheduler::retire_done_jobs() {
  while (!queue_.empty() && queue_.front().done == queue_.front().items) {
    queue_.pop_front();
    completed_.fetch_add(1, std::memory_order_release);
  }
}

void Scheduler::rethrow() {
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

}  // namespace glreel::software::raster
