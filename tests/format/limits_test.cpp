#include "format/base/limits.h"

#include <gtest/gtest.h>

namespace glreel::format {
namespace {

TEST(DefaultLimits, AnHourOfAStillPictureIsWithinThemAndABombIsNot) {
  constexpr std::uint64_t kFrames = std::uint64_t{60} * 3600;
  constexpr std::uint64_t kBytes = kFrames * 1920 * 1080 * 4;
  EXPECT_NO_THROW(check_decompressed_size(kBytes, kFrames * 400, 2 * kFrames));
  EXPECT_THROW(check_decompressed_size(kBytes, kFrames * 400, 2), OverLimit);
}

TEST(DefaultLimits, TheLargestTextureFitsWithItsWrapping) {
  EXPECT_NO_THROW(check_limit(Limit::kDataSize, std::uint64_t{16384} * 16384 * 4 + 64, "it"));
}

}  // namespace
}  // namespace glreel::format
