// Preloaded, this makes llvmpipe claim and take what GPUs do: 16 samples, buffer ranges at any
// multiple of 4, 256 texture units, and textures of 32,768 texels a side.

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>
#include <dlfcn.h>

#include <algorithm>
#include <map>

namespace {

#define REAL(name) reinterpret_cast<decltype(&(name))>(dlsym(RTLD_NEXT, #name))

constexpr GLsizei kRealSamples = 4;
constexpr GLsizei kRealSide = 16384;
constexpr GLint kRealLastUnit = 191;

struct Alias {
  GLuint buffer;
  GLintptr offset;
  GLsizeiptr size;
  bool is_written;
};
std::map<GLuint, Alias> aliases;  // By the buffer that stands in for the range.

GLuint alias_of(const Alias& range) {
  GLuint name = 0;
  REAL(glCreateBuffers)(1, &name);
  REAL(glNamedBufferData)(name, range.size, nullptr, GL_DYNAMIC_COPY);
  aliases[name] = range;
  return name;
}

}  // namespace

extern "C" {

void glGetIntegerv(GLenum name, GLint* values) {
  REAL(glGetIntegerv)(name, values);
  if (name == GL_MAX_SAMPLES) *values = 16;
  if (name == GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) *values = 256;
  if (name == GL_MAX_TEXTURE_SIZE) *values = 2 * kRealSide;
  if (name == GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT || name == GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT ||
      name == GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT) {
    *values = 4;
  }
}

void glRenderbufferStorageMultisample(GLenum target, GLsizei samples, GLenum format, GLsizei width,
                                      GLsizei height) {
  REAL(glRenderbufferStorageMultisample)
  (target, std::min(samples, kRealSamples), format, width, height);
}

void glTexImage2DMultisample(GLenum target, GLsizei samples, GLenum format, GLsizei width,
                             GLsizei height, GLboolean is_fixed) {
  REAL(glTexImage2DMultisample)
  (target, std::min(samples, kRealSamples), format, width, height, is_fixed);
}

void glActiveTexture(GLenum unit) {
  REAL(glActiveTexture)(std::min<GLenum>(unit, GL_TEXTURE0 + kRealLastUnit));
}

void glUniform1i(GLint location, GLint value) {
  REAL(glUniform1i)(location, std::min(value, kRealLastUnit));
}

void glTexStorage2D(GLenum target, GLsizei levels, GLenum format, GLsizei width, GLsizei height) {
  REAL(glTexStorage2D)(target, levels, format, std::min(width, kRealSide), height);
}

void glBindBufferRange(GLenum target, GLuint index, GLuint buffer, GLintptr offset,
                       GLsizeiptr size) {
  REAL(glBindBufferBase)
  (target, index, alias_of({buffer, offset, size, target == GL_SHADER_STORAGE_BUFFER}));
  REAL(glBindBuffer)(target, buffer);
}

void glTexBufferRange(GLenum target, GLenum format, GLuint buffer, GLintptr offset,
                      GLsizeiptr size) {
  REAL(glTexBuffer)(target, format, alias_of({buffer, offset, size, false}));
}

void glDrawArrays(GLenum mode, GLint first, GLsizei count) {
  const auto copy = REAL(glCopyNamedBufferSubData);
  for (const auto& [name, range] : aliases) copy(range.buffer, name, range.offset, 0, range.size);
  REAL(glDrawArrays)(mode, first, count);
  REAL(glFinish)();
  for (const auto& [name, range] : aliases) {
    if (range.is_written) copy(name, range.buffer, 0, range.offset, range.size);
  }
}
}
