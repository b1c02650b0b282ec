#include "replayer/state/read_objects.h"

#include "replayer/state/value_reader.h"

namespace glreel::state {
namespace {

Values read_sampling(LiveGl& gl, auto floats, auto bits, GLuint subject) {
  ValueReader reader(gl);
  const auto ask = [&](Type type, std::initializer_list<GLenum> names) {
    for (const GLenum name : names) reader.add<GLfloat>({name}, type, floats, subject, name);
  };
  ask(Type::kEnum,
      {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER, GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T,
       GL_TEXTURE_WRAP_R, GL_TEXTURE_COMPARE_MODE, GL_TEXTURE_COMPARE_FUNC,
       GL_TEXTURE_SRGB_DECODE_EXT, GL_TEXTURE_REDUCTION_MODE_ARB});
  ask(Type::kFloat, {GL_TEXTURE_MIN_LOD, GL_TEXTURE_MAX_LOD, GL_TEXTURE_LOD_BIAS,
                     GL_TEXTURE_MAX_ANISOTROPY, GL_TEXTURE_BORDER_COLOR});
  ask(Type::kBoolean, {GL_TEXTURE_CUBE_MAP_SEAMLESS});
  // Samplers do not have these.
  ask(Type::kFactor,
      {GL_TEXTURE_SWIZZLE_R, GL_TEXTURE_SWIZZLE_G, GL_TEXTURE_SWIZZLE_B, GL_TEXTURE_SWIZZLE_A});
  ask(Type::kEnum, {GL_DEPTH_TEXTURE_MODE, GL_DEPTH_STENCIL_TEXTURE_MODE});
  ask(Type::kInteger, {GL_TEXTURE_CROP_RECT_OES, GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL});
  ask(Type::kBoolean, {GL_GENERATE_MIPMAP});
  // The integer calls give the border's bits, whichever type it was set in.
  reader.add<GLint>({GL_TEXTURE_BORDER_COLOR, Key::kNoIndex, GL_INT}, Type::kInternal, bits,
                    subject, GL_TEXTURE_BORDER_COLOR);
  return std::move(reader.values);
}

void read_attachment(LiveGl& gl, GLenum point, ValueReader& reader) {
  const auto getter = gl.glGetFramebufferAttachmentParameteriv;
  const GLenum type =
      gl.first(getter, GL_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  if (type == GL_NONE) return;
  const auto key = [&](GLenum name) { return Key{name, Key::kNoIndex, point}; };
  const auto ask = [&](GLenum name, Type as) {
    reader.add<GLint>(key(name), as, getter, GL_FRAMEBUFFER, point, name);
  };
  reader.set(key(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE), Type::kEnum, type);
  reader.add_name(key(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME),
                  type == GL_TEXTURE ? NameKind::kTexture : NameKind::kRenderbuffer, getter,
                  GL_FRAMEBUFFER, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
  if (type != GL_TEXTURE) return;
  ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL, Type::kInteger);
  ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER, Type::kInteger);
  ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE, Type::kEnum);
  ask(GL_FRAMEBUFFER_ATTACHMENT_LAYERED, Type::kBoolean);
}

}  // namespace

Values read_texture_parameters(LiveGl& gl, GLenum target) {
  return read_sampling(gl, gl.glGetTexParameterfv, gl.glGetTexParameterIiv, target);
}

Values read_sampler_parameters(LiveGl& gl, GLuint sampler) {
  return read_sampling(gl, gl.glGetSamplerParameterfv, gl.glGetSamplerParameterIiv, sampler);
}

Values read_texture_levels(LiveGl& gl, GLenum target) {
  constexpr GLint kLevels = 16;
  const GLenum image = target == GL_TEXTURE_CUBE_MAP ? GL_TEXTURE_CUBE_MAP_POSITIVE_X : target;
  ValueReader reader(gl);
  for (GLint level = 0; level < kLevels; ++level) {
    if (gl.first(gl.glGetTexLevelParameteriv, image, level, GL_TEXTURE_WIDTH) == 0) continue;
    for (const GLenum name : {GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_DEPTH,
                              GL_TEXTURE_SAMPLES, GL_TEXTURE_INTERNAL_FORMAT}) {
      const Type type = name == GL_TEXTURE_INTERNAL_FORMAT ? Type::kEnum : Type::kInteger;
      reader.add<GLint>({name, level}, type, gl.glGetTexLevelParameteriv, image, level, name);
    }
  }
  return std::move(reader.values);
}

Values read_renderbuffer(LiveGl& gl) {
  ValueReader reader(gl);
  for (const GLenum name : {GL_RENDERBUFFER_WIDTH, GL_RENDERBUFFER_HEIGHT, GL_RENDERBUFFER_SAMPLES,
                            GL_RENDERBUFFER_INTERNAL_FORMAT}) {
    const Type type = name == GL_RENDERBUFFER_INTERNAL_FORMAT ? Type::kEnum : Type::kInteger;
    reader.add<GLint>({name}, type, gl.glGetRenderbufferParameteriv, GL_RENDERBUFFER, name);
  }
  return std::move(reader.values);
}

Values read_framebuffer(LiveGl& gl) {
  ValueReader reader(gl);
  for (GLint i = 0, count = std::max(gl.integer(GL_MAX_COLOR_ATTACHMENTS), 1); i < count; ++i) {
    read_attachment(gl, GL_COLOR_ATTACHMENT0 + i, reader);
  }
  read_attachment(gl, GL_DEPTH_ATTACHMENT, reader);
  read_attachment(gl, GL_STENCIL_ATTACHMENT, reader);
  std::vector<double> buffers(gl.integer(GL_MAX_DRAW_BUFFERS));
  for (std::size_t i = 0; i < buffers.size(); ++i) buffers[i] = gl.integer(GL_DRAW_BUFFER0 + i);
  while (buffers.size() > 1 && buffers.back() == GL_NONE) buffers.pop_back();
  if (!buffers.empty()) reader.values[{GL_DRAW_BUFFER}] = {Type::kEnum, buffers};
  reader.add<GLint>({GL_READ_BUFFER}, Type::kEnum, gl.glGetIntegerv, GL_READ_BUFFER);
  for (const GLenum name :
       {GL_FRAMEBUFFER_DEFAULT_WIDTH, GL_FRAMEBUFFER_DEFAULT_HEIGHT, GL_FRAMEBUFFER_DEFAULT_LAYERS,
        GL_FRAMEBUFFER_DEFAULT_SAMPLES, GL_FRAMEBUFFER_FLIP_Y_MESA}) {
    if (const GLint value = gl.first(gl.glGetFramebufferParameteriv, GL_FRAMEBUFFER, name))
      reader.set({name}, Type::kInteger, value);
  }
  return std::move(reader.values);
}

std::vector<GLenum> attachment_points(const Values& framebuffer) {
  std::vector<GLenum> points;
  for (const auto& [key, value] : framebuffer) {
    if (key.name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) points.push_back(key.of);
  }
  return points;
}

Values read_pipeline(LiveGl& gl, GLuint pipeline) {
  ValueReader reader(gl);
  const auto ask = [&](GLenum name) {
    reader.add_name({name}, NameKind::kProgram, gl.glGetProgramPipelineiv, pipeline, name);
  };
  for (const auto& [stage, bit] : kShaderStages) ask(stage);
  ask(GL_ACTIVE_PROGRAM);
  return std::move(reader.values);
}

}  // namespace glreel::state
