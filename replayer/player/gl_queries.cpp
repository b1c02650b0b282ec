#include "replayer/player/gl_queries.h"

#include <cstring>

#include "format/registry/buffer_targets.h"
#include "format/registry/pixel_store.h"

namespace glreel::player {

int GlQueries::integer(GLenum name) {
  GLint values[16] = {};
  gl_.glGetIntegerv(name, values);
  return values[0];
}

format::PixelStore GlQueries::unpack_store() {
  format::PixelStore store;
  for (const auto& each : format::kStoreSettings) store.*each.member = integer(each.unpack);
  return store;
}

format::PixelStore GlQueries::pack_store() {
  format::PixelStore store;
  for (const auto& each : format::kStoreSettings) store.*each.member = integer(each.pack);
  return store;
}

int GlQueries::level_parameter(GLuint texture, GLenum target, int level, GLenum name) {
  GLint value = 0;
  if (texture == 0) {
    if (gl_.glGetTexLevelParameteriv) gl_.glGetTexLevelParameteriv(target, level, name, &value);
  } else if (target != 0 && gl_.glGetTextureLevelParameterivEXT) {
    gl_.glGetTextureLevelParameterivEXT(texture, target, level, name, &value);
  } else if (gl_.glGetTextureLevelParameteriv) {
    gl_.glGetTextureLevelParameteriv(texture, level, name, &value);
  }
  return value;
}

bool GlQueries::has_buffer(format::Binding binding) {
  if (binding == format::Binding::kNone) return false;
  return binding == format::Binding::kAlways || buffer_at(format::target_of(binding)) != 0;
}

GLuint GlQueries::buffer_at(GLenum target) {
  const GLenum name = format::binding_query_of(target);
  return name != 0 ? integer(name) : 0;
}

void GlQueries::read_buffer(GLenum target, GLintptr offset, std::span<std::byte> into) {
  take_errors();
  gl_.glGetBufferSubData(target, offset, std::ssize(into), into.data());
  if (!take_errors()) return;
  // GLES has only this way.
  const void* memory = gl_.glMapBufferRange(target, offset, std::ssize(into), GL_MAP_READ_BIT);
  if (memory == nullptr) return;
  std::memcpy(into.data(), memory, into.size());
  gl_.glUnmapBuffer(target);
}

bool GlQueries::take_errors() {
  // Between glBegin and glEnd, glGetError itself is an error, so this must not loop for ever.
  int count = 0;
  while (count < 8 && gl_.glGetError() != GL_NO_ERROR) ++count;
  return count > 0;
}

}  // namespace glreel::player
