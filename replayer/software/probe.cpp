#include "replayer/software/probe.h"

#include <cmath>
#include <vector>

#include "replayer/software/gl/context/observer.h"
#include "replayer/software/gl/fixed/transform.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/programs/binding.h"
#include "replayer/software/gl/state/enables.h"
#include "replayer/software/gl/state/fragment_operations.h"
#include "replayer/software/gl/state/viewport.h"
#include "replayer/software/gl/textures/texture.h"
#include "replayer/software/software_backend.h"

namespace glreel::software {
namespace {

template <typename Box>
Rect to_rect(const Box& box) {
  return {static_cast<double>(box.x), static_cast<double>(box.y), static_cast<double>(box.width),
          static_cast<double>(box.height)};
}

// The first draw buffer that has an image, or -1.
int first_draw_buffer(const gl::Framebuffer& framebuffer) {
  for (int i = 0; i < int{gl::kMaxDrawBuffers}; ++i) {
    if (framebuffer.drawn_color(i)) return i;
  }
  return -1;
}

// `color` is a colour attachment, or -1 for the depth or stencil image.
ObservedTarget describe_surface(gl::Framebuffer& framebuffer, int color) {
  const raster::Framebuffer& size = framebuffer.summary().target;
  ObservedTarget surface{
      .framebuffer = framebuffer.name, .width = size.width, .height = size.height};
  if (framebuffer.is_window()) return surface;
  const int other = framebuffer.depth() ? gl::kDepthAttachment : gl::kStencilAttachment;
  const gl::AttachmentPoint& point = framebuffer.attachments[color >= 0 ? color : other];
  surface.color_attachment = color;
  if (point.renderbuffer) surface.renderbuffer = point.renderbuffer->name;
  if (point.texture) {
    const gl::Extent base = point.texture->image(0, point.face).size;
    surface.texture = point.texture->name;
    surface.level = point.level;
    surface.layer = point.layer + point.face;
    surface.base_width = base.width;
    surface.base_height = base.height;
  }
  return surface;
}

// Rows 0 and 1 of a perspective matrix scale x and y, and row 3 is the direction of view. Taking
// only their parts across that direction removes the skew of an off-centre frustum, and copes with
// programs that multiply the camera into the projection.
float perspective_aspect(const gl::Matrix& matrix) {
  const auto dot = [&](int a, int b) {
    double sum = 0;
    for (int column = 0; column < 3; ++column) {
      sum += double{matrix[4 * column + a]} * matrix[4 * column + b];
    }
    return sum;
  };
  if (!(dot(3, 3) > 0)) return 0;
  const auto across = [&](int row) {
    return dot(row, row) - dot(row, 3) * dot(row, 3) / dot(3, 3);
  };
  const auto aspect = static_cast<float>(std::sqrt(across(1) / across(0)));
  return std::isfinite(aspect) ? aspect : 0;
}

std::uint8_t written_buffers(gl::Context& context, GLbitfield asked, int draw_buffer) {
  constexpr unsigned kRgb = 7;
  const gl::WriteMasks masks = gl::write_masks(context);
  const bool color = draw_buffer >= 0 && (masks.color[draw_buffer] & kRgb) != 0;
  return ((asked & GL_COLOR_BUFFER_BIT) != 0 && color ? kColorBuffer : 0) |
         ((asked & GL_DEPTH_BUFFER_BIT) != 0 ? kDepthBuffer : 0) |
         ((asked & GL_STENCIL_BUFFER_BIT) != 0 ? kStencilBuffer : 0);
}

Action action_of(gl::Operation operation) {
  switch (operation) {
    case gl::Operation::kDraw: return Action::kDraw;
    case gl::Operation::kClear: return Action::kClear;
    case gl::Operation::kBlit: return Action::kBlit;
    default: return Action::kPixels;
  }
}

}  // namespace

class Probe::Watcher final : public gl::Observer {
 public:
  Watcher(Listener& listener, const std::uint64_t& call) : listener_(listener), call_(call) {}

  uint64_t current_call() override { return call_; }

  void operation(gl::Context& context, gl::Operation operation, GLbitfield buffers,
                 const gl::Destination& destination) override {
    gl::Framebuffer& framebuffer = destination.framebuffer != nullptr
                                       ? *destination.framebuffer
                                       : gl::bound_draw_framebuffer(context);
    const int draw_buffer = first_draw_buffer(framebuffer);
    const int color = draw_buffer >= 0 ? framebuffer.drawn_attachment(draw_buffer) : -1;
    Observation seen{action_of(operation), describe_surface(framebuffer, color)};
    // glClearBuffer may name a later draw buffer, which is not the surface's image.
    const bool is_other_image = destination.draw_buffer > draw_buffer;
    seen.buffers = written_buffers(context, buffers, is_other_image ? -1 : draw_buffer);
    if (seen.action == Action::kBlit) {
      // Blits ignore the colour mask and rasterizer discard.
      if ((buffers & GL_COLOR_BUFFER_BIT) != 0) seen.buffers |= kColorBuffer;
    } else {
      seen.discarded = context.state<gl::Enables>().rasterizer_discard != 0;
    }
    if (seen.action == Action::kDraw) {
      describe_draw(context, seen);
      watch_textures(context, color >= 0 ? framebuffer.attachments[color].texture : nullptr);
    } else {
      const raster::Rect whole{0, 0, seen.surface.width, seen.surface.height};
      seen.region = to_rect(destination.region.value_or(whole));
    }
    seen.indices_changed = refresh_indices(context);
    seen.indices = indices_;
    listener_.observed(seen);
  }

  void read(gl::Framebuffer& framebuffer, const raster::Rect& rect) override {
    const int color = framebuffer.color_attachment(framebuffer.read_buffer);
    listener_.observed({Action::kRead, describe_surface(framebuffer, color), to_rect(rect)});
  }

  void rejected(gl::Context& /*context*/, const format::Function& function,
                gl::GlError error) override {
    listener_.rejected(function, static_cast<GLenum>(error));
  }

 private:
  static constexpr size_t kMaxUnsampled = 16;

  static void describe_draw(gl::Context& context, Observation& seen) {
    const gl::ProgramUse program = gl::program_in_use(context);
    seen.writes_viewport_index = program.writes_viewport_index;
    if (!program.active && context.has_fixed_function()) {
      seen.projection_aspect = perspective_aspect(context.state<gl::Transform>().projection.top());
    }
  }

  // Whether a shader really samples a bound texture is not known, so being bound is enough.
  void watch_textures(gl::Context& context, const std::shared_ptr<gl::Texture>& drawn) {
    bool is_listed = false;
    std::erase_if(unsampled_, [&](const std::weak_ptr<gl::Texture>& entry) {
      const std::shared_ptr<gl::Texture> texture = entry.lock();
      if (!texture) return true;
      if (texture == drawn) {
        is_listed = true;
        return false;
      }
      const auto kind = static_cast<size_t>(texture->target.kind);
      const bool is_bound =
          std::ranges::any_of(context.state<gl::TextureUnits>().bound,
                              [&](const auto& unit) { return unit[kind] == texture; });
      if (is_bound) listener_.sampled(texture->name);
      return is_bound;
    });
    if (!drawn || is_listed) return;
    if (unsampled_.size() == kMaxUnsampled) {
      if (const auto oldest = unsampled_.front().lock()) listener_.sampled(oldest->name);
      unsampled_.erase(unsampled_.begin());
    }
    unsampled_.push_back(drawn);
  }

  bool refresh_indices(gl::Context& context) {
    const auto& state = context.state<gl::ViewportState>();
    const uint32_t enables = context.state<gl::Enables>().scissor_test;
    bool changed = indices_.size() != static_cast<size_t>(state.limits.max_viewports);
    indices_.resize(state.limits.max_viewports);
    for (unsigned i = 0; i < indices_.size(); ++i) {
      const auto& viewport = state.viewports[i];
      const auto& depth = state.depth_ranges[i];
      const IndexState now{to_rect(viewport.value),
                           to_rect(viewport.requested),
                           viewport.set_by,
                           to_rect(state.scissors[i].value),
                           state.scissors[i].set_by,
                           {depth.value.near_value, depth.value.far_value},
                           {depth.requested.near_value, depth.requested.far_value},
                           depth.set_by,
                           gl::has_bit(enables, i),
                           viewport.set_by_index};
      if (now == indices_[i]) continue;
      indices_[i] = now;
      changed = true;
    }
    return changed;
  }

  Listener& listener_;
  const std::uint64_t& call_;
  std::vector<IndexState> indices_;
  std::vector<std::weak_ptr<gl::Texture>> unsampled_;
};

Probe::Probe(Listener& listener, const std::uint64_t& call)
    : watcher_(std::make_unique<Watcher>(listener, call)),
      backend_(make_backend(
          {.draws_pixels = false, .recorded_limits = true, .observer = watcher_.get()})) {}

Probe::~Probe() = default;

void Probe::observe_skipped_draw() {
  gl::Context* context = gl::current_context;
  if (context == nullptr || (context->modes & gl::mode::kCompilingList) != 0) return;
  watcher_->operation(*context, gl::Operation::kDraw,
                      GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, {});
}

}  // namespace glreel::software
