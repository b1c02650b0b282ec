#pragma once

// What the fuzzers share.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace glreel::fuzz {

inline std::string_view text_of(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

// The paths of two files in memory, which last as long as the process.
const std::string& input_path();
const std::string& output_path();
void write_input(std::string_view bytes);

// Reads and prints all of a trace, with limits that keep a run short. An Error is a good outcome.
void read_whole_trace(const std::string& path, bool salvage = false);

}  // namespace glreel::fuzz
