#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "replayer/software/shader/bytecode.h"
#include "replayer/software/shader/passes.h"

namespace glreel::software::shader {

// Where an optimised program's values, variables and arrays live.
struct Allocation {
  std::vector<Register> values;  // By position; kNoRegister for uniform values and for effects.
  std::vector<Register> variables;
  std::vector<Register> arrays;
  // Stores that may ignore the mask, because nothing reads what they overwrite.
  std::vector<bool> initialises;
  uint32_t zeroed_words = 0;
  uint32_t words = 0;
};

// A linear scan that reuses the register freed last, which is the one most likely in the cache.
// Throws Error beyond kMaxRegisters.
Allocation allocate_registers(const Program& program, std::span<const Place> places);

}  // namespace glreel::software::shader
