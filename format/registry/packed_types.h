#pragma once

// The types that hold a whole pixel in one value. GL 4.6, tables 8.5 to 8.12.

#include <cstdint>

#include "format/gl_api.h"

namespace glreel::format {

struct PackedType {
  struct Field {
    std::uint8_t shift;
    std::uint8_t bits;
  };
  GLenum type;
  int bytes;
  int components;
  Field fields[4];  // The first component first.
};

inline constexpr PackedType kPackedTypes[] = {
    {GL_UNSIGNED_BYTE_3_3_2, 1, 3, {{5, 3}, {2, 3}, {0, 2}}},
    {GL_UNSIGNED_BYTE_2_3_3_REV, 1, 3, {{0, 3}, {3, 3}, {6, 2}}},
    {GL_UNSIGNED_SHORT_5_6_5, 2, 3, {{11, 5}, {5, 6}, {0, 5}}},
    {GL_UNSIGNED_SHORT_5_6_5_REV, 2, 3, {{0, 5}, {5, 6}, {11, 5}}},
    {GL_UNSIGNED_SHORT_4_4_4_4, 2, 4, {{12, 4}, {8, 4}, {4, 4}, {0, 4}}},
    {GL_UNSIGNED_SHORT_4_4_4_4_REV, 2, 4, {{0, 4}, {4, 4}, {8, 4}, {12, 4}}},
    {GL_UNSIGNED_SHORT_5_5_5_1, 2, 4, {{11, 5}, {6, 5}, {1, 5}, {0, 1}}},
    {GL_UNSIGNED_SHORT_1_5_5_5_REV, 2, 4, {{0, 5}, {5, 5}, {10, 5}, {15, 1}}},
    {GL_UNSIGNED_INT_8_8_8_8, 4, 4, {{24, 8}, {16, 8}, {8, 8}, {0, 8}}},
    {GL_UNSIGNED_INT_8_8_8_8_REV, 4, 4, {{0, 8}, {8, 8}, {16, 8}, {24, 8}}},
    {GL_UNSIGNED_INT_10_10_10_2, 4, 4, {{22, 10}, {12, 10}, {2, 10}, {0, 2}}},
    {GL_UNSIGNED_INT_2_10_10_10_REV, 4, 4, {{0, 10}, {10, 10}, {20, 10}, {30, 2}}},
    {GL_UNSIGNED_INT_10F_11F_11F_REV, 4, 3, {{0, 11}, {11, 11}, {22, 10}}},
    {GL_UNSIGNED_INT_5_9_9_9_REV, 4, 3, {{0, 9}, {9, 9}, {18, 9}}},
    {GL_UNSIGNED_INT_24_8, 4, 2, {{8, 24}, {0, 8}}},
    {GL_FLOAT_32_UNSIGNED_INT_24_8_REV, 8, 2, {{0, 32}, {32, 8}}},
};

// Null for any other type.
constexpr const PackedType* find_packed_type(GLenum type) {
  for (const PackedType& each : kPackedTypes) {
    if (each.type == type) return &each;
  }
  return nullptr;
}

}  // namespace glreel::format
