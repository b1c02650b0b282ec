#include "inspector/report/resource_files.h"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstring>
#include "format/gl_api.h"
#include "format/registry/pixel_size.h"
#include "replayer/image/png.h"

namespace glreel::report {
namespace {

class ImageLayer {
 public:
  ImageLayer(const state::Pixels& pixels, int layer)
      : pixels_(pixels),
        bytes_(std::span(pixels.bytes)
                   .subspan(pixels.bytes.size() / pixels.layers * layer,
                            pixels.bytes.size() / pixels.layers)) {}

  std::size_t size() const { return std::size_t{1} * pixels_.width * pixels_.height; }
  std::string bytes() const {
    return {reinterpret_cast<const char*>(bytes_.data()), bytes_.size()};
  }

  // One channel is grey.
  double value(std::size_t pixel, int channel) const {
    if (pixels_.channels == 1 && channel == 3) return pixels_.type == GL_UNSIGNED_BYTE ? 255 : 1;
    const std::size_t index = pixels_.channels == 1 ? pixel : 4 * pixel + channel;
    switch (pixels_.type) {
      case GL_FLOAT: return element<float>(index);
      case GL_INT: return element<std::int32_t>(index);
      case GL_UNSIGNED_INT: return element<std::uint32_t>(index);
      default: return element<std::uint8_t>(index);
    }
  }

  template <typename Predicate>
  bool any_of(int first_channel, Predicate holds) const {
    for (std::size_t pixel = 0; pixel < size(); ++pixel) {
      for (int channel = first_channel; channel < 4; ++channel) {
        if (holds(value(pixel, channel))) return true;
      }
    }
    return false;
  }

  // Floats go from 0 to 1, and integers from 0 to 255. An integer image is opaque.
  std::string png() const {
    const bool is_integer = pixels_.type == GL_INT || pixels_.type == GL_UNSIGNED_INT;
    std::vector<std::uint8_t> rgba;
    rgba.reserve(4 * size());
    for (std::size_t row = pixels_.height; row-- > 0;) {
      for (std::size_t pixel = row * pixels_.width; pixel < (row + 1) * pixels_.width; ++pixel) {
        for (int channel = 0; channel < 4; ++channel) {
          const double level = is_integer && channel == 3
                                   ? 255
                                   : value(pixel, channel) * (pixels_.type == GL_FLOAT ? 255 : 1);
          rgba.push_back(level > 0 ? static_cast<std::uint8_t>(std::lround(std::min(level, 255.0)))
                                   : 0);
        }
      }
    }
    return image::encode_rgba_png(rgba, pixels_.width, pixels_.height);
  }

  // Like GL, the format has the bottom row first. A scale of -1 means little-endian.
  std::string pfm(int first_channel, int channels) const {
    std::string file = fmt::format("{}\n{} {}\n-1.0\n", channels == 1 ? "Pf" : "PF", pixels_.width,
                                   pixels_.height);
    for (std::size_t pixel = 0; pixel < size(); ++pixel) {
      for (int channel = first_channel; channel < first_channel + channels; ++channel) {
        const auto number = static_cast<float>(value(pixel, channel));
        file.append(reinterpret_cast<const char*>(&number), sizeof number);
      }
    }
    return file;
  }

 private:
  template <typename T>
  T element(std::size_t index) const {
    T number{};
    std::memcpy(&number, &bytes_[index * sizeof number], sizeof number);
    return number;
  }

  const state::Pixels& pixels_;
  std::span<const std::byte> bytes_;
};

}  // namespace

std::vector<ResourceFile> image_files(const state::Pixels& pixels, int layer) {
  const ImageLayer image(pixels, layer);
  std::vector<ResourceFile> files{{".png", image.png()}};
  if (pixels.type == GL_UNSIGNED_BYTE) return files;
  files.push_back({".pfm", image.pfm(0, std::min(pixels.channels, 3))});
  if (image.any_of(3, [](double alpha) { return alpha != 1; }))
    files.push_back({".alpha.pfm", image.pfm(3, 1)});
  const auto is_lost = [](double number) { return static_cast<float>(number) != number; };
  if (pixels.type != GL_FLOAT && image.any_of(0, is_lost)) files.push_back({".bin", image.bytes()});
  return files;
}

std::string obj_text(const session::Mesh& mesh) {
  std::string text;
  const auto add_vectors = [&](const char* kind, const std::vector<float>& numbers,
                               std::size_t count) {
    for (std::size_t at = 0; at < numbers.size(); at += 4) {
      const bool has_weight = &numbers == &mesh.positions && numbers[at + 3] != 1;
      text +=
          fmt::format("{} {}\n", kind,
                      fmt::join(std::span(numbers).subspan(at, count + (has_weight ? 1 : 0)), " "));
    }
  };
  add_vectors("v", mesh.positions, 3);
  add_vectors("vt", mesh.texture_coordinates, 2);
  add_vectors("vn", mesh.normals, 3);
  const bool has_coordinates = !mesh.texture_coordinates.empty();
  auto corner = mesh.corners.begin();
  for (const std::uint32_t count : mesh.corner_counts) {
    text += count == 1 ? "p" : count == 2 ? "l" : "f";
    for (const auto end = corner + count; corner != end; ++corner) {
      const std::string number = std::to_string(*corner + std::uint64_t{1});
      text += " " + number;
      if (count > 2 && has_coordinates) text += "/" + number;
      if (count > 2 && !mesh.normals.empty()) text += (has_coordinates ? "/" : "//") + number;
    }
    text += "\n";
  }
  return text;
}

}  // namespace glreel::report
