#include "replayer/state/objects.h"

#include "format/registry/size_rules.h"
#include "replayer/state/vertex_arrays.h"

namespace glreel::state {
namespace {

// clang-format off
constexpr GLenum kSamplingParameters[] = {
  GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER, GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T,
  GL_TEXTURE_WRAP_R, GL_TEXTURE_MIN_LOD, GL_TEXTURE_MAX_LOD, GL_TEXTURE_LOD_BIAS,
  GL_TEXTURE_COMPARE_MODE, GL_TEXTURE_COMPARE_FUNC, GL_TEXTURE_MAX_ANISOTROPY,
  GL_TEXTURE_SRGB_DECODE_EXT, GL_TEXTURE_CUBE_MAP_SEAMLESS, GL_TEXTURE_REDUCTION_MODE_ARB,
  // Samplers do not have these.
  GL_TEXTURE_SWIZZLE_R, GL_TEXTURE_SWIZZLE_G, GL_TEXTURE_SWIZZLE_B, GL_TEXTURE_SWIZZLE_A,
  GL_DEPTH_TEXTURE_MODE, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_TEXTURE_CROP_RECT_OES,
  GL_TEXTURE_BASE_LEVEL, GL_TEXTURE_MAX_LEVEL, GL_GENERATE_MIPMAP,
};
// clang-format on

// `key` is what GL is asked about, and `written_key` what the calls name.
State read_sampling(LiveGl& gl, bool is_sampler, GLuint key, GLuint written_key) {
  const auto get = is_sampler ? gl.glGetSamplerParameterfv : gl.glGetTexParameterfv;
  const auto set = is_sampler ? id::glSamplerParameterfv : id::glTexParameterfv;
  State state;
  for (const GLenum name : kSamplingParameters) {
    Script& setting = state.add();
    if (const auto value = gl.ask<GLfloat>(get, key, name)) {
      const std::span values(value->data(), format::SizeRules::value_count(name));
      setting.call(set, {written_key, name, values});
    }
  }
  // The integer calls give the border's bits, whichever type it was set in.
  Script& border = state.add();
  const GLenum name = GL_TEXTURE_BORDER_COLOR;
  if (const auto bits = gl.ask<GLint>(
          is_sampler ? gl.glGetSamplerParameterIiv : gl.glGetTexParameterIiv, key, name)) {
    border.call(is_sampler ? id::glSamplerParameterIiv : id::glTexParameterIiv,
                {written_key, name, std::span(bits->data(), 4)});
  }
  return state;
}

Script read_attachment(LiveGl& gl, GLenum point, const TextureHistories& textures) {
  const auto ask = [&](GLenum name) {
    return gl.first(gl.glGetFramebufferAttachmentParameteriv, GL_FRAMEBUFFER, point, name);
  };
  const GLenum type = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  if (type == GL_NONE) return {};
  const GLuint name = gl.recorded(type == GL_TEXTURE ? NameKind::kTexture : NameKind::kRenderbuffer,
                                  ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME));
  if (type != GL_TEXTURE) {
    return Script().call(id::glFramebufferRenderbuffer,
                         {GL_FRAMEBUFFER, point, GL_RENDERBUFFER, name});
  }
  const auto found = textures.named.find(name);
  const GLenum target = found != textures.named.end() ? found->second.target : GL_TEXTURE_2D;
  const GLint level = ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL);
  if (ask(GL_FRAMEBUFFER_ATTACHMENT_LAYERED) != 0) {
    return Script().call(id::glFramebufferTexture, {GL_FRAMEBUFFER, point, name, level});
  }
  const auto attach = [&](format::FunctionId function, GLenum face) {
    return Script().call(function, {GL_FRAMEBUFFER, point, face, name, level});
  };
  switch (target) {
    case GL_TEXTURE_1D: return attach(id::glFramebufferTexture1D, target);
    case GL_TEXTURE_2D:
    case GL_TEXTURE_RECTANGLE:
    case GL_TEXTURE_2D_MULTISAMPLE: return attach(id::glFramebufferTexture2D, target);
    case GL_TEXTURE_CUBE_MAP:
      return attach(id::glFramebufferTexture2D,
                    ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE));
    default:
      return Script().call(
          id::glFramebufferTextureLayer,
          {GL_FRAMEBUFFER, point, name, level, ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER)});
  }
}

// Draws a point that changes no pixel and passes every test.
Script draw_one_sample(LiveGl& gl, format::Api api) {
  const std::string version = api == format::Api::kGl ? "#version 140\n" : "#version 300 es\n";
  const GLuint program = gl.spare_name(NameKind::kProgram);
  Script script = Script().call(id::glCreateProgram, {}, program);
  for (const auto& [stage, body] :
       {std::pair{GL_VERTEX_SHADER, "gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 1.0;"},
        std::pair{GL_FRAGMENT_SHADER, ""}}) {
    const GLuint shader = gl.spare_name(NameKind::kProgram);
    const std::string source = version + "void main() {" + body + "}";
    const format::Value text = format::Value::of_data(std::as_bytes(std::span(source)));
    script.call(id::glCreateShader, {stage}, shader);
    script.call(id::glShaderSource, {shader, 1, format::Value::of_list({&text, 1}), nullptr});
    script.call(id::glCompileShader, {shader}).call(id::glAttachShader, {program, shader});
  }
  const GLuint array = gl.spare_name(NameKind::kVertexArray);
  script.call(id::glLinkProgram, {program}).call(id::glUseProgram, {program});
  script.generate(id::glGenVertexArrays, array).call(id::glBindVertexArray, {array});
  script.call(id::glColorMask, {0, 0, 0, 0}).call(id::glDrawArrays, {GL_POINTS, 0, 1});
  script.call(id::glColorMask, {1, 1, 1, 1}).call(id::glBindVertexArray, {0});
  return script.call(id::glUseProgram, {0});
}

}  // namespace

Script rebuild_texture(LiveGl& gl, GLuint name, const TextureHistory& history) {
  Script script;
  if (name != 0) script.generate(id::glGenTextures, name);
  const GLenum target = history.target;
  if (target == 0) return script;
  if (history.view) script.add(*history.view);
  script.call(id::glBindTexture, {target, name}).add(history.calls());

  const GLuint fresh = gl.first<GLuint>(gl.glGenTextures, 1);
  gl.glBindTexture(target, fresh);
  State initial = read_sampling(gl, false, target, target);
  gl.glDeleteTextures(1, &fresh);
  gl.glBindTexture(target, gl.actual(NameKind::kTexture, name));
  script.add(changes(initial, read_sampling(gl, false, target, target)));
  return script.call(id::glBindTexture, {target, 0});
}

Script rebuild_sampler(LiveGl& gl, GLuint name) {
  const GLuint fresh = gl.first<GLuint>(gl.glGenSamplers, 1);
  const State initial = read_sampling(gl, true, fresh, name);
  gl.attempt(gl.glDeleteSamplers, 1, &fresh);
  const State now = read_sampling(gl, true, gl.actual(NameKind::kSampler, name), name);
  return Script().generate(id::glGenSamplers, name).add(changes(initial, now));
}

Script rebuild_renderbuffer(LiveGl& gl, GLuint name) {
  Script script = Script().call(id::glBindRenderbuffer, {GL_RENDERBUFFER, name});
  gl.perform(script);
  const auto ask = [&](GLenum parameter) {
    return gl.first(gl.glGetRenderbufferParameteriv, GL_RENDERBUFFER, parameter);
  };
  std::vector<Arg> args{GL_RENDERBUFFER, ask(GL_RENDERBUFFER_INTERNAL_FORMAT),
                        ask(GL_RENDERBUFFER_WIDTH), ask(GL_RENDERBUFFER_HEIGHT)};
  if (const GLint samples = ask(GL_RENDERBUFFER_SAMPLES)) {
    args.insert(args.begin() + 1, samples);
    script.call(id::glRenderbufferStorageMultisample, args);
  } else if (ask(GL_RENDERBUFFER_WIDTH) > 0) {
    script.call(id::glRenderbufferStorage, args);
  }
  script.call(id::glBindRenderbuffer, {GL_RENDERBUFFER, 0});
  return Script().generate(id::glGenRenderbuffers, name).add(script);
}

Script rebuild_framebuffer(LiveGl& gl, GLuint name, const TextureHistories& textures) {
  Script script = Script().call(id::glBindFramebuffer, {GL_FRAMEBUFFER, name});
  gl.perform(script);
  for (GLint i = 0, count = std::max(gl.integer(GL_MAX_COLOR_ATTACHMENTS), 1); i < count; ++i) {
    script.add(read_attachment(gl, GL_COLOR_ATTACHMENT0 + i, textures));
  }
  script.add(read_attachment(gl, GL_DEPTH_ATTACHMENT, textures));
  script.add(read_attachment(gl, GL_STENCIL_ATTACHMENT, textures));
  const std::vector<GLenum> buffers = read_draw_buffers(gl);
  if (!buffers.empty() && buffers != std::vector<GLenum>{GL_COLOR_ATTACHMENT0}) {
    script.call(id::glDrawBuffers, {buffers.size(), buffers});
  }
  const auto read = gl.ask<GLint>(gl.glGetIntegerv, GL_READ_BUFFER);
  if (read && read->front() != GL_COLOR_ATTACHMENT0) script.call(id::glReadBuffer, {read->front()});
  for (const GLenum parameter :
       {GL_FRAMEBUFFER_DEFAULT_WIDTH, GL_FRAMEBUFFER_DEFAULT_HEIGHT, GL_FRAMEBUFFER_DEFAULT_LAYERS,
        GL_FRAMEBUFFER_DEFAULT_SAMPLES, GL_FRAMEBUFFER_FLIP_Y_MESA}) {
    if (const GLint value = gl.first(gl.glGetFramebufferParameteriv, GL_FRAMEBUFFER, parameter)) {
      script.call(id::glFramebufferParameteri, {GL_FRAMEBUFFER, parameter, value});
    }
  }
  script.call(id::glBindFramebuffer, {GL_FRAMEBUFFER, 0});
  return Script().generate(id::glGenFramebuffers, name).add(script);
}

Script rebuild_vertex_array(LiveGl& gl, GLuint name, const ContextHistory& context) {
  const GLuint fresh = gl.first<GLuint>(gl.glGenVertexArrays, 1);
  gl.glBindVertexArray(fresh);
  const State initial = read_vertex_array(gl, context, name);
  gl.glDeleteVertexArrays(1, &fresh);
  gl.glBindVertexArray(gl.actual(NameKind::kVertexArray, name));
  Script script = Script().generate(id::glGenVertexArrays, name);
  script.call(id::glBindVertexArray, {name});
  script.add(changes(initial, read_vertex_array(gl, context, name)));
  gl.glBindVertexArray(0);
  return script.call(id::glBindVertexArray, {0}).call(id::glBindBuffer, {GL_ARRAY_BUFFER, 0});
}

Script rebuild_transform_feedback(LiveGl& gl, GLuint name) {
  Script script = Script().call(id::glBindTransformFeedback, {GL_TRANSFORM_FEEDBACK, name});
  gl.perform(script);
  for (GLint i = 0, count = gl.integer(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS); i < count;
       ++i) {
    script.add(read_indexed_buffer(gl, GL_TRANSFORM_FEEDBACK_BUFFER, i));
  }
  script.call(id::glBindBuffer, {GL_TRANSFORM_FEEDBACK_BUFFER, 0});
  script.call(id::glBindTransformFeedback, {GL_TRANSFORM_FEEDBACK, 0});
  return Script().generate(id::glGenTransformFeedbacks, name).add(script);
}

Script rebuild_pipeline(LiveGl& gl, GLuint name) {
  const auto program_at = [&](GLenum place) {
    return gl.recorded(NameKind::kProgram, gl.first(gl.glGetProgramPipelineiv,
                                                    gl.actual(NameKind::kPipeline, name), place));
  };
  Script script = Script().generate(id::glGenProgramPipelines, name);
  for (const auto& [stage, bit] : {std::pair{GL_VERTEX_SHADER, GL_VERTEX_SHADER_BIT},
                                   {GL_TESS_CONTROL_SHADER, GL_TESS_CONTROL_SHADER_BIT},
                                   {GL_TESS_EVALUATION_SHADER, GL_TESS_EVALUATION_SHADER_BIT},
                                   {GL_GEOMETRY_SHADER, GL_GEOMETRY_SHADER_BIT},
                                   {GL_FRAGMENT_SHADER, GL_FRAGMENT_SHADER_BIT},
                                   {GL_COMPUTE_SHADER, GL_COMPUTE_SHADER_BIT}}) {
    if (const GLuint program = program_at(stage)) {
      script.call(id::glUseProgramStages, {name, bit, program});
    }
  }
  return script.call(id::glActiveShaderProgram, {name, program_at(GL_ACTIVE_PROGRAM)});
}

Script rebuild_query(LiveGl& gl, GLuint name, const ContextHistory& context, bool is_condition) {
  Script script = Script().generate(id::glGenQueries, name);
  const auto found = context.query_targets.find(name);
  if (found == context.query_targets.end()) return script;
  const GLenum target = found->second;
  if (target == GL_TIMESTAMP) return script.call(id::glQueryCounter, {name, target});
  script.call(id::glBeginQuery, {target, name});
  if (is_condition && gl.first<GLuint>(gl.glGetQueryObjectuiv, gl.actual(NameKind::kQuery, name),
                                       GL_QUERY_RESULT) != 0) {
    script.add(draw_one_sample(gl, context.description.api));
  }
  return script.call(id::glEndQuery, {target});
}

}  // namespace glreel::state
