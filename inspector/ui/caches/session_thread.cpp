#include "inspector/ui/caches/session_thread.h"

#include <sys/eventfd.h>
#include <cstring>
#include <utility>

namespace glreel::ui {

SessionThread::SessionThread(std::string path, session::SessionOptions options, Wake wake,
                             std::function<void(const Failure&)> on_failure)
    : path_(std::move(path)),
      options_(std::move(options)),
      wake_(wake),
      on_failure_(std::move(on_failure)),
      bell_("", eventfd(0, EFD_CLOEXEC)) {
  if (bell_.descriptor() < 0)
    throw Error(std::string("cannot start a replay: ") + std::strerror(errno));
  options_.patience.is_stopped = [this] { return is_closing_.load(); };
  thread_ = std::thread([this] { serve(); });
}

SessionThread::~SessionThread() {
  {
    const std::lock_guard lock(mutex_);
    is_closing_ = true;
  }
  results_taken_.notify_all();
  ring();
  thread_.join();
  session_.reset();
}

void SessionThread::ring() const { eventfd_write(bell_.descriptor(), 1); }

void SessionThread::start(Job job, bool cancels) {
  const std::lock_guard lock(mutex_);
  job_ = std::move(job);
  if (cancels) is_cancelled_ = true;
  ring();
}

void SessionThread::post(std::function<void()> result) {
  constexpr std::size_t kMostWaiting = 256;
  std::unique_lock lock(mutex_);
  results_taken_.wait(lock, [&] { return is_closing_ || results_.size() < kMostWaiting; });
  if (results_.empty()) wake_();
  results_.push_back(std::move(result));
}

void SessionThread::take_results() {
  std::unique_lock lock(mutex_);
  const std::vector<std::function<void()>> results = std::exchange(results_, {});
  lock.unlock();
  results_taken_.notify_all();
  for (const std::function<void()>& each : results) each();
}

void SessionThread::serve() {
  for (;;) {
    if (session_) run([&] { session_->link().wait_for(bell_.descriptor()); });
    eventfd_t rings = 0;
    eventfd_read(bell_.descriptor(), &rings);
    std::unique_lock lock(mutex_);
    if (is_closing_) return;
    const Job job = std::exchange(job_, {});
    is_cancelled_ = false;
    lock.unlock();
    if (!job) continue;
    run([&] {
      if (!session_) {
        session_.emplace(path_, options_);
        session_->link().should_cancel = [this] { return is_cancelled_.load(); };
      }
      job(*session_);
    });
  }
}

void SessionThread::run(const std::function<void()>& work) {
  try {
    work();
  } catch (const session::Cancelled&) {
    // Another job is waiting.
  } catch (const std::exception& error) {
    if (session_ && (session_->link().is_answering() ||
                     dynamic_cast<const session::WorkerLost*>(&error) != nullptr))
      session_.reset();
    post([this, failure = Failure{error.what(), dynamic_cast<const session::NoDriver*>(&error) !=
                                                    nullptr}] { on_failure_(failure); });
  }
}

}  // namespace glreel::ui
