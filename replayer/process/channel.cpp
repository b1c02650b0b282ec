#include "replayer/process/channel.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>
#include <cerrno>
#include <cstring>
#include "replayer/process/patience.h"

namespace glreel::process {
namespace {

struct Control {
  alignas(cmsghdr) char bytes[CMSG_SPACE(Channel::kMostDescriptors * sizeof(int))] = {};
};

bool becomes_readable(int descriptor, int milliseconds) {
  pollfd watched{descriptor, POLLIN, 0};
  return poll(&watched, 1, milliseconds) > 0;
}

std::pair<format::File, format::File> pair_of(int result, const int (&ends)[2]) {
  if (result != 0) throw Error(std::string("cannot start a process: ") + std::strerror(errno));
  return {format::File("a pipe", ends[0]), format::File("a pipe", ends[1])};
}

}  // namespace

bool Channel::send(std::string_view message, std::span<const int> descriptors) const {
  const auto size = static_cast<std::uint32_t>(message.size());
  for (std::string_view rest :
       {std::string_view(reinterpret_cast<const char*>(&size), sizeof size), message}) {
    while (!rest.empty()) {
      iovec piece{const_cast<char*>(rest.data()), rest.size()};
      msghdr header{.msg_iov = &piece, .msg_iovlen = 1};
      Control control;
      if (!descriptors.empty()) {
        header.msg_control = control.bytes;
        header.msg_controllen = CMSG_SPACE(descriptors.size_bytes());
        cmsghdr* rights = CMSG_FIRSTHDR(&header);
        *rights = {CMSG_LEN(descriptors.size_bytes()), SOL_SOCKET, SCM_RIGHTS};
        std::memcpy(CMSG_DATA(rights), descriptors.data(), descriptors.size_bytes());
      }
      const ssize_t count = sendmsg(descriptor(), &header, MSG_NOSIGNAL);
      if (count < 0 && errno == EINTR) continue;
      if (count < 0) return false;
      rest.remove_prefix(count);
      descriptors = {};
    }
  }
  return true;
}

bool Channel::fill(std::span<char> bytes, std::vector<int>* descriptors,
                   const std::function<void()>& while_waiting) const {
  while (!bytes.empty()) {
    if (while_waiting) {
      while_waiting();
      if (!becomes_readable(descriptor(), Patience::kCheckInterval.count())) continue;
    }
    iovec piece{bytes.data(), bytes.size()};
    Control control;
    msghdr header{.msg_iov = &piece, .msg_iovlen = 1};
    if (descriptors != nullptr) {
      header.msg_control = control.bytes;
      header.msg_controllen = sizeof control.bytes;
    }
    const ssize_t count = recvmsg(descriptor(), &header, MSG_CMSG_CLOEXEC);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return false;
    bytes = bytes.subspan(count);
    if (const cmsghdr* rights = descriptors != nullptr ? CMSG_FIRSTHDR(&header) : nullptr) {
      descriptors->resize((rights->cmsg_len - CMSG_LEN(0)) / sizeof(int));
      std::memcpy(descriptors->data(), CMSG_DATA(rights), descriptors->size() * sizeof(int));
    }
  }
  return true;
}

std::optional<std::string> Channel::receive(std::vector<int>* descriptors,
                                            const std::function<void()>& while_waiting) const {
  std::uint32_t size = 0;
  if (!fill({reinterpret_cast<char*>(&size), sizeof size}, descriptors, while_waiting)) return {};
  // Memory is taken for what arrives, not for what is announced.
  constexpr std::size_t kFirstPiece = 32 << 20;
  std::string message;
  for (std::size_t done = 0; done < size; done = message.size()) {
    message.resize(std::min<std::size_t>(size, std::max(kFirstPiece, 2 * done)));
    if (!fill(std::span(message).subspan(done), nullptr, while_waiting)) return {};
  }
  return message;
}

bool Channel::has_input(int within_ms) const { return becomes_readable(descriptor(), within_ms); }

void Channel::stop_sending() const { shutdown(descriptor(), SHUT_WR); }

std::pair<format::File, format::File> make_socket_pair() {
  int ends[2];
  return pair_of(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends), ends);
}

std::pair<format::File, format::File> make_pipe(bool blocks) {
  int ends[2];
  return pair_of(pipe2(ends, O_CLOEXEC | (blocks ? 0 : O_NONBLOCK)), ends);
}

}  // namespace glreel::process
