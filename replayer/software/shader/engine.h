#pragma once

// Runs an Executable on a batch of lanes. Each step is one loop over the whole batch, so the cost
// of interpreting it is shared by up to kBatchLanes vertices or fragments.

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "format/base/limits.h"
#include "replayer/software/shader/bytecode.h"
#include "replayer/software/shader/simd_level.h"

namespace glreel::software::shader {

// One bit for each lane of a batch.
using LaneMask = unsigned __int128;
static_assert(kBatchLanes == 8 * sizeof(LaneMask));

constexpr LaneMask first_lanes(uint32_t count) {
  return count >= kBatchLanes ? ~LaneMask{0} : (LaneMask{1} << count) - 1;
}

// What is the same for all batches of a draw.
struct Constants {
  const uint32_t* table = nullptr;
  std::span<const uint32_t> uniforms;
  std::span<const std::span<const std::byte>> blocks;

  // Both give 0 beyond the end.
  uint32_t uniform(uint32_t word) const { return word < uniforms.size() ? uniforms[word] : 0; }
  uint32_t block_word(uint32_t block, uint32_t byte_offset) const;
};

// Does the program's uniform work. `table` has room for `program.table`.
void fill_table(const Executable& program, const Constants& constants, uint32_t* table);

class Batch;

// What the engine leaves to its caller.
class ShaderCallbacks {
 public:
  virtual void look_up(const LookupStep& lookup, Batch& batch) = 0;
  virtual void emit_vertex(LaneMask /*lanes*/, Batch& /*batch*/) {}
  virtual void end_primitive(LaneMask /*lanes*/) {}

 protected:
  ~ShaderCallbacks() = default;
};

// The registers and masks of one thread, reused from run to run. Steps work on whole vectors, so
// lanes beyond `count` hold leftovers; nothing may depend on them.
class Batch {
 public:
  // Makes room for the program's registers. Earlier pointers to registers become invalid.
  void bind(const Executable& bound, const Constants& bound_constants, ShaderCallbacks& bound_host);

  // Aligned for any vector.
  uint32_t* words(Register where) const { return registers + where; }

  // Lanes that wait at an open construct: for its other branch or its end, and for its next round.
  struct Waiting {
    LaneMask at_end = 0;
    LaneMask at_continue = 0;
  };

  const Executable* program = nullptr;
  Constants constants;
  ShaderCallbacks* callbacks = nullptr;
  uint32_t* registers = nullptr;
  uint32_t count = 0;  // Set before each run.
  // Set before each run: lanes whose results count. The others only serve derivatives. A discard
  // removes lanes from it.
  LaneMask live = 0;
  bool hit_loop_limit = false;  // Stays set until the caller clears it.

  LaneMask running = 0;
  uint64_t iterations = 0;
  uint64_t most_iterations = format::limit_of(format::Limit::kLoopSteps);
  std::vector<Waiting> waiting;

 private:
  std::vector<uint32_t> storage_;
};

using Engine = void (*)(Batch& batch);
// The level must not be wider than widest_simd_level().
Engine engine_for(SimdLevel level);

}  // namespace glreel::software::shader
