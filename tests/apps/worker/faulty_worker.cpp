// A worker that goes wrong when it is asked to play, in the way that its trace's name ends with.
// The trace may hold anything.

#include <unistd.h>

#include <csignal>

#include "replayer/process/crash_report.h"
#include "replayer/session/worker/connection.h"

namespace {

using namespace glreel;
using namespace glreel::session;

void write_raw(std::string_view bytes) {
  format::File("socket", dup(kSocketDescriptor)).append(bytes);
}

void play(const std::string& fault, Connection& connection) {
  using namespace std::string_view_literals;
  if (fault == "crashes") {
    const process::CrashScope scope;
    std::raise(SIGSEGV);
  }
  if (fault == "is-killed") std::raise(SIGKILL);
  if (fault == "hangs") pause();
  if (fault == "stops-in-a-message") write_raw("\xff\xff\xff\xff of 4 GB, only this"sv);
  if (fault == "exits" || fault == "stops-in-a-message") _exit(9);
  if (fault == "sends-noise") write_raw("\4\0\0\0\xff\xff\xff\xff"sv);
  if (fault == "answers-another-question") connection.finish(Mesh{});
  connection.send(Picture{.image = {fault == "lies-about-a-size" ? 9000 : 1, 1, {0, 0, 0}}});
  Report report{1};
  if (fault == "skips") report.unsupported.push_back({"glEnd"});
  connection.finish(report);
}

}  // namespace

// NOLINTNEXTLINE(bugprone-exception-escape)
int main() {
  process::report_crashes(kLastWordsDescriptor);
  Connection connection;
  connection.finish(Started{});
  std::string fault;
  while (const std::optional<Connection::Request> request = connection.receive()) {
    const Question question = decode_question(request->bytes);
    if (const auto* open = std::get_if<OpenTrace>(&question)) {
      fault = open->trace.name.substr(open->trace.name.rfind('/') + 1);
      TraceFacts facts{.is_complete = true};
      facts.summary.swaps = 1;
      connection.finish(facts);
    } else if (std::holds_alternative<Play>(question)) {
      play(fault, connection);
    }
  }
}
