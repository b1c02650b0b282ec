#pragma once

#include <bit>
#include <cstdint>

namespace glreel::software::gl {

// The numbers of a mask's set bits, from the lowest: `for (unsigned light : SetBits(mask))`.
class SetBits {
 public:
  explicit SetBits(uint64_t mask) : mask_(mask) {}

  SetBits begin() const { return *this; }
  static SetBits end() { return SetBits(0); }
  unsigned operator*() const { return std::countr_zero(mask_); }
  void operator++() { mask_ &= mask_ - 1; }
  bool operator==(const SetBits&) const = default;

 private:
  uint64_t mask_;
};

constexpr uint32_t with_bits(uint32_t mask, uint32_t bits, bool set) {
  return set ? mask | bits : mask & ~bits;
}

}  // namespace glreel::software::gl
