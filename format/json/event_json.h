#pragma once

#include "format/call.h"
#include "format/json/json.h"
#include "format/records.h"

namespace glreel::format {

// "name", "args" by parameter name, and where they apply "result" and "unfinished".
Json call_json(const Call& call);
// "record" gives the kind.
Json write_json(const MemoryWrite& write);
Json record_json(const Record& record);

Json describe(const ContextCreated& context);
Json describe(const DriverInfo& driver);
Json describe(const Drawable& drawable);
Json describe(const Uncaptured& uncaptured);
Json describe(const End& end);

}  // namespace glreel::format
