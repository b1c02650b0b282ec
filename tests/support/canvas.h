#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "format/function_table.h"
#include "replayer/player/backend.h"

namespace glreel::testing {

struct CanvasSetup {
  int width = 64;
  int height = 64;
  format::ContextCreated context;  // Its id is ignored. Its format is also the drawable's.
};

// A back end with context 1 current on drawable 1, for tests that make GL calls themselves.
class Canvas {
 public:
  explicit Canvas(std::unique_ptr<player::Backend> backend, const CanvasSetup& setup = {});

  const format::FunctionTable& gl() const { return gl_; }
  player::Backend& backend() { return *backend_; }
  // Takes over from another canvas of the same kind of back end.
  void make_current();
  // RGBA, bottom row first, by glReadPixels in the canvas's context.
  std::vector<std::uint8_t> read_pixels() const;

 private:
  std::unique_ptr<player::Backend> backend_;
  format::FunctionTable gl_;
  CanvasSetup setup_;
};

// Compiles and links. An empty source leaves that stage out. A failure fails the test.
GLuint link_program(const format::FunctionTable& gl, const std::string& vertex,
                    const std::string& fragment, const std::string& geometry = "");

}  // namespace glreel::testing
