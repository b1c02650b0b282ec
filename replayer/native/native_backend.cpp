#include "replayer/native/native_backend.h"

#include <fmt/core.h>

#include <array>
#include <map>
#include <optional>

#include "format/base/error.h"
#include "format/driver_features.h"
#include "format/function_table.h"
#include "format/record_text.h"
#include "format/registry/dispatch.h"
#include "replayer/native/egl_context.h"
#include "replayer/native/pbuffer.h"
#include "replayer/native/pbuffer_calls.h"

namespace glreel::native {
namespace {

using format::Api;
using format::ContextId;
using format::DrawableId;

class NativeBackend final : public player::Backend {
 public:
  explicit NativeBackend(std::optional<std::size_t> gpu) : display_(gpu) {
    for (const format::Function& function : format::all_functions()) {
      format::set_entry(gl_, function.id, egl_.get_proc_address(function.name));
    }
    adapt_to_pbuffers(gl_);
  }

  ~NativeBackend() override {
    egl_.make_current(display_.handle(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    for (const auto& [id, context] : contexts_) {
      egl_.destroy_context(display_.handle(), context.handle);
    }
    for (const auto& [id, pbuffer] : pbuffers_) {
      egl_.destroy_surface(display_.handle(), pbuffer.handle);
    }
  }

  std::string name() const override { return "native"; }
  bool is_driver() const override { return true; }
  bool has_front_buffers() const override { return false; }

  std::string renderer() override {
    if (renderer_.empty()) renderer_ = ask_renderer(display_);
    return renderer_;
  }

  const format::FunctionTable& functions() const override { return gl_; }

  void create_context(const format::ContextCreated& context) override {
    EGLContext shared = context.share_with != 0 ? contexts_.at(context.share_with).handle : nullptr;
    format::ContextCreated given = context;
    EGLContext handle = create_nearest_context(display_, given, shared);
    const std::string wanted = format::version_text(context);
    if (handle == EGL_NO_CONTEXT) {
      throw Error(display_.failure(fmt::format("the driver cannot create an {} context", wanted)));
    }
    if (format::version_text(given) != wanted) {
      report_adapted(fmt::format("{} in place of {}", format::version_text(given), wanted));
    }
    if (given.robust != context.robust) report_adapted("a context without robust buffer access");
    contexts_[context.context] = {handle, context.api};
  }

  void describe_recorded_driver(const format::DriverInfo& driver) override {
    const auto found = contexts_.find(driver.context);
    if (found != contexts_.end()) found->second.is_sized_late = format::sizes_viewport_late(driver);
  }

  void destroy_context(ContextId context) override {
    egl_.destroy_context(display_.handle(), contexts_.at(context).handle);
    contexts_.erase(context);
  }

  void create_drawable(const format::Drawable& drawable) override {
    pbuffers_[drawable.id] = new_pbuffer(drawable);
  }

  void resize_drawable(DrawableId id, int width, int height) override {
    Pbuffer& pbuffer = pbuffers_.at(id);
    EGLSurface old = pbuffer.handle;
    pbuffer = new_pbuffer({id, width, height, pbuffer.drawable.format});
    if (id == draw_ || id == read_) make_current(context_, draw_, read_);
    egl_.destroy_surface(display_.handle(), old);
  }

  void destroy_drawable(DrawableId drawable) override {
    egl_.destroy_surface(display_.handle(), pbuffers_.at(drawable).handle);
    pbuffers_.erase(drawable);
  }

  void make_current(ContextId id, DrawableId draw, DrawableId read) override {
    if (id == 0) return bind(0, 0, 0);
    Context& context = contexts_.at(id);
    if (context.lacks_first_surface && draw != 0) {
      give_first_surface(id, draw, read);
    } else {
      bind(id, draw, read);
    }
    if (!context.announces_errors) {
      context.announces_errors = listen_for_errors(context.api);
      context.lacks_first_surface = draw == 0;
      if (renderer_.empty())
        renderer_ = reinterpret_cast<const char*>(gl_.glGetString(GL_RENDERER));
    }
    set_announces_errors(*context.announces_errors);
    pbuffer_use = {this, has_only_front(context, draw)};
    if (draw == 0) return;
    const Pbuffer& pbuffer = pbuffers_.at(draw);
    if (!(context.api == Api::kGl ? pbuffer.has_srgb_in_gl : pbuffer.has_srgb_in_gles)) {
      report_unsupported("a window with sRGB encoding");
    }
  }

  void swap(DrawableId /*drawable*/) override {
    if (context_ != 0) gl_.glFinish();
  }

 private:
  struct Context {
    EGLContext handle;
    Api api;
    std::optional<bool> announces_errors;  // Known once it has been current.
    std::optional<bool> is_double_buffered;
    bool lacks_first_surface = false;  // It has been current, but with no surface.
    bool is_sized_late = true;         // By the recorded driver.
  };

  void bind(ContextId context, DrawableId draw, DrawableId read) {
    if (context_ != 0) gl_.glFinish();
    EGLContext handle = EGL_NO_CONTEXT;
    if (context != 0) {
      egl_.bind_api(egl_api_of(contexts_.at(context).api));
      handle = contexts_.at(context).handle;
    }
    // EGL wants both surfaces or neither.
    EGLSurface draw_surface = surface(draw != 0 ? draw : read);
    EGLSurface read_surface = surface(read != 0 ? read : draw);
    if (egl_.make_current(display_.handle(), draw_surface, read_surface, handle) != EGL_TRUE) {
      throw Error(display_.failure("the driver cannot make a context current"));
    }
    context_ = context;
    draw_ = draw;
    read_ = read;
  }

  // The viewport and the scissor box become what they did on the recorded driver.
  void give_first_surface(ContextId id, DrawableId draw, DrawableId read) {
    Context& context = contexts_.at(id);
    const format::Drawable& drawable = pbuffers_.at(draw).drawable;
    std::array<GLint, 4> viewport{0, 0, drawable.width, drawable.height};
    std::array<GLint, 4> scissor = viewport;
    if (!context.is_sized_late) {
      bind(id, 0, 0);
      gl_.glGetIntegerv(GL_VIEWPORT, viewport.data());
      gl_.glGetIntegerv(GL_SCISSOR_BOX, scissor.data());
    }
    bind(id, draw, read);
    gl_.glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
    gl_.glScissor(scissor[0], scissor[1], scissor[2], scissor[3]);
    context.lacks_first_surface = false;
  }

  // A context that is not for debugging need not give messages, so it is tried with a bad call.
  bool listen_for_errors(Api api) {
    const auto control = api == Api::kGl ? gl_.glDebugMessageControl : gl_.glDebugMessageControlKHR;
    const auto listen =
        api == Api::kGl ? gl_.glDebugMessageCallback : gl_.glDebugMessageCallbackKHR;
    if (control == nullptr || listen == nullptr) return false;
    control(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, nullptr, GL_FALSE);
    control(GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_ERROR, GL_DONT_CARE, 0, nullptr, GL_TRUE);
    listen(
        [](GLenum, GLenum, GLuint, GLenum, GLsizei, const GLchar*, const void* backend) {
          static_cast<NativeBackend*>(const_cast<void*>(backend))->announce_error();
        },
        this);
    gl_.glEnable(GL_DEBUG_OUTPUT);
    gl_.glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    set_announces_errors(true);
    note_errors_taken();
    gl_.glEnable(GL_NONE);
    gl_.glGetError();
    return may_have_error();
  }

  EGLSurface surface(DrawableId id) const {
    return id != 0 ? pbuffers_.at(id).handle : EGL_NO_SURFACE;
  }

  // Asked once, before the context can have bound a framebuffer of its own.
  bool has_only_front(Context& context, DrawableId draw) {
    if (context.api != Api::kGl || draw == 0) return false;
    if (!context.is_double_buffered) {
      GLboolean answer = GL_FALSE;
      gl_.glGetBooleanv(GL_DOUBLEBUFFER, &answer);
      context.is_double_buffered = answer != GL_FALSE;
    }
    return !*context.is_double_buffered && pbuffers_.at(draw).drawable.format.double_buffered;
  }

  Pbuffer new_pbuffer(const format::Drawable& drawable) {
    const ContextId context = context_;
    const DrawableId draw = draw_;
    const DrawableId read = read_;
    bind(0, 0, 0);
    Pbuffer pbuffer = create_pbuffer(display_, gl_, drawable);
    if (!pbuffer.lacks.empty()) report_unsupported("a window with " + pbuffer.lacks);
    if (pbuffer.samples > 1) report_samples(pbuffer.samples, drawable.format.samples);
    bind(context, draw, read);
    return pbuffer;
  }

  EglDisplay display_;
  const Egl& egl_ = display_.egl();
  format::FunctionTable gl_{};
  std::string renderer_;
  std::map<ContextId, Context> contexts_;
  std::map<DrawableId, Pbuffer> pbuffers_;
  ContextId context_ = 0;
  DrawableId draw_ = 0;
  DrawableId read_ = 0;
};

}  // namespace

std::unique_ptr<player::Backend> make_backend(std::optional<std::size_t> gpu) {
  return std::make_unique<NativeBackend>(gpu);
}

std::vector<std::string> list_gpus() {
  std::vector<std::string> names(EglDisplay::device_count());
  for (std::size_t i = 0; i < names.size(); ++i) {
    try {
      names[i] = ask_renderer(EglDisplay(i));
    } catch (const Error& error) {
      names[i] = error.what();
    }
  }
  return names;
}

}  // namespace glreel::native
