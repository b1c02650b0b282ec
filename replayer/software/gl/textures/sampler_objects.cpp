// GL 4.6, 8.2.

#include <algorithm>
#include <cstring>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {
namespace {

using SamplerNames = NameTable<SamplerObject>;

const std::shared_ptr<SamplerObject>& find_sampler(Context& context, GLuint name) {
  return context.shared<SamplerNames>().find(name);
}

GlError create_samplers(Context& context, GLsizei count, GLuint* names) {
  SamplerNames& samplers = context.shared<SamplerNames>();
  const GlError error = samplers.generate(count, names);
  for (GLsizei i = 0; i < count; ++i) {
    samplers.slot(names[i]) = std::make_shared<SamplerObject>(SamplerObject{names[i]});
  }
  return error;
}

GlError delete_samplers(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  auto& bound = context.state<TextureUnits>().samplers;
  for (const GLuint name : std::span(names, count)) {
    std::replace(bound.begin(), bound.end(), find_sampler(context, name), {});
    context.shared<SamplerNames>().erase(name);
  }
  return GlError::kNone;
}

GLboolean is_sampler(Context& context, GLuint name) {
  return find_sampler(context, name) ? GL_TRUE : GL_FALSE;
}

GlError bind_sampler(Context& context, GLuint unit, GLuint name) {
  if (unit >= kMaxCombinedTextureUnits) return GlError::kInvalidValue;
  const std::shared_ptr<SamplerObject>& sampler = find_sampler(context, name);
  if (name != 0 && !sampler) return GlError::kInvalidOperation;
  context.state<TextureUnits>().samplers[unit] = sampler;
  return GlError::kNone;
}

GlError bind_samplers(Context& context, GLuint first, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  if (uint64_t{first} + count > kMaxCombinedTextureUnits) return GlError::kInvalidOperation;
  for (GLsizei i = 0; i < count; ++i) {
    context.record(bind_sampler(context, first + i, names == nullptr ? 0 : names[i]));
  }
  return GlError::kNone;
}

GlError set_sampler_parameter(Context& context, GLuint sampler, GLenum name,
                              const ParameterValue& value) {
  SamplerObject* object = find_sampler(context, sampler).get();
  if (object == nullptr) return GlError::kInvalidOperation;
  return object->state.set(name, value).value_or(GlError::kInvalidEnum);
}

template <auto kMakeValue, typename T>
GlError sampler_parameter(Context& context, GLuint sampler, GLenum name, T value) {
  if constexpr (std::is_pointer_v<T>) {
    return set_sampler_parameter(context, sampler, name, kMakeValue(name, value));
  } else {
    return set_sampler_parameter(context, sampler, name, kMakeValue(value));
  }
}

template <typename T>
GlError get_sampler_parameter(Context& context, GLuint sampler, GLenum name, T* out) {
  const SamplerObject* object = find_sampler(context, sampler).get();
  if (object == nullptr) return GlError::kInvalidOperation;
  StateValue value;
  return object->state.get(name, value) ? value.store(out) : GlError::kInvalidEnum;
}

GlError get_sampler_parameter_words(Context& context, GLuint sampler, GLenum name, void* out) {
  const SamplerObject* object = find_sampler(context, sampler).get();
  if (object == nullptr || name != GL_TEXTURE_BORDER_COLOR) {
    return get_sampler_parameter(context, sampler, name, static_cast<GLint*>(out));
  }
  std::memcpy(out, object->state.sampler.border.data(), sizeof(raster::Texel));
  return GlError::kNone;
}

void install_samplers(format::FunctionTable& gl) {
  unlisted<create_samplers>(gl.glGenSamplers);
  gl.glCreateSamplers = gl.glGenSamplers;
  unlisted<delete_samplers>(gl.glDeleteSamplers);
  unlisted<is_sampler>(gl.glIsSampler);
  listed<bind_sampler>(gl.glBindSampler);
  unlisted<bind_samplers>(gl.glBindSamplers);
  listed<sampler_parameter<ParameterValue::from_float, GLfloat>>(gl.glSamplerParameterf);
  listed<sampler_parameter<ParameterValue::from_int, GLint>>(gl.glSamplerParameteri);
  listed<sampler_parameter<ParameterValue::from_floats, const GLfloat*>>(gl.glSamplerParameterfv);
  listed<sampler_parameter<ParameterValue::from_ints, const GLint*>>(gl.glSamplerParameteriv);
  listed<sampler_parameter<ParameterValue::from_words, const GLint*>>(gl.glSamplerParameterIiv);
  listed<sampler_parameter<ParameterValue::from_words, const GLuint*>>(gl.glSamplerParameterIuiv);
  unlisted<get_sampler_parameter<GLfloat>>(gl.glGetSamplerParameterfv);
  unlisted<get_sampler_parameter<GLint>>(gl.glGetSamplerParameteriv);
  unlisted<get_sampler_parameter_words>(gl.glGetSamplerParameterIiv);
  unlisted<get_sampler_parameter_words>(gl.glGetSamplerParameterIuiv);
}

}  // namespace

extern const Topic kSamplerTopic{.install = install_samplers};

}  // namespace glreel::software::gl
