#include "replayer/software/gl/pixels/pixel_store.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "format/registry/pixel_store.h"
#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {
namespace {

struct StoreMode : format::StoreSetting {
  bool is_flag = false;
};

std::optional<StoreMode> find_store_mode(GLenum name) {
  if (name == GL_PACK_REVERSE_ROW_ORDER_ANGLE) {
    return StoreMode{{name, 0, &format::PixelStore::invert}, true};
  }
  for (const format::StoreSetting& each : format::kStoreSettings) {
    if (each.pack == name || each.unpack == name) return StoreMode{each};
  }
  for (const format::StoreSetting& each : format::kStoreFlags) {
    if (name != 0 && (each.pack == name || each.unpack == name)) return StoreMode{each, true};
  }
  return {};
}

int& store_value(Context& context, const StoreMode& mode, GLenum name) {
  PixelStoreState& state = context.state<PixelStoreState>();
  format::PixelStore& modes = name == mode.pack ? state.pack : state.unpack;
  return modes.*mode.member;
}

GlError pixel_store(Context& context, GLenum name, double argument) {
  const std::optional<StoreMode> mode = find_store_mode(name);
  if (!mode) return GlError::kInvalidEnum;
  const double rounded = mode->is_flag ? (argument != 0 ? 1 : 0) : std::round(argument);
  if (!(rounded >= 0 && rounded <= INT32_MAX)) return GlError::kInvalidValue;
  const auto value = static_cast<unsigned>(rounded);
  if (mode->pack == GL_PACK_ALIGNMENT && (value > 8 || !std::has_single_bit(value))) {
    return GlError::kInvalidValue;
  }
  store_value(context, *mode, name) = static_cast<int>(value);
  return GlError::kNone;
}

bool get_pixel_store(Context& context, GLenum name, StateValue& value) {
  const std::optional<StoreMode> mode = find_store_mode(name);
  return mode && value.set(store_value(context, *mode, name));
}

void push_pixel_store(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_CLIENT_PIXEL_STORE_BIT) == 0) return;
  on_pop(saved, [old = context.state<PixelStoreState>()](Context& restored) {
    restored.state<PixelStoreState>() = old;
  });
}

void install_pixel_store(format::FunctionTable& gl) {
  unlisted<pixel_store>(gl.glPixelStorei);
  unlisted<pixel_store>(gl.glPixelStoref);
}

GlError locate_image(Context& context, GLenum target, const format::PixelStore& modes,
                     const ClientImage& image, PixelBox& box) {
  const Extent size = image.size;
  const format::ImageLayout place =
      format::image_layout(image.format.format, image.format.type,
                           {image.dimensions, size.width, size.height, size.depth}, modes);
  box = {nullptr, image.format.layout(), size, static_cast<ptrdiff_t>(place.row_stride),
         static_cast<ptrdiff_t>(place.image_stride)};
  const int unit = std::clamp(format::type_size(image.format.type), 1, 4);
  if (modes.swap_bytes != 0) box.layout.swapped_bytes = unit;
  if (place.size == 0) return GlError::kNone;

  const bool misplaced = bound_buffer(context, target)
                             ? reinterpret_cast<uintptr_t>(image.pixels) % unit != 0
                             : place.size > image.capacity;
  if (misplaced) return GlError::kInvalidOperation;
  std::byte* data = nullptr;
  const GlError error = locate_data(context, target, image.pixels, place.size, data);
  if (!failed(error) && data != nullptr && context.device().draws_pixels()) {
    box.data = data + place.first_byte;
  }
  return error;
}

void spread_bits(const ConstPixelBox& from, const format::PixelStore& modes, const PixelBox& to) {
  for (int z = 0; z < to.size.depth; ++z) {
    for (int y = 0; y < to.size.height; ++y) {
      const std::byte* row = from.at(0, y, z);
      for (int x = 0; x < to.size.width; ++x) {
        const int64_t bit = int64_t{x} + modes.skip_pixels % 8;
        const int shift = static_cast<int>(modes.lsb_first != 0 ? bit % 8 : 7 - bit % 8);
        *to.at(x, y, z) = row[bit / 8] >> shift & std::byte{1};
      }
    }
  }
}

}  // namespace

GlError UnpackedImage::open(Context& context, const ClientImage& image) {
  const format::PixelStore& modes = context.state<PixelStoreState>().unpack;
  PixelBox located;
  const GlError error = locate_image(context, GL_PIXEL_UNPACK_BUFFER, modes, image, located);
  box = located.constant();
  if (box.data != nullptr && image.format.type == GL_BITMAP) {
    // Rows may overlap, so a little data can describe any size.
    if (1.0 * box.size.width * box.size.height * box.size.depth > 0x1p30) {
      return GlError::kOutOfMemory;
    }
    spread_bits(box, modes, bits_.emplace(box.layout, box.size).box());
    box = bits_->box().constant();
  }
  return error;
}

GlError locate_packed_image(Context& context, const ClientImage& image, PixelBox& box) {
  if (image.format.type == GL_BITMAP) return context.unsupported("reading pixels as GL_BITMAP");
  const format::PixelStore& modes = context.state<PixelStoreState>().pack;
  const GlError error = locate_image(context, GL_PIXEL_PACK_BUFFER, modes, image, box);
  if (box.data != nullptr && modes.invert != 0) {
    box.data = box.at(0, box.size.height - 1);
    box.row_stride = -box.row_stride;
  }
  return error;
}

extern const Topic kPixelStoreTopic{
    .install = install_pixel_store, .get = get_pixel_store, .push_client_attrib = push_pixel_store};

}  // namespace glreel::software::gl
