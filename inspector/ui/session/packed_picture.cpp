#include "inspector/ui/session/packed_picture.h"

#include <zstd.h>

namespace glreel::ui {

PackedPicture pack_picture(const PictureKey& key, const image::Image& picture) {
  if (picture.empty()) return {key};
  std::string bytes(ZSTD_compressBound(picture.rgb.size()), '\0');
  const std::size_t size =
      ZSTD_compress(bytes.data(), bytes.size(), picture.rgb.data(), picture.rgb.size(), -1);
  if (ZSTD_isError(size) != 0)
    throw Error(std::string("cannot compress a picture: ") + ZSTD_getErrorName(size));
  bytes.resize(size);
  return {key, picture.width, picture.height, std::move(bytes)};
}

image::Image unpack_picture(const PackedPicture& packed) {
  if (packed.compressed.empty()) return {};
  image::Image picture{packed.width, packed.height};
  picture.rgb.resize(std::size_t{3} * packed.width * packed.height);
  const std::size_t size = ZSTD_decompress(picture.rgb.data(), picture.rgb.size(),
                                           packed.compressed.data(), packed.compressed.size());
  return size == picture.rgb.size() ? picture : image::Image{};
}

}  // namespace glreel::ui
