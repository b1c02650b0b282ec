#include "replayer/software/raster/device.h"

namespace glreel::software::raster {
namespace {

class NullDevice final : public Device {
 public:
  DrawResult draw(const Draw& /*draw*/) override { return {}; }
  void clear(const Clear& /*clear*/) override {}
  ConstPixels read(Image& image) override { return read_only(image.pixels()); }
  Pixels write(Image& image) override { return image.pixels(); }
  uint64_t samples_passed(const OcclusionQuery& /*query*/) override { return 0; }
  void flush() override {}
  void finish() override {}
  void share(uint32_t items, const std::function<void(uint32_t)>& work) override {
    for (uint32_t item = 0; item < items; ++item) work(item);
  }
  VertexOutputs shade_vertex(const Draw& /*draw*/) override { return {}; }
  std::vector<std::string> take_warnings() override { return {}; }
  bool draws_pixels() const override { return false; }
};

}  // namespace

std::unique_ptr<Device> make_null_device() { return std::make_unique<NullDevice>(); }

}  // namespace glreel::software::raster
