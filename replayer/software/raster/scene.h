#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "replayer/software/raster/arena.h"
#include "replayer/software/raster/kernels.h"

namespace glreel::software::raster {

// A run of draws and clears to one framebuffer, sorted into tiles. It is filled by the device's
// caller, then drawn by any threads, and then used again. Scenes are drawn one after another.
class Scene {
 public:
  explicit Scene(int threads) : arenas_(threads) {}

  // Marks the attached images as written by scene `id`.
  void begin(uint64_t id, const Framebuffer& framebuffer);
  // Lets go of everything that the scene kept alive.
  void reset();

  uint64_t id() const { return id_; }
  const Framebuffer& framebuffer() const { return framebuffer_; }
  const Target& target() const { return target_; }
  Arena& arena(int thread = 0) { return arenas_[thread]; }

  template <typename T>
  void keep(const std::shared_ptr<T>& object) {
    if (kept_.empty() || kept_.back().get() != object.get()) kept_.push_back(object);
  }
  // Equal bindings share their result, until forget_textures() says that an image has moved.
  const BoundTexture* bind(const TextureBinding& binding);
  void forget_textures();

  void add(const Command& command, uint32_t layer);

  // A rough count of the memory in use. It does not depend on which thread did what.
  size_t bytes = 0;
  // A rough count of the pixels that its triangles will cost.
  size_t effort = 0;

  // Nothing more will be added. Puts the tiles in the order of their rows.
  void close();

  uint32_t tile_count() const { return static_cast<uint32_t>(used_bins_.size()); }
  TileJob tile(uint32_t index) const;

 private:
  struct CachedTexture {
    const TextureView* view = nullptr;
    Sampler sampler;
    const BoundTexture* bound = nullptr;
  };

  uint64_t id_ = 0;
  Framebuffer framebuffer_;
  Target target_;
  std::vector<Arena> arenas_;
  std::vector<std::shared_ptr<const void>> kept_;
  std::array<CachedTexture, 128> textures_;
  std::vector<std::vector<const Command*>> bins_;  // By layer, row and column.
  std::vector<uint32_t> used_bins_;
};

}  // namespace glreel::software::raster
