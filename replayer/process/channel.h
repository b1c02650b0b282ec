#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>
#include "format/base/file.h"

namespace glreel::process {

// Whole messages over a socket. Each is its length in four bytes, and then that many bytes.
class Channel {
 public:
  static constexpr std::size_t kMostDescriptors = 4;

  explicit Channel(format::File socket) : socket_(std::move(socket)) {}
  int descriptor() const { return socket_.descriptor(); }

  // False if the other end has gone.
  bool send(std::string_view message, std::span<const int> descriptors = {}) const;
  // None once the other end has gone. Descriptors that come with it are taken only if `descriptors`
  // is given. `while_waiting`, if there is one, is called at least every few milliseconds.
  std::optional<std::string> receive(std::vector<int>* descriptors = nullptr,
                                     const std::function<void()>& while_waiting = {}) const;
  // Also true once the other end has gone.
  bool has_input(int within_ms = 0) const;
  void stop_sending() const;

 private:
  bool fill(std::span<char> bytes, std::vector<int>* descriptors,
            const std::function<void()>& while_waiting) const;

  format::File socket_;
};

// Two ends that are closed on exec. Both throw Error if there is no room for them.
std::pair<format::File, format::File> make_socket_pair();
// The end to read from comes first.
std::pair<format::File, format::File> make_pipe(bool blocks = true);

}  // namespace glreel::process
