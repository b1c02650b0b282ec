#include "replayer/state/list_history.h"

#include <algorithm>

#include "format/effects.h"
#include "replayer/state/history.h"
#include "replayer/state/vertex_arrays.h"

namespace glreel::state {
namespace {

bool unpacks_pixels(const format::Function& function) {
  return std::ranges::any_of(function.parameters(), [](const format::Parameter& parameter) {
    return parameter.binding == format::Binding::kPixelUnpack;
  });
}

}  // namespace

ListRecorder::ListRecorder(LiveGl& gl, const format::Call& new_list)
    : name_(new_list.args[0].bits),
      executes_(new_list.args[1].bits == GL_COMPILE_AND_EXECUTE),
      program_(gl.recorded(NameKind::kProgram, gl.integer(GL_CURRENT_PROGRAM))) {}

void ListRecorder::add_call(LiveGl& gl, const ContextHistory& context, const format::Call& call) {
  const format::Function& function = *call.function;
  if (!is_listed(function)) {
    arrays_have_changed_ = true;
    return;
  }
  const bool needs_arrays = function.is(format::kReadsArrays);
  const bool is_element = function.canonical == id::glArrayElement;
  if (arrays_have_changed_ &&
      ((needs_arrays && !is_element) || function.canonical == id::glBegin)) {
    waiting_arrays_ = Script().call(id::glPopClientAttrib);
    waiting_arrays_.call(id::glPushClientAttrib, {GL_CLIENT_VERTEX_ARRAY_BIT});
    waiting_arrays_.add(freeze_enabled_arrays(gl, context));
    waiting_at_ = calls_.size();
    if (gl.is_enabled(GL_PRIMITIVE_RESTART) == true)
      restart_index_ = gl.integer(GL_PRIMITIVE_RESTART_INDEX);
    arrays_have_changed_ = false;
  }
  if (needs_arrays) {
    calls_.insert(waiting_at_, std::exchange(waiting_arrays_, {}));
    uses_arrays_ = true;
  }
  calls_.add(std::exchange(waiting_writes_, {}));

  const format::StoredEvent event(call);
  if (!unpacks_pixels(function)) {
    calls_.add(event);
  } else if (gl.integer(GL_PIXEL_UNPACK_BUFFER_BINDING) == 0) {
    calls_.add(with_unpacking(gl, event));
  } else {
    gl.leave_out("a display list that took pixels from a buffer");
  }
  const format::Effect effect = effect_of(function);
  if (effect == format::Effect::kDefineImage || effect == format::Effect::kUpdateImage ||
      effect == format::Effect::kCopyToNewImage || effect == format::Effect::kDrawToTexture) {
    gl.leave_out("a texture that a display list has filled");
  }
}

void ListRecorder::add_write(const format::Event& write) {
  if (write.write.kind == format::MemoryKind::kClientArray)
    waiting_writes_.add(format::StoredEvent(write));
}

Script ListRecorder::finish() const {
  Script script;
  if (program_ != 0) script.call(id::glUseProgram, {program_});
  if (uses_arrays_) script.call(id::glPushClientAttrib, {GL_CLIENT_VERTEX_ARRAY_BIT});
  if (restart_index_)
    script.call(id::glEnable, {GL_PRIMITIVE_RESTART})
        .call(id::glPrimitiveRestartIndex, {*restart_index_});
  script.call(id::glNewList, {name_, GL_COMPILE}).add(calls_).call(id::glEndList);
  if (restart_index_)
    script.call(id::glDisable, {GL_PRIMITIVE_RESTART}).call(id::glPrimitiveRestartIndex, {0});
  if (uses_arrays_) script.call(id::glPopClientAttrib);
  if (program_ != 0) script.call(id::glUseProgram, {0});
  return script;
}

}  // namespace glreel::state
