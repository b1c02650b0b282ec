#include "replayer/session/worker/connection.h"

#include <unistd.h>

namespace glreel::session {
namespace {

constexpr std::chrono::milliseconds kReportInterval{120};

}  // namespace

std::optional<Connection::Request> Connection::receive() {
  std::vector<int> descriptors;
  std::optional<std::string> bytes = channel_.receive(&descriptors);
  if (!bytes) return {};
  Request request{std::move(*bytes)};
  for (const int each : descriptors) request.files.emplace_back("", each);
  next_report_ = std::chrono::steady_clock::now() + kReportInterval;
  return request;
}

void Connection::reply(const Reply& message) {
  if (!channel_.send(encode(message))) _exit(EXIT_SUCCESS);
}

void Connection::finish(std::optional<Answer> answer) {
  if (answer) reply({std::move(*answer), true});
  is_cancelled_ = false;
  next_report_ = std::chrono::steady_clock::time_point::max();
}

// While a question is open, the parent sends nothing but Cancel.
bool Connection::is_cancelled() {
  if (!is_cancelled_ && channel_.has_input()) {
    channel_.receive();
    is_cancelled_ = true;
  }
  return is_cancelled_;
}

bool Connection::is_report_due() {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_report_) return false;
  next_report_ = now + kReportInterval;
  return true;
}

void Connection::advance(std::uint64_t done) {
  if (!is_report_due()) return;
  send(Progress{done});
  if (is_cancelled()) throw Cancelled();
}

}  // namespace glreel::session
