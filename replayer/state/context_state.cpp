#include "replayer/state/context_state.h"

#include "replayer/state/read_context.h"
#include "replayer/state/vertex_arrays.h"
#include "replayer/state/write_context.h"

namespace glreel::state {
namespace {

std::vector<GLbitfield> checked_masks(LiveGl& gl, std::vector<GLbitfield> masks, GLenum depth) {
  const std::size_t count = gl.integer(depth);
  if (count != masks.size()) gl.leave_out("attributes that a display list has pushed");
  masks.resize(count, GL_ALL_ATTRIB_BITS);
  return masks;
}

Script read_open_work(LiveGl& gl, const ContextHistory& history) {
  Script script;
  for (const auto& [key, call] : history.last_calls) script.add(call);
  for (const auto& [name, target] : history.query_targets) {
    const GLuint active = gl.first(gl.glGetQueryiv, target, GL_CURRENT_QUERY);
    if (active == 0 || active != gl.actual(NameKind::kQuery, name)) continue;
    script.call(id::glBeginQuery, {target, name});
    gl.leave_out("the count of a query that is under way");
  }
  if (gl.integer(GL_TRANSFORM_FEEDBACK_ACTIVE) != 0)
    gl.leave_out("transform feedback that is under way");
  const GLenum mode = gl.integer(GL_RENDER_MODE);
  if (mode == GL_SELECT || mode == GL_FEEDBACK) script.call(id::glRenderMode, {mode});
  return script;
}

}  // namespace

Settings client_settings(LiveGl& gl, const ContextHistory& history) {
  const GLuint vertex_array = gl.integer(GL_VERTEX_ARRAY_BINDING);
  if (vertex_array != 0) gl.glBindVertexArray(0);
  Settings settings = vertex_array_settings(gl, history, 0);
  if (vertex_array != 0) gl.glBindVertexArray(vertex_array);
  settings.append(write_client_state(read_client_state(gl)));
  return settings;
}

Settings server_settings(LiveGl& gl, const ContextHistory& history) {
  return write_server_state(read_server_state(gl, history), history.description.api);
}

ContextState::ContextState(LiveGl& gl, const ContextHistory& history, const InitialState& initial)
    : history_(history),
      active_unit_(gl.integer(GL_ACTIVE_TEXTURE)),
      unreadable_(read_open_work(gl, history)) {
  const auto take = [&](Stack& stack, auto read, void (*pop)()) {
    stack.levels.resize(stack.masks.size() + 1);
    for (std::size_t level = stack.levels.size(); level-- > 0;) {
      stack.levels[level] = read(gl, history);
      if (level > 0) pop();
    }
  };
  client_.masks = checked_masks(gl, history.client_masks, GL_CLIENT_ATTRIB_STACK_DEPTH);
  take(client_, client_settings, gl.glPopClientAttrib);
  if (gl.integer(GL_VERTEX_ARRAY_BINDING) != 0) gl.glBindVertexArray(0);
  gl.perform(changes(client_.levels.front(), initial.client));
  server_.masks = checked_masks(gl, history.server_masks, GL_ATTRIB_STACK_DEPTH);
  take(server_, server_settings, gl.glPopAttrib);
  matrices_ = history.matrices.take_stacks(gl);
}

Script ContextState::Stack::script(const Settings& from,
                                   const std::function<bool(const Script&)>& is_unwanted) const {
  if (masks.empty()) return changes(from, levels.front(), is_unwanted);
  Script result = changes(from, levels.front());
  for (std::size_t i = 0; i < masks.size(); ++i) {
    result.call(push, {masks[i]}).add(changes(levels[i], levels[i + 1]));
  }
  return result;
}

Script ContextState::script_from(const InitialState& from,
                                 const std::function<bool(const Script&)>& is_unwanted) const {
  Script script = server_.script(from.server, is_unwanted);
  if (!matrices_.empty()) {
    script.add(matrices_);
    for (const Script& selector : server_.levels.back().selectors) {
      if (selector.calls(id::glActiveTexture) || selector.calls(id::glMatrixMode)) {
        script.add(selector);
      }
    }
  }
  return script.add(client_.script(from.client, {}));
}

Script ContextState::script(const InitialState& initial,
                            const std::function<bool(GLenum, GLenum, GLenum)>& is_replaced) const {
  const auto is_unwanted = [&](const Script& setting) {
    return setting.calls(id::glBindTexture) &&
           is_replaced(setting.events()[0]->call.args[0].bits,
                       setting.events()[1]->call.args[0].bits, active_unit_);
  };
  return script_from(initial, is_unwanted).add(unreadable_);
}

void ContextState::put_back(LiveGl& gl) const {
  gl.perform(script_from({client_settings(gl, history_), server_settings(gl, history_)}, {}));
  gl.take_errors();
}

}  // namespace glreel::state
