#include "format/registry/size_rules.h"

#include "format/gl_api.h"

namespace glreel::format {
namespace {

ImageShape shape_of(int dimensions, Number width, Number height, Number depth) {
  return {dimensions, static_cast<int>(width), static_cast<int>(height), static_cast<int>(depth)};
}

// GL 4.6 compatibility, table 14.1. The two-dimensional targets are in the same order.
Number map_components(Number target) {
  constexpr int kComponents[] = {4, 1, 3, 1, 2, 3, 4, 3, 4};
  const Number index = target - (target >= GL_MAP2_COLOR_4 ? GL_MAP2_COLOR_4 : GL_MAP1_COLOR_4);
  return index >= 0 && index < 9 ? kComponents[index] : 0;
}

}  // namespace

Number SizeRules::indexed_value_count(Number name) {
  return name == GL_WINDOW_RECTANGLE_EXT ? 4 : value_count(name);
}

Number SizeRules::clear_values(Number buffer) {
  if (buffer == GL_COLOR) return 4;
  return buffer == GL_DEPTH || buffer == GL_STENCIL ? 1 : 0;
}

// A range beyond every driver's GL_MAX_VIEWPORTS is rejected before it is read.
Number SizeRules::viewports(Number first, Number count) { return first + count > 64 ? 0 : count; }

Number SizeRules::index_bytes(Number type) {
  const bool valid =
      type == GL_UNSIGNED_BYTE || type == GL_UNSIGNED_SHORT || type == GL_UNSIGNED_INT;
  return valid ? type_size(type) : 0;
}

Number SizeRules::list_name_bytes(Number type) {
  return type >= GL_BYTE && type <= GL_4_BYTES ? type_size(type) : 0;
}

Number SizeRules::pixel_bytes(Number format, Number type) {
  return bits_per_pixel(format, type) / 8;
}

Number SizeRules::unless_proxy(Number target) {
  switch (target) {
    case GL_PROXY_TEXTURE_1D:
    case GL_PROXY_TEXTURE_2D:
    case GL_PROXY_TEXTURE_3D:
    case GL_PROXY_TEXTURE_1D_ARRAY:
    case GL_PROXY_TEXTURE_2D_ARRAY:
    case GL_PROXY_TEXTURE_RECTANGLE:
    case GL_PROXY_TEXTURE_CUBE_MAP:
    case GL_PROXY_TEXTURE_CUBE_MAP_ARRAY: return 0;
    default: return 1;
  }
}

Number SizeRules::strided(Number count, Number stride, Number size) {
  if (count <= 0) return 0;
  // The memory lies before the pointer, where no trace holds it.
  if (stride < 0 && count > 1) return kHuge;
  return times(count - 1, stride) + size;
}

Number SizeRules::commands(Number count, Number stride, Number size) {
  if (stride % 4 != 0) return 0;
  return strided(count, stride == 0 ? size : stride, size);
}

Number SizeRules::map_points(Number target, Number u_stride, Number u_order, Number v_stride,
                             Number v_order) {
  const Number components = map_components(target);
  if (components == 0 || u_order < 1 || v_order < 1 || u_stride < components) return 0;
  return times(u_order - 1, u_stride) + times(v_order - 1, v_stride) + components;
}

Number SizeRules::unpack_2d(Number format, Number type, Number width, Number height) {
  return image_layout(format, type, shape_of(2, width, height, 1), context_.unpack_store()).size;
}

Number SizeRules::unpack_3d(Number format, Number type, Number width, Number height, Number depth) {
  const ImageShape shape = shape_of(3, width, height, depth);
  return image_layout(format, type, shape, context_.unpack_store()).size;
}

Number SizeRules::compressed_1d(Number size, Number width) {
  return compressed_image_size(size, shape_of(1, width, 1, 1), context_.unpack_store());
}

Number SizeRules::compressed_2d(Number size, Number width, Number height) {
  return compressed_image_size(size, shape_of(2, width, height, 1), context_.unpack_store());
}

Number SizeRules::compressed_3d(Number size, Number width, Number height, Number depth) {
  return compressed_image_size(size, shape_of(3, width, height, depth), context_.unpack_store());
}

Number SizeRules::pack_2d(Number format, Number type, Number width, Number height) {
  return pack(format, type, shape_of(2, width, height, 1));
}

Number SizeRules::pack_3d(Number format, Number type, Number width, Number height, Number depth) {
  return pack(format, type, shape_of(3, width, height, depth));
}

Number SizeRules::pack_level(Number texture, Number target, Number level, Number format,
                             Number type) {
  const auto extent = [&](GLenum name) {
    return context_.level_parameter(texture, target, level, name);
  };
  const int width = extent(GL_TEXTURE_WIDTH);
  if (width == 0) return 0;
  const int depth = extent(GL_TEXTURE_DEPTH);
  const bool layered = depth > 1 || target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY;
  return pack(format, type, shape_of(layered ? 3 : 2, width, extent(GL_TEXTURE_HEIGHT), depth));
}

Number SizeRules::pack(Number format, Number type, const ImageShape& shape) {
  packed_ = {static_cast<GLenum>(format), static_cast<GLenum>(type), shape};
  return image_layout(format, type, shape, context_.pack_store()).size;
}

}  // namespace glreel::format
