#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "format/trace_reader.h"

namespace glreel::compare {

// A run of differing values in the data that two calls pass.
struct DataDifference {
  std::string argument;
  std::uint64_t offset = 0;  // In bytes.
  std::uint64_t size = 0;
  std::string a;  // The first few values.
  std::string b;
};

// For two calls of one function, or two writes to memory: the first few runs.
std::vector<DataDifference> data_differences(const format::Event& a, const format::Event& b);

}  // namespace glreel::compare
