// glGet*, glGetError and glGetString. GL 4.6, 22.1 and 22.2.

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

GlError get_values(Context& context, GLenum name, Results out) {
  StateValue value;
  return get_state(context, name, value) ? out.store(value) : GlError::kInvalidEnum;
}

GlError get_indexed_values(Context& context, GLenum name, GLuint index, Results out) {
  StateValue value;
  for (const Topic* topic : all_topics()) {
    if (topic->get_indexed != nullptr && topic->get_indexed(context, name, index, value))
      return out.store(value);
  }
  return GlError::kInvalidEnum;
}

// Queries leave immediate-mode primitives waiting, unless they are misplaced among them.
template <auto kFunction>
struct OutsideBegin {
  template <typename... Args>
  GlError operator()(Context& context, Args... args) const {
    if ((context.modes & mode::kInsideBegin) != 0) return GlError::kInvalidOperation;
    return kFunction(context, args...);
  }
};

GLenum get_error(Context& context) {
  if ((context.modes & mode::kInsideBegin) != 0)
    return context.fail(GlError::kInvalidOperation, GL_NO_ERROR);
  return static_cast<GLenum>(context.take_error());
}

struct Identity {
  int major, minor;
  const char* version;
  const char* shading_language;
};

Identity identity_of(Api api) {
  switch (api) {
    case Api::kEs1: return {1, 1, "OpenGL ES-CM 1.1 glreel", nullptr};
    case Api::kEs2: return {3, 0, "OpenGL ES 3.0 glreel", "OpenGL ES GLSL ES 3.00"};
    case Api::kCore: return {3, 3, "3.3 (Core Profile) glreel", "3.30"};
    default: return {3, 3, "3.3 (Compatibility Profile) glreel", "3.30"};
  }
}

// A trace has already chosen its features, so nothing reads a list of extensions, and we keep none.
const GLubyte* get_string(Context& context, GLenum name) {
  const char* text = nullptr;
  switch (name) {
    case GL_VENDOR: text = "glreel"; break;
    case GL_RENDERER: text = "glreel software renderer"; break;
    case GL_VERSION: text = identity_of(context.api()).version; break;
    case GL_SHADING_LANGUAGE_VERSION: text = identity_of(context.api()).shading_language; break;
    case GL_EXTENSIONS: text = context.is_core() ? nullptr : ""; break;
    default: break;
  }
  if (text == nullptr) context.record(GlError::kInvalidEnum);
  return reinterpret_cast<const GLubyte*>(text);
}

const GLubyte* get_indexed_string(Context& context, GLenum name, GLuint /*index*/) {
  return context.fail(name == GL_EXTENSIONS ? GlError::kInvalidValue : GlError::kInvalidEnum,
                      nullptr);
}

GLenum get_reset_status(Context& /*context*/) { return GL_NO_ERROR; }

void install_state_queries(format::FunctionTable& gl) {
  client_side<OutsideBegin<get_values>{}>(gl.glGetBooleanv);
  client_side<OutsideBegin<get_values>{}>(gl.glGetIntegerv);
  client_side<OutsideBegin<get_values>{}>(gl.glGetInteger64v);
  client_side<OutsideBegin<get_values>{}>(gl.glGetFloatv);
  client_side<OutsideBegin<get_values>{}>(gl.glGetDoublev);
  unlisted<get_indexed_values>(gl.glGetBooleani_v);
  unlisted<get_indexed_values>(gl.glGetIntegeri_v);
  unlisted<get_indexed_values>(gl.glGetInteger64i_v);
  unlisted<get_indexed_values>(gl.glGetFloati_v);
  unlisted<get_indexed_values>(gl.glGetDoublei_v);
  client_side<get_error>(gl.glGetError);
  unlisted<get_string>(gl.glGetString);
  unlisted<get_indexed_string>(gl.glGetStringi);
  unlisted<get_reset_status>(gl.glGetGraphicsResetStatus);
}

bool get_identity(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_MAJOR_VERSION: return value.set(identity_of(context.api()).major);
    case GL_MINOR_VERSION: return value.set(identity_of(context.api()).minor);
    case GL_NUM_EXTENSIONS:
    case GL_CONTEXT_FLAGS: return value.set(0);
    case GL_CONTEXT_PROFILE_MASK:
      return value.set(context.is_core() ? GL_CONTEXT_CORE_PROFILE_BIT
                                         : GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
    default: return false;
  }
}

}  // namespace

extern const Topic kStateQueryTopic{.install = install_state_queries, .get = get_identity};

}  // namespace glreel::software::gl
