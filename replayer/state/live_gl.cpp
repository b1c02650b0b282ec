#include "replayer/state/live_gl.h"

#include "format/registry/dispatch.h"
#include "format/registry/pixel_store.h"

namespace glreel::state {

LiveGl::LiveGl(GlOwner& owner) : FunctionTable(owner.functions()), owner_(owner) {
  format::fill_aliases(*this);
}

std::optional<bool> LiveGl::is_enabled(GLenum name, std::optional<GLuint> index) {
  if (index && glIsEnabledi == nullptr) return {};
  take_errors();
  const bool enabled = (index ? glIsEnabledi(name, *index) : glIsEnabled(name)) != GL_FALSE;
  return take_errors() ? std::nullopt : std::optional(enabled);
}

bool LiveGl::take_errors() {
  // Between glBegin and glEnd, glGetError itself is an error.
  int count = 0;
  while (count < 8 && glGetError() != GL_NO_ERROR) ++count;
  return count > 0;
}

GLuint LiveGl::recorded(NameKind kind, GLuint name) {
  const GLuint result = owner_.recorded_name(kind, name);
  if (name != 0 && result == 0)
    leave_out("an object that was deleted while it is bound or attached");
  return result;
}

GLuint LiveGl::spare_name(NameKind kind) {
  while (actual(kind, ++last_spare_) != 0) continue;
  return last_spare_;
}

void LiveGl::perform(const Script& script) {
  for (const format::StoredEvent& event : script.events()) owner_.perform(*event);
}

Script with_unpacking(LiveGl& gl, const format::StoredEvent& call) {
  Script script;
  Script restore;
  format::for_each_store_setting([&](const format::StoreSetting& setting) {
    const GLenum name = setting.unpack;
    if (name == 0) return;
    const GLint initial = format::PixelStore().*setting.member;
    const GLint value = gl.integer(name);
    if (value == initial) return;
    script.call(id::glPixelStorei, {name, value});
    restore.call(id::glPixelStorei, {name, initial});
  });
  return script.add(call).add(restore);
}

}  // namespace glreel::state
