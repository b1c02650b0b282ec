#pragma once

// The course of this process's recording: its start, its frames and its end.

#include "format/records.h"

namespace glreel::shim {

// Opens the spool the first time. A process that never makes a context leaves no file.
void start_recording();

enum class Wanted {
  kNo,
  kYes,
  kIfLast,  // Only the collector will learn which frame was the last.
};

// Whether the frame being drawn gets a reference image, and has its read-backs stored.
Wanted wanted_image();

void end_frame(format::DrawableId drawable, int width, int height);
// Ends the process if it has drawn as many frames as were asked for.
void stop_at_frame_limit();

inline constexpr int kUnknownStatus = -1;
// The process is about to end with this status.
void finish_recording(int status);
// In the child of a fork: it will get a recording of its own if it makes a context.
void forget_recording();

}  // namespace glreel::shim
