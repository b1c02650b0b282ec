#include "replayer/state/matrices.h"

#include "format/effects.h"

namespace glreel::state {
namespace {

// A matrix that is multiplied frame after frame has no short history.
constexpr std::size_t kLongestHistory = 64;

struct MatrixStack {
  GLenum mode, depth, matrix;
  GLenum unit = 0;
};

Script take_stack(LiveGl& gl, const MatrixStack& stack, const std::vector<Script>& history) {
  Script select;
  if (stack.unit != 0) select.call(id::glActiveTexture, {stack.unit});
  gl.perform(select.call(id::glMatrixMode, {stack.mode}));
  const auto read = [&] { return gl.ask<GLfloat>(gl.glGetFloatv, stack.matrix); };
  Script script;
  for (GLint level = gl.integer(stack.depth) - 1; level >= 0; --level) {
    const auto matrix = read();
    if (!matrix) return {};
    gl.glLoadIdentity();
    Script made = Script().call(id::glLoadIdentity);
    if (level == 0 && matrix == read()) break;
    if (static_cast<std::size_t>(level) < history.size()) gl.perform(made.add(history[level]));
    if (matrix != read()) made = Script().call(id::glLoadMatrixf, {*matrix});
    script.insert(0, made);
    if (level > 0) script.insert(0, Script().call(id::glPushMatrix));
    level > 0 ? gl.glPopMatrix() : gl.glLoadIdentity();
  }
  return script.empty() ? script : select.add(script);
}

}  // namespace

void MatrixHistory::add(LiveGl& gl, const format::Call& call) {
  const GLenum mode = gl.integer(GL_MATRIX_MODE);
  std::vector<Script>& stack = stacks_[mode == GL_TEXTURE ? gl.integer(GL_ACTIVE_TEXTURE) : mode];
  if (stack.empty()) stack.emplace_back();
  const format::FunctionId function = call.function->canonical;
  if (function == id::glPushMatrix) return stack.push_back(Script(stack.back()));
  if (function == id::glPopMatrix) return stack.pop_back();
  if (effect_of(*call.function) == format::Effect::kLoadMatrix) stack.back() = {};
  if (function != id::glLoadIdentity && stack.back().size() < kLongestHistory) {
    stack.back().add(format::StoredEvent(call));
  }
}

Script MatrixHistory::take_stacks(LiveGl& gl) const {
  if (gl.integer(GL_MATRIX_MODE) == 0) return {};
  std::vector<MatrixStack> stacks{{GL_MODELVIEW, GL_MODELVIEW_STACK_DEPTH, GL_MODELVIEW_MATRIX},
                                  {GL_PROJECTION, GL_PROJECTION_STACK_DEPTH, GL_PROJECTION_MATRIX}};
  const GLint units = gl.fixed_texture_units();
  for (GLenum unit = GL_TEXTURE0; unit < GL_TEXTURE0 + static_cast<GLenum>(units); ++unit) {
    stacks.push_back({GL_TEXTURE, GL_TEXTURE_STACK_DEPTH, GL_TEXTURE_MATRIX, unit});
  }
  Script script;
  for (const MatrixStack& stack : stacks) {
    const auto found = stacks_.find(stack.unit != 0 ? stack.unit : stack.mode);
    script.add(
        take_stack(gl, stack, found != stacks_.end() ? found->second : std::vector<Script>()));
  }
  return script;
}

}  // namespace glreel::state
