#pragma once

#include <cstdint>

namespace glreel::software::shader {

enum class SimdLevel : uint8_t { kScalar, kSse4, kAvx2, kAvx512 };

// The widest level that this processor has.
SimdLevel widest_simd_level();

}  // namespace glreel::software::shader

// Files in the kernels/ folders are compiled once for each level, each time into the namespace that
// Highway names. These declare something in all of those namespaces, and pick one by level.
#if defined(__x86_64__)
#define GLREEL_FOR_EACH_SIMD_LEVEL(declaration) \
  namespace N_EMU128 {                          \
  declaration;                                  \
  }                                             \
  namespace N_SSE4 {                            \
  declaration;                                  \
  }                                             \
  namespace N_AVX2 {                            \
  declaration;                                  \
  }                                             \
  namespace N_AVX3 {                            \
  declaration;                                  \
  }
#define GLREEL_AT_SIMD_LEVEL(level, name)                   \
  std::array{&N_EMU128::name, &N_SSE4::name, &N_AVX2::name, \
             &N_AVX3::name}[static_cast<size_t>(level)]
#else
#define GLREEL_FOR_EACH_SIMD_LEVEL(declaration) \
  namespace N_EMU128 {                          \
  declaration;                                  \
  }
#define GLREEL_AT_SIMD_LEVEL(level, name) (static_cast<void>(level), &N_EMU128::name)
#endif
