#include "interceptor/shim/driver_features.h"

#include <cstdlib>
#include <cstring>

#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"

namespace glreel::shim {
namespace {

const char* get_string(GLenum name) {
  const GLubyte* text = GLREEL_GL(glGetString)(name);
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

// The current context's version and extensions.
class Offer {
 public:
  Offer() {
    const char* text = get_string(GL_VERSION);
    es_ = std::strncmp(text, "OpenGL ES", 9) == 0;
    char* rest = nullptr;
    version_ = 10 * std::strtol(text + std::strcspn(text, "0123456789"), &rest, 10);
    if (rest[0] == '.') version_ += rest[1] - '0';
    if (version_ < 30) {
      append(get_string(GL_EXTENSIONS));
    } else {
      for (int i = 0, count = get_integer(GL_NUM_EXTENSIONS); i < count; ++i) {
        append(reinterpret_cast<const char*>(GLREEL_GL(glGetStringi)(GL_EXTENSIONS, i)));
      }
    }
    extensions_.push_back(0);
  }

  bool is_es() const { return es_; }
  // Versions are written 46 for 4.6.
  bool gl(int version) const { return !es_ && version_ >= version; }
  bool es(int version) const { return es_ && version_ >= version; }
  const char* extensions() const { return extensions_.begin(); }

  bool has(const char* name) const {
    const std::size_t size = std::strlen(name);
    for (const char* at = extensions(); (at = std::strstr(at, name)) != nullptr; at += size) {
      if (at[size] == ' ' || at[size] == 0) return true;
    }
    return false;
  }

 private:
  void append(const char* text) {
    if (text == nullptr) return;
    if (!extensions_.empty()) extensions_.push_back(' ');
    for (; *text != 0; ++text) extensions_.push_back(*text);
  }

  bool es_ = false;
  long version_ = 0;
  Vector<char> extensions_;
};

bool has_deprecated_features(const Offer& offer) {
  if (offer.is_es()) return !offer.es(20);
  if (!offer.gl(30)) return true;
  if ((get_integer(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT) != 0) return false;
  if (!offer.gl(32)) return !offer.gl(31) || offer.has("GL_ARB_compatibility");
  return (get_integer(GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT) == 0;
}

Features features_of(const Offer& o) {
  Features f;
  f.es = o.is_es();
  f.fixed_function = has_deprecated_features(o);
  f.buffers = f.es || o.gl(15) || o.has("GL_ARB_vertex_buffer_object");
  f.buffer_reads = f.buffers && !f.es;
  f.range_maps = o.gl(30) || o.es(30) || o.has("GL_EXT_map_buffer_range");
  f.pixel_buffers = o.gl(21) || o.es(30) || o.has("GL_ARB_pixel_buffer_object") ||
                    (o.es(20) && o.has("GL_NV_pixel_buffer_object"));
  f.pack_rows = !f.es || o.es(30) || o.has("GL_NV_pack_subimage");
  f.pack_invert = o.has("GL_MESA_pack_invert");
  f.read_framebuffers = o.gl(30) || o.es(30) || o.has("GL_ARB_framebuffer_object");
  f.framebuffers = f.read_framebuffers || o.es(20) || o.has("GL_EXT_framebuffer_object") ||
                   o.has("GL_OES_framebuffer_object");
  f.read_buffer = !f.es || o.es(30);
  f.shaders = o.gl(20) || o.es(20);
  f.uniform_blocks = o.gl(31) || o.es(30) || o.has("GL_ARB_uniform_buffer_object");
  f.program_interfaces = o.gl(43) || o.es(31) || o.has("GL_ARB_program_interface_query");
  f.storage_blocks = o.gl(43) || o.es(31) || o.has("GL_ARB_shader_storage_buffer_object");
  f.dual_source = o.gl(33);
  f.subroutines = o.gl(40);
  f.compute = o.gl(43);
  f.restart = o.gl(31);
  f.restart_nv = o.has("GL_NV_primitive_restart");
  f.restart_fixed_index = o.gl(43) || o.es(30) || o.has("GL_ARB_ES3_compatibility");
  f.viewport_arrays = o.gl(41) || o.has("GL_ARB_viewport_array") ||
                      o.has("GL_OES_viewport_array") || o.has("GL_NV_viewport_array");
  if (f.shaders || o.has("GL_ARB_vertex_program")) {
    f.vertex_attributes = get_integer(GL_MAX_VERTEX_ATTRIBS);
  }
  return f;
}

format::ViewportLimits viewport_limits(const Features& features) {
  format::ViewportLimits limits;
  GLint size[2] = {};
  GLREEL_GL(glGetIntegerv)(GL_MAX_VIEWPORT_DIMS, size);
  limits.max_width = size[0];
  limits.max_height = size[1];
  if (!features.viewport_arrays) {
    limits.max_viewports = 1;
    limits.subpixel_bits = 0;
    return limits;
  }
  GLfloat bounds[2] = {};
  GLREEL_GL(glGetFloatv)(GL_VIEWPORT_BOUNDS_RANGE, bounds);
  limits.bounds_min = bounds[0];
  limits.bounds_max = bounds[1];
  limits.max_viewports = get_integer(GL_MAX_VIEWPORTS);
  limits.subpixel_bits = get_integer(GL_VIEWPORT_SUBPIXEL_BITS);
  return limits;
}

}  // namespace

Features describe_driver(format::ContextId context) {
  const Offer offer;
  const Features features = features_of(offer);
  Fact(spool::Kind::kDriverInfo)
      .add(context)
      .add(viewport_limits(features))
      .add_text(get_string(GL_VENDOR))
      .add_text(get_string(GL_RENDERER))
      .add_text(get_string(GL_VERSION))
      .add_text(features.shaders ? get_string(GL_SHADING_LANGUAGE_VERSION) : "")
      .add_text(offer.extensions())
      .record();
  return features;
}

}  // namespace glreel::shim
