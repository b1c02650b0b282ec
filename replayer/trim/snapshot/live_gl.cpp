#include "replayer/trim/snapshot/live_gl.h"

#include "format/registry/dispatch.h"
#include "replayer/trim/snapshot/state.h"

namespace glreel::snapshot {

LiveGl::LiveGl(Host& host) : FunctionTable(host.functions()), host_(host) {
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
  const GLuint result = host_.recorded_name(kind, name);
  if (name != 0 && result == 0) doubt("an object that was deleted while it is bound or attached");
  return result;
}

GLuint LiveGl::spare_name(NameKind kind) {
  while (actual(kind, ++last_spare_) != 0) continue;
  return last_spare_;
}

void LiveGl::perform(const Script& script) {
  for (const format::StoredEvent& event : script.events()) host_.perform(*event);
}

Script with_unpacking(LiveGl& gl, const format::StoredEvent& call) {
  Script script;
  Script restore;
  for (const GLenum name : kUnpackParameters) {
    const GLint initial = name == GL_UNPACK_ALIGNMENT ? 4 : 0;
    const GLint value = gl.integer(name);
    if (value == initial) continue;
    script.call(id::glPixelStorei, {name, value});
    restore.call(id::glPixelStorei, {name, initial});
  }
  return script.add(call).add(restore);
}

}  // namespace glreel::snapshot
