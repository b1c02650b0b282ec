#include "replayer/session/worker/edit_filter.h"

#include <cmath>
#include "replayer/state/script.h"

namespace glreel::session {
namespace {

void set_viewport(const Substitution& substitution, const analysis::Rect& rect, format::Position at,
                  const EditFilter::Sink& play) {
  namespace id = format::id;
  const auto whole = [](double value) { return std::lround(value); };
  const std::vector<state::Arg> box{whole(rect.x), whole(rect.y), whole(rect.width),
                                    whole(rect.height)};
  const int index = substitution.edit.index;
  state::Script script;
  if (substitution.by_index) {
    script.call(id::glViewportIndexedf, {index, rect.x, rect.y, rect.width, rect.height});
    if (substitution.moves_scissor)
      script.call(id::glScissorIndexed, {index, box[0], box[1], box[2], box[3]});
  } else {
    script.call(id::glViewport, box);
    if (substitution.moves_scissor) script.call(id::glScissor, box);
  }
  at.thread = substitution.thread;
  for (const format::StoredEvent& each : script.events())
    play({.position = at, .call = each->call});
}

}  // namespace

// The program sets its own viewport at any point before a step, so ours is set before each command.
void EditFilter::pass(const format::Event& event, const player::Player& player, const Sink& play) {
  if (event.kind != format::EventKind::kCall) return play(event);
  const format::Position& at = event.position;
  if (event.call.function->is(format::kRenders | format::kUsesViewport) &&
      !player.is_inside_begin(at.thread) && !player.is_compiling_list(at.thread)) {
    for (const Substitution& each : rest_) {
      if (each.first_call > at.call) break;
      if (each.thread == at.thread) set_viewport(each, each.edit.to, at, play);
    }
  }
  play(event);
  for (; !rest_.empty() && rest_[0].last_call <= at.call; rest_ = rest_.subspan(1)) {
    if (!player.is_compiling_list(rest_[0].thread))
      set_viewport(rest_[0], rest_[0].edit.from, at, play);
  }
}

}  // namespace glreel::session
