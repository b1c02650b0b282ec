#pragma once

#include <imgui.h>

#include <map>

#include "inspector/ui/caches/inspection.h"
#include "replayer/image/compare.h"

namespace glreel::ui {

// A picture that is ready to draw.
struct Texture {
  image::Image image;
  unsigned name = 0;
  std::optional<image::Difference> difference;  // If it is one.

  ImTextureID id() const {
    return reinterpret_cast<ImTextureID>(static_cast<std::uintptr_t>(name));
  }
};

// The GL textures of the pictures in sight. It needs the window's context.
class Textures {
 public:
  Textures() = default;
  ~Textures();
  Textures(const Textures&) = delete;
  Textures& operator=(const Textures&) = delete;

  // A target as the current view shows it. Null if its picture has not arrived, or cannot exist.
  const Texture* of_target(Inspection& inspection, std::uint32_t target);
  const Texture* of_key(const PictureStore& store, const PictureKey& key,
                        const std::optional<PictureKey>& minus = {});
  // Shows a texture's pixels as squares when it is enlarged, or blends them.
  static void set_sharp(const Texture& texture, bool is_sharp);

  // Frees those that were not asked for since the last time. Call it before drawing begins.
  void sweep();

 private:
  struct Entry {
    Texture texture;
    bool is_used = true;
  };
  std::map<std::pair<PictureKey, std::optional<PictureKey>>, Entry> entries_;
};

}  // namespace glreel::ui
