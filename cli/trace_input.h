#pragma once

// What every command that reads a trace does first.

#include <optional>
#include <string>

#include "format/base/number_set.h"
#include "replayer/session/session.h"

namespace glreel::cli {

// Warns if the trace is cut short or its recording lost data.
session::Session open_trace(const std::string& path, const session::SessionOptions& options = {});

// Throws Error if writing `output` would replace `input`.
void refuse_same_file(const std::string& input, const std::string& output);

// What to tell the user of an imported trace's windows.
std::string inferred_sizes_text(const format::Summary& summary);

// The members of `set` among the `count` frames or calls of a trace; all of them if there is no
// set. Throws Error, naming `option` and `noun`, if a set was given and none of it is there.
format::NumberSet select(const std::optional<format::NumberSet>& set, std::uint64_t count,
                         const char* option, const char* noun);

// For an output that is read again to check it. Throws Error for a pipe or a device.
void refuse_stream(const std::string& output);

}  // namespace glreel::cli
