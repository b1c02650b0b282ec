// Reading from vertex arrays, and glArrayElement. GL 4.6 compatibility, 10.3.5.

#include "replayer/software/gl/vertex/array_element.h"

#include <algorithm>
#include <cstring>
#include <limits>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/lists/display_list.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/vertex/immediate.h"
#include "replayer/software/gl/vertex/vertex_array.h"

namespace glreel::software::gl {
namespace {

using raster::VertexAttribute;

// The player keeps this much readable behind each pointer that it gives us, whatever a trace says.
constexpr size_t kMaxClientArrayBytes = size_t{256} << 20;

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

uint32_t arrays_in_use(const VertexArray& arrays) {
  return has_bit(arrays.enabled, 0) ? arrays.enabled & ~(1U << kPositionArray) : arrays.enabled;
}

size_t bytes_read(const VertexFormat& format, const VertexBinding& binding,
                  const ElementCounts& counts) {
  const uint64_t elements = binding.divisor == 0 ? counts.vertices
                                                 : uint64_t{counts.base_instance} +
                                                       (counts.instances - 1) / binding.divisor + 1;
  return elements == 0 ? 0 : (elements - 1) * binding.stride + format.element_bytes;
}

struct ElementValue {
  unsigned attribute;
  raster::Texel value;
};

GlError array_element(Context& context, GLint index) {
  if (index < 0) return GlError::kInvalidValue;
  const bool restarts = context.state<Enables>().primitive_restart != 0 &&
                        context.state<ArrayState>().restart_index == static_cast<GLuint>(index);
  if (restarts) {
    function_table().glPrimitiveRestartNV();
    return GlError::kNone;
  }
  const ElementCounts counts{.vertices = uint64_t{1} + index};
  VertexInputs& inputs = fresh_inputs(context);
  describe_arrays(context, &counts, inputs);
  std::vector<ElementValue> values;
  for (const unsigned i : SetBits(inputs.arrays)) {
    const VertexAttribute& source = inputs.attributes[i];
    values.push_back({i, fetch_element(source, source.divisor == 0 ? index : 0)});
  }
  // The position makes the vertex, so it goes last.
  std::reverse(values.begin(), values.end());
  return run_or_compile(context, [values = std::move(values)](Context& running) {
    for (const ElementValue& each : values) set_attribute(running, each.attribute, each.value);
    return GlError::kNone;
  });
}

void install_array_element(format::FunctionTable& gl) {
  client_side<array_element>(gl.glArrayElement);
}

}  // namespace

extern const Topic kArrayElementTopic{.install = install_array_element};

ArrayUse enabled_array_use(Context& context) {
  const VertexArray& arrays = bound_vertex_array(context);
  ArrayUse use;
  for (const unsigned array : SetBits(arrays_in_use(arrays))) {
    const VertexBinding& binding = arrays.bindings[arrays.formats[array].binding];
    use.client_memory |= binding.client_memory;
    use.mapped |= binding.buffer && binding.buffer->is_locked();
  }
  return use;
}

void describe_arrays(Context& context, const ElementCounts* counts, VertexInputs& inputs) {
  const VertexArray& arrays = bound_vertex_array(context);
  for (const unsigned array : SetBits(arrays_in_use(arrays))) {
    const VertexFormat& format = arrays.formats[array];
    const VertexBinding& binding = arrays.bindings[format.binding];
    std::span<const std::byte> data;
    if (binding.buffer) {
      data = binding.buffer->from(binding.offset + format.relative_offset);
      if (counts != nullptr)
        data = data.first(std::min(data.size(), bytes_read(format, binding, *counts)));
    } else if (binding.client_memory && counts != nullptr && format.binding == array &&
               format.relative_offset == 0) {
      data = {reinterpret_cast<const std::byte*>(binding.offset),
              std::min(bytes_read(format, binding, *counts), kMaxClientArrayBytes)};
    }
    const unsigned input = array == kPositionArray ? attribute::kPosition : array;
    inputs.arrays |= 1U << input;
    inputs.attributes[input] = {
        .data = data,
        .stride = binding.stride,
        .divisor = binding.divisor,
        .type = format.device_type,
        .size = static_cast<uint8_t>(format.size == GL_BGRA ? 4 : format.size),
        .normalized = format.normalized,
        .integer = format.integer,
        .bgra = format.size == GL_BGRA};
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
