#include "cli/call_choice.h"

#include "cli/remarks.h"
#include "cli/trace_input.h"

namespace glreel::cli {

void CallChoice::declare(Options& options, const char* help) {
  options.trace(path);
  options.integer({"--call", "N", help, true}, call, 0, INT64_MAX);
  backend.declare(options);
}

session::Session CallChoice::open() const {
  session::Session session = backend.open(path);
  select(format::NumberSet(std::to_string(call)), session.summary().calls, "--call", "call");
  backend.announce(session);
  return session;
}

bool report_gaps(const session::Session& session, const session::State& state) {
  report_unsupported(session.backend_name(), state.unsupported);
  for (const std::string& each : state.left_out) message("could not read " + each);
  return state.unsupported.empty() && state.left_out.empty();
}

}  // namespace glreel::cli
