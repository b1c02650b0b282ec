#pragma once

// Asking the driver for the state of the bound vertex array object.

#include <cstdint>

#include "format/gl_api.h"
#include "interceptor/shim/driver_features.h"
#include "interceptor/shim/range.h"

namespace glreel::shim {

// Names one array.
struct ArrayName {
  GLenum kind;   // As glEnableClientState takes it, or kGenericArray.
  GLuint index;  // The attribute, or the texture unit from 0.
};
inline constexpr GLenum kGenericArray = GL_VERTEX_ATTRIB_ARRAY_ENABLED;

struct ArrayPointer {
  GLint size = 0;
  GLenum type = 0;
  GLsizei stride = 0;
  const void* address = nullptr;
  GLuint buffer = 0;

  bool is_in_memory() const { return buffer == 0 && address != nullptr; }
  std::uint64_t element_bytes() const;
};

// The elements that one draw reads. Inclusive, and empty when `last_vertex` is the smaller.
struct Reach {
  std::int64_t first_vertex = 0;
  std::int64_t last_vertex = -1;
  std::int64_t first_instance = 0;
  std::int64_t instances = 1;

  bool empty() const { return last_vertex < first_vertex || instances <= 0; }
  // What it reads of an array that begins at `base`.
  Range bytes_of(std::uint64_t base, std::uint64_t stride, std::uint64_t element_bytes,
                 GLuint divisor) const {
    const std::int64_t first = divisor != 0 ? first_instance : first_vertex;
    const std::int64_t last = divisor != 0 ? first + (instances - 1) / divisor : last_vertex;
    return {base + first * stride, base + last * stride + element_bytes};
  }
};

// Arrays are numbered: those of fixed function, one for each texture unit, and the generic ones.
inline constexpr int kPointSizeArray = 7;  // Only GLES 1.1 has it.
inline constexpr int kFirstUnitArray = 8;
inline constexpr int kFirstGenericArray = 16;
inline constexpr int kArrayCount = 48;

// -1 for an array that the context does not have.
int array_number(const Features& features, ArrayName name);

// Asks about one array. For a texture unit's, it changes the client's active unit while it lives.
class ArrayQuery {
 public:
  ArrayQuery(const Features& features, int number, GLuint active_unit);
  ~ArrayQuery();
  ArrayQuery(const ArrayQuery&) = delete;
  ArrayQuery& operator=(const ArrayQuery&) = delete;

  bool is_enabled() const;
  ArrayPointer pointer() const;
  // Only for a generic array.
  GLint attribute(GLenum name) const;

 private:
  const Features& features_;
  int number_;
  GLuint active_unit_;
  GLuint unit_;
};

}  // namespace glreel::shim
