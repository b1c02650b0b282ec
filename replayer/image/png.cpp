#include "replayer/image/png.h"

#include <fmt/core.h>
#include <spng.h>

#include <memory>

#include "format/error.h"
#include "format/file.h"

namespace glreel::image {
namespace {

void check(int result) {
  if (result != 0) throw Error(std::string("cannot encode a PNG: ") + spng_strerror(result));
}

int append_to_string(spng_ctx* /*context*/, void* string, void* bytes, std::size_t size) {
  static_cast<std::string*>(string)->append(static_cast<const char*>(bytes), size);
  return 0;
}

}  // namespace

std::string encode_png(const Image& image) {
  const std::unique_ptr<spng_ctx, void (*)(spng_ctx*)> context(spng_ctx_new(SPNG_CTX_ENCODER),
                                                               spng_ctx_free);
  std::string bytes;
  spng_ihdr header{.width = static_cast<std::uint32_t>(image.width),
                   .height = static_cast<std::uint32_t>(image.height),
                   .bit_depth = 8,
                   .color_type = SPNG_COLOR_TYPE_TRUECOLOR};
  check(spng_set_png_stream(context.get(), append_to_string, &bytes));
  check(spng_set_ihdr(context.get(), &header));
  // Snapshots come by the hundred, and zlib's default level takes longer than drawing them.
  check(spng_set_option(context.get(), SPNG_IMG_COMPRESSION_LEVEL, 2));
  check(spng_set_option(context.get(), SPNG_FILTER_CHOICE, SPNG_FILTER_CHOICE_SUB));
  check(spng_encode_image(context.get(), image.rgb.data(), image.rgb.size(), SPNG_FMT_PNG,
                          SPNG_ENCODE_FINALIZE));
  return bytes;
}

void write_png(const std::string& path, const Image& image) {
  format::write_file(path, encode_png(image));
}

std::string frame_path(const std::string& folder, std::uint64_t frame) {
  return fmt::format("{}/frame-{:06}.png", folder, frame);
}

}  // namespace glreel::image
