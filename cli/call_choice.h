#pragma once

#include "cli/backend_choice.h"

namespace glreel::cli {

// The trace, --call and back end of a command that looks at one call.
struct CallChoice {
  std::string path;
  std::int64_t call = 0;
  BackendChoice backend{"software"};

  void declare(Options& options, const char* help);
  // Throws Error if the trace has no such call.
  session::Session open() const;
};

// Names what the back end skipped before the call, and what it could not read. False if there is
// any.
bool report_gaps(const session::Session& session, const session::State& state);

}  // namespace glreel::cli
