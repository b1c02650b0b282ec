#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <random>

#include "tests/replayer/software/raster/rig.h"

namespace glreel::software::raster {
namespace {

using testing::ElementsAre;

// Not shrunk by RapidCheck's size, so that the first cases are as wild as the last.
float any_float(int low, int high, int steps_per_unit) {
  const int steps =
      *rc::gen::resize(100, rc::gen::inRange(low * steps_per_unit, high * steps_per_unit));
  return static_cast<float>(steps) / static_cast<float>(steps_per_unit);
}

// A jittered grid whose rim lies outside the target, sometimes beyond the guard band.
RC_GTEST_PROP(Coverage, TrianglesThatShareEdgesCoverEachSampleOnce, ()) {
  const int samples = *rc::gen::element(1, 4);
  Rig rig({Format::kR8, 70, 66, 1, samples});
  rig.add_colors();
  rig.state.raster.origin_upper_left = *rc::gen::arbitrary<bool>();
  const int precision = *rc::gen::element(1, 2, 256, 1000);  // Coarse ones put edges on centres.
  const float rim = *rc::gen::element(8.0F, 3000.0F, 90000.0F);
  constexpr int kCells = 5;
  std::vector<TestVertex> grid;
  for (int row = 0; row <= kCells; ++row) {
    for (int column = 0; column <= kCells; ++column) {
      const auto place = [&](int i) {
        return i == 0        ? -rim
               : i == kCells ? 70 + rim
                             : 14.0F * static_cast<float>(i) + any_float(-3, 3, precision);
      };
      const float x = place(column);
      TestVertex vertex = rig.at(x, place(row), {1 / 255.0F, 0, 0, 0});
      const float w = *rc::gen::element(1.0F, 0.25F, 8.0F);
      for (float& coordinate : vertex.position) coordinate *= w;
      grid.push_back(vertex);
    }
  }
  std::vector<TestVertex> triangles;
  for (int cell = 0; cell < kCells * kCells; ++cell) {
    const int corner = cell / kCells * (kCells + 1) + cell % kCells;
    // Corner cells are not convex, so their diagonal must start at the grid's corner.
    const bool rising = (cell / kCells < kCells / 2) == (cell % kCells < kCells / 2);
    const int up = kCells + 1;
    for (const int step :
         rising ? std::array{0, 1, up + 1, 0, up, up + 1} : std::array{0, 1, up, 1, up, up + 1}) {
      triangles.push_back(grid[corner + step]);
    }
  }
  rig.draw(Topology::kTriangles, triangles);
  const ConstPixels pixels = rig.device->read(*rig.framebuffer.colors[0].image);
  int wrong = 0;
  for (int i = 0; i < 70 * 66 * samples; ++i) {
    wrong += *pixels.at(i % 70, i / 70 % 66, 0, i / (70 * 66)) != std::byte{1} ? 1 : 0;
  }
  RC_ASSERT(wrong == 0);
}

RC_GTEST_PROP(Coverage, VerticesLandWhereTheViewportFormulaPutsThem, ()) {
  Rig rig({Format::kRgba32Float, 40, 40});
  rig.state.fragment.program = make_shading([](shader::Builder& b) -> shader::Vec4 {
    return {b.constant(1), b.system_value(shader::SystemValue::kFragCoordZ), b.constant(0),
            b.constant(0)};
  });
  const Viewport v{any_float(-20, 20, 256), any_float(-20, 20, 256), any_float(1, 60, 256),
                   any_float(1, 60, 256),   any_float(0, 1, 64),     any_float(0, 1, 64)};
  rig.viewports[0] = v;
  const std::array<float, 3> ndc{any_float(-1, 1, 1024), any_float(-1, 1, 1024),
                                 any_float(-1, 1, 1024)};
  const float w = *rc::gen::element(0.5F, 1.0F, 16.0F);
  const double x = (ndc[0] + 1.0) * v.width / 2 + v.x;
  const double y = (ndc[1] + 1.0) * v.height / 2 + v.y;
  RC_PRE(std::abs(x - std::round(x)) > 0.004 && std::abs(y - std::round(y)) > 0.004);
  rig.draw(Topology::kPoints, {{{ndc[0] * w, ndc[1] * w, ndc[2] * w, w}}});
  for (int i = 0; i < 40 * 40; ++i) {
    const int row = i / 40;
    const bool expected = i % 40 == std::floor(x) && row == std::floor(y);
    const Color pixel = rig.pixel(i % 40, row);
    if (!expected && pixel[0] == 0) continue;
    RC_ASSERT(expected && pixel[0] == 1);
    RC_ASSERT(std::abs(pixel[1] -
                       ((ndc[2] + 1) * (v.far_depth - v.near_depth) / 2 + v.near_depth)) < 1e-6);
  }
}

TEST(Coverage, LeftAndBottomEdgesOwnTheCentresOnThem) {
  Rig rig({Format::kRgba8, 4, 4});
  rig.draw(Topology::kQuads,
           {rig.at(0.5, 0.5), rig.at(2.5, 0.5), rig.at(2.5, 2.5), rig.at(0.5, 2.5)});
  EXPECT_THAT(rig.picture(), ElementsAre("....", "....", "##..", "##.."));
}

TEST(Coverage, AFractionalViewportAndTheScissorBoxBoundPolygons) {
  Rig rig({Format::kRgba8, 4, 4});
  rig.viewports[0] = {0.75F, 0.25F, 2, 4, 0, 1, Rect{0, 0, 4, 3}};
  rig.draw(Topology::kTriangles, {{{-9, -9, 0, 1}}, {{99, -9, 0, 1}}, {{-9, 99, 0, 1}}});
  EXPECT_THAT(rig.picture(), ElementsAre("....", ".##.", ".##.", ".##."));
}

TEST(Coverage, ALineDrawsItsFirstPixelAndNotItsLast) {
  Rig rig({Format::kRgba8, 4, 4});
  rig.draw(Topology::kLines,
           {rig.at(0.5, 0.5), rig.at(3.5, 0.5), rig.at(3.5, 3.5), rig.at(0.5, 3.5)});
  EXPECT_THAT(rig.picture(), ElementsAre(".###", "....", "....", "###."));
}

TEST(Coverage, TheStipplePatternRunsOnThroughAStrip) {
  Rig rig({Format::kRgba8, 16, 1});
  rig.state.raster.line_stipple_pattern = 0x00d3;
  rig.state.raster.line_stipple_factor = 2;
  rig.draw(Topology::kLineStrip, {rig.at(0, 0.5), rig.at(5, 0.5), rig.at(16, 0.5)});
  EXPECT_THAT(rig.picture(), ElementsAre("####....##..####"));
}

TEST(Coverage, AnOutlinedQuadHasNoDiagonal) {
  Rig rig({Format::kRgba8, 4, 4});
  rig.state.raster.front_mode = PolygonMode::kLine;
  rig.draw(Topology::kQuads,
           {rig.at(0.5, 0.5), rig.at(3.5, 0.5), rig.at(3.5, 3.5), rig.at(0.5, 3.5)});
  EXPECT_THAT(rig.picture(), ElementsAre("####", "#..#", "#..#", "####"));
}

TEST(Coverage, ClippingKeepsPerspectiveInterpolation) {
  Rig rig({Format::kRgba32Float, 4, 4});
  // Along x, clip coordinates are (4t - 1, 1 + 2t), so window x = 3.5 is at t = 0.7. The near plane
  // cuts at t = 0.25, which is window x = 2.
  rig.draw(
      Topology::kQuads,
      {{{-1, -1, -3, 1}, {0}}, {{3, -3, 3, 3}, {1}}, {{3, 3, 3, 3}, {1}}, {{-1, 1, -3, 1}, {0}}});
  EXPECT_THAT(rig.picture(), testing::Each("..##"));
  EXPECT_NEAR(rig.pixel(3, 1)[0], 0.7, 1e-6);
}

TEST(Coverage, PositionsThatAreNotNumbersDrawNothing) {
  Rig rig({Format::kRgba8, 4, 4});
  for (const Topology topology : {Topology::kPoints, Topology::kLines, Topology::kTriangles}) {
    rig.draw(topology, {{{NAN, 0, 0, 1}}, {{0, INFINITY, 0, NAN}}, {{0, 0, 0, 0}}});
  }
  EXPECT_THAT(rig.picture(), testing::Each("...."));
}

}  // namespace
}  // namespace glreel::software::raster
