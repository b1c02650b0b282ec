#pragma once

// Makes a pbuffer pass for the window that the program had.

#include "format/function_table.h"
#include "replayer/player/backend.h"

namespace glreel::native {

// Replaces the entries that name a window's buffers. Every table is the same driver's.
void adapt_to_pbuffers(format::FunctionTable& gl);

// What those entries need to know of the calling thread's context.
struct PbufferUse {
  player::Backend* backend = nullptr;
  bool has_only_front = false;
};
inline thread_local PbufferUse pbuffer_use;

}  // namespace glreel::native
