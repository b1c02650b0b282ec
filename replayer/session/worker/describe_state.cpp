#include "replayer/session/worker/describe_state.h"

#include "format/call_text.h"
#include "format/record_text.h"
#include "replayer/session/worker/describe_objects.h"
#include "replayer/state/helper_context.h"
#include "replayer/state/read_context.h"
#include "replayer/state/variables.h"

namespace glreel::session {
namespace {

using state::Key;

state::Values read_context(state::LiveGl& gl, const state::ContextHistory& history) {
  state::Values values = state::read_server_state(gl, history);
  values.merge(state::read_client_state(gl));
  // Drivers differ in what they keep above the 8 bits that a stencil buffer has.
  for (const GLenum name : {GL_STENCIL_VALUE_MASK, GL_STENCIL_WRITEMASK, GL_STENCIL_BACK_VALUE_MASK,
                            GL_STENCIL_BACK_WRITEMASK}) {
    for (auto each = values.lower_bound({name}); each != values.end() && each->first.name == name;
         ++each)
      each->second.numbers = {static_cast<double>(values.integer(each->first) & 0xff)};
  }
  return values;
}

// Those of a new context like this one, on the same drawable.
state::Values read_defaults(state::LiveGl& gl, const state::ContextHistory& history) {
  format::ContextCreated twin = history.description;
  twin.share_with = 0;
  const state::HelperContext helper(gl, twin, gl.owner().drawable(history.last_drawable));
  return read_context(gl, {.description = twin});
}

// Viewports and draw buffers are mostly set all at once. Index 0 then stands for all, as it does in
// glGet.
bool is_set_together(const Key& key) {
  const state::Variables* row = state::variables_of(key);
  return row != nullptr && row->query >= state::Query::kPerViewport &&
         row->query <= state::Query::kEnablePerDrawBuffer;
}

}  // namespace

State describe_state(const ReadState& question, const format::Position& at, Cursor& cursor) {
  const format::Call& call = cursor.next_event()->call;
  State answer{at.call,
               at.frame,
               at.thread,
               at.context,
               format::call_text(call),
               call.function->is(format::kRenders),
               call.function->is(format::kDraws),
               call.function->is(format::kDispatches)};
  state::LiveGl& gl = cursor.history().gl();
  const state::ContextHistory& history = cursor.history().contexts().at(at.context);
  const state::Values defaults = read_defaults(gl, history);
  cursor.enter_for_reading(at);
  // Only what goes wrong from here on matters to this answer.
  const std::set<std::string> earlier = gl.exchange_left_out({});
  const state::Values values = read_context(gl, history);

  for (const auto& [key, value] : values) {
    if (key.of == GL_FRAMEBUFFER_DEFAULT) continue;
    const state::SetBy set_by = cursor.origins().find(at.context, key);
    const bool is_together = is_set_together(key);
    const bool is_repeat = is_together && key.index > 0;
    const auto& usual = is_repeat ? values : defaults;
    const auto found = usual.find(is_repeat ? Key{key.name, 0} : key);
    // A viewport has no one default: it follows the first window.
    const bool is_default =
        found != usual.end() && found->second == value && !(key == Key{GL_VIEWPORT, 0} && set_by);
    if (is_default && !question.with_defaults) continue;
    answer.variables.push_back(
        {state::key_text(is_together && key.index == 0 ? Key{key.name} : key), value, set_by});
  }
  std::ranges::stable_sort(answer.variables, {}, [](const Variable& each) {
    return each.name.substr(0, each.name.find('['));
  });
  describe_objects(question, values, cursor, answer);
  for (const std::string& each : gl.exchange_left_out(earlier)) answer.left_out.push_back(each);
  return answer;
}

}  // namespace glreel::session
