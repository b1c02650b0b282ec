#pragma once

// The types of GLSL's values, as glGetActiveUniform names them. GL 4.6, table 7.3.

#include "format/function_ids.h"
#include "format/gl_api.h"

namespace glreel::format {

struct UniformType {
  GLenum type;
  GLenum component;  // GL_FLOAT, GL_DOUBLE, GL_INT, GL_UNSIGNED_INT or GL_BOOL.
  int columns;
  int rows;
  FunctionId setter;
};

#define GLREEL_VECTORS(TYPE, suffix)                                 \
  {GL_##TYPE, GL_##TYPE, 1, 1, id::glUniform1##suffix},              \
      {GL_##TYPE##_VEC2, GL_##TYPE, 1, 2, id::glUniform2##suffix},   \
      {GL_##TYPE##_VEC3, GL_##TYPE, 1, 3, id::glUniform3##suffix}, { \
    GL_##TYPE##_VEC4, GL_##TYPE, 1, 4, id::glUniform4##suffix        \
  }
#define GLREEL_MATRIX(shape, columns, rows)                                         \
  {GL_FLOAT_MAT##shape, GL_FLOAT, columns, rows, id::glUniformMatrix##shape##fv}, { \
    GL_DOUBLE_MAT##shape, GL_DOUBLE, columns, rows, id::glUniformMatrix##shape##dv  \
  }
inline constexpr UniformType kUniformTypes[] = {
    GLREEL_VECTORS(FLOAT, fv),
    GLREEL_VECTORS(DOUBLE, dv),
    GLREEL_VECTORS(INT, iv),
    GLREEL_VECTORS(BOOL, iv),
    GLREEL_VECTORS(UNSIGNED_INT, uiv),
    GLREEL_MATRIX(2, 2, 2),
    GLREEL_MATRIX(3, 3, 3),
    GLREEL_MATRIX(4, 4, 4),
    GLREEL_MATRIX(2x3, 2, 3),
    GLREEL_MATRIX(2x4, 2, 4),
    GLREEL_MATRIX(3x2, 3, 2),
    GLREEL_MATRIX(3x4, 3, 4),
    GLREEL_MATRIX(4x2, 4, 2),
    GLREEL_MATRIX(4x3, 4, 3),
};
#undef GLREEL_VECTORS
#undef GLREEL_MATRIX

// Samplers and images are set as one integer.
constexpr UniformType uniform_type(GLenum type) {
  for (const UniformType& each : kUniformTypes) {
    if (each.type == type) return each;
  }
  return {type, GL_INT, 1, 1, id::glUniform1iv};
}

}  // namespace glreel::format
