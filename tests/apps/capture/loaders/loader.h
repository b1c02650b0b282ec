#pragma once

// Ways for a program that does not link GL to get at it.

#include <functional>
#include <string_view>

namespace glreel::apps {

using Lookup = std::function<void*(const char* name)>;

// For a variable `lookup` in scope: LOAD(glClear)(mask).
#define LOAD(name) reinterpret_cast<decltype(&(name))>(lookup(#name))

// dlsym in a library that is loaded now.
Lookup from_library(const char* library);

// Draws a frame that suits GL 2.0 and GLES 2.0 alike, and saves it.
void draw_loaded_frame(const Lookup& lookup, int width, int height);
// The same, into a framebuffer object.
void draw_offscreen_frame(const Lookup& lookup);

// Reads the pixels, checks that GL has no error, and saves them.
void save_loaded_frame(const Lookup& lookup, int width, int height);

// Each returns false for a way that it does not know.
bool run_with_glx(std::string_view way);
bool run_with_egl(std::string_view way, const char* library);

}  // namespace glreel::apps
