#include "inspector/ui/session/channel.h"

#include <poll.h>
#include <sys/socket.h>

#include <cerrno>

namespace glreel::ui {
namespace {

struct MessageHeader {
  MessageKind kind;
  std::uint32_t size;
};

bool receive_all(int socket, void* into, std::size_t size) {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = recv(socket, static_cast<char*>(into) + done, size - done, 0);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) done += count;
  }
  return true;
}

}  // namespace

void Channel::queue(MessageKind kind, std::string_view body) {
  outgoing_ += to_wire(MessageHeader{kind, static_cast<std::uint32_t>(body.size())});
  outgoing_ += body;
}

bool Channel::flush() {
  std::string_view rest = outgoing_;
  while (!rest.empty()) {
    const ssize_t count = ::send(socket_, rest.data(), rest.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) break;
    if (count > 0) rest.remove_prefix(count);
  }
  const bool was_sent = rest.empty();
  outgoing_.clear();
  return was_sent;
}

bool Channel::send(MessageKind kind, std::string_view body) {
  queue(kind, body);
  return flush();
}

std::optional<Message> Channel::receive() const {
  MessageHeader header{};
  if (!receive_all(socket_, &header, sizeof header)) return std::nullopt;
  Message message{header.kind, std::string(header.size, '\0')};
  if (!receive_all(socket_, message.body.data(), header.size)) return std::nullopt;
  return message;
}

bool Channel::has_input() const {
  pollfd watched{socket_, POLLIN, 0};
  return poll(&watched, 1, 0) > 0;
}

}  // namespace glreel::ui
