// The state that says which objects a context uses.

#include <algorithm>

#include "format/registry/buffer_targets.h"
#include "replayer/state/history.h"
#include "replayer/state/state.h"

namespace glreel::state {
namespace {

struct IndexedTarget {
  GLenum target, start, size, count;
};

constexpr IndexedTarget kIndexedTargets[] = {
    {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE,
     GL_MAX_UNIFORM_BUFFER_BINDINGS},
    {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_START,
     GL_TRANSFORM_FEEDBACK_BUFFER_SIZE, GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS},
    {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_START, GL_SHADER_STORAGE_BUFFER_SIZE,
     GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_START, GL_ATOMIC_COUNTER_BUFFER_SIZE,
     GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS},
};

GLuint bound(LiveGl& gl, NameKind kind, GLenum query) {
  return gl.recorded(kind, gl.integer(query));
}

void read_texture_bindings(LiveGl& gl, State& state) {
  const GLint units =
      std::max(gl.integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS), gl.integer(GL_MAX_TEXTURE_UNITS));
  for (GLint i = 0; i < units; ++i) {
    gl.glActiveTexture(GL_TEXTURE0 + i);
    for (const auto& [target, query] : kTextureTargets) {
      state.add()
          .call(id::glActiveTexture, {GL_TEXTURE0 + i})
          .call(id::glBindTexture, {target, bound(gl, NameKind::kTexture, query)});
    }
    state.add().call(id::glBindSampler, {i, bound(gl, NameKind::kSampler, GL_SAMPLER_BINDING)});
  }
  for (GLint i = 0, count = gl.integer(GL_MAX_IMAGE_UNITS); i < count; ++i) {
    const auto ask = [&](GLenum name) { return gl.first(gl.glGetIntegeri_v, name, i); };
    state.add().call(
        id::glBindImageTexture,
        {i, gl.recorded(NameKind::kTexture, ask(GL_IMAGE_BINDING_NAME)),
         ask(GL_IMAGE_BINDING_LEVEL), ask(GL_IMAGE_BINDING_LAYERED), ask(GL_IMAGE_BINDING_LAYER),
         ask(GL_IMAGE_BINDING_ACCESS), ask(GL_IMAGE_BINDING_FORMAT)});
  }
}

void read_buffer_bindings(LiveGl& gl, State& state) {
  const auto bind = [&](GLenum target) {
    return Script().call(id::glBindBuffer,
                         {target, bound(gl, NameKind::kBuffer, format::binding_query_of(target))});
  };
  for (const GLenum target :
       {GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, GL_TEXTURE_BUFFER, GL_DRAW_INDIRECT_BUFFER,
        GL_DISPATCH_INDIRECT_BUFFER, GL_PARAMETER_BUFFER, GL_QUERY_BUFFER}) {
    state.add() = bind(target);
  }
  const GLuint feedback = gl.integer(GL_TRANSFORM_FEEDBACK_BINDING);
  if (feedback != 0) gl.glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0);
  for (const IndexedTarget& each : kIndexedTargets) {
    // Binding to an index also binds to the target itself.
    const Script general = bind(each.target);
    for (GLint i = 0, count = gl.integer(each.count); i < count; ++i) {
      Script& setting = state.add() = read_indexed_buffer(gl, each.target, i);
      if (setting.events()[0]->call.args[2].bits != 0) setting.add(general);
    }
    state.add() = general;
  }
  if (feedback != 0) gl.glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
  state.add().call(id::glBindTransformFeedback,
                   {GL_TRANSFORM_FEEDBACK, gl.recorded(NameKind::kTransformFeedback, feedback)});
}

void read_framebuffer_bindings(LiveGl& gl, const ContextHistory& history, State& state) {
  const GLuint draw = gl.integer(GL_DRAW_FRAMEBUFFER_BINDING);
  const auto other = gl.ask<GLint>(gl.glGetIntegerv, GL_READ_FRAMEBUFFER_BINDING);
  const GLuint read = other ? other->front() : draw;
  Script restore;
  restore.call(id::glBindFramebuffer, {GL_FRAMEBUFFER, gl.recorded(NameKind::kFramebuffer, draw)});
  if (read != draw) {
    restore.call(id::glBindFramebuffer,
                 {GL_READ_FRAMEBUFFER, gl.recorded(NameKind::kFramebuffer, read)});
  }

  gl.glBindFramebuffer(GL_FRAMEBUFFER, 0);
  // Where one buffer stands in for the window's two, its name says nothing.
  const bool is_stand_in =
      history.description.format.double_buffered && gl.integer(GL_DOUBLEBUFFER) == GL_FALSE;
  const auto add = [&](format::FunctionId setter, GLenum query) {
    const auto buffer = gl.ask<GLint>(gl.glGetIntegerv, query);
    Script& setting = state.add();
    if (!buffer || history.description.api == format::Api::kGles) return;
    setting.call(id::glBindFramebuffer, {GL_FRAMEBUFFER, 0});
    setting.call(setter, {is_stand_in && buffer->front() != GL_NONE ? GL_BACK : buffer->front()});
  };
  add(id::glDrawBuffer, GL_DRAW_BUFFER);
  add(id::glReadBuffer, GL_READ_BUFFER);
  gl.perform(restore);
  state.add_selector() = restore;
  state.add().call(id::glBindRenderbuffer,
                   {GL_RENDERBUFFER, bound(gl, NameKind::kRenderbuffer, GL_RENDERBUFFER_BINDING)});
}

void read_program_state(LiveGl& gl, const ContextHistory& history, State& state) {
  state.add().call(id::glUseProgram, {bound(gl, NameKind::kProgram, GL_CURRENT_PROGRAM)});
  state.add().call(id::glBindProgramPipeline,
                   {bound(gl, NameKind::kPipeline, GL_PROGRAM_PIPELINE_BINDING)});
  for (GLint i = 0, count = gl.integer(GL_MAX_VERTEX_ATTRIBS); i < count; ++i) {
    Script& setting = state.add();
    if (history.integer_attributes.contains(i)) {
      const auto value = gl.ask<GLint>(gl.glGetVertexAttribIiv, i, GL_CURRENT_VERTEX_ATTRIB);
      if (value) setting.call(id::glVertexAttribI4iv, {i, std::span(value->data(), 4)});
    } else if (const auto value =
                   gl.ask<GLfloat>(gl.glGetVertexAttribfv, i, GL_CURRENT_VERTEX_ATTRIB)) {
      setting.call(id::glVertexAttrib4fv, {i, std::span(value->data(), 4)});
    }
  }
  for (const GLenum target : {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB}) {
    const auto ask = [&](GLenum name) { return gl.first(gl.glGetProgramivARB, target, name); };
    state.add().call(id::glBindProgramARB, {target, ask(GL_PROGRAM_BINDING_ARB)});
    for (GLint i = 0, count = ask(GL_MAX_PROGRAM_ENV_PARAMETERS_ARB); i < count; ++i) {
      state.add() = read_floats(gl, gl.glGetProgramEnvParameterfvARB,
                                id::glProgramEnvParameter4fvARB, 4, target, i);
    }
  }
}

}  // namespace

Script read_indexed_buffer(LiveGl& gl, GLenum target, GLuint index) {
  const IndexedTarget& names = *std::ranges::find(kIndexedTargets, target, &IndexedTarget::target);
  const auto ask = [&](GLenum name) {
    return gl.first<GLint64>(gl.glGetInteger64i_v, name, index);
  };
  const GLuint buffer = gl.recorded(NameKind::kBuffer, ask(format::binding_query_of(target)));
  const GLint64 size = buffer != 0 ? ask(names.size) : 0;
  if (size <= 0) return Script().call(id::glBindBufferBase, {target, index, buffer});
  return Script().call(id::glBindBufferRange, {target, index, buffer, ask(names.start), size});
}

std::vector<GLenum> read_draw_buffers(LiveGl& gl) {
  std::vector<GLenum> buffers(gl.integer(GL_MAX_DRAW_BUFFERS));
  for (std::size_t i = 0; i < buffers.size(); ++i) buffers[i] = gl.integer(GL_DRAW_BUFFER0 + i);
  while (buffers.size() > 1 && buffers.back() == GL_NONE) buffers.pop_back();
  return buffers;
}

void read_bindings(LiveGl& gl, const ContextHistory& history, State& state) {
  read_texture_bindings(gl, state);
  read_buffer_bindings(gl, state);
  read_framebuffer_bindings(gl, history, state);
  read_program_state(gl, history, state);
}

}  // namespace glreel::state
