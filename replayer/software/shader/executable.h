#pragma once

#include <cstdint>
#include <memory>

#include "replayer/software/shader/ir.h"

namespace glreel::software::shader {

// A program made ready for the engine. It never changes, so draws and threads share it.
struct Executable;

// Optimises the program and allocates its registers. This takes microseconds, not milliseconds, but
// callers should still cache the result. Throws Error if the program needs too much memory.
std::shared_ptr<const Executable> compile(Program program);

// What is left of a program's interface once dead code is gone.
bool writes_output(const Executable& executable, uint32_t slot);
uint32_t attributes_read(const Executable& executable);  // Bit n: vertex attribute n.
uint32_t textures_read(const Executable& executable);    // Bit n: texture n.

}  // namespace glreel::software::shader
