#include "replayer/software/software_backend.h"

#include <algorithm>
#include <map>

#include "format/driver_features.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/surface.h"
#include "replayer/software/gl/programs/objects.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/vertex/immediate.h"
#include "replayer/software/raster/device.h"

namespace glreel::software {
namespace {

gl::Api api_of(const format::ContextCreated& context) {
  if (context.api == format::Api::kGles) return context.major < 2 ? gl::Api::kEs1 : gl::Api::kEs2;
  // Profiles begin with 3.2; before that, the one that was asked for is ignored.
  const bool has_profiles = context.major > 3 || (context.major == 3 && context.minor >= 2);
  return has_profiles && context.profile == format::Profile::kCore ? gl::Api::kCore
                                                                   : gl::Api::kCompatibility;
}

class SoftwareBackend final : public player::Backend, gl::ContextOwner {
 public:
  explicit SoftwareBackend(const BackendOptions& options)
      : options_(options),
        device_(options.draws_pixels ? raster::make_device({.threads = options.threads})
                                     : raster::make_null_device()) {}

  ~SoftwareBackend() override {
    if (gl::current_context == current_) gl::current_context = nullptr;
  }

  std::string name() const override { return "software"; }
  std::string renderer() override { return "glreel software renderer"; }

  const format::FunctionTable& functions() const override { return gl::function_table(); }

  void create_context(const format::ContextCreated& created) override {
    const auto group = created.share_with != 0 ? contexts_.at(created.share_with).group
                                               : std::make_shared<gl::ShareGroup>();
    const int version = 10 * std::clamp(created.major, 1, 9) + std::clamp(created.minor, 0, 9);
    auto context = std::make_unique<gl::Context>(static_cast<gl::ContextOwner&>(*this), group,
                                                 api_of(created), version);
    context->observer = options_.observer;
    contexts_[created.context] = {group, std::move(context)};
  }

  void destroy_context(format::ContextId context) override { contexts_.erase(context); }

  void describe_recorded_driver(const format::DriverInfo& driver) override {
    const auto found = contexts_.find(driver.context);
    if (found == contexts_.end()) return;
    gl::Context& context = *found->second.context;
    context.recorded_extensions = driver.extensions;
    if (options_.recorded_limits) gl::set_viewport_limits(context, driver.limits);
    if (!format::sizes_viewport_late(driver))
      context.state<gl::ViewportState>().sized |= draws_nowhere_;
  }

  void describe_recorded_blocks(std::uint32_t program,
                                std::span<const format::BlockLayout> blocks) override {
    gl::set_recorded_layouts(*current_, program, blocks);
  }

  void create_drawable(const format::Drawable& drawable) override {
    drawables_[drawable.id] = {gl::make_surface(drawable), drawable.width, drawable.height};
    report_samples(raster::kMultisampleCount, drawable.format.samples);
  }

  void resize_drawable(format::DrawableId id, int width, int height) override {
    draw_waiting_vertices();
    Drawable& drawable = drawables_.at(id);
    gl::resize_surface(*drawable.surface, width, height);
    drawable.width = width;
    drawable.height = height;
  }

  void destroy_drawable(format::DrawableId drawable) override { drawables_.erase(drawable); }

  void make_current(format::ContextId context, format::DrawableId draw,
                    format::DrawableId read) override {
    draw_waiting_vertices();
    current_ = context != 0 ? contexts_.at(context).context.get() : nullptr;
    gl::current_context = current_;
    draws_nowhere_ = draw == 0;
    set_announces_errors(true);
    if (current_ == nullptr) return;
    gl::attach_surfaces(*current_, surface_of(draw), surface_of(read));
    if (draw != 0)
      gl::size_viewports_once(*current_, drawables_.at(draw).width, drawables_.at(draw).height);
  }

  void swap(format::DrawableId drawable) override {
    finish();
    gl::present_surface(*device_, *drawables_.at(drawable).surface);
  }

  void finish() override {
    draw_waiting_vertices();
    device_->finish();
    for (std::string& warning : device_->take_warnings()) report_unsupported(std::move(warning));
  }

  void without_threads(const std::function<void()>& work) override {
    device_->without_threads(work);
  }

 private:
  struct OwnedContext {
    std::shared_ptr<gl::ShareGroup> group;
    std::unique_ptr<gl::Context> context;
  };

  struct Drawable {
    std::shared_ptr<gl::WindowBuffers> surface;
    int width = 0;
    int height = 0;
  };

  raster::Device& device() override { return *device_; }
  void skipped(std::string_view feature) override { report_unsupported(std::string(feature)); }
  void raised_error() override { announce_error(); }

  std::shared_ptr<gl::WindowBuffers> surface_of(format::DrawableId drawable) const {
    return drawable != 0 ? drawables_.at(drawable).surface : nullptr;
  }

  void draw_waiting_vertices() {
    if (current_ != nullptr && (current_->modes & gl::mode::kInsideBegin) == 0)
      gl::flush_vertices(*current_);
  }

  BackendOptions options_;
  std::unique_ptr<raster::Device> device_;
  std::map<format::DrawableId, Drawable> drawables_;
  std::map<format::ContextId, OwnedContext> contexts_;
  gl::Context* current_ = nullptr;
  bool draws_nowhere_ = false;
};

}  // namespace

std::unique_ptr<player::Backend> make_backend(const BackendOptions& options) {
  return std::make_unique<SoftwareBackend>(options);
}

}  // namespace glreel::software
