#include "tests/support/canvas.h"

#include <gtest/gtest.h>

#include "format/registry/dispatch.h"

namespace glreel::testing {

Canvas::Canvas(std::unique_ptr<player::Backend> backend, const CanvasSetup& setup)
    : backend_(std::move(backend)), gl_(backend_->functions()), setup_(setup) {
  format::fill_aliases(gl_);
  setup_.context.context = 1;
  backend_->create_context(setup_.context);
  backend_->create_drawable({1, setup.width, setup.height, setup.context.format});
  make_current();
}

void Canvas::make_current() { backend_->make_current(1, 1, 1); }

std::vector<std::uint8_t> Canvas::read_pixels() const {
  std::vector<std::uint8_t> rgba(std::size_t{4} * setup_.width * setup_.height);
  gl_.glReadPixels(0, 0, setup_.width, setup_.height, GL_RGBA, GL_UNSIGNED_BYTE, rgba.data());
  return rgba;
}

GLuint link_program(const format::FunctionTable& gl, const std::string& vertex,
                    const std::string& fragment, const std::string& geometry) {
  const GLuint program = gl.glCreateProgram();
  const auto attach = [&](GLenum type, const std::string& source) {
    if (source.empty()) return;
    const GLuint shader = gl.glCreateShader(type);
    const char* text = source.c_str();
    gl.glShaderSource(shader, 1, &text, nullptr);
    gl.glCompileShader(shader);
    gl.glAttachShader(program, shader);
  };
  attach(GL_VERTEX_SHADER, vertex);
  attach(GL_GEOMETRY_SHADER, geometry);
  attach(GL_FRAGMENT_SHADER, fragment);
  gl.glLinkProgram(program);
  GLint linked = GL_FALSE;
  char log[2048] = {};
  gl.glGetProgramiv(program, GL_LINK_STATUS, &linked);
  gl.glGetProgramInfoLog(program, sizeof log, nullptr, log);
  EXPECT_EQ(linked, GL_TRUE) << log;
  return program;
}

}  // namespace glreel::testing
