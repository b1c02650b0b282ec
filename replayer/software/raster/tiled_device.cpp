// The device that draws. It shades vertices as draws arrive, collects their triangles in scenes,
// and has other threads draw one scene while the caller fills the next.

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "format/base/error.h"
#include "format/base/limits.h"
#include "replayer/software/raster/device.h"
#include "replayer/software/raster/draw_record.h"
#include "replayer/software/raster/geometry_pipeline.h"

namespace glreel::software::raster {
namespace {

constexpr int kMaxThreads = 256;
constexpr size_t kSceneBytes = 8 << 20;  // A scene is started when it has grown to this.
// Idle threads get a scene sooner, once drawing it would outweigh moving its tiles.
constexpr size_t kLeastEarlyEffort = 48 << 10;
constexpr size_t kMaxQueuedScenes = 16;
constexpr size_t kMaxQueuedBytes = 8 << 20;
// Copying a larger image takes longer than waiting for the draws that read it.
constexpr size_t kLargestCopiedImage = 2 << 20;

SimdLevel level_from_environment() {
  const char* const name = std::getenv("GLREEL_SIMD");
  if (name == nullptr || *name == 0) return SimdLevel::kAvx512;
  constexpr std::array<std::string_view, 4> kNames{"scalar", "sse4", "avx2", "avx512"};
  const auto* const found = std::find(kNames.begin(), kNames.end(), name);
  if (found == kNames.end()) {
    throw Error(std::string("GLREEL_SIMD is \"") + name + "\"; use avx512, avx2, sse4 or scalar");
  }
  return static_cast<SimdLevel>(found - kNames.begin());
}

// Calls `visit` with the index and binding of each texture that a stage reads.
template <typename Visit>
void for_each_texture(const StageBindings& stage, Visit visit) {
  static const TextureBinding unbound;
  if (!stage.program) return;
  for (uint32_t mask = stage.program->texture_mask; mask != 0; mask &= mask - 1) {
    const size_t index = std::countr_zero(mask);
    visit(index, index < stage.textures.size() ? stage.textures[index] : unbound);
  }
}

class TiledDevice final : public Device {
 public:
  TiledDevice(int threads, SimdLevel level)
      : kernels_(kernels_for(level)),
        tile_memory_(threads),
        scheduler_(threads),
        geometry_(kernels_, scheduler_, threads) {}

  DrawResult draw(const Draw& draw) override {
    if (!draw.vertex.program || draw.framebuffer == nullptr) return {};
    geometry_.start(draw);
    while (!geometry_.is_done()) {
      const BoundDraw bound = bind_draw(draw);
      // A draw is cut by its own size alone, since what else the scene holds depends on timing.
      const size_t cut = scene_->bytes + kSceneBytes;
      do {
        geometry_.advance(bound, *scene_);
      } while (!geometry_.is_done() && scene_->bytes < cut);
      const bool is_awaited = scene_->effort >= kLeastEarlyEffort && scheduler_.has_idle_workers();
      if (is_awaited || scene_->bytes >= kSceneBytes) flush();
    }
    if (std::exchange(borrows_buffer_, false)) finish();
    return geometry_.result();
  }

  void clear(const Clear& clear) override {
    if (clear.framebuffer == nullptr) return;
    Scene& scene = scene_for(*clear.framebuffer);
    const ClearCommand* const command = record_clear(clear, scene.target(), scene.arena());
    if (command == nullptr) return;
    for (int layer = 0; layer < scene.target().layers; ++layer) scene.add(*command, layer);
    scene.bytes += sizeof *command;
    if (scene.bytes >= kSceneBytes) flush();
  }

  ConstPixels read(Image& image) override {
    wait_for(image.last_written);
    return read_only(image.pixels());
  }

  Pixels write(Image& image) override {
    wait_for(image.last_written);
    if (image.bytes() > kLargestCopiedImage) wait_for(image.last_read);
    if (image.last_read > scheduler_.completed()) detach_from_readers(image);
    return image.pixels();
  }

  uint64_t samples_passed(const OcclusionQuery& query) override {
    wait_for(query.last_scene);
    return query.samples;
  }

  void flush() override {
    if (!scene_) return;
    scene_->close();
    const Scene* const scene = queued_.emplace_back(std::move(scene_)).get();
    scheduler_.enqueue(scene->tile_count(), [this, scene](uint32_t tile, int thread) {
      TileMemory& memory = tile_memory_[thread];
      kernels_.draw_tile(scene->tile(tile), memory);
      if (std::exchange(memory.batch.hit_loop_limit, false)) hit_loop_limit_ = true;
    });
    for (recycle(); is_far_ahead(); recycle()) scheduler_.wait_for(queued_.front()->id());
  }

  void finish() override {
    flush();
    wait_for(scheduler_.enqueued());
  }

  void without_threads(const std::function<void()>& work) override {
    finish();
    // The work is a fork, and each copy would keep all the pages that scenes have ever filled.
    recycle();
    spare_.clear();
    scheduler_.without_threads(work);
  }

  void share(uint32_t items, const std::function<void(uint32_t)>& work) override {
    if (items == 1) return work(0);
    scheduler_.run(items, [&](uint32_t item, int /*thread*/) { work(item); });
  }

  VertexOutputs shade_vertex(const Draw& draw) override {
    VertexOutputs outputs{};
    if (!draw.vertex.program) return outputs;
    wait_for_textures(draw.vertex);
    scratch_.reset();
    const Mesh mesh = geometry_.shade_first_vertex(draw, bind_now(draw.vertex), scratch_);
    for (uint32_t slot = 0; slot < outputs.size(); ++slot) {
      const uint16_t column = draw.vertex.program->output_index[slot];
      const bool is_one =
          slot >= shader::slot::kFrontColor && slot < shader::slot::kClipDistance && slot % 4 == 3;
      const uint32_t unwritten = is_one ? std::bit_cast<uint32_t>(1.0F) : 0;
      outputs[slot] = column == Varying::kAbsent ? unwritten : *mesh.column(column);
    }
    return outputs;
  }

  std::vector<std::string> take_warnings() override {
    const bool in_geometry = geometry_.take_loop_limit();
    if (!hit_loop_limit_.exchange(false) && !in_geometry) return {};
    return {"the rest of a shader's loops, which went " +
            format::limit_text(format::Limit::kLoopSteps)};
  }

  bool draws_pixels() const override { return true; }

 private:
  Scene& scene_for(const Framebuffer& framebuffer) {
    if (scene_ && scene_->framebuffer() == framebuffer) return *scene_;
    flush();
    if (spare_.empty())
      spare_.push_back(std::make_unique<Scene>(static_cast<int>(tile_memory_.size())));
    spare_.back()->begin(scheduler_.enqueued() + 1, framebuffer);
    scene_ = std::move(spare_.back());
    spare_.pop_back();
    return *scene_;
  }

  void wait_for(uint64_t scene) {
    if (scene <= scheduler_.completed()) return;
    if (scene > scheduler_.enqueued()) flush();
    scheduler_.wait_for(std::min(scene, scheduler_.enqueued()));
    recycle();
  }

  void recycle() {
    for (; !queued_.empty() && queued_.front()->id() <= scheduler_.completed();
         queued_.pop_front()) {
      queued_.front()->reset();
      spare_.push_back(std::move(queued_.front()));
    }
  }

  // The newest scene is always left to the other threads.
  bool is_far_ahead() const {
    size_t bytes = 0;
    for (const auto& scene : queued_) bytes += scene->bytes;
    return queued_.size() > kMaxQueuedScenes || (queued_.size() > 1 && bytes > kMaxQueuedBytes);
  }

  // Leaves the image's memory to the scenes that read it. The newest scene outlives them all.
  void detach_from_readers(Image& image) {
    Scene& newest = scene_ ? *scene_ : *queued_.back();
    newest.keep(image.move_to_copy());
    newest.forget_textures();
    if (scene_) scene_->bytes += image.bytes();
    image.last_read = 0;
  }

  // Vertex and geometry programs run now, so what they sample must have been drawn.
  void wait_for_textures(const StageBindings& stage) {
    for_each_texture(stage, [&](size_t, const TextureBinding& binding) {
      if (!binding.view) return;
      for (const auto& image : binding.view->images) {
        if (image) wait_for(image->last_written);
      }
    });
  }

  // `bind` gives the BoundTexture of a binding.
  template <typename Bind>
  static BoundProgram bind_program(const StageBindings& stage, Arena& arena, Bind bind) {
    if (!stage.program) return {};
    const shader::Executable& code = *stage.program;
    auto* const table = arena.allocate<uint32_t>(code.table.size());
    auto* const textures = arena.allocate<const BoundTexture*>(std::bit_width(code.texture_mask));
    const BoundProgram bound{&code, {table, stage.uniforms, stage.blocks}, textures};
    fill_table(code, bound.constants, table);
    for_each_texture(stage,
                     [&](size_t i, const TextureBinding& binding) { textures[i] = bind(binding); });
    return bound;
  }

  BoundProgram bind_now(const StageBindings& stage) {
    return bind_program(stage, scratch_,
                        [&](const auto& binding) { return bind_texture(binding, scratch_); });
  }

  // Copies what the program will still read when its tiles are drawn.
  BoundProgram bind_for_later(const StageBindings& stage, Scene& scene) {
    Arena& arena = scene.arena();
    BoundProgram bound = bind_program(stage, arena, [&](const TextureBinding& binding) {
      borrows_buffer_ |= !binding.buffer.empty();
      return scene.bind(without_feedback(binding, scene));
    });
    scene.keep(stage.program);
    shader::Constants& constants = bound.constants;
    constants.uniforms =
        arena.copy(stage.uniforms.first(bound.code->indexes_uniforms ? stage.uniforms.size() : 0));
    const size_t count =
        std::min<size_t>(std::bit_width(bound.code->indexed_block_mask), stage.blocks.size());
    auto* const blocks = arena.allocate<std::span<const std::byte>>(count);
    for (size_t i = 0; i < count; ++i) {
      const bool indexed = (bound.code->indexed_block_mask >> i & 1) != 0;
      blocks[i] = arena.copy(stage.blocks[i].first(indexed ? stage.blocks[i].size() : 0));
      scene.bytes += blocks[i].size();
    }
    constants.blocks = {blocks, count};
    scene.bytes += sizeof(DrawRecord) +
                   (bound.code->table.size() + constants.uniforms.size()) * sizeof(uint32_t);
    return bound;
  }

  static bool is_attached(const std::shared_ptr<Image>& image, const Scene& scene) {
    return image && image->last_written == scene.id();
  }

  static bool samples_own_target(const TextureBinding& binding, const Scene& scene) {
    return binding.view &&
           std::any_of(binding.view->images.begin(), binding.view->images.end(),
                       [&](const auto& image) { return is_attached(image, scene); });
  }

  // A draw that samples its own target would see whichever tiles happen to be done. It samples a
  // copy instead. bind_draw() has seen to it that the target is up to date.
  const TextureBinding& without_feedback(const TextureBinding& binding, Scene& scene) {
    if (!has_feedback_ || !samples_own_target(binding, scene)) return binding;
    auto view = std::make_shared<TextureView>(*binding.view);
    for (std::shared_ptr<Image>& image : view->images) {
      if (!is_attached(image, scene)) continue;
      auto copy = std::make_shared<Image>(image->shape());
      std::copy_n(image->pixels().data, image->bytes(), copy->pixels().data);
      scene.bytes += image->bytes();
      image = std::move(copy);
    }
    copied_binding_ = {std::move(view), binding.sampler};
    return copied_binding_;
  }

  BoundDraw bind_draw(const Draw& draw) {
    wait_for_textures(draw.vertex);
    wait_for_textures(draw.geometry);
    has_feedback_ = false;
    const Scene& current = scene_for(*draw.framebuffer);
    for_each_texture(draw.fragment, [&](size_t, const TextureBinding& binding) {
      has_feedback_ |= samples_own_target(binding, current);
    });
    if (has_feedback_) finish();
    Scene& scene = has_feedback_ ? scene_for(*draw.framebuffer) : *scene_;

    scratch_.reset();
    BoundDraw bound{&draw, bind_now(draw.vertex), bind_now(draw.geometry)};
    if (draw.raster.discard || draw.viewports.empty()) return bound;
    DrawRecord* const record = record_draw(draw, scene.target(), scene.arena());
    if (record->program.code != nullptr) record->program = bind_for_later(draw.fragment, scene);
    if (draw.occlusion) {
      draw.occlusion->last_scene = scene.id();
      scene.keep(draw.occlusion);
    }
    const bool counts = !draw.counters.empty();
    borrows_buffer_ |= counts;
    if (record->surfaces_written != 0 || draw.occlusion || counts) bound.record = record;
    return bound;
  }

  // What the scheduler's threads use comes before it, so that they stop first.
  Kernels kernels_;
  std::vector<TileMemory> tile_memory_;
  std::atomic<bool> hit_loop_limit_ = false;
  std::deque<std::unique_ptr<Scene>> queued_;
  Scheduler scheduler_;

  GeometryPipeline geometry_;
  std::unique_ptr<Scene> scene_;  // The one being filled, if any.
  std::vector<std::unique_ptr<Scene>> spare_;
  Arena scratch_;  // For the draw at hand.
  TextureBinding copied_binding_;
  bool has_feedback_ = false;
  bool borrows_buffer_ = false;  // Queued work uses a buffer, which the caller may change.
};

}  // namespace

std::unique_ptr<Device> make_device(const DeviceOptions& options) {
  const SimdLevel wanted = options.simd ? *options.simd : level_from_environment();
  const int threads =
      options.threads > 0 ? options.threads : static_cast<int>(std::thread::hardware_concurrency());
  return std::make_unique<TiledDevice>(std::clamp(threads, 1, kMaxThreads),
                                       std::min(wanted, shader::widest_simd_level()));
}

}  // namespace glreel::software::raster
