// GL 4.6 compatibility, 8.4.3.

#include <algorithm>
#include <bit>

#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/pixels/pixel_transfer.h"

namespace glreel::software::gl {
namespace {

constexpr int kMaxPixelMapSize = 256;

bool maps_to_indices(GLenum map) { return map <= GL_PIXEL_MAP_S_TO_S; }

// An entry is in the component that holds stencil values or, if it is a colour, in red.
PixelLayout map_entry_layout(GLenum map, GLenum type) {
  return ClientFormat{maps_to_indices(map) ? GLenum{GL_STENCIL_INDEX} : GL_RED, type}.layout();
}

template <GLenum kType>
GlError pixel_map(Context& context, GLenum map, GLsizei size, const void* values) {
  if (map - GL_PIXEL_MAP_I_TO_I >= PixelMaps::kCount) return GlError::kInvalidEnum;
  if (size < 1 || size > kMaxPixelMapSize) return GlError::kInvalidValue;
  if (map <= GL_PIXEL_MAP_I_TO_A && !std::has_single_bit(static_cast<unsigned>(size))) {
    return GlError::kInvalidValue;
  }
  const PixelLayout layout = map_entry_layout(map, kType);
  std::byte* data = nullptr;
  const GlError error =
      locate_data(context, GL_PIXEL_UNPACK_BUFFER, values, size * layout.bytes, data);
  if (failed(error) || data == nullptr) return error;
  std::vector<Pixel> entries(size);
  layout.decode(data, entries);
  std::vector<float>& table = context.state<PixelMaps>().tables[map - GL_PIXEL_MAP_I_TO_I];
  table.clear();
  for (const Pixel& entry : entries) {
    table.push_back(maps_to_indices(map) ? entry[kStencilComponent] : std::clamp(entry[0], 0., 1.));
  }
  return GlError::kNone;
}

template <GLenum kType>
GlError get_pixel_map(Context& context, GLenum map, void* values) {
  if (map - GL_PIXEL_MAP_I_TO_I >= PixelMaps::kCount) return GlError::kInvalidEnum;
  std::vector<Pixel> entries;
  for (const float entry : context.state<PixelMaps>()[map]) entries.push_back({entry, entry});
  const PixelLayout layout = map_entry_layout(map, kType);
  std::byte* data = nullptr;
  const GlError error =
      locate_data(context, GL_PIXEL_PACK_BUFFER, values, entries.size() * layout.bytes, data);
  if (!failed(error) && data != nullptr) layout.encode(entries, data);
  return error;
}

bool get_pixel_map_size(Context& context, GLenum name, StateValue& value) {
  if (name == GL_MAX_PIXEL_MAP_TABLE) return value.set(kMaxPixelMapSize);
  const GLenum index = name - GL_PIXEL_MAP_I_TO_I_SIZE;
  return index < PixelMaps::kCount && value.set(context.state<PixelMaps>().tables[index].size());
}

void install_pixel_maps(format::FunctionTable& gl) {
  listed<pixel_map<GL_FLOAT>>(gl.glPixelMapfv);
  listed<pixel_map<GL_UNSIGNED_INT>>(gl.glPixelMapuiv);
  listed<pixel_map<GL_UNSIGNED_SHORT>>(gl.glPixelMapusv);
  unlisted<get_pixel_map<GL_FLOAT>>(gl.glGetPixelMapfv);
  unlisted<get_pixel_map<GL_UNSIGNED_INT>>(gl.glGetPixelMapuiv);
  unlisted<get_pixel_map<GL_UNSIGNED_SHORT>>(gl.glGetPixelMapusv);
}

}  // namespace

extern const Topic kPixelMapTopic{.install = install_pixel_maps, .get = get_pixel_map_size};

}  // namespace glreel::software::gl
