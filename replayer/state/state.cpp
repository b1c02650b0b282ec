#include "replayer/state/state.h"

#include "format/registry/pixel_store.h"
#include "replayer/state/history.h"
#include "replayer/state/vertex_arrays.h"

namespace glreel::state {

Script changes(const State& from, const State& to,
               const std::function<bool(const Script&)>& is_unwanted) {
  Script script;
  for (std::size_t i = 0; i < to.settings.size(); ++i) {
    const Script& setting = to.settings[i];
    if (i < from.settings.size() && setting == from.settings[i]) continue;
    if (!is_unwanted || !is_unwanted(setting)) script.add(setting);
  }
  for (std::size_t i = 0; i < to.selectors.size(); ++i) {
    const Script& selector = to.selectors[i];
    if (selector.empty()) continue;
    const bool is_same = i < from.selectors.size() && selector == from.selectors[i];
    if (!is_same || script.calls(selector.events()[0]->call.function->canonical)) {
      script.add(selector);
    }
  }
  return script;
}

Script read_enable(LiveGl& gl, GLenum name) {
  const std::optional<bool> enabled = gl.is_enabled(name);
  return enabled ? Script().call(*enabled ? id::glEnable : id::glDisable, {name}) : Script();
}

State read_server_state(LiveGl& gl, const ContextHistory& history) {
  State state;
  const GLint unit = gl.integer(GL_ACTIVE_TEXTURE);
  // First, because the raster position depends on the depth range.
  read_fixed_function_state(gl, history.description.api, state);
  read_plain_state(gl, history.description.api, state);
  read_bindings(gl, history, state);
  gl.glActiveTexture(unit);
  state.add_selector().call(id::glActiveTexture, {unit});
  // Mesa refuses the texture matrix on a unit that has none, so this comes after the unit.
  Script& mode = state.add_selector();
  if (const GLint value = gl.integer(GL_MATRIX_MODE)) mode.call(id::glMatrixMode, {value});
  return state;
}

State read_client_state(LiveGl& gl, const ContextHistory& history) {
  const GLuint vertex_array = gl.integer(GL_VERTEX_ARRAY_BINDING);
  const GLuint array_buffer = gl.integer(GL_ARRAY_BUFFER_BINDING);
  if (vertex_array != 0) gl.glBindVertexArray(0);
  State state = read_vertex_array(gl, history, 0);
  if (vertex_array != 0) gl.glBindVertexArray(vertex_array);

  const auto add_store = [&](GLenum name) {
    Script& setting = state.add();
    if (const auto value = gl.ask<GLint>(gl.glGetIntegerv, name)) {
      setting.call(id::glPixelStorei, {name, value->front()});
    }
  };
  format::for_each_store_setting([&](const format::StoreSetting& each) {
    add_store(each.unpack);
    add_store(each.pack);
  });
  const auto bind = [&](Script& script, GLenum target, GLuint buffer) {
    script.call(id::glBindBuffer, {target, gl.recorded(NameKind::kBuffer, buffer)});
  };
  bind(state.add(), GL_PIXEL_PACK_BUFFER, gl.integer(GL_PIXEL_PACK_BUFFER_BINDING));
  bind(state.add(), GL_PIXEL_UNPACK_BUFFER, gl.integer(GL_PIXEL_UNPACK_BUFFER_BINDING));
  bind(state.add_selector(), GL_ARRAY_BUFFER, array_buffer);
  state.add_selector().call(id::glBindVertexArray,
                            {gl.recorded(NameKind::kVertexArray, vertex_array)});
  return state;
}

}  // namespace glreel::state
