#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include "replayer/session/session.h"

namespace glreel::ui {

// Called from any thread when there is something new to show.
using Wake = void (*)();

// A session on a thread of its own, so that the window never waits for an answer.
class SessionThread {
 public:
  using Job = std::function<void(session::Session&)>;
  struct Failure {
    std::string message;
    bool lacks_driver = false;
  };

  // The first job opens the session, as does the first after its worker was lost. `on_failure` is
  // posted for a job that throws, and for a worker that dies between jobs.
  SessionThread(std::string path, session::SessionOptions options, Wake wake,
                std::function<void(const Failure&)> on_failure);
  // Kills the worker. Results that were posted are dropped.
  ~SessionThread();

  // Replaces a job that has not begun. With `cancels`, one that has begun ends early.
  void start(Job job, bool cancels = false);
  // For a job: has `result` run on the window's thread. It waits while many are still to run.
  void post(std::function<void()> result);
  // For the window: runs what has been posted.
  void take_results();

 private:
  void serve();
  void run(const std::function<void()>& work);
  void ring() const;

  std::string path_;
  session::SessionOptions options_;
  Wake wake_;
  std::function<void(const Failure&)> on_failure_;
  std::optional<session::Session> session_;
  format::File bell_;  // Can be read when there is a job, or it is time to close.

  std::mutex mutex_;
  std::condition_variable results_taken_;
  Job job_;
  std::vector<std::function<void()>> results_;
  std::atomic<bool> is_cancelled_ = false;
  std::atomic<bool> is_closing_ = false;
  std::thread thread_;
};

}  // namespace glreel::ui
