#pragma once

// Where there is no collector, threads of the shim's own take its place: they compress the ring's
// blocks to the end of the log (format/spool/layout.h), and give them back.

#include "format/spool/layout.h"

namespace glreel::shim {

// False, after a message, if it cannot.
bool start_compressing(spool::Header& log);

// After the spool is closed. Compresses what is left, and takes the ring out of the file.
// `threads_live` is false where the system has ended the process's other threads, at any point.
void finish_compressing(bool threads_live);

}  // namespace glreel::shim
