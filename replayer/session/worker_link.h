#pragma once

#include <functional>
#include <span>
#include "replayer/process/channel.h"
#include "replayer/process/child.h"
#include "replayer/session/messages.h"

namespace glreel::session {

// A worker is started as `PROGRAM --worker ROLE`, with these descriptors.
inline constexpr char kWorkerFlag[] = "--worker";
inline constexpr char kNativeRole[] = "native";  // Any other role is sandboxed, and only a name.
// A third argument, for one that keeps checkpoints.
inline constexpr char kSeekingFlag[] = "seeks";
inline constexpr int kSocketDescriptor = 3;
inline constexpr int kLastWordsDescriptor = 4;  // For a line that says why it ends.
inline constexpr int kLifelineDescriptor = 5;   // Hangs up when the parent has gone.
inline constexpr int kOverMemory = 71;          // An exit code.

// For this whole process. The program is at first this one.
void set_worker_program(std::string path);
const std::string& worker_program();
// It is called once, if the kernel lacks a part of the sandbox.
void set_warning_handler(void (*warn)(std::string_view message));

// The worker has gone, or was not to be believed. No further question gets an answer.
class WorkerLost : public Error {
 public:
  explicit WorkerLost(const std::string& message, bool has_crashed = false)
      : Error(message), has_crashed(has_crashed) {}
  bool has_crashed;  // In the back end, while it replayed.
};

class NoDriver : public Error {
 public:
  using Error::Error;
};

class Cancelled : public Error {
 public:
  Cancelled() : Error("the question was cancelled") {}
};

struct WorkerOptions {
  std::string role;
  bool seeks = false;
  bool is_quiet = false;  // What a driver prints is dropped.
  process::Patience patience;
};

// The parent's end of a worker. It answers one question at a time.
class WorkerLink {
 public:
  // Throws Error if it cannot be started.
  explicit WorkerLink(const WorkerOptions& options);
  ~WorkerLink();
  WorkerLink(const WorkerLink&) = delete;
  WorkerLink& operator=(const WorkerLink&) = delete;

  // The last question must have had its last reply.
  void ask(const Question& question, std::span<const int> descriptors = {});
  // Throws Error for a Failure, WorkerLost, and what the patience does.
  Reply next();
  bool is_answering() const { return is_answering_; }
  // The question still gets replies. It may end with Cancelled, or as it would have.
  void cancel();
  // Cancels each question as soon as this says so.
  std::function<bool()> should_cancel;

  // Asks, gives each earlier reply to `take`, and returns the last one, which must be a `Last`.
  template <typename Last>
  Last ask_for(const Question& question, std::span<const int> descriptors = {},
               const std::function<void(Answer&)>& take = {}) {
    ask(question, descriptors);
    for (Reply reply = next();; reply = next()) {
      if (reply.is_last) return std::move(expect<Last>(reply.answer));
      if (take) take(reply.answer);
    }
  }

  template <typename T>
  static T& expect(Answer& answer) {
    if (!std::holds_alternative<T>(answer))
      throw WorkerLost(BadMessage("it answers another question").what());
    return std::get<T>(answer);
  }

  // With no question open: returns when `descriptor` can be read, or throws WorkerLost.
  void wait_for(int descriptor);

 private:
  struct Ends;
  WorkerLink(Ends ends, const WorkerOptions& options);
  Reply receive();
  [[noreturn]] void explain_loss();

  process::Patience patience_;
  process::Channel channel_;
  format::File last_words_;
  format::File lifeline_;
  process::Child child_;
  bool has_started_ = false;
  bool is_answering_ = false;
  bool has_cancelled_ = false;
};

}  // namespace glreel::session
