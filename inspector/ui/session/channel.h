#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "inspector/ui/session/messages.h"

namespace glreel::ui {

struct Message {
  MessageKind kind = MessageKind::kFailure;
  std::string body;
};

// Whole messages over a socket, which it does not own. One thread may send while another receives.
class Channel {
 public:
  explicit Channel(int socket) : socket_(socket) {}

  // Keeps the message until the next flush().
  void queue(MessageKind kind, std::string_view body = {});
  std::size_t queued_bytes() const { return outgoing_.size(); }
  // False if the other end has gone.
  bool flush();
  bool send(MessageKind kind, std::string_view body = {});

  // Waits. None once the other end has gone.
  std::optional<Message> receive() const;
  bool has_input() const;

 private:
  int socket_;
  std::string outgoing_;
};

}  // namespace glreel::ui
