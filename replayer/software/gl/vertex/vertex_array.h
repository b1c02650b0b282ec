#pragma once

// Vertex array objects. GL 4.6 compatibility, 10.3.

#include <array>
#include <optional>

#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/raster/draw.h"

namespace glreel::software::gl {

// Arrays are numbered as attributes are, except that glVertexPointer has an array of its own, which
// feeds attribute 0 unless generic array 0 is enabled.
constexpr unsigned kPositionArray = 23;
constexpr GLsizei kMaxVertexStride = 2048;

struct VertexFormat {
  GLint size = 4;  // Or GL_BGRA.
  GLenum type = GL_FLOAT;
  bool normalized = false;
  bool integer = false;
  GLuint relative_offset = 0;
  GLuint binding = 0;
  GLsizei given_stride = 0;  // Only for queries.
  // These follow from `size` and `type`.
  raster::AttributeType device_type = raster::AttributeType::kFloat;
  uint32_t element_bytes = 16;
};

struct VertexBinding {
  std::shared_ptr<Buffer> buffer;
  uintptr_t offset = 0;
  // `offset` is an address. An offset left behind by a deleted buffer never becomes one.
  bool client_memory = false;
  uint32_t stride = 16;
  uint32_t divisor = 0;
};

struct VertexArray {
  GLuint name = 0;
  uint32_t enabled = 0;
  std::array<VertexFormat, attribute::kCount> formats;
  std::array<VertexBinding, attribute::kCount> bindings;
  std::shared_ptr<Buffer> elements;

  VertexArray();
};

struct ArrayState {
  std::shared_ptr<VertexArray> initial = std::make_shared<VertexArray>();
  std::shared_ptr<VertexArray> bound = initial;
  unsigned client_texture = 0;
  GLuint restart_index = 0;
};

inline VertexArray& bound_vertex_array(Context& context) {
  return *context.state<ArrayState>().bound;
}
// Core profiles have no vertex array 0.
inline bool lacks_vertex_array(Context& context) {
  return context.is_core() && bound_vertex_array(context).name == 0;
}
// For direct state access. Null if there is none.
VertexArray* named_vertex_array(Context& context, GLuint name);

// GL_VERTEX_ARRAY and the like. The query is absent if the name is none of them.
GlError set_client_state(Context& context, GLenum name, bool enabled);
std::optional<bool> client_state(Context& context, GLenum name);

// What a call that specifies an array accepts.
struct FormatRules {
  uint32_t types;  // See type_bits.
  GLint min_size = 1;
  GLint max_size = 4;
  bool allows_bgra = false;
};

constexpr uint32_t type_bits(std::initializer_list<raster::AttributeType> types) {
  uint32_t bits = 0;
  for (const auto type : types) bits |= 1U << static_cast<int>(type);
  return bits;
}
constexpr uint32_t kAnyAttributeType = ~0U;

// Checks the first four members of `wanted`. If they are good, `format` takes them and its offset.
GlError set_vertex_format(VertexFormat& format, const VertexFormat& wanted,
                          const FormatRules& rules);

// As the gl*Pointer calls: sets an array's format and gives it a binding of its own.
GlError set_array_pointer(Context& context, unsigned array, const VertexFormat& wanted,
                          const FormatRules& rules, GLsizei stride, const void* pointer);

}  // namespace glreel::software::gl
