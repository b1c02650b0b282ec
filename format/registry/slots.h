#pragma once

// Generic code holds each argument in a 64-bit slot: integers sign- or zero-extended by their own
// type, floats and doubles as their bits, pointers as their address.

#include <bit>
#include <cstdint>
#include <type_traits>

namespace glreel::format {

using Slot = std::uint64_t;

template <typename T>
[[gnu::always_inline]] inline Slot to_slot(T value) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<std::uint32_t>(value);
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<Slot>(value);
  } else if constexpr (std::is_pointer_v<T>) {
    return reinterpret_cast<std::uintptr_t>(value);
  } else {
    return static_cast<Slot>(value);
  }
}

template <typename T>
[[gnu::always_inline]] inline T from_slot(Slot slot) {
  if constexpr (std::is_same_v<T, float>) {
    return std::bit_cast<float>(static_cast<std::uint32_t>(slot));
  } else if constexpr (std::is_same_v<T, double>) {
    return std::bit_cast<double>(slot);
  } else if constexpr (std::is_pointer_v<T>) {
    return reinterpret_cast<T>(static_cast<std::uintptr_t>(slot));
  } else {
    return static_cast<T>(slot);
  }
}

}  // namespace glreel::format
