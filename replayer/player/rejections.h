#pragma once

// Tells the program's own GL errors from calls that only this back end rejects.
//
// The trace does not say which calls the recorded driver rejected. The best evidence is the
// program's next glGetError. Without that, a call counts as one that the recorded driver took if a
// limit or an extension explains the difference, and as the program's own mistake if none does.

#include "replayer/player/context.h"
#include "replayer/player/remarks.h"

namespace glreel::player {

// Of a call between glBegin and glEnd, only the function is known.
void note_rejection(const format::Call& call, GLenum error, const format::Position& at,
                    Context& context, Remarks& remarks);

// The recorded driver's answer to the program's glGetError.
void note_recorded_error(GLenum error, Context& context, Remarks& remarks);

}  // namespace glreel::player
