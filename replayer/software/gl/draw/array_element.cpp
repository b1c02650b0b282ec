// Reading from vertex arrays, and glArrayElement. GL 4.6 compatibility, 10.3.5.

#include "replayer/software/gl/draw/array_element.h"

#include <algorithm>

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

}  // namespace glreel::software::gl
