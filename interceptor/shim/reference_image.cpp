#include "interceptor/shim/reference_image.h"

#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/recording.h"

namespace glreel::shim {
namespace {

// Changes settings of the current context, and puts them back in reverse order.
class TemporaryState {
 public:
  using Setter = void (*)(GLenum name, double value);

  TemporaryState() = default;
  TemporaryState(const TemporaryState&) = delete;
  TemporaryState& operator=(const TemporaryState&) = delete;
  ~TemporaryState() {
    for (std::size_t i = saved_.size(); i-- > 0;) saved_[i].setter(saved_[i].name, saved_[i].value);
  }

  void set(Setter setter, GLenum name, double before, double value) {
    if (before == value) return;
    saved_.push_back({setter, name, before});
    setter(name, value);
  }
  void set_integer(Setter setter, GLenum name, GLuint value) {
    set(setter, name, static_cast<GLuint>(get_integer(name)), value);
  }
  void set_float(Setter setter, GLenum name, GLfloat value) {
    GLfloat before = 0;
    GLREEL_GL(glGetFloatv)(name, &before);
    set(setter, name, before, value);
  }

 private:
  struct Saved {
    Setter setter;
    GLenum name;
    double value;
  };
  Vector<Saved> saved_;
};

void set_store(GLenum name, double value) {
  GLREEL_GL(glPixelStorei)(name, static_cast<GLint>(value));
}
void set_transfer(GLenum name, double value) {
  GLREEL_GL(glPixelTransferf)(name, static_cast<GLfloat>(value));
}
void set_pack_buffer(GLenum /*name*/, double value) {
  GLREEL_GL(glBindBuffer)(GL_PIXEL_PACK_BUFFER, static_cast<GLuint>(value));
}
void set_read_buffer(GLenum /*name*/, double value) {
  GLREEL_GL(glReadBuffer)(static_cast<GLenum>(value));
}
void set_framebuffer(GLenum name, double value) {
  const GLenum target = name == GL_READ_FRAMEBUFFER_BINDING ? GL_READ_FRAMEBUFFER : GL_FRAMEBUFFER;
  GLREEL_GL(glBindFramebuffer)(target, static_cast<GLuint>(value));
}

void prepare_to_read(TemporaryState& state, const Features& features, const Surface& surface) {
  if (features.read_framebuffers) {
    state.set_integer(set_framebuffer, GL_READ_FRAMEBUFFER_BINDING, 0);
  } else if (features.framebuffers) {
    state.set_integer(set_framebuffer, GL_FRAMEBUFFER_BINDING, 0);
  }
  if (features.read_buffer) {
    const bool back = features.es || surface.traits.format->double_buffered;
    state.set_integer(set_read_buffer, GL_READ_BUFFER, back ? GL_BACK : GL_FRONT);
  }
  if (features.pixel_buffers) state.set_integer(set_pack_buffer, GL_PIXEL_PACK_BUFFER_BINDING, 0);
  state.set_integer(set_store, GL_PACK_ALIGNMENT, 4);
  if (features.pack_rows) {
    for (const GLenum name : {GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS}) {
      state.set_integer(set_store, name, 0);
    }
  }
  if (features.pack_invert) state.set_integer(set_store, GL_PACK_INVERT_MESA, 0);
  if (features.fixed_function && !features.es) {
    for (const GLenum name : {GL_RED_SCALE, GL_GREEN_SCALE, GL_BLUE_SCALE}) {
      state.set_float(set_transfer, name, 1);
    }
    for (const GLenum name : {GL_RED_BIAS, GL_GREEN_BIAS, GL_BLUE_BIAS, GL_MAP_COLOR}) {
      state.set_float(set_transfer, name, 0);
    }
  }
}

void read_into_record(const Context& context, const Surface& surface) {
  const Extent extent = surface.extent;
  Fact fact(wanted_image() == Wanted::kIfLast ? spool::Kind::kImageIfLast
                                              : spool::Kind::kReferenceImage);
  fact.add(surface.id).add(extent.width).add(extent.height);
  const std::uint64_t size = std::uint64_t{4} * extent.width * extent.height;
  void* pixels = size == 0 ? nullptr : fact.add_bytes(size);
  if (pixels == nullptr) return;
  std::memset(pixels, 0, size);
  TemporaryState state;
  prepare_to_read(state, context.features, surface);
  GLREEL_GL(glReadPixels)(0, 0, extent.width, extent.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
  fact.record();
}

}  // namespace

void record_reference_image(Context& context, const Surface& surface) {
  // GLES gives the pixels of a floating-point buffer only as floats.
  const bool needs_floats = context.features.es && surface.traits.format->floating_point;
  if (context.inside_begin || context.inside_list || needs_floats) return;
  if (context.read == &surface) {
    read_into_record(context, surface);
    return;
  }
  if (context.draw == nullptr || context.read == nullptr) return;
  const bool compatible = surface.system == context.draw->system &&
                          surface.native.display == context.draw->native.display &&
                          surface.traits.format == context.draw->traits.format;
  if (compatible && surface.system->bind(context.native, context.draw->native, surface.native)) {
    read_into_record(context, surface);
    surface.system->bind(context.native, context.draw->native, context.read->native);
  }
}

}  // namespace glreel::shim
