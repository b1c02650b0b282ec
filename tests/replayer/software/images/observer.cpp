#include "tests/replayer/software/images/observer.h"

#include <cmath>

#include "format/registry/enum_names.h"
#include "format/registry/pixel_size.h"
#include "replayer/native/native_backend.h"
#include "replayer/software/software_backend.h"

namespace glreel::testing {
namespace {

template <typename Read>
void observe_image(Observer& see, const std::string& label, size_t pixels, GLenum format,
                   double tolerance, Read read) {
  const size_t count = pixels * format::format_components(format);
  if (format == GL_STENCIL_INDEX) {
    std::vector<GLubyte> values(4 * count, 7);  // with room for padded rows
    read(GL_UNSIGNED_BYTE, values.data());
    see.values(label, values);
  } else if (format == GL_RGBA_INTEGER) {
    std::vector<GLint> values(count, 7);
    read(GL_INT, values.data());
    see.values(label, values);
  } else {
    std::vector<float> values(count, 7);
    read(GL_FLOAT, values.data());
    see.values(label, values, tolerance);
  }
  see.error(label);
}

void compare(const Observer::Observation& ours, const Observer::Observation& mesa) {
  ASSERT_EQ(ours.label, mesa.label);
  ASSERT_EQ(ours.values.size(), mesa.values.size()) << ours.label;
  for (size_t i = 0; i < ours.values.size(); ++i) {
    const double allowed = mesa.tolerance * std::max(1.0, std::abs(mesa.values[i]));
    if (std::abs(ours.values[i] - mesa.values[i]) <= allowed) continue;
    FAIL() << ours.label << ": value " << i << " is " << ours.values[i] << ", but "
           << mesa.values[i] << " on Mesa";
  }
}

}  // namespace

GLenum Observer::error(const std::string& label) {
  const GLenum error = gl.glGetError();
  value(label + " (error)", error);
  return error;
}

void Observer::texture(GLenum target, int level, GLenum format, double tolerance) {
  std::vector<GLint> size(3);
  gl.glGetTexLevelParameteriv(target, level, GL_TEXTURE_WIDTH, size.data());
  gl.glGetTexLevelParameteriv(target, level, GL_TEXTURE_HEIGHT, &size[1]);
  gl.glGetTexLevelParameteriv(target, level, GL_TEXTURE_DEPTH, &size[2]);
  const std::string label = "level " + std::to_string(level) + " as " + name_of(format);
  values(label + " (size)", size);
  observe_image(
      *this, label, size[0] * size[1] * size[2], format, tolerance,
      [&](GLenum type, void* out) { gl.glGetTexImage(target, level, format, type, out); });
}

void Observer::pixels(int width, int height, GLenum format, double tolerance) {
  observe_image(
      *this, "pixels as " + name_of(format), width * height, format, tolerance,
      [&](GLenum type, void* out) { gl.glReadPixels(0, 0, width, height, format, type, out); });
}

std::vector<uint8_t> Observer::random_bytes(size_t count) {
  std::vector<uint8_t> bytes(count);
  for (uint8_t& byte : bytes) byte = random_();
  return bytes;
}

std::vector<float> Observer::random_floats(size_t count, float lowest, float highest) {
  std::vector<float> floats(count);
  for (float& value : floats) value = lowest + (highest - lowest) * (random_() % 9973) / 9972.0F;
  return floats;
}

GLuint Observer::new_texture(GLenum target) {
  GLuint name = 0;
  gl.glGenTextures(1, &name);
  gl.glBindTexture(target, name);
  return name;
}

GLuint Observer::new_framebuffer(GLenum attachment, GLenum format, int width, int height,
                                 int samples) {
  GLuint framebuffer = 0;
  GLuint renderbuffer = 0;
  gl.glGenFramebuffers(1, &framebuffer);
  gl.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  gl.glGenRenderbuffers(1, &renderbuffer);
  gl.glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
  gl.glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, width, height);
  gl.glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
  return framebuffer;
}

std::string name_of(GLenum value) {
  const char* name = format::enum_name(value, 0);
  return name != nullptr ? name : std::to_string(value);
}

void expect_like_mesa(const std::function<void(Observer&, Gl)>& calls, const CanvasSetup& setup) {
  Canvas mesa_canvas(native::make_backend(), setup);
  Canvas our_canvas(software::make_backend({}), setup);
  Observer mesa(mesa_canvas.gl());
  Observer ours(our_canvas.gl());
  for (Observer* observer : {&mesa, &ours}) {
    observer->gl.glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    calls(*observer, observer->gl);
    observer->error("the end");
  }
  EXPECT_EQ(our_canvas.backend().take_unsupported(), std::vector<std::string>());
  ASSERT_GT(mesa.log.size(), 1) << "the test observes nothing";
  for (size_t i = 0; i < std::min(ours.log.size(), mesa.log.size()); ++i) {
    compare(ours.log[i], mesa.log[i]);
    if (ours.log[i].label != mesa.log[i].label) return;
  }
  EXPECT_EQ(ours.log.size(), mesa.log.size());
}

}  // namespace glreel::testing
