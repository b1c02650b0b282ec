#include "replayer/software/gl/vertex/fetch_element.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>

namespace glreel::software::gl {
namespace {

using raster::VertexAttribute;

// 0 if it lies beyond the data.
template <typename T>
T component_at(std::span<const std::byte> element, int index) {
  T value{};
  if ((index + 1) * sizeof value <= element.size())
    std::memcpy(&value, &element[index * sizeof value], sizeof value);
  return value;
}

uint32_t float_bits(double value) { return std::bit_cast<uint32_t>(static_cast<float>(value)); }

uint32_t integer_component(const VertexAttribute& source, int64_t value, double largest) {
  if (source.integer) return static_cast<uint32_t>(value);
  const auto real = static_cast<double>(value);
  return float_bits(source.normalized ? std::max(real / largest, -1.0) : real);
}

template <typename T>
uint32_t whole_component(const VertexAttribute& source, std::span<const std::byte> element, int i) {
  return integer_component(source, component_at<T>(element, i), std::numeric_limits<T>::max());
}

uint32_t packed_component(const VertexAttribute& source, uint32_t word, int i) {
  const int bits = i == 3 ? 2 : 10;
  const int field = static_cast<int>(word >> (10 * i)) & ((1 << bits) - 1);
  if (source.type == raster::AttributeType::kUint2101010)
    return integer_component(source, field, (1 << bits) - 1);
  const int sign = 1 << (bits - 1);
  return integer_component(source, (field ^ sign) - sign, sign - 1);
}

uint32_t fetch_component(const VertexAttribute& source, std::span<const std::byte> element, int i) {
  using raster::AttributeType;
  switch (source.type) {
    case AttributeType::kInt8: return whole_component<int8_t>(source, element, i);
    case AttributeType::kUint8: return whole_component<uint8_t>(source, element, i);
    case AttributeType::kInt16: return whole_component<int16_t>(source, element, i);
    case AttributeType::kUint16: return whole_component<uint16_t>(source, element, i);
    case AttributeType::kInt32: return whole_component<int32_t>(source, element, i);
    case AttributeType::kUint32: return whole_component<uint32_t>(source, element, i);
    case AttributeType::kHalf:
      return float_bits(raster::half_to_float(component_at<uint16_t>(element, i)));
    case AttributeType::kFloat: return component_at<uint32_t>(element, i);
    case AttributeType::kDouble: return float_bits(component_at<double>(element, i));
    case AttributeType::kFixed: return float_bits(from_fixed(component_at<GLfixed>(element, i)));
    case AttributeType::kFloat111110: {
      const auto word = component_at<std::array<std::byte, 4>>(element, 0);
      return raster::load_texel(raster::Format::kR11G11B10Float, word.data())[i];
    }
    default: return packed_component(source, component_at<uint32_t>(element, 0), i);
  }
}

}  // namespace

std::optional<raster::AttributeType> device_attribute_type(GLenum type) {
  using raster::AttributeType;
  switch (type) {
    case GL_BYTE: return AttributeType::kInt8;
    case GL_UNSIGNED_BYTE: return AttributeType::kUint8;
    case GL_SHORT: return AttributeType::kInt16;
    case GL_UNSIGNED_SHORT: return AttributeType::kUint16;
    case GL_INT: return AttributeType::kInt32;
    case GL_UNSIGNED_INT: return AttributeType::kUint32;
    case GL_HALF_FLOAT:
    case GL_HALF_FLOAT_OES: return AttributeType::kHalf;
    case GL_FLOAT: return AttributeType::kFloat;
    case GL_DOUBLE: return AttributeType::kDouble;
    case GL_FIXED: return AttributeType::kFixed;
    case GL_INT_2_10_10_10_REV: return AttributeType::kInt2101010;
    case GL_UNSIGNED_INT_2_10_10_10_REV: return AttributeType::kUint2101010;
    case GL_UNSIGNED_INT_10F_11F_11F_REV: return AttributeType::kFloat111110;
    default: return std::nullopt;
  }
}

raster::Texel fetch_element(const VertexAttribute& source, uint32_t index) {
  const size_t start = std::min(size_t{index} * source.stride, source.data.size());
  raster::Texel texel{0, 0, 0, source.integer ? 1 : float_bits(1)};
  for (int i = 0; i < source.size; ++i)
    texel[i] = fetch_component(source, source.data.subspan(start), i);
  if (source.bgra) std::swap(texel[0], texel[2]);
  return texel;
}

}  // namespace glreel::software::gl
