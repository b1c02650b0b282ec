#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <functional>

#include "replayer/image/compare.h"
#include "replayer/native/native_backend.h"
#include "replayer/software/software_backend.h"
#include "tests/support/canvas.h"

namespace glreel::testing {

using Scene = std::function<void(const format::FunctionTable& gl)>;

// Draws a scene on the real driver and on the software back end. Succeeds if both give the same GL
// error and the same RGBA pixels, nothing was unsupported, and the scene drew something.
inline ::testing::AssertionResult draws_like_mesa(const Scene& scene, const CanvasSetup& setup = {},
                                                  const image::Tolerance& tolerance = {3, 0}) {
  Canvas mesa(native::make_backend(), setup);
  Canvas ours(software::make_backend({}), setup);
  for (const Canvas* canvas : {&mesa, &ours}) {
    canvas->gl().glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
  }
  const std::vector<std::uint8_t> blank = mesa.read_pixels();
  scene(mesa.gl());
  scene(ours.gl());
  const GLenum expected_error = mesa.gl().glGetError();
  const GLenum error = ours.gl().glGetError();
  const std::vector<std::uint8_t> expected = mesa.read_pixels();
  const std::vector<std::uint8_t> actual = ours.read_pixels();

  auto failure = ::testing::AssertionFailure();
  if (ours.backend().has_unsupported()) {
    return failure << "unsupported: " << ours.backend().take_unsupported().front();
  }
  if (error != expected_error) return failure << "GL error " << error << ", not " << expected_error;
  if (expected == blank) return failure << "the scene draws nothing on Mesa";
  image::Difference difference;
  for (std::size_t at = 0; at < expected.size(); at += 4) {
    int largest = 0;
    for (int i = 0; i < 4; ++i)
      largest = std::max(largest, std::abs(expected[at + i] - actual[at + i]));
    if (largest > tolerance.channel && difference.differing == 0) {
      failure << "first at (" << at / 4 % setup.width << ", " << at / 4 / setup.width << "):";
      for (int i = 0; i < 4; ++i) failure << ' ' << +actual[at + i] << '/' << +expected[at + i];
    }
    difference.add_pixel(largest, tolerance);
  }
  if (difference.fails(tolerance)) return failure << " (ours/Mesa's); " << difference.text();
  return ::testing::AssertionSuccess();
}

}  // namespace glreel::testing
