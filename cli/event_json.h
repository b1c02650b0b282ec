#pragma once

#include "cli/json.h"
#include "format/call.h"
#include "format/records.h"

namespace glreel::cli {

// "name", "args" by parameter name, and where they apply "result" and "unfinished".
Json call_json(const format::Call& call);
// "record" gives the kind.
Json write_json(const format::MemoryWrite& write);
Json record_json(const format::Record& record);

Json describe(const format::ContextCreated& context);
Json describe(const format::DriverInfo& driver);
Json describe(const format::Drawable& drawable);
Json describe(const format::Uncaptured& uncaptured);
Json describe(const format::End& end);

}  // namespace glreel::cli
