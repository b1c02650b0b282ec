#include "replayer/software/raster/scene.h"

#include <algorithm>

namespace glreel::software::raster {

void Scene::begin(uint64_t id, const Framebuffer& framebuffer) {
  id_ = id;
  framebuffer_ = framebuffer;
  target_ = make_target(framebuffer);
  const auto mark = [&](Image& image) { image.last_written = id; };
  for (const Attachment& color : framebuffer.colors) for_each_image(color, mark);
  for_each_image(framebuffer.depth, mark);
  for_each_image(framebuffer.stencil, mark);
  const size_t bins =
      static_cast<size_t>(target_.tiles_across()) * target_.tiles_up() * target_.layers;
  if (bins_.size() < bins) bins_.resize(bins);
}

void Scene::reset() {
  for (const uint32_t bin : used_bins_) bins_[bin].clear();
  used_bins_.clear();
  for (Arena& arena : arenas_) arena.reset();
  forget_textures();
  kept_.clear();
  framebuffer_ = {};
  bytes = effort = 0;
}

void Scene::close() { std::ranges::sort(used_bins_); }

const BoundTexture* Scene::bind(const TextureBinding& binding) {
  const TextureView* const view = binding.view.get();
  if (view == nullptr || view->kind == TextureKind::kBuffer) return bind_texture(binding, arena());
  const uint64_t hash = reinterpret_cast<uintptr_t>(view) * 0x9e3779b97f4a7c15U >> 32;
  CachedTexture& cached = textures_[hash % textures_.size()];
  if (cached.view != view || !(cached.sampler == binding.sampler)) {
    cached = {view, binding.sampler, bind_texture(binding, arena())};
    keep(binding.view);
    for (const std::shared_ptr<Image>& image : view->images) {
      if (image) image->last_read = id_;
    }
  }
  return cached.bound;
}

void Scene::forget_textures() {
  for (CachedTexture& cached : textures_) cached.view = nullptr;
}

void Scene::add(const Command& command, uint32_t layer) {
  const uint32_t across = target_.tiles_across();
  const uint32_t first = layer * target_.tiles_up();
  const auto tile_of = [](int16_t pixel) { return static_cast<uint32_t>(pixel) / kTileSize; };
  const Box box = command.box;
  for (uint32_t row = tile_of(box.min_y); row <= tile_of(box.max_y); ++row) {
    for (uint32_t column = tile_of(box.min_x); column <= tile_of(box.max_x); ++column) {
      const uint32_t index = (first + row) * across + column;
      if (bins_[index].empty()) used_bins_.push_back(index);
      bins_[index].push_back(&command);
      bytes += sizeof(void*);
    }
  }
}

TileJob Scene::tile(uint32_t index) const {
  const auto bin = static_cast<int>(used_bins_[index]);
  const int row = bin / target_.tiles_across();
  return {&target_, bin % target_.tiles_across() * kTileSize, row % target_.tiles_up() * kTileSize,
          row / target_.tiles_up(), bins_[bin]};
}

}  // namespace glreel::software::raster
