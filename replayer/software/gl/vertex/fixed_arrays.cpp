// The arrays of GL 1.x: glVertexPointer and its relatives. GL 4.6 compatibility, 10.3.1 and 10.5.

#include "format/registry/fixed_arrays.h"
#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/vertex/vertex_array.h"

namespace glreel::software::gl {
namespace {

using Type = raster::AttributeType;

constexpr uint32_t kRealTypes = type_bits({Type::kHalf, Type::kFloat, Type::kDouble, Type::kFixed});
constexpr uint32_t kSignedTypes = kRealTypes | type_bits({Type::kInt8, Type::kInt16, Type::kInt32,
                                                          Type::kInt2101010, Type::kUint2101010});
constexpr uint32_t kColorTypes =
    kSignedTypes | type_bits({Type::kUint8, Type::kUint16, Type::kUint32});

struct FixedArray : format::FixedArray {
  unsigned array;
  FormatRules rules;
  bool normalized;
};

constexpr FixedArray kVertices{
    format::fixed_array(GL_VERTEX_ARRAY), kPositionArray, {kSignedTypes, 2, 4}, false};
constexpr FixedArray kNormals{
    format::fixed_array(GL_NORMAL_ARRAY), attribute::kNormal, {kSignedTypes, 3, 3}, true};
constexpr FixedArray kColors{
    format::fixed_array(GL_COLOR_ARRAY), attribute::kColor, {kColorTypes, 3, 4, true}, true};
constexpr FixedArray kSecondaryColors{format::fixed_array(GL_SECONDARY_COLOR_ARRAY),
                                      attribute::kSecondaryColor,
                                      {kColorTypes, 3, 4, true},
                                      true};
constexpr FixedArray kFogCoords{
    format::fixed_array(GL_FOG_COORD_ARRAY), attribute::kFogCoord, {kRealTypes, 1, 1}, false};
constexpr FixedArray kEdgeFlags{format::fixed_array(GL_EDGE_FLAG_ARRAY),
                                attribute::kEdgeFlag,
                                {type_bits({Type::kUint8}), 1, 1},
                                false};
constexpr FixedArray kPointSizes{
    format::fixed_array(GL_POINT_SIZE_ARRAY_OES), attribute::kPointSize, {kRealTypes, 1, 1}, false};
constexpr FixedArray kColorIndices{
    format::fixed_array(GL_INDEX_ARRAY),
    attribute::kColorIndex,
    {kRealTypes | type_bits({Type::kUint8, Type::kInt16, Type::kInt32}), 1, 1},
    false};
constexpr FixedArray kTexCoords{
    format::fixed_array(GL_TEXTURE_COORD_ARRAY), attribute::kTexCoord, {kSignedTypes, 1, 4}, false};

constexpr std::array kFixedArrays{&kVertices,  &kColors,          &kTexCoords,
                                  &kNormals,   &kSecondaryColors, &kFogCoords,
                                  &kEdgeFlags, &kPointSizes,      &kColorIndices};

unsigned array_number(Context& context, const FixedArray& row) {
  return row.array + (&row == &kTexCoords ? context.state<ArrayState>().client_texture : 0);
}

const FixedArray* find_fixed_array(Context& context, GLenum format::FixedArray::*column,
                                   GLenum name) {
  for (const FixedArray* row : kFixedArrays) {
    if (row->*column == name && name != 0 && context.has_fixed_function()) return row;
  }
  return nullptr;
}

template <const FixedArray& kRow>
GlError sized_pointer(Context& context, GLint size, GLenum type, GLsizei stride,
                      const void* pointer) {
  if (!context.has_fixed_function()) return GlError::kInvalidOperation;
  return set_array_pointer(context, array_number(context, kRow), {size, type, kRow.normalized},
                           kRow.rules, stride, pointer);
}

template <const FixedArray& kRow>
GlError typed_pointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
  return sized_pointer<kRow>(context, kRow.rules.max_size, type, stride, pointer);
}

GlError edge_flag_pointer(Context& context, GLsizei stride, const void* pointer) {
  return typed_pointer<kEdgeFlags>(context, GL_UNSIGNED_BYTE, stride, pointer);
}

// EXT_vertex_array has a count, which is only a hint.
template <const FixedArray& kRow>
struct CountedPointer {
  GlError operator()(Context& context, GLint size, GLenum type, GLsizei stride, GLsizei /*count*/,
                     const void* pointer) const {
    return sized_pointer<kRow>(context, size, type, stride, pointer);
  }
  GlError operator()(Context& context, GLenum type, GLsizei stride, GLsizei /*count*/,
                     const void* pointer) const {
    return typed_pointer<kRow>(context, type, stride, pointer);
  }
};

template <bool kOn>
GlError switch_client_state(Context& context, GLenum name) {
  return set_client_state(context, name, kOn);
}

GlError client_active_texture(Context& context, GLenum texture) {
  if (texture - GL_TEXTURE0 >= kMaxFixedTextureUnits) return GlError::kInvalidEnum;
  context.state<ArrayState>().client_texture = texture - GL_TEXTURE0;
  return GlError::kNone;
}

// The components of each part, in the order in which they lie. Colours of 4 bytes count as -4.
struct Interleaving {
  int tex_coord, color, normal, vertex;
};

// From GL_V2F. GL 4.6 compatibility, table 10.6.
constexpr Interleaving kInterleavings[] = {
    {0, 0, 0, 2}, {0, 0, 0, 3}, {0, -4, 0, 2}, {0, -4, 0, 3}, {0, 3, 0, 3},
    {0, 0, 3, 3}, {0, 4, 3, 3}, {2, 0, 0, 3},  {4, 0, 0, 4},  {2, -4, 0, 3},
    {2, 3, 0, 3}, {2, 0, 3, 3}, {2, 4, 3, 3},  {4, 4, 3, 4}};

GlError interleaved_arrays(Context& context, GLenum format, GLsizei stride, const void* pointer) {
  if (stride < 0) return GlError::kInvalidValue;
  if (format - GL_V2F >= std::size(kInterleavings)) return GlError::kInvalidEnum;
  const Interleaving& parts = kInterleavings[format - GL_V2F];
  const auto bytes = [](int components) { return components < 0 ? -components : 4 * components; };
  if (stride == 0)
    stride = bytes(parts.tex_coord + parts.normal + parts.vertex) + bytes(parts.color);
  for (const FixedArray* row : {&kEdgeFlags, &kColorIndices, &kSecondaryColors, &kFogCoords}) {
    set_client_state(context, row->name, false);
  }
  // A null pointer is no array, so its later parts are not addresses either.
  const bool has_data = pointer != nullptr || bound_buffer(context, GL_ARRAY_BUFFER);
  auto address = reinterpret_cast<uintptr_t>(pointer);
  const auto specify = [&](const FixedArray& row, int components) {
    set_client_state(context, row.name, components != 0);
    if (components == 0) return;
    const GLenum type = components < 0 ? GL_UNSIGNED_BYTE : GL_FLOAT;
    context.record(set_array_pointer(context, array_number(context, row),
                                     {std::abs(components), type, row.normalized}, row.rules,
                                     stride, reinterpret_cast<const void*>(address)));
    if (has_data) address += bytes(components);
  };
  specify(kTexCoords, parts.tex_coord);
  specify(kColors, parts.color);
  specify(kNormals, parts.normal);
  specify(kVertices, parts.vertex);
  return GlError::kNone;
}

GlError get_array_pointer(Context& context, GLenum name, void** out) {
  const FixedArray* row = find_fixed_array(context, &FixedArray::pointer, name);
  if (row == nullptr) return GlError::kInvalidEnum;
  const VertexBinding& binding = bound_vertex_array(context).bindings[array_number(context, *row)];
  *out = reinterpret_cast<void*>(binding.offset);
  return GlError::kNone;
}

void install_fixed_arrays(format::FunctionTable& gl) {
  client_side<sized_pointer<kVertices>>(gl.glVertexPointer);
  client_side<sized_pointer<kColors>>(gl.glColorPointer);
  client_side<sized_pointer<kSecondaryColors>>(gl.glSecondaryColorPointer);
  client_side<sized_pointer<kTexCoords>>(gl.glTexCoordPointer);
  client_side<typed_pointer<kNormals>>(gl.glNormalPointer);
  client_side<typed_pointer<kFogCoords>>(gl.glFogCoordPointer);
  client_side<typed_pointer<kPointSizes>>(gl.glPointSizePointerOES);
  client_side<typed_pointer<kColorIndices>>(gl.glIndexPointer);
  client_side<edge_flag_pointer>(gl.glEdgeFlagPointer);
  client_side<CountedPointer<kVertices>{}>(gl.glVertexPointerEXT);
  client_side<CountedPointer<kColors>{}>(gl.glColorPointerEXT);
  client_side<CountedPointer<kTexCoords>{}>(gl.glTexCoordPointerEXT);
  client_side<CountedPointer<kNormals>{}>(gl.glNormalPointerEXT);
  client_side<CountedPointer<kColorIndices>{}>(gl.glIndexPointerEXT);
  client_side<switch_client_state<true>>(gl.glEnableClientState);
  client_side<switch_client_state<false>>(gl.glDisableClientState);
  client_side<client_active_texture>(gl.glClientActiveTexture);
  client_side<interleaved_arrays>(gl.glInterleavedArrays);
  client_side<get_array_pointer>(gl.glGetPointerv);
}

bool get_fixed_array_state(Context& context, GLenum name, StateValue& value) {
  if (name == 0 || !context.has_fixed_function()) return false;
  if (name == GL_CLIENT_ACTIVE_TEXTURE)
    return value.set(GL_TEXTURE0 + context.state<ArrayState>().client_texture);
  const VertexArray& arrays = bound_vertex_array(context);
  for (const FixedArray* row : kFixedArrays) {
    const unsigned array = array_number(context, *row);
    if (name == row->name) return value.set(has_bit(arrays.enabled, array));
    if (name == row->size) return value.set(arrays.formats[array].size);
    if (name == row->type) return value.set(arrays.formats[array].type);
    if (name == row->stride) return value.set(arrays.formats[array].given_stride);
    if (name == row->buffer) return value.set(name_of(arrays.bindings[array].buffer));
  }
  return false;
}

}  // namespace

extern const Topic kFixedArrayTopic{.install = install_fixed_arrays, .get = get_fixed_array_state};

GlError set_client_state(Context& context, GLenum name, bool enabled) {
  if (name == GL_PRIMITIVE_RESTART_NV) {
    context.state<Enables>().primitive_restart = enabled ? 1 : 0;
    return GlError::kNone;
  }
  const FixedArray* row = find_fixed_array(context, &FixedArray::name, name);
  if (row == nullptr) return GlError::kInvalidEnum;
  VertexArray& arrays = bound_vertex_array(context);
  arrays.enabled = with_bits(arrays.enabled, 1U << array_number(context, *row), enabled);
  return GlError::kNone;
}

std::optional<bool> client_state(Context& context, GLenum name) {
  if (name == GL_PRIMITIVE_RESTART_NV) return context.state<Enables>().primitive_restart != 0;
  const FixedArray* row = find_fixed_array(context, &FixedArray::name, name);
  if (row == nullptr) return std::nullopt;
  return has_bit(bound_vertex_array(context).enabled, array_number(context, *row));
}

}  // namespace glreel::software::gl
