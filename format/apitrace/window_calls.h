#pragma once

// What a GLX, EGL, WGL or CGL call means, in one vocabulary.

#include <cstdint>

#include "format/apitrace/raw_call.h"
#include "format/records.h"

namespace glreel::format::apitrace {

// The recorded window system's own handle of a context or a drawable.
using Handle = std::uint64_t;

struct WindowCall {
  enum class Kind {
    kNone,  // Not such a call, a query, or one that failed.
    kChooseFormat,
    kCreateContext,
    kShareLists,
    kDestroyContext,
    kBindApi,
    kCreatePbuffer,
    kDestroyDrawable,
    kMakeCurrent,
    kSwap,        // Of the thread's current drawable if `draw` is not known.
    kUncaptured,  // It changes what GL sees in a way that a trace cannot hold.
  };

  Kind kind = Kind::kNone;
  Handle context = 0;
  Handle share_with = 0;
  Handle draw = 0;
  Handle read = 0;
  int width = 0;
  int height = 0;
  // The version and profile of kCreateContext; the API of kBindApi; the samples of kChooseFormat.
  ContextCreated request;
  bool uses_bound_api = false;  // EGL: the API is the one that the thread last bound.
};

WindowCall interpret(const RawCall& call);

}  // namespace glreel::format::apitrace
