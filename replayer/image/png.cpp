#include "replayer/image/png.h"

#include <fmt/core.h>
#include <spng.h>

#include <memory>

#include "format/base/error.h"
#include "format/base/file.h"

namespace glreel::image {
namespace {

using Context = std::unique_ptr<spng_ctx, void (*)(spng_ctx*)>;

constexpr std::uint32_t kMaxExtent = 16384;

void check(int result) {
  if (result != 0) throw Error(std::string("cannot encode a PNG: ") + spng_strerror(result));
}

int append_to_string(spng_ctx* /*context*/, void* string, void* bytes, std::size_t size) {
  static_cast<std::string*>(string)->append(static_cast<const char*>(bytes), size);
  return 0;
}

std::string encode(std::span<const std::uint8_t> pixels, int width, int height,
                   std::uint8_t color_type) {
  const Context context(spng_ctx_new(SPNG_CTX_ENCODER), spng_ctx_free);
  std::string bytes;
  spng_ihdr header{.width = static_cast<std::uint32_t>(width),
                   .height = static_cast<std::uint32_t>(height),
                   .bit_depth = 8,
                   .color_type = color_type};
  check(spng_set_png_stream(context.get(), append_to_string, &bytes));
  check(spng_set_ihdr(context.get(), &header));
  // Snapshots come by the hundred, and zlib's default level takes longer than drawing them.
  check(spng_set_option(context.get(), SPNG_IMG_COMPRESSION_LEVEL, 2));
  check(spng_set_option(context.get(), SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_SUB));
  check(spng_encode_image(context.get(), pixels.data(), pixels.size(), SPNG_FMT_PNG,
                          SPNG_ENCODE_FINALIZE));
  return bytes;
}

}  // namespace

std::string encode_png(const Image& image) {
  return encode(image.rgb, image.width, image.height, SPNG_COLOR_TYPE_TRUECOLOR);
}

std::string encode_rgba_png(std::span<const std::uint8_t> rgba, int width, int height) {
  return encode(rgba, width, height, SPNG_COLOR_TYPE_TRUECOLOR_ALPHA);
}

void write_png(const std::string& path, const Image& image) {
  format::write_file(path, encode_png(image));
}

Image read_png(const std::string& path) {
  const std::string bytes = format::read_file(path);
  const Context context(spng_ctx_new(0), spng_ctx_free);
  const auto check_read = [&](int result) {
    if (result != 0) throw Error(path + " is not a readable PNG: " + spng_strerror(result));
  };
  spng_ihdr header{};
  check_read(spng_set_image_limits(context.get(), kMaxExtent, kMaxExtent));
  check_read(spng_set_png_buffer(context.get(), bytes.data(), bytes.size()));
  check_read(spng_get_ihdr(context.get(), &header));
  Image image{static_cast<int>(header.width), static_cast<int>(header.height)};
  image.rgb.resize(std::size_t{3} * header.width * header.height);
  check_read(
      spng_decode_image(context.get(), image.rgb.data(), image.rgb.size(), SPNG_FMT_RGB8, 0));
  return image;
}

std::string frame_path(const std::string& folder, std::uint64_t frame) {
  return fmt::format("{}/frame-{:06}.png", folder, frame);
}

}  // namespace glreel::image
