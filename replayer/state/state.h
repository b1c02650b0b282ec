#pragma once

// A context's state, read back as the calls that set it.

#include <functional>
#include <vector>

#include "replayer/state/live_gl.h"

namespace glreel::state {

struct ContextHistory;

// Two readings of like contexts have the same settings in the same places, so no table of defaults
// is needed: a keyframe writes what differs from a new context.
struct State {
  // Each is whole in itself, and is empty where the context has no such state.
  std::vector<Script> settings;
  // State that settings change on their way, such as the active texture unit.
  std::vector<Script> selectors;

  Script& add() { return settings.emplace_back(); }
  Script& add_selector() { return selectors.emplace_back(); }
};

// The calls that turn one state into another, but for the settings that `is_unwanted` picks.
Script changes(const State& from, const State& to,
               const std::function<bool(const Script&)>& is_unwanted = {});

// All that is not client state or a matrix. It needs GL's initial packing, and its calls need an
// identity model-view matrix.
State read_server_state(LiveGl& gl, const ContextHistory& history);
// Pixel storage, and the arrays of vertex array 0.
State read_client_state(LiveGl& gl, const ContextHistory& history);

// The parts of read_server_state().
void read_plain_state(LiveGl& gl, format::Api api, State& state);
void read_fixed_function_state(LiveGl& gl, format::Api api, State& state);
void read_bindings(LiveGl& gl, const ContextHistory& history, State& state);

// The range bound to one index of a buffer target.
Script read_indexed_buffer(LiveGl& gl, GLenum target, GLuint index);
// Those of the bound framebuffer, without trailing GL_NONEs.
std::vector<GLenum> read_draw_buffers(LiveGl& gl);

// The calls that set an enable, or a parameter that takes floats; empty if there is no such state.
Script read_enable(LiveGl& gl, GLenum name);
template <typename Getter, typename... Keys>
Script read_floats(LiveGl& gl, Getter getter, format::FunctionId setter, std::size_t count,
                   Keys... keys) {
  const auto values = gl.ask<GLfloat>(getter, keys...);
  return values ? Script().call(setter, {keys..., std::span(values->data(), count)}) : Script();
}

}  // namespace glreel::state
