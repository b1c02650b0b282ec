#pragma once

#include <cstddef>
#include <cstring>

#include "format/gl_api.h"

namespace glreel::format {

// Number `index` of those that glCallLists adds to the list base. GL 4.6 compatibility, 21.4.
inline GLuint list_offset(GLenum type, const void* names, std::size_t index) {
  const auto* bytes = static_cast<const GLubyte*>(names);
  const auto element = [&](auto value) {
    std::memcpy(&value, bytes + index * sizeof value, sizeof value);
    return value;
  };
  switch (type) {
    case GL_BYTE: return element(GLbyte{});
    case GL_UNSIGNED_BYTE: return element(GLubyte{});
    case GL_SHORT: return element(GLshort{});
    case GL_UNSIGNED_SHORT: return element(GLushort{});
    case GL_INT:
    case GL_UNSIGNED_INT: return element(GLuint{});
    case GL_FLOAT: {
      const GLfloat value = element(GLfloat{});
      return value > -0x1p31F && value < 0x1p31F ? static_cast<GLint>(value) : 0;
    }
    default: break;
  }
  const std::size_t size = 2 + type - GL_2_BYTES;  // The most significant byte is first.
  GLuint offset = 0;
  for (std::size_t i = 0; i < size; ++i) offset = offset << 8 | bytes[index * size + i];
  return offset;
}

}  // namespace glreel::format
