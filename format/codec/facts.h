#pragma once

// Records and summaries to and from their protobuf form.

#include "format/records.h"
#include "format/summary.h"
#include "format/trace.pb.h"

namespace glreel::format::codec {

// A reference image's pixels are left to the caller.
void encode_fact(const Record& record, Fact& fact);
// Throws Error for a fact that is unknown or out of range.
Record decode_fact(const Fact& fact);

void encode_summary(const Summary& summary, Index& index);
Summary decode_summary(const Index& index);

}  // namespace glreel::format::codec
