#include "replayer/state/objects.h"

#include "replayer/state/read_context.h"
#include "replayer/state/read_objects.h"
#include "replayer/state/vertex_arrays.h"
#include "replayer/state/write_context.h"

namespace glreel::state {
namespace {

// `subject` is the target or the sampler that the calls name.
Settings write_sampling(const Values& values, bool is_sampler, GLuint subject) {
  Settings settings;
  for (const auto& [key, value] : values) {
    if (key.name == GL_TEXTURE_BORDER_COLOR && key.of == 0) continue;
    const format::FunctionId floats = is_sampler ? id::glSamplerParameterfv : id::glTexParameterfv;
    const format::FunctionId bits = is_sampler ? id::glSamplerParameterIiv : id::glTexParameterIiv;
    settings.add() =
        call_with(key.of == GL_INT ? bits : floats, {subject, key.name}, values, {key});
  }
  return settings;
}

Script write_attachment(const Values& values, GLenum point, const TextureHistories& textures) {
  const auto ask = [&](GLenum name) { return values.integer({name, Key::kNoIndex, point}); };
  const GLenum type = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE);
  const GLuint name = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME);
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
  const Settings initial = write_sampling(read_texture_parameters(gl, target), false, target);
  gl.glDeleteTextures(1, &fresh);
  gl.glBindTexture(target, gl.actual(NameKind::kTexture, name));
  script.add(changes(initial, write_sampling(read_texture_parameters(gl, target), false, target)));
  return script.call(id::glBindTexture, {target, 0});
}

Script rebuild_sampler(LiveGl& gl, GLuint name) {
  const GLuint fresh = gl.first<GLuint>(gl.glGenSamplers, 1);
  const Settings initial = write_sampling(read_sampler_parameters(gl, fresh), true, name);
  gl.attempt(gl.glDeleteSamplers, 1, &fresh);
  const Settings now =
      write_sampling(read_sampler_parameters(gl, gl.actual(NameKind::kSampler, name)), true, name);
  return Script().generate(id::glGenSamplers, name).add(changes(initial, now));
}

Script rebuild_renderbuffer(LiveGl& gl, GLuint name) {
  Script script = Script().call(id::glBindRenderbuffer, {GL_RENDERBUFFER, name});
  gl.perform(script);
  const Values values = read_renderbuffer(gl);
  const auto ask = [&](GLenum parameter) { return values.integer({parameter}); };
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
  const Values values = read_framebuffer(gl);
  for (const GLenum point : attachment_points(values))
    script.add(write_attachment(values, point, textures));
  for (const auto& [key, value] : values) {
    const bool is_initial = value.numbers == std::vector<double>{GL_COLOR_ATTACHMENT0};
    if (key.of != 0 || is_initial) continue;
    if (key.name == GL_DRAW_BUFFER) {
      script.add(call_with(id::glDrawBuffers, {value.numbers.size()}, values, {key}));
    } else if (key.name == GL_READ_BUFFER) {
      script.add(call_with(id::glReadBuffer, {}, values, {key}));
    } else {
      script.add(call_with(id::glFramebufferParameteri, {GL_FRAMEBUFFER, key.name}, values, {key}));
    }
  }
  script.call(id::glBindFramebuffer, {GL_FRAMEBUFFER, 0});
  return Script().generate(id::glGenFramebuffers, name).add(script);
}

Script rebuild_vertex_array(LiveGl& gl, GLuint name, const ContextHistory& context) {
  const GLuint fresh = gl.first<GLuint>(gl.glGenVertexArrays, 1);
  gl.glBindVertexArray(fresh);
  const Settings initial = vertex_array_settings(gl, context, name);
  gl.glDeleteVertexArrays(1, &fresh);
  gl.glBindVertexArray(gl.actual(NameKind::kVertexArray, name));
  Script script = Script().generate(id::glGenVertexArrays, name);
  script.call(id::glBindVertexArray, {name});
  script.add(changes(initial, vertex_array_settings(gl, context, name)));
  gl.glBindVertexArray(0);
  return script.call(id::glBindVertexArray, {0}).call(id::glBindBuffer, {GL_ARRAY_BUFFER, 0});
}

Script rebuild_transform_feedback(LiveGl& gl, GLuint name) {
  Script script = Script().call(id::glBindTransformFeedback, {GL_TRANSFORM_FEEDBACK, name});
  gl.perform(script);
  const Values values = read_indexed_buffers(gl, GL_TRANSFORM_FEEDBACK_BUFFER);
  for (int i = 0; i < values.index_count(GL_TRANSFORM_FEEDBACK_BUFFER_BINDING); ++i) {
    script.add(write_indexed_buffer(values, GL_TRANSFORM_FEEDBACK_BUFFER, i));
  }
  script.call(id::glBindBuffer, {GL_TRANSFORM_FEEDBACK_BUFFER, 0});
  script.call(id::glBindTransformFeedback, {GL_TRANSFORM_FEEDBACK, 0});
  return Script().generate(id::glGenTransformFeedbacks, name).add(script);
}

Script rebuild_pipeline(LiveGl& gl, GLuint name) {
  const Values values = read_pipeline(gl, gl.actual(NameKind::kPipeline, name));
  Script script = Script().generate(id::glGenProgramPipelines, name);
  for (const auto& [stage, bit] : kShaderStages) {
    if (const GLuint program = values.integer({stage}))
      script.call(id::glUseProgramStages, {name, bit, program});
  }
  return script.call(id::glActiveShaderProgram, {name, values.integer({GL_ACTIVE_PROGRAM})});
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
