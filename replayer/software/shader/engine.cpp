#include "replayer/software/shader/engine.h"

#include <algorithm>
#include <cstring>
#include <memory>

#include "replayer/software/shader/evaluate.h"

namespace glreel::software::shader {

GLREEL_FOR_EACH_SIMD_LEVEL(void run(Batch& batch))

uint32_t Constants::block_word(uint32_t block, uint32_t byte_offset) const {
  uint32_t word = 0;
  if (block < blocks.size() && size_t{byte_offset} + sizeof word <= blocks[block].size()) {
    std::memcpy(&word, blocks[block].data() + byte_offset, sizeof word);
  }
  return word;
}

void fill_table(const Executable& program, const Constants& constants, uint32_t* table) {
  std::copy(program.table.begin(), program.table.end(), table);
  for (const UniformCopy& copy : program.uniform_copies) {
    table[copy.target] = constants.uniform(copy.word);
  }
  for (const TableStep& step : program.table_steps) {
    if (step.op == Op::kUniform) {
      table[step.target] = constants.uniform(table[step.a]);
    } else if (step.op == Op::kBlockLoad) {
      table[step.target] = constants.block_word(step.b, table[step.a]);
    } else {
      table[step.target] = evaluate(step.op, table[step.a], table[step.b], table[step.c]);
    }
  }
}

void Batch::bind(const Executable& bound, const Constants& bound_constants,
                 ShaderCallbacks& bound_host) {
  program = &bound;
  constants = bound_constants;
  callbacks = &bound_host;
  constexpr size_t kAlignment = 64;
  const size_t needed = bound.register_words + kAlignment / sizeof(uint32_t);
  if (storage_.size() < needed) {
    storage_.resize(needed);
    void* start = storage_.data();
    size_t room = needed * sizeof(uint32_t);
    registers = static_cast<uint32_t*>(std::align(kAlignment, 1, start, room));
  }
  if (waiting.size() < bound.max_depth) waiting.resize(bound.max_depth);
}

SimdLevel widest_simd_level() {
#if defined(__x86_64__)
  // What Highway enables at each level. Its library would say, but times a clock when it is loaded.
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes"))) {
    return SimdLevel::kScalar;
  }
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("fma"))) {
    return SimdLevel::kSse4;
  }
  const bool has_avx512 = __builtin_cpu_supports("avx512vl") &&
                          __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
  return has_avx512 ? SimdLevel::kAvx512 : SimdLevel::kAvx2;
#else
  return SimdLevel::kScalar;
#endif
}

Engine engine_for(SimdLevel level) { return GLREEL_AT_SIMD_LEVEL(level, run); }

}  // namespace glreel::software::shader
