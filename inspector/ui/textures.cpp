#include "inspector/ui/textures.h"

#include <GL/gl.h>

#include <cstdlib>
#include <utility>

namespace glreel::ui {
namespace {

// Any difference at all is bright enough to see.
image::Image difference_image(image::Image a, const image::Image& b) {
  for (std::size_t i = 0; i < a.rgb.size(); ++i) {
    const int error = std::abs(a.rgb[i] - b.rgb[i]);
    a.rgb[i] = error == 0 ? 0 : std::min(48 + 8 * error, 255);
  }
  return a;
}

GLuint upload(const image::Image& picture) {
  GLuint name = 0;
  glGenTextures(1, &name);
  glBindTexture(GL_TEXTURE_2D, name);
  glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST);
  glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, -0.5F);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, picture.width, picture.height, 0, GL_RGB,
               GL_UNSIGNED_BYTE, picture.rgb.data());
  return name;
}

}  // namespace

Textures::~Textures() {
  for (const auto& [key, entry] : entries_) glDeleteTextures(1, &entry.texture.name);
}

const Texture* Textures::of_target(Inspection& inspection, std::uint32_t target) {
  const View& view = inspection.view();
  const auto key = inspection.key_of(target, view.source);
  const auto minus = view.minus ? inspection.key_of(target, *view.minus) : std::nullopt;
  if (!key || (view.minus && !minus)) return nullptr;
  return of_key(inspection.pictures(), *key, minus);
}

const Texture* Textures::of_key(const PictureStore& store, const PictureKey& key,
                                const std::optional<PictureKey>& minus) {
  if (!store.has(key) || (minus && !store.has(*minus))) return nullptr;
  const auto [place, is_new] = entries_.try_emplace({key, minus});
  Texture& texture = place->second.texture;
  place->second.is_used = true;
  if (!is_new) return &texture;
  texture.image = store.load(key);
  if (minus) {
    const image::Image other = store.load(*minus);
    const bool fits = other.width == texture.image.width && other.height == texture.image.height;
    if (fits) texture.difference = image::compare(texture.image.rgb, other.rgb, {});
    texture.image = fits ? difference_image(std::move(texture.image), other) : image::Image{};
  }
  if (!texture.image.empty()) texture.name = upload(texture.image);
  return &texture;
}

void Textures::set_sharp(const Texture& texture, bool is_sharp) {
  glBindTexture(GL_TEXTURE_2D, texture.name);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, is_sharp ? GL_NEAREST : GL_LINEAR);
}

void Textures::sweep() {
  for (auto place = entries_.begin(); place != entries_.end();) {
    if (std::exchange(place->second.is_used, false)) {
      ++place;
    } else {
      glDeleteTextures(1, &place->second.texture.name);
      place = entries_.erase(place);
    }
  }
}

}  // namespace glreel::ui
