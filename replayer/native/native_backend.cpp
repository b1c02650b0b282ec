#include "replayer/native/native_backend.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>

#include "format/error.h"
#include "format/function_table.h"
#include "format/record_text.h"
#include "format/registry/dispatch.h"
#include "replayer/native/egl_display.h"
#include "replayer/native/pbuffer_calls.h"

namespace glreel::native {
namespace {

using format::Api;
using format::ContextId;
using format::DrawableId;

std::vector<EGLint> context_attributes(const format::ContextCreated& context) {
  std::vector<EGLint> attributes{EGL_CONTEXT_MAJOR_VERSION, context.major,
                                 EGL_CONTEXT_MINOR_VERSION, context.minor};
  const auto add = [&](EGLint name, EGLint value) {
    attributes.insert(attributes.end(), {name, value});
  };
  if (context.api == Api::kGl) {
    add(EGL_CONTEXT_OPENGL_PROFILE_MASK, context.profile == format::Profile::kCore
                                             ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT
                                             : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT);
    if (context.forward_compatible && context.major >= 3) {
      add(EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE);
    }
  }
  if (context.robust) add(EGL_CONTEXT_OPENGL_ROBUST_ACCESS, EGL_TRUE);
  attributes.push_back(EGL_NONE);
  return attributes;
}

class NativeBackend final : public player::Backend {
 public:
  NativeBackend() {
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
  const format::FunctionTable& functions() const override { return gl_; }

  void create_context(const format::ContextCreated& context) override {
    const EGLenum api = context.api == Api::kGl ? EGL_OPENGL_API : EGL_OPENGL_ES_API;
    EGLConfig config = display_.has_extension("EGL_KHR_no_config_context")
                           ? EGL_NO_CONFIG_KHR
                           : display_.choose_config(context.format).config;
    EGLContext shared = context.share_with != 0 ? contexts_.at(context.share_with).handle : nullptr;
    EGLContext handle = EGL_NO_CONTEXT;
    if (egl_.bind_api(api) == EGL_TRUE) {
      const std::vector<EGLint> attributes = context_attributes(context);
      handle = egl_.create_context(display_.handle(), config, shared, attributes.data());
    }
    if (handle == EGL_NO_CONTEXT) {
      throw Error(display_.failure(
          fmt::format("the driver cannot create an {} context", format::version_text(context))));
    }
    contexts_[context.context] = {handle, api};
  }

  void destroy_context(ContextId context) override {
    egl_.destroy_context(display_.handle(), contexts_.at(context).handle);
    contexts_.erase(context);
  }

  void create_drawable(const format::Drawable& drawable) override {
    pbuffers_[drawable.id] = {create_pbuffer(drawable), drawable};
  }

  void resize_drawable(DrawableId id, int width, int height) override {
    Pbuffer& pbuffer = pbuffers_.at(id);
    pbuffer.drawable.width = width;
    pbuffer.drawable.height = height;
    EGLSurface old = std::exchange(pbuffer.handle, create_pbuffer(pbuffer.drawable));
    if (id == draw_ || id == read_) make_current(context_, draw_, read_);
    egl_.destroy_surface(display_.handle(), old);
  }

  void destroy_drawable(DrawableId drawable) override {
    egl_.destroy_surface(display_.handle(), pbuffers_.at(drawable).handle);
    pbuffers_.erase(drawable);
  }

  void make_current(ContextId context, DrawableId draw, DrawableId read) override {
    if (context_ != 0) gl_.glFinish();
    EGLContext handle = EGL_NO_CONTEXT;
    if (context != 0) {
      egl_.bind_api(contexts_.at(context).api);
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
    pbuffer_use = {this, context != 0 && has_only_front(contexts_.at(context), draw)};
  }

  void swap(DrawableId /*drawable*/) override {
    if (context_ != 0) gl_.glFinish();
  }

 private:
  struct Context {
    EGLContext handle;
    EGLenum api;
    std::optional<bool> is_double_buffered;
  };
  struct Pbuffer {
    EGLSurface handle;
    format::Drawable drawable;
  };

  EGLSurface surface(DrawableId id) const {
    return id != 0 ? pbuffers_.at(id).handle : EGL_NO_SURFACE;
  }

  // Asked once, before the context can have bound a framebuffer of its own.
  bool has_only_front(Context& context, DrawableId draw) {
    if (context.api != EGL_OPENGL_API || draw == 0) return false;
    if (!context.is_double_buffered) {
      GLboolean answer = GL_FALSE;
      gl_.glGetBooleanv(GL_DOUBLEBUFFER, &answer);
      context.is_double_buffered = answer != GL_FALSE;
    }
    return !*context.is_double_buffered && pbuffers_.at(draw).drawable.format.double_buffered;
  }

  EGLSurface create_pbuffer(const format::Drawable& drawable) {
    const EglDisplay::Choice choice = display_.choose_config(drawable.format);
    if (!choice.lacks.empty()) report_unsupported("a window with " + choice.lacks);
    std::vector<EGLint> attributes{EGL_WIDTH, std::max(drawable.width, 1), EGL_HEIGHT,
                                   std::max(drawable.height, 1)};
    if (drawable.format.srgb) {
      attributes.insert(attributes.end(), {EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB});
    }
    attributes.push_back(EGL_NONE);
    EGLSurface handle =
        egl_.create_pbuffer_surface(display_.handle(), choice.config, attributes.data());
    if (handle == EGL_NO_SURFACE) {
      throw Error(display_.failure(fmt::format("the driver cannot create a {}x{} surface",
                                               drawable.width, drawable.height)));
    }
    blank(handle, choice.config);
    return handle;
  }

  // A new surface holds whatever its memory did, and two replays of a trace should not differ.
  void blank(EGLSurface handle, EGLConfig config) {
    if (context_ != 0) gl_.glFinish();
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    egl_.bind_api(EGL_OPENGL_ES_API);
    EGLContext context = egl_.create_context(display_.handle(), config, nullptr, attributes);
    if (egl_.make_current(display_.handle(), handle, handle, context) == EGL_TRUE) {
      gl_.glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
      gl_.glFinish();
      egl_.make_current(display_.handle(), EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    }
    if (context != EGL_NO_CONTEXT) egl_.destroy_context(display_.handle(), context);
    if (const ContextId current = std::exchange(context_, 0)) make_current(current, draw_, read_);
  }

  EglDisplay display_;
  const Egl& egl_ = display_.egl();
  format::FunctionTable gl_{};
  std::map<ContextId, Context> contexts_;
  std::map<DrawableId, Pbuffer> pbuffers_;
  ContextId context_ = 0;
  DrawableId draw_ = 0;
  DrawableId read_ = 0;
};

}  // namespace

std::unique_ptr<player::Backend> make_backend() { return std::make_unique<NativeBackend>(); }

}  // namespace glreel::native
