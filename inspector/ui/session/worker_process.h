#pragma once

#include <sys/types.h>

#include <condition_variable>
#include <mutex>
#include <thread>
#include <vector>

#include "inspector/ui/session/channel.h"

namespace glreel::ui {

// Called from any thread when there is something new to show.
using Wake = void (*)();

// The window's end of a worker. Nothing here waits for it.
class WorkerProcess {
 public:
  // Starts this program again, in a role of workers.h. Throws Error if it cannot.
  WorkerProcess(const std::string& role, const std::string& path, Wake wake);
  // Kills it.
  ~WorkerProcess();

  // Replaces a request that has not gone yet.
  void request(std::string body);
  // The last of a worker's messages is a kFailure that says how it ended.
  std::vector<Message> take_messages();

 private:
  void receive();
  void send();

  Wake wake_;
  int socket_ = -1;
  pid_t pid_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Message> incoming_;
  std::size_t incoming_bytes_ = 0;
  std::optional<std::string> outgoing_;
  bool is_closing_ = false;
  std::thread receiver_;
  std::thread sender_;
};

}  // namespace glreel::ui
