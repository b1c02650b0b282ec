#pragma once

#include "format/spool/layout.h"

namespace glreel::shim::posix {

// Creates a file of `size` bytes and maps it, with the program's lock on it. It keeps no
// descriptor: programs close those that they do not know. Null leaves the cause in errno.
spool::Header* create_mapped_file(const char* path, std::size_t size, int mode);

// Creates the log under the output's name, or the first free one after it. Null, after a message,
// if it cannot. The header is left to be filled in.
spool::Header* create_log();

}  // namespace glreel::shim::posix
