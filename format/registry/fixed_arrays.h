#pragma once

// The vertex arrays of fixed function. GL 4.6 compatibility, 10.3.

#include "format/function_ids.h"
#include "format/gl_api.h"

namespace glreel::format {

struct FixedArray {
  GLenum name;  // As glEnableClientState takes it.
  FunctionId setter;
  // Its queries. GL has none for what cannot change, and the setter has no such parameter.
  GLenum size, type, stride, buffer, pointer;
  int only_size = 0;  // Where `size` is 0. Where `type` is, the type is GL_UNSIGNED_BYTE.
};

#define GLREEL_FIXED_ARRAY(NAME, setter, size, type, only_size)                \
  {                                                                            \
    GL_##NAME##_ARRAY, id::setter, size, type, GL_##NAME##_ARRAY_STRIDE,       \
        GL_##NAME##_ARRAY_BUFFER_BINDING, GL_##NAME##_ARRAY_POINTER, only_size \
  }
// The last is there once for each texture unit.
inline constexpr FixedArray kFixedArrays[] = {
    GLREEL_FIXED_ARRAY(VERTEX, glVertexPointer, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE, 0),
    GLREEL_FIXED_ARRAY(COLOR, glColorPointer, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE, 0),
    GLREEL_FIXED_ARRAY(NORMAL, glNormalPointer, 0, GL_NORMAL_ARRAY_TYPE, 3),
    GLREEL_FIXED_ARRAY(SECONDARY_COLOR, glSecondaryColorPointer, GL_SECONDARY_COLOR_ARRAY_SIZE,
                       GL_SECONDARY_COLOR_ARRAY_TYPE, 0),
    GLREEL_FIXED_ARRAY(FOG_COORD, glFogCoordPointer, 0, GL_FOG_COORD_ARRAY_TYPE, 1),
    GLREEL_FIXED_ARRAY(INDEX, glIndexPointer, 0, GL_INDEX_ARRAY_TYPE, 1),
    GLREEL_FIXED_ARRAY(EDGE_FLAG, glEdgeFlagPointer, 0, 0, 1),
    {GL_POINT_SIZE_ARRAY_OES, id::glPointSizePointerOES, 0, GL_POINT_SIZE_ARRAY_TYPE_OES,
     GL_POINT_SIZE_ARRAY_STRIDE_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
     GL_POINT_SIZE_ARRAY_POINTER_OES, 1},
    GLREEL_FIXED_ARRAY(TEXTURE_COORD, glTexCoordPointer, GL_TEXTURE_COORD_ARRAY_SIZE,
                       GL_TEXTURE_COORD_ARRAY_TYPE, 0),
};
#undef GLREEL_FIXED_ARRAY

// `name` must be one of them.
constexpr const FixedArray& fixed_array(GLenum name) {
  const FixedArray* array = kFixedArrays;
  while (array->name != name) ++array;
  return *array;
}

}  // namespace glreel::format
