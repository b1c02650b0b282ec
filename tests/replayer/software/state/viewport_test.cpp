// The viewport rules, on the real driver and on both of our devices.

#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <array>
#include <numeric>

#include "replayer/software/gl/context/observer.h"
#include "replayer/software/gl/state/viewport.h"
#include "tests/support/like_mesa.h"

namespace glreel::testing {
namespace {

using Rect = std::array<float, 4>;
using Viewports = std::array<Rect, 16>;
using Gl = format::FunctionTable;

Viewports all_viewports(const Gl& gl) {
  Viewports viewports{};
  for (GLuint i = 0; i < viewports.size(); ++i)
    gl.glGetFloati_v(GL_VIEWPORT, i, viewports[i].data());
  return viewports;
}

Viewports every_one(const Rect& rect) {
  Viewports viewports;
  viewports.fill(rect);
  return viewports;
}

Viewports sixteen_different() {
  Viewports viewports;
  for (size_t i = 0; i < viewports.size(); ++i)
    std::iota(viewports[i].begin(), viewports[i].end(), 4.0F * i);
  return viewports;
}

std::unique_ptr<player::Backend> backend_named(const std::string& name) {
  return name == "Mesa"
             ? native::make_backend()
             : software::make_backend({.threads = 1, .draws_pixels = name == "Software"});
}

class Viewport : public ::testing::TestWithParam<std::string> {
 protected:
  void expect(GLenum error, const Viewports& viewports) const {
    EXPECT_EQ(gl.glGetError(), error);
    EXPECT_EQ(all_viewports(gl), viewports);
  }

  Canvas canvas{backend_named(GetParam()), {.width = 40, .height = 30}};
  const Gl& gl = canvas.gl();
  const Viewports initial = every_one({0, 0, 40, 30});
  const Viewports different = sixteen_different();
};

INSTANTIATE_TEST_SUITE_P(On, Viewport, ::testing::Values("Mesa", "Software", "Analysis"),
                         [](const auto& info) { return info.param; });

TEST_P(Viewport, StartsAsTheDrawableAndOutlastsAResize) {
  expect(GL_NO_ERROR, initial);
  canvas.backend().resize_drawable(1, 80, 90);
  canvas.make_current();
  expect(GL_NO_ERROR, initial);
  std::array<GLint, 4> box{};
  gl.glGetIntegeri_v(GL_SCISSOR_BOX, 15, box.data());
  EXPECT_THAT(box, ::testing::ElementsAre(0, 0, 40, 30));
}

TEST_P(Viewport, SetsAllSixteen) {
  gl.glViewport(1, 2, 3, 4);
  expect(GL_NO_ERROR, every_one({1, 2, 3, 4}));
}

TEST_P(Viewport, NegativeWidthKeepsThePreviousRectangle) {
  gl.glViewport(5, 5, -1, 4);
  expect(GL_INVALID_VALUE, initial);
}

TEST_P(Viewport, MayBeEmpty) {
  gl.glViewport(0, 0, 0, 0);
  expect(GL_NO_ERROR, every_one({0, 0, 0, 0}));
}

TEST_P(Viewport, IsSilentlyClamped) {
  gl.glViewport(-99999, 99999, 99999, 5);
  expect(GL_NO_ERROR, every_one({-32768, 32767, 16384, 5}));
}

TEST_P(Viewport, IsRejectedBetweenBeginAndEnd) {
  gl.glBegin(GL_TRIANGLES);
  gl.glViewport(1, 2, 3, 4);
  gl.glEnd();
  expect(GL_INVALID_OPERATION, initial);
}

TEST_P(Viewport, IndexSixteenIsRejected) {
  gl.glViewportIndexedf(16, 1, 2, 3, 4);
  expect(GL_INVALID_VALUE, initial);
}

TEST_P(Viewport, FractionsAreKeptAndRoundedOnlyByTheIntegerQuery) {
  gl.glViewportIndexedf(1, 0.3F, 1.6F, 10.5F, 20.25F);
  Viewports expected = initial;
  expected[1] = {0.3F, 1.6F, 10.5F, 20.25F};
  expect(GL_NO_ERROR, expected);
  std::array<GLint, 4> rounded{};
  gl.glGetIntegeri_v(GL_VIEWPORT, 1, rounded.data());
  EXPECT_THAT(rounded, ::testing::ElementsAre(0, 2, 11, 20));
}

TEST_P(Viewport, ArrayMayReachTheLastIndex) {
  gl.glViewportArrayv(0, 16, different[0].data());
  expect(GL_NO_ERROR, different);
}

TEST_P(Viewport, ArrayPastTheLastIndexOrWithANegativeCountIsRejected) {
  gl.glViewportArrayv(15, 2, different[0].data());
  expect(GL_INVALID_VALUE, initial);
  gl.glViewportArrayv(0, -1, different[0].data());
  expect(GL_INVALID_VALUE, initial);
}

TEST_P(Viewport, EmptyArrayMayStartAfterTheLastIndex) {
  gl.glViewportArrayv(16, 0, different[0].data());
  expect(GL_NO_ERROR, initial);
}

TEST_P(Viewport, OneBadRectangleRejectsTheWholeArray) {
  const float rectangles[] = {1, 2, 3, 4, 5, 6, -7, 8};
  gl.glViewportArrayv(0, 2, rectangles);
  expect(GL_INVALID_VALUE, initial);
}

TEST_P(Viewport, InAListWaitsForTheListToBeCalled) {
  gl.glNewList(1, GL_COMPILE);
  gl.glViewport(1, 2, 3, 4);
  gl.glEndList();
  expect(GL_NO_ERROR, initial);
  gl.glCallList(1);
  expect(GL_NO_ERROR, every_one({1, 2, 3, 4}));
}

TEST_P(Viewport, PopAttribRestoresAllOfThem) {
  gl.glViewportArrayv(0, 16, different[0].data());
  gl.glPushAttrib(GL_VIEWPORT_BIT);
  gl.glViewport(1, 2, 3, 4);
  gl.glPopAttrib();
  expect(GL_NO_ERROR, different);
}

TEST_P(Viewport, TheOesAndNvFormsAreTheSameCalls) {
  // Mesa accepts the NV names and does nothing.
  if (GetParam() == "Mesa") {
    gl.glViewportArrayvOES(0, 16, different[0].data());
    return expect(GL_NO_ERROR, different);
  }
  gl.glViewportArrayvOES(0, 6, different[0].data());
  gl.glViewportArrayvNV(6, 6, different[6].data());
  gl.glViewportIndexedfOES(12, 48, 49, 50, 51);
  gl.glViewportIndexedfNV(13, 52, 53, 54, 55);
  gl.glViewportIndexedfvOES(14, different[14].data());
  gl.glViewportIndexedfvNV(15, different[15].data());
  expect(GL_NO_ERROR, different);
}

// Arguments for any of the calls below, with many values on and about the limits.
struct RandomCall {
  int function = 0;
  GLuint index = 0;
  GLsizei count = 0;
  std::vector<float> floats;
};

RandomCall random_call() {
  const auto number = rc::gen::weightedOneOf<float>(
      {{12, rc::gen::map(rc::gen::inRange(0, 2000), [](int n) { return n / 8.0F; })},
       {3, rc::gen::element(0.0F, 0.5F, 1.0F, 16384.0F, 16385.0F, 32767.0F, 32768.0F, 99999.0F)},
       {1, rc::gen::element(-0.25F, -1.0F, -32768.0F, -32769.0F)}});
  const auto below = [](int limit) { return *rc::gen::resize(100, rc::gen::inRange(0, limit)); };
  RandomCall call{below(18), static_cast<GLuint>(below(18)), below(5)};
  call.floats = *rc::gen::resize(100, rc::gen::container<std::vector<float>>(16, number));
  return call;
}

void make_call(const Gl& gl, const RandomCall& call) {
  const float* f = call.floats.data();
  const std::vector<GLint> i(call.floats.begin(), call.floats.end());
  std::vector<double> d(call.floats.begin(), call.floats.end());
  for (double& depth : d) depth /= 128;
  constexpr GLbitfield kGroups[] = {GL_VIEWPORT_BIT, GL_SCISSOR_BIT, GL_ENABLE_BIT,
                                    GL_TRANSFORM_BIT, GL_ALL_ATTRIB_BITS};
  switch (call.function) {
    case 0: return gl.glViewport(i[0], i[1], i[2], i[3]);
    case 1: return gl.glViewportIndexedf(call.index, f[0], f[1], f[2], f[3]);
    case 2: return gl.glViewportIndexedfv(call.index, f);
    case 3: return gl.glViewportArrayv(call.index, call.count, f);
    case 4: return gl.glScissor(i[0], i[1], i[2], i[3]);
    case 5: return gl.glScissorIndexed(call.index, i[0], i[1], i[2], i[3]);
    case 6: return gl.glScissorIndexedv(call.index, i.data());
    case 7: return gl.glScissorArrayv(call.index, call.count, i.data());
    case 8: return gl.glDepthRange(d[0], d[1]);
    case 9: return gl.glDepthRangeIndexed(call.index, d[0], d[1]);
    case 10: return gl.glDepthRangeArrayv(call.index, call.count, d.data());
    case 11:
      return call.count % 2 == 0 ? gl.glEnable(GL_SCISSOR_TEST) : gl.glDisable(GL_SCISSOR_TEST);
    case 12: return gl.glEnablei(GL_SCISSOR_TEST, call.index);
    case 13: return gl.glDisablei(GL_SCISSOR_TEST, call.index);
    case 14:
      return gl.glClipControl(GL_LOWER_LEFT + call.index % 3,
                              GL_NEGATIVE_ONE_TO_ONE + call.count % 3);
    case 15:
    case 16: {
      // Pushes do not nest: after an inner pop, Mesa 22.3 forgets what the outer one must restore.
      GLint depth = 0;
      gl.glGetIntegerv(GL_ATTRIB_STACK_DEPTH, &depth);
      return depth == 0 ? gl.glPushAttrib(kGroups[call.count]) : gl.glPopAttrib();
    }
    default:
      gl.glBegin(GL_POINTS);
      gl.glScissor(i[0], i[1], i[2], i[3]);
      return gl.glEnd();
  }
}

// The error, and then all viewport state by both kinds of query.
std::vector<double> outcome(const Gl& gl) {
  std::vector<double> state{static_cast<double>(gl.glGetError())};
  for (GLuint index = 0; index < 16; ++index) {
    for (const GLenum name : {GL_VIEWPORT, GL_SCISSOR_BOX, GL_DEPTH_RANGE}) {
      std::array<GLfloat, 4> floats{};
      std::array<GLint, 4> integers{};
      gl.glGetFloati_v(name, index, floats.data());
      gl.glGetIntegeri_v(name, index, integers.data());
      state.insert(state.end(), floats.begin(), floats.end());
      state.insert(state.end(), integers.begin(), integers.end());
    }
    state.push_back(gl.glIsEnabledi(GL_SCISSOR_TEST, index));
  }
  for (const GLenum name : {GL_CLIP_ORIGIN, GL_CLIP_DEPTH_MODE})
    gl.glGetDoublev(name, &state.emplace_back());
  return state;
}

TEST(ViewportProperty, RandomCallsGiveTheErrorsAndStateThatMesaGives) {
  Canvas mesa(native::make_backend());
  Canvas ours(software::make_backend({.draws_pixels = false}));
  format::ContextId context = 1;
  EXPECT_TRUE(rc::check([&] {
    ++context;
    for (Canvas* canvas : {&mesa, &ours}) {
      canvas->backend().create_context({.context = context});
      canvas->backend().make_current(context, 1, 1);
      canvas->backend().destroy_context(context - 1);
    }
    for (int step = 0; step < 50; ++step) {
      const RandomCall call = random_call();
      RC_LOG() << "call " << call.function << " index " << call.index << " count " << call.count
               << '\n';
      make_call(mesa.gl(), call);
      make_call(ours.gl(), call);
      const std::vector<double> actual = outcome(ours.gl());
      const std::vector<double> expected = outcome(mesa.gl());
      for (size_t i = 0; i < actual.size(); ++i)
        RC_ASSERT(std::pair(i, actual[i]) == std::pair(i, expected[i]));
    }
  }));
}

TEST(ViewportStack, AnOuterPopUndoesAChangeMadeUnderAnInnerPush) {
  const Canvas canvas(software::make_backend({.draws_pixels = false}));
  const Gl& gl = canvas.gl();
  gl.glPushAttrib(GL_VIEWPORT_BIT);
  gl.glPushAttrib(GL_ENABLE_BIT);
  gl.glViewport(1, 2, 3, 4);
  gl.glPopAttrib();
  EXPECT_EQ(all_viewports(gl), every_one({1, 2, 3, 4}));
  gl.glPopAttrib();
  EXPECT_EQ(all_viewports(gl), every_one({0, 0, 64, 64}));
}

struct Watcher final : software::gl::Observer {
  uint64_t current_call() override { return call; }
  void operation(software::gl::Context& context, software::gl::Operation, GLbitfield,
                 const software::gl::Destination&) override {
    seen.push_back(context.state<software::gl::ViewportState>().viewports[1]);
  }
  void read(software::gl::Framebuffer&, const software::raster::Rect&) override {}
  void rejected(software::gl::Context&, const format::Function& function,
                software::gl::GlError) override {
    rejections.emplace_back(function.name);
  }

  uint64_t call = 0;
  std::vector<software::gl::Tracked<software::gl::ViewportRect>> seen;
  std::vector<std::string> rejections;
};

TEST(ViewportAnalysis, KnowsWhatWasRequestedByWhichCallUnderTheRecordedLimits) {
  Watcher watcher;
  Canvas canvas(software::make_backend(
      {.draws_pixels = false, .recorded_limits = true, .observer = &watcher}));
  canvas.backend().describe_recorded_driver(
      {.context = 1, .limits = {.max_viewports = 4, .max_width = 100}});
  const Gl& gl = canvas.gl();
  gl.glClear(GL_COLOR_BUFFER_BIT);
  watcher.call = 7;
  gl.glViewportIndexedf(1, 0, 0, 500, 500);
  watcher.call = 8;
  gl.glViewportIndexedf(4, 0, 0, 1, 1);
  gl.glRectf(0, 0, 1, 1);

  ASSERT_EQ(watcher.seen.size(), 2U);
  EXPECT_EQ(watcher.seen[0].set_by, std::nullopt);
  EXPECT_EQ(watcher.seen[1].set_by, 7U);
  EXPECT_TRUE(watcher.seen[1].set_by_index);
  EXPECT_EQ(watcher.seen[1].requested.width, 500);
  EXPECT_EQ(watcher.seen[1].value.width, 100);
  EXPECT_THAT(watcher.rejections, ::testing::ElementsAre("glViewportIndexedf"));
}

}  // namespace
}  // namespace glreel::testing
