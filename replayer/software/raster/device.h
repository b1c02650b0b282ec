#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "replayer/software/raster/draw.h"
#include "replayer/software/shader/simd_level.h"

namespace glreel::software::raster {

// The bits of every output of one vertex, by shader::slot.
using VertexOutputs = std::array<uint32_t, shader::slot::kCount>;

// Carries out draws and clears. Call it from one thread; it has its own for the work.
//
// Results are as if each call finished before the next, but pixels are drawn later. The rules:
// - Whatever a Draw or Clear points to without owning it (vertices, indices, uniforms, blocks,
//   buffer textures, the Framebuffer, state) has been used or copied when the call returns, and
//   transform feedback has been written. So buffers are plain memory, free to change at any time.
// - Whatever it holds by shared_ptr is kept alive for as long as the device needs it.
// - Texels are reached only through read() and write(). What they return is good until the next
//   draw or clear, or the next write() of the same image. To copy within one image, use one
//   write().
// - An image belongs to one device, so contexts that share objects share a device.
class Device {
 public:
  virtual ~Device() = default;

  virtual DrawResult draw(const Draw& draw) = 0;
  virtual void clear(const Clear& clear) = 0;

  // Waits for queued work that draws to the image.
  virtual ConstPixels read(Image& image) = 0;
  // Likewise. It does not wait for draws that only sample from the image: they keep the old texels.
  virtual Pixels write(Image& image) = 0;
  // Waits for the draws that count into the query. Start each count with a new query.
  virtual uint64_t samples_passed(const OcclusionQuery& query) = 0;

  // Starts all queued work and returns; call it at the end of a frame.
  virtual void flush() = 0;
  // Returns when all queued work is done.
  virtual void finish() = 0;

  // Lends the device's threads to the caller: calls `work` with each number below `items`, in any
  // order, and returns when all are done. `work` must not use the device.
  virtual void share(uint32_t items, const std::function<void(uint32_t)>& work) = 0;

  // Finishes, and calls `work` while the device has no thread, so that the process can fork.
  virtual void without_threads(const std::function<void()>& work) { work(); }

  // Runs only the vertex program, on vertex `draw.first`; for the raster position. Uses `vertex`,
  // `attributes` and `raster.clamp_vertex_color`.
  virtual VertexOutputs shade_vertex(const Draw& draw) = 0;

  // Messages for the user since the last call, such as a shader stopped at the loop limit. Those of
  // queued work appear once it is done.
  virtual std::vector<std::string> take_warnings() = 0;

  // False for the null device. Callers may then skip uploads, blits and compiling shaders to IR.
  virtual bool draws_pixels() const = 0;
};

using shader::SimdLevel;

struct DeviceOptions {
  int threads = 0;  // Counting the caller's; 0 means one for each processor.
  // The widest instruction set to use. If absent, the environment's GLREEL_SIMD decides.
  std::optional<SimdLevel> simd;
};

// Throws Error if GLREEL_SIMD has an unknown value.
std::unique_ptr<Device> make_device(const DeviceOptions& options = {});

// A device that ignores draws and clears, for analysing state. read() and write() still work.
std::unique_ptr<Device> make_null_device();

}  // namespace glreel::software::raster
