#pragma once

// What compile() makes and the engine runs.
//
// A register holds one value for every lane of a batch. Values that are the same in all lanes of a
// draw are not in registers but in the draw's table, which is filled once.

#include <array>
#include <cstdint>
#include <vector>

#include "replayer/software/shader/executable.h"
#include "replayer/software/shader/ir.h"

namespace glreel::software::shader {

constexpr uint32_t kBatchLanes = 128;
// A register has room after its last lane, so that a whole vector may be stored at any lane.
constexpr uint32_t kRegisterWords = kBatchLanes + 16;
constexpr uint32_t kMaxRegisters = 1 << 16;

// The offset of a register's first word in the register file.
using Register = uint32_t;
constexpr Register kNoRegister = ~0U;

constexpr uint32_t kOperandForms = 8;
constexpr uint32_t kKernelCount = (static_cast<uint32_t>(Op::kEnd) + 1) * kOperandForms;

// Bit n of `form` says that operand n is an index into the table, not a register.
constexpr uint32_t kernel_index(Op op, uint32_t form) {
  return static_cast<uint32_t>(op) * kOperandForms + form;
}

// Operands are as in the IR, with these differences. kLoad copies `a` to `target`, and kStore does
// so in the running lanes. Arrays start at `c` and have `immediate` elements. Control steps have
// their depth in `immediate`, and in `target` the step to go on with if no lane is left running
// (for kEndLoop, if any is).
struct Step {
  uint32_t kernel = 0;
  Register target = 0;
  uint32_t a = 0, b = 0, c = 0;
  uint32_t immediate = 0;
};

// Computes one entry of the table from earlier ones.
struct TableStep {
  Op op = Op::kConstant;
  uint32_t target = 0;
  uint32_t a = 0, b = 0, c = 0;  // For kBlockLoad, `b` is the block itself.
};

struct UniformCopy {
  uint32_t target = 0;
  uint32_t word = 0;
};

// A Lookup with registers for operands. Absent operands, which mean 0, and unused results are
// kNoRegister. Results never share a register with an operand.
struct LookupStep {
  LookupMode mode = LookupMode::kSample;
  TextureKind kind = TextureKind::k2D;
  uint8_t texture = 0;
  uint8_t component = 0;
  std::array<Register, 4> coordinates{};
  Register lod = kNoRegister;
  Register reference = kNoRegister;
  std::array<Register, 3> ddx{}, ddy{}, offset{};
  std::array<Register, 4> results{};
};

struct InputRegister {
  Input input;
  Register where = 0;
};

struct OutputRegister {
  uint32_t slot = 0;
  Register where = 0;
};

struct Executable {
  static constexpr uint16_t kNotWritten = 0xffff;

  Stage stage = Stage::kVertex;
  Layout layout;

  std::vector<uint32_t> table;  // With the constants filled in.
  std::vector<UniformCopy> uniform_copies;
  std::vector<TableStep> table_steps;

  std::vector<Step> steps;
  std::vector<LookupStep> lookups;
  uint32_t register_words = 0;
  uint32_t zeroed_words = 0;  // Arrays, and variables that may be read before they are stored to.
  uint32_t max_depth = 0;

  // The caller fills these registers before each run; the run may overwrite them.
  std::vector<InputRegister> inputs;
  std::array<Register, static_cast<size_t>(SystemValue::kCount)> system_values{};
  std::vector<OutputRegister> outputs;
  std::array<uint16_t, slot::kCount> output_index{};  // Into `outputs`, by slot.

  uint32_t attribute_mask = 0;
  uint32_t texture_mask = 0;
  // What the steps index per lane, and so must still be there when a batch runs.
  bool indexes_uniforms = false;
  uint32_t indexed_block_mask = 0;
  bool discards = false;

  Register system_value(SystemValue which) const {
    return system_values[static_cast<size_t>(which)];
  }
  Register output(uint32_t slot) const {
    return output_index[slot] == kNotWritten ? kNoRegister : outputs[output_index[slot]].where;
  }
};

}  // namespace glreel::software::shader
