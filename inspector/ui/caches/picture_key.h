#pragma once

#include <compare>
#include <cstdint>

namespace glreel::ui {

enum class Source : std::uint8_t { kNative, kSoftware, kReference };
inline constexpr const char* kSourceNames[] = {"native", "software", "reference"};

struct PictureKey {
  Source source = Source::kNative;
  std::uint64_t frame = 0;
  std::uint32_t target = 0;
  std::uint64_t after_call = 0;
  std::uint32_t edits = 0;  // Numbers a set of edits; 0 is none.

  auto operator<=>(const PictureKey&) const = default;
};

}  // namespace glreel::ui
