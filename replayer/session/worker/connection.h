#pragma once

#include <chrono>
#include "replayer/process/channel.h"
#include "replayer/session/worker_link.h"

namespace glreel::session {

// The worker's end of the socket.
class Connection {
 public:
  struct Request {
    std::string bytes;
    std::vector<format::File> files;  // With no names.
  };

  Connection() : channel_(format::File("the worker's socket", kSocketDescriptor)) {}

  // None once the parent has gone.
  std::optional<Request> receive();
  // Waits a moment. True if the parent, whose questions often come in bursts, has sent nothing.
  bool is_idle() const { return !channel_.has_input(20); }
  // Of the question that is being answered. Both end the process if the parent has gone.
  void send(Answer answer) { reply({std::move(answer), false}); }
  void finish(std::optional<Answer> answer);

  // Whether the parent wants the question to end. Asking costs a system call.
  bool is_cancelled();
  // True every so often while a question is open: it is then time to tell the parent how far the
  // answer is.
  bool is_report_due();
  // Reports progress if that is due. Then throws Cancelled if the parent wants that.
  void advance(std::uint64_t done);

 private:
  void reply(const Reply& message);

  process::Channel channel_;
  bool is_cancelled_ = false;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace glreel::session
