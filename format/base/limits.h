#pragma once

// How much a trace may ask of this process. docs/limits.md gives the reasons.

#include <cstdint>
#include <string>
#include <string_view>

#include "format/base/error.h"

namespace glreel::format {

enum class Limit {
  kChunkSize,
  kDataSize,
  kDecompressedSize,
  kImageSide,
  kMemory,
  kListNesting,
  kListCommands,
  kShaderSize,
  kLoopSteps,
  kCheckpointMemory,
};

// It is neither damage nor a missing feature, and must not be reported as one.
class OverLimit : public Error {
 public:
  using Error::Error;
};

std::uint64_t limit_of(Limit limit);

// Takes "NAME=VALUE", or several with commas, for this process and those that it starts. It must
// have no other thread yet. Throws Error if that makes no sense.
void set_limits(std::string_view settings);
// Takes those that a parent process or the user has set in GLREEL_LIMITS.
void inherit_limits();

// "over the limit shader-size=4M; raise it with --limit shader-size=8M", or as much as `amount`
// needs.
std::string limit_text(Limit limit, std::uint64_t amount = 0);

// Throws OverLimit if `amount` is over the limit. `what` reads like "a shader's text".
void check_limit(Limit limit, std::uint64_t amount, std::string_view what);

// For all that a file of this size has been decompressed to.
void check_decompressed_size(std::uint64_t decompressed, std::uint64_t file_size,
                             std::uint64_t draws_and_swaps = 0);

}  // namespace glreel::format
