#pragma once

// Which vertices a draw reads. GL 4.6, 10.3 and 10.4.

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <optional>

#include "format/gl_api.h"
#include "format/registry/description.h"

namespace glreel::format {

// The places of a draw's parameters, or of an array's stride; -1 where it has none.
struct DrawShape {
  std::int8_t mode, first, count, type, indices, base_vertex, instances, base_instance, draws;
  std::int8_t stride, commands;

  // Then `first`, `count`, `indices` and `base_vertex` are arrays, unless it has `commands`.
  bool is_multiple() const { return draws >= 0; }
};

// Generated from overlay/draws.toml.
const DrawShape& draw_shape(const Function& function);

struct PrimitiveRestart {
  bool enabled = false;
  bool fixed_index = false;
  GLuint index = 0;

  // `is_enabled` and `integer` are glIsEnabled and glGetIntegerv.
  template <typename IsEnabled, typename Integer>
  static PrimitiveRestart ask(IsEnabled is_enabled, Integer integer) {
    const bool fixed_index = is_enabled(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    const GLenum query = is_enabled(GL_PRIMITIVE_RESTART)      ? GL_PRIMITIVE_RESTART_INDEX
                         : is_enabled(GL_PRIMITIVE_RESTART_NV) ? GL_PRIMITIVE_RESTART_INDEX_NV
                                                               : 0;
    return {query != 0, fixed_index, query != 0 ? static_cast<GLuint>(integer(query)) : 0};
  }

  std::optional<GLuint> index_for(std::size_t index_bytes) const {
    if (fixed_index) return UINT32_MAX >> (32 - 8 * index_bytes);
    return enabled ? std::optional(index) : std::nullopt;
  }
};

// Empty if `lowest` is above `highest`.
struct IndexRange {
  std::int64_t lowest = 1;
  std::int64_t highest = 0;
};

template <typename Index>
IndexRange index_range(const void* indices, std::size_t count, std::optional<GLuint> restart) {
  constexpr Index kMost = static_cast<Index>(~0U);
  const bool restarts = restart && *restart <= kMost;
  const auto ignored = static_cast<Index>(restart.value_or(0));
  Index lowest = kMost;
  Index highest = 0;
  for (std::size_t i = 0; i < count; ++i) {
    Index index = 0;  // Programs do not always align them.
    std::memcpy(&index, static_cast<const char*>(indices) + i * sizeof index, sizeof index);
    if (restarts && index == ignored) continue;
    lowest = std::min(lowest, index);
    highest = std::max(highest, index);
  }
  return {lowest, highest};
}

inline IndexRange index_range(std::size_t index_bytes, const void* indices, std::size_t count,
                              std::optional<GLuint> restart) {
  if (index_bytes == 1) return index_range<GLubyte>(indices, count, restart);
  if (index_bytes == 2) return index_range<GLushort>(indices, count, restart);
  return index_range<GLuint>(indices, count, restart);
}

// One draw of an indirect call.
struct DrawCommand {
  GLuint count = 0;
  GLuint instances = 0;
  GLuint first = 0;
  GLint base_vertex = 0;
  GLuint base_instance = 0;

  static constexpr std::size_t size(bool is_indexed) { return is_indexed ? 20 : 16; }
  static DrawCommand read(const void* bytes, bool is_indexed) {
    GLuint words[5] = {};
    std::memcpy(words, bytes, size(is_indexed));
    if (!is_indexed) return {words[0], words[1], words[2], 0, words[3]};
    return {words[0], words[1], words[2], static_cast<GLint>(words[3]), words[4]};
  }
};

}  // namespace glreel::format
