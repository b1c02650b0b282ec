#pragma once

// What the log's compressor needs from the operating system. A port supplies these functions along
// with those of platform.h. Those on the file are for the log that open_spool() has created.

#include <cstdint>
#include <span>

namespace glreel::shim::platform {

// The thread gets none of the program's signals, and nothing waits for it.
bool start_thread(void (*run)());
int processor_count();

// False, after a message, if not all could be written.
bool write_log(std::uint64_t offset, std::span<const unsigned char> bytes);
bool read_log(std::uint64_t offset, std::span<unsigned char> bytes);
// Puts ordinary memory in place of the mapped header and ring. Other threads may still store there.
void detach_log();
void truncate_log(std::uint64_t size);

}  // namespace glreel::shim::platform
