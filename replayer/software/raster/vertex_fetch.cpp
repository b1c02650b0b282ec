#include "replayer/software/raster/vertex_fetch.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>

namespace glreel::software::raster {
namespace {

using Elements = std::span<const std::byte* const>;

// What an element outside its buffer reads.
constexpr std::array<std::byte, 32> kZeroElement{};

uint32_t element_bytes(const VertexAttribute& attribute) {
  constexpr std::array<uint8_t, 10> kComponentBytes{1, 1, 2, 2, 4, 4, 2, 4, 8, 4};
  if (attribute.type >= AttributeType::kInt2101010) return 4;
  return kComponentBytes[static_cast<size_t>(attribute.type)] *
         std::min<uint32_t>(attribute.size, 4);
}

template <typename Stored, typename Convert>
void fetch_column(Elements elements, uint32_t component, uint32_t* lanes, Convert convert) {
  const size_t offset = component * sizeof(Stored);
  for (const std::byte* element : elements) {
    Stored value;
    std::memcpy(&value, element + offset, sizeof value);
    *lanes++ = std::bit_cast<uint32_t>(convert(value));
  }
}

// GL 4.6, 2.3.5.1.
template <typename Stored>
void fetch_integers(const VertexAttribute& attribute, Elements elements, uint32_t component,
                    uint32_t* lanes) {
  if (attribute.integer) {
    return fetch_column<Stored>(elements, component, lanes,
                                [](Stored value) { return static_cast<int32_t>(value); });
  }
  const float scale =
      attribute.normalized ? 1 / static_cast<float>(std::numeric_limits<Stored>::max()) : 1;
  const float least = attribute.normalized ? -1 : std::numeric_limits<float>::lowest();
  fetch_column<Stored>(elements, component, lanes, [=](Stored value) {
    const float scaled = static_cast<float>(value) * scale;
    return std::is_signed_v<Stored> ? std::max(scaled, least) : scaled;
  });
}

float unpack_2101010(const VertexAttribute& attribute, uint32_t word, uint32_t component) {
  const uint32_t bits = component == 3 ? 2 : 10;
  const uint32_t top = word << (32 - bits - 10 * component);
  if (attribute.type == AttributeType::kUint2101010) {
    const auto value = static_cast<float>(top >> (32 - bits));
    return attribute.normalized ? value / static_cast<float>((1U << bits) - 1) : value;
  }
  const auto value = static_cast<float>(static_cast<int32_t>(top) >> (32 - bits));
  if (!attribute.normalized) return value;
  return std::max(value / static_cast<float>((1U << (bits - 1)) - 1), -1.0F);
}

void fetch_component(const VertexAttribute& attribute, Elements elements, uint32_t component,
                     uint32_t* lanes) {
  switch (attribute.type) {
    using enum AttributeType;
    case kInt8: return fetch_integers<int8_t>(attribute, elements, component, lanes);
    case kUint8: return fetch_integers<uint8_t>(attribute, elements, component, lanes);
    case kInt16: return fetch_integers<int16_t>(attribute, elements, component, lanes);
    case kUint16: return fetch_integers<uint16_t>(attribute, elements, component, lanes);
    case kInt32: return fetch_integers<int32_t>(attribute, elements, component, lanes);
    case kUint32: return fetch_integers<uint32_t>(attribute, elements, component, lanes);
    case kHalf: return fetch_column<uint16_t>(elements, component, lanes, half_to_float);
    case kFloat:
      return fetch_column<uint32_t>(elements, component, lanes, [](uint32_t bits) { return bits; });
    case kDouble:
      return fetch_column<double>(elements, component, lanes,
                                  [](double value) { return static_cast<float>(value); });
    case kFixed:
      return fetch_column<int32_t>(elements, component, lanes,
                                   [](int32_t value) { return static_cast<float>(value) / 65536; });
    case kInt2101010:
    case kUint2101010:
      return fetch_column<uint32_t>(elements, 0, lanes, [&](uint32_t word) {
        return unpack_2101010(attribute, word, component);
      });
    case kFloat111110:
      return fetch_column<uint32_t>(elements, 0, lanes, [&](uint32_t word) {
        return load_texel(Format::kR11G11B10Float, reinterpret_cast<std::byte*>(&word))[component];
      });
  }
}

void find_elements(const VertexAttribute& attribute, std::span<const uint32_t> ids,
                   const std::byte** elements) {
  const uint64_t bytes = element_bytes(attribute);
  const uint64_t stride = attribute.stride;
  const std::span<const std::byte> data = attribute.data;
  for (const uint32_t id : ids) {
    const uint64_t offset = id * stride;
    *elements++ = offset + bytes <= data.size() ? data.data() + offset : kZeroElement.data();
  }
}

}  // namespace

void fetch_vertices(const Draw& draw, std::span<const uint32_t> ids, uint32_t instance,
                    shader::Batch& batch) {
  static constexpr VertexAttribute kUnset;
  std::array<const std::byte*, shader::kBatchLanes> elements;
  const VertexAttribute* found = nullptr;
  for (const shader::InputRegister& input : batch.program->inputs) {  // In order of their slots.
    const uint32_t index = input.input.slot / 4;
    const uint32_t component = input.input.slot % 4;
    const VertexAttribute& attribute =
        index < draw.attributes.size() ? draw.attributes[index] : kUnset;
    uint32_t* const lanes = batch.words(input.where);
    if (component >= attribute.size) {
      const uint32_t one = attribute.integer ? 1 : std::bit_cast<uint32_t>(1.0F);
      const uint32_t missing = component == 3 ? one : 0;
      std::fill_n(lanes, ids.size(), attribute.size == 0 ? attribute.constant[component] : missing);
      continue;
    }
    const bool per_instance = attribute.divisor != 0;
    if (found != &attribute) {
      const uint32_t element = per_instance ? instance / attribute.divisor + draw.base_instance : 0;
      find_elements(attribute, per_instance ? std::span(&element, 1) : ids, elements.data());
      found = &attribute;
    }
    const bool swapped = attribute.bgra && attribute.size >= 3 && component < 3;
    fetch_component(attribute, {elements.data(), per_instance ? 1 : ids.size()},
                    swapped ? 2 - component : component, lanes);
    if (per_instance) std::fill_n(lanes, ids.size(), uint32_t{lanes[0]});
  }

  using shader::SystemValue;
  if (const auto where = batch.program->system_value(SystemValue::kVertexId);
      where != shader::kNoRegister) {
    std::copy(ids.begin(), ids.end(), batch.words(where));
  }
  if (const auto where = batch.program->system_value(SystemValue::kInstanceId);
      where != shader::kNoRegister) {
    std::fill_n(batch.words(where), ids.size(), instance);
  }
}

}  // namespace glreel::software::raster
