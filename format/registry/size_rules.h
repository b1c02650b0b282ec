#pragma once

// The functions that the overlay's size expressions may call. Users want data_size.h.

#include <cstdint>

#include "format/registry/data_size.h"

namespace glreel::format {

using Number = std::int64_t;

// More than any process can hold, and small enough that a few of them can be added.
inline constexpr Number kHuge = Number{1} << 56;

// GL rejects a negative count, so it reads nothing.
inline Number times(Number a, Number b) {
  if (a <= 0 || b <= 0) return 0;
  Number product = 0;
  return __builtin_mul_overflow(a, b, &product) || product > kHuge ? kHuge : product;
}

class SizeRules {
 public:
  explicit SizeRules(SizeContext& context) : context_(context) {}

  static Number value_count(Number name);
  static Number indexed_value_count(Number name);
  static Number at_most_one(Number count) { return count > 0 ? 1 : 0; }
  static Number clear_values(Number buffer);
  static Number viewports(Number first, Number count);
  static Number index_bytes(Number type);
  static Number list_name_bytes(Number type);
  static Number pixel_bytes(Number format, Number type);
  static Number unless_proxy(Number target);
  static Number strided(Number count, Number stride, Number size);
  // As strided(), but a stride of 0 means tightly packed.
  static Number commands(Number count, Number stride, Number size);
  static Number map_points(Number target, Number u_stride, Number u_order, Number v_stride,
                           Number v_order);

  Number unpack_2d(Number format, Number type, Number width, Number height);
  Number unpack_3d(Number format, Number type, Number width, Number height, Number depth);
  Number compressed_1d(Number size, Number width);
  Number compressed_2d(Number size, Number width, Number height);
  Number compressed_3d(Number size, Number width, Number height, Number depth);
  Number pack_2d(Number format, Number type, Number width, Number height);
  Number pack_3d(Number format, Number type, Number width, Number height, Number depth);
  Number pack_level(Number texture, Number target, Number level, Number format, Number type);

  // What the last pack_* rule measured.
  const PackedImage& packed_image() const { return packed_; }

 private:
  Number pack(Number format, Number type, const ImageShape& shape);

  SizeContext& context_;
  PackedImage packed_;
};

// Generated.
Number evaluate_rule(int rule, const Slot* args, SizeRules& rules);

}  // namespace glreel::format
