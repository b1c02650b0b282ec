#pragma once

// Files that people have in place of a trace, or around one.

#include <optional>

#include <functional>
#include "format/base/file.h"

namespace glreel::format {

// The contents of a gzip or zstd file that holds a trace or a log, in a file from `new_file`.
std::optional<File> unpack_trace(const File& file, const std::function<File()>& new_file);

// Throws Error, saying what it is and what to do, for a kind of file that we know and do not read.
void refuse_foreign_file(const File& file);

// Going by its first bytes alone.
bool looks_like_trace(const File& file);

}  // namespace glreel::format
