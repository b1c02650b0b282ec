#pragma once

// Runs the same GL calls on Mesa and on the software back end, and compares what they observe.

#include <gtest/gtest.h>

#include <functional>
#include <random>
#include <string>
#include <vector>

#include "tests/support/canvas.h"

namespace glreel::testing {

using Gl = const format::FunctionTable&;

class Observer {
 public:
  struct Observation {
    std::string label;
    std::vector<double> values;
    double tolerance;  // Relative, for values beyond 1.
  };

  explicit Observer(Gl gl) : gl(gl) {}

  template <typename T>
  void values(const std::string& label, const std::vector<T>& seen, double tolerance = 0) {
    log.push_back({subject + ": " + label, {seen.begin(), seen.end()}, tolerance});
  }
  void value(const std::string& label, double seen) { values(label, std::vector{seen}); }
  // Notes the GL error and returns it.
  GLenum error(const std::string& label);
  // Both note the error, and the pixels as floats (or integers, for formats that hold those).
  void texture(GLenum target, int level, GLenum format, double tolerance);
  void pixels(int width, int height, GLenum format, double tolerance);

  // Both back ends get the same sequence.
  std::vector<uint8_t> random_bytes(size_t count);
  std::vector<float> random_floats(size_t count, float lowest = 0, float highest = 1);

  // Each makes an object and binds it. The framebuffer has one renderbuffer.
  GLuint new_texture(GLenum target);
  GLuint new_framebuffer(GLenum attachment, GLenum format, int width, int height, int samples = 0);

  Gl gl;
  std::string subject;
  std::vector<Observation> log;

 private:
  std::mt19937 random_{20};
};

// One step of an 8-bit channel, and a hair.
inline constexpr double kOneStep = 1.01 / 255;

std::string name_of(GLenum value);
void expect_like_mesa(const std::function<void(Observer& see, Gl gl)>& calls,
                      const CanvasSetup& setup = {});

}  // namespace glreel::testing
