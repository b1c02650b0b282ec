#pragma once

#include "replayer/session/answers.h"

namespace glreel::session {

// Throws BadMessage unless the answer keeps the promises of decode_reply(). Text that is printed as
// it comes is made safe.
void check_answer(Answer& answer);

}  // namespace glreel::session
