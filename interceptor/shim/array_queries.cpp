#include "interceptor/shim/array_queries.h"

#include <iterator>

#include "format/registry/fixed_arrays.h"
#include "format/registry/pixel_size.h"
#include "interceptor/shim/driver.h"

namespace glreel::shim {
namespace {

using format::FixedArray;
using format::kFixedArrays;

static_assert(std::size(kFixedArrays) == kFirstUnitArray + 1);
static_assert(kFixedArrays[kPointSizeArray].name == GL_POINT_SIZE_ARRAY_OES);

}  // namespace

std::uint64_t ArrayPointer::element_bytes() const {
  switch (type) {
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_10F_11F_11F_REV: return 4;
    default: return (size == GL_BGRA ? 4 : size) * format::type_size(type);
  }
}

int array_number(const Features& features, ArrayName name) {
  if (name.kind == kGenericArray) {
    const GLuint count = std::min(features.vertex_attributes, kArrayCount - kFirstGenericArray);
    return name.index < count ? kFirstGenericArray + static_cast<int>(name.index) : -1;
  }
  if (!features.fixed_function) return -1;
  if (name.kind == GL_TEXTURE_COORD_ARRAY) {
    constexpr GLuint kUnits = kFirstGenericArray - kFirstUnitArray;
    return name.index < kUnits ? kFirstUnitArray + static_cast<int>(name.index) : -1;
  }
  for (int number = 0; number < kFirstUnitArray; ++number) {
    if (kFixedArrays[number].name == name.kind) return number;
  }
  return -1;
}

ArrayQuery::ArrayQuery(const Features& features, int number, GLuint active_unit)
    : features_(features), number_(number), active_unit_(active_unit), unit_(active_unit) {
  if (number >= kFirstUnitArray && number < kFirstGenericArray) unit_ = number - kFirstUnitArray;
  if (unit_ != active_unit_) GLREEL_GL(glClientActiveTexture)(GL_TEXTURE0 + unit_);
}

ArrayQuery::~ArrayQuery() {
  if (unit_ != active_unit_) GLREEL_GL(glClientActiveTexture)(GL_TEXTURE0 + active_unit_);
}

GLint ArrayQuery::attribute(GLenum name) const {
  GLint value = 0;
  GLREEL_GL(glGetVertexAttribiv)(number_ - kFirstGenericArray, name, &value);
  return value;
}

bool ArrayQuery::is_enabled() const {
  if (number_ >= kFirstGenericArray) return attribute(GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0;
  return GLREEL_GL(glIsEnabled)(kFixedArrays[std::min(number_, kFirstUnitArray)].name) != GL_FALSE;
}

ArrayPointer ArrayQuery::pointer() const {
  void* address = nullptr;
  if (number_ >= kFirstGenericArray) {
    GLREEL_GL(glGetVertexAttribPointerv)
    (number_ - kFirstGenericArray, GL_VERTEX_ATTRIB_ARRAY_POINTER, &address);
    return {.size = attribute(GL_VERTEX_ATTRIB_ARRAY_SIZE),
            .type = static_cast<GLenum>(attribute(GL_VERTEX_ATTRIB_ARRAY_TYPE)),
            .stride = attribute(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
            .address = address,
            .buffer = static_cast<GLuint>(attribute(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING))};
  }
  const FixedArray& names = kFixedArrays[std::min(number_, kFirstUnitArray)];
  GLREEL_GL(glGetPointerv)(names.pointer, &address);
  return {.size = names.size == 0 ? names.only_size : get_integer(names.size),
          .type = static_cast<GLenum>(names.type == 0 ? GL_UNSIGNED_BYTE : get_integer(names.type)),
          .stride = get_integer(names.stride),
          .address = address,
          .buffer = features_.buffers ? static_cast<GLuint>(get_integer(names.buffer)) : 0};
}

}  // namespace glreel::shim
