#include "replayer/state/write_context.h"

#include "format/registry/buffer_targets.h"
#include "format/registry/pixel_store.h"
#include "format/registry/texture_targets.h"
#include "replayer/state/read_context.h"

namespace glreel::state {
namespace {

void write_texture_bindings(const Values& values, Settings& settings) {
  for (int unit = 0; unit < values.index_count(GL_TEXTURE_BINDING_2D); ++unit) {
    for (const format::TextureTarget& each : format::kTextureTargets) {
      settings.add()
          .call(id::glActiveTexture, {GL_TEXTURE0 + unit})
          .call(id::glBindTexture, {each.target, values.integer({each.query, unit})});
    }
    settings.add() = call_with(id::glBindSampler, {unit}, values, {{GL_SAMPLER_BINDING, unit}});
  }
  for (int i = 0; i < values.index_count(GL_IMAGE_BINDING_NAME); ++i) {
    settings.add() = call_with(id::glBindImageTexture, {i}, values,
                               {{GL_IMAGE_BINDING_NAME, i},
                                {GL_IMAGE_BINDING_LEVEL, i},
                                {GL_IMAGE_BINDING_LAYERED, i},
                                {GL_IMAGE_BINDING_LAYER, i},
                                {GL_IMAGE_BINDING_ACCESS, i},
                                {GL_IMAGE_BINDING_FORMAT, i}});
  }
}

Script write_binding(const Values& values, GLenum target) {
  return Script().call(id::glBindBuffer,
                       {target, values.integer({format::binding_query_of(target)})});
}

void write_buffer_bindings(const Values& values, Settings& settings) {
  for (const format::BufferTarget& each : format::kBufferTargets) {
    if (is_client_target(each.target)) continue;
    // Binding to an index also binds to the target itself.
    const Script general = write_binding(values, each.target);
    for (int i = 0; i < values.index_count(each.query); ++i) {
      Script& setting = settings.add() = write_indexed_buffer(values, each.target, i);
      if (values.integer({each.query, i}) != 0) setting.add(general);
    }
    settings.add() = general;
  }
  settings.add().call(id::glBindTransformFeedback,
                      {GL_TRANSFORM_FEEDBACK, values.integer({GL_TRANSFORM_FEEDBACK_BINDING})});
}

void write_framebuffer_bindings(const Values& values, Settings& settings) {
  for (const auto& [setter, name] :
       {std::pair<format::FunctionId, GLenum>{id::glDrawBuffer, GL_DRAW_BUFFER},
        {id::glReadBuffer, GL_READ_BUFFER}}) {
    const Script choice =
        call_with(setter, {}, values, {{name, Key::kNoIndex, GL_FRAMEBUFFER_DEFAULT}});
    Script& setting = settings.add();
    if (!choice.empty()) setting.call(id::glBindFramebuffer, {GL_FRAMEBUFFER, 0}).add(choice);
  }
  const std::int64_t draw = values.integer({GL_DRAW_FRAMEBUFFER_BINDING});
  Script& selector = settings.add_selector().call(id::glBindFramebuffer, {GL_FRAMEBUFFER, draw});
  if (values.integer({GL_READ_FRAMEBUFFER_BINDING}) != draw) {
    selector.add(call_with(id::glBindFramebuffer, {GL_READ_FRAMEBUFFER}, values,
                           {{GL_READ_FRAMEBUFFER_BINDING}}));
  }
  settings.add().call(id::glBindRenderbuffer,
                      {GL_RENDERBUFFER, values.integer({GL_RENDERBUFFER_BINDING})});
}

void write_program_state(const Values& values, Settings& settings) {
  settings.add().call(id::glUseProgram, {values.integer({GL_CURRENT_PROGRAM})});
  settings.add().call(id::glBindProgramPipeline, {values.integer({GL_PROGRAM_PIPELINE_BINDING})});
  for (int i = 0; i < values.index_count(GL_CURRENT_VERTEX_ATTRIB); ++i) {
    const Key key{GL_CURRENT_VERTEX_ATTRIB, i};
    const bool is_integer = values.contains(key) && values.at(key).type == Type::kInteger;
    settings.add() =
        call_with(is_integer ? id::glVertexAttribI4iv : id::glVertexAttrib4fv, {i}, values, {key});
  }
  for (const GLenum target : {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB}) {
    settings.add() = call_with(id::glBindProgramARB, {target}, values,
                               {{GL_PROGRAM_BINDING_ARB, Key::kNoIndex, target}});
    for (int i = 0; i < values.index_count(GL_PROGRAM_PARAMETER_NV); ++i) {
      settings.add() = call_with(id::glProgramEnvParameter4fvARB, {target, i}, values,
                                 {{GL_PROGRAM_PARAMETER_NV, i, target}});
    }
  }
}

}  // namespace

Script write_indexed_buffer(const Values& values, GLenum target, int index) {
  const format::BufferTarget& names = format::kBufferTargets[format::buffer_target_index(target)];
  const std::int64_t buffer = values.integer({names.query, index});
  const std::int64_t size = values.integer({names.size, index});
  if (size <= 0) return Script().call(id::glBindBufferBase, {target, index, buffer});
  return Script().call(id::glBindBufferRange,
                       {target, index, buffer, values.integer({names.start, index}), size});
}

Settings write_server_state(const Values& values, format::Api api) {
  Settings settings;
  // First, because the raster position depends on the depth range.
  if (values.contains({GL_MATRIX_MODE})) write_fixed_function_state(values, api, settings);
  write_plain_state(values, api, settings);
  write_texture_bindings(values, settings);
  write_buffer_bindings(values, settings);
  write_framebuffer_bindings(values, settings);
  write_program_state(values, settings);
  settings.add_selector() = call_with(id::glActiveTexture, {}, values, {{GL_ACTIVE_TEXTURE}});
  // Mesa refuses the texture matrix on a unit that has none, so this comes after the unit.
  settings.add_selector() = call_with(id::glMatrixMode, {}, values, {{GL_MATRIX_MODE}});
  return settings;
}

Settings write_client_state(const Values& values) {
  Settings settings;
  format::for_each_store_setting([&](const format::StoreSetting& each) {
    for (const GLenum name : {each.unpack, each.pack})
      settings.add() = call_with(id::glPixelStorei, {name}, values, {{name}});
  });
  settings.add() = write_binding(values, GL_PIXEL_PACK_BUFFER);
  settings.add() = write_binding(values, GL_PIXEL_UNPACK_BUFFER);
  settings.add_selector() = write_binding(values, GL_ARRAY_BUFFER);
  settings.add_selector().call(id::glBindVertexArray, {values.integer({GL_VERTEX_ARRAY_BINDING})});
  return settings;
}

}  // namespace glreel::state
