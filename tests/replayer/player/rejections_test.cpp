// Calls that a back end rejects, and whose fault that is.

#include "replayer/software/software_backend.h"
#include "tests/replayer/player/player_fixture.h"

namespace glreel::player {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

class Rejections : public PlayerTest, public ::testing::WithParamInterface<bool> {
 protected:
  void recorded_on_a_gpu(const char* extensions = "") {
    trace_.add(format::DriverInfo{1, "Vendor", "GPU", "4.6.0", "4.60", extensions});
  }
  void run() { replay_on(*(GetParam() ? native::make_backend() : software::make_backend())); }

  std::vector<std::string> errors() const {
    std::vector<std::string> lines;
    for (const RejectedCalls& each : remarks_.errors()) {
      lines.push_back(std::to_string(each.count) + " " + each.function->name + " from call " +
                      std::to_string(each.call));
    }
    return lines;
  }
};

TEST_P(Rejections, AProgramsOwnMistakesAreListedByCauseAndAreNotUnsupported) {
  recorded_on_a_gpu();
  trace_.call("glClear", {GL_COLOR_BUFFER_BIT});
  for (int i = 0; i < 3; ++i) {
    trace_.call("glEnable", {0x1234});
    trace_.call("glViewport", {0, 0, -1 - i, 1});
  }
  trace_.call("glEnable", {GL_RGBA});
  run();
  EXPECT_THAT(errors(), ElementsAre("3 glEnable from call 1", "3 glViewport from call 2",
                                    "1 glEnable from call 7"));
  EXPECT_EQ(remarks_.errors()[1].error, GL_INVALID_VALUE);
  EXPECT_THAT(skipped(), IsEmpty());
}

TEST_P(Rejections, AreSeenBetweenBeginAndEndAndWithDebugOutputSwitchedOff) {
  trace_.call("glDisable", {GL_DEBUG_OUTPUT});
  trace_.call("glBegin", {GL_POINTS});
  trace_.call("glVertex2f", {0, 0});
  trace_.call("glEnable", {GL_BLEND});
  trace_.call("glVertex2f", {0, 0});
  trace_.call("glEnd");
  trace_.call("glBegin", {0x1234});
  trace_.call("glLineWidth", {-1});
  run();
  EXPECT_THAT(errors(), ElementsAre("1 glEnable from call 3", "1 glBegin from call 6",
                                    "1 glLineWidth from call 7"));
}

TEST_P(Rejections, OneThatTheProgramDidNotSeeIsUnsupported) {
  trace_.call("glLineWidth", {-1});
  trace_.call("glGetError", {}, GL_INVALID_VALUE);
  trace_.call("glEnable", {0x1234});
  trace_.call("glGetError", {}, GL_NO_ERROR);
  run();
  EXPECT_THAT(skipped(),
              ElementsAre("glEnable, which gives GL_INVALID_ENUM where the program saw no error"));
}

TEST_P(Rejections, AnEnumIsUnsupportedIfTheRecordedDriverHadItsExtension) {
  recorded_on_a_gpu("GL_NV_representative_fragment_test");
  trace_.call("glEnable", {GL_REPRESENTATIVE_FRAGMENT_TEST_NV});
  trace_.call("glEnable", {GL_SHADING_RATE_IMAGE_NV});
  run();
  EXPECT_THAT(skipped(), ElementsAre("glEnable with GL_REPRESENTATIVE_FRAGMENT_TEST_NV"));
}

TEST_P(Rejections, ButNotIfTheProgramSawTheSameError) {
  recorded_on_a_gpu("GL_NV_representative_fragment_test");
  trace_.call("glCullFace", {GL_REPRESENTATIVE_FRAGMENT_TEST_NV});
  trace_.call("glGetError", {}, GL_INVALID_ENUM);
  run();
  EXPECT_THAT(skipped(), IsEmpty());
}

TEST_P(Rejections, ALimitIsLearntFromTheProgramsOwnQuery) {
  trace_.call("glGetIntegerv", {GL_MAX_VERTEX_ATTRIBS, std::vector<GLint>{29}});
  trace_.call("glDisableVertexAttribArray", {29});
  trace_.call("glEnableVertexAttribArray", {28});
  run();
  EXPECT_THAT(skipped(),
              ElementsAre("glEnableVertexAttribArray beyond its GL_MAX_VERTEX_ATTRIBS of 16"));
}

TEST_P(Rejections, AFunctionThatTheBackEndLacksIsUnsupportedThoughItHasAnEntry) {
  trace_.call("glDrawMeshTasksNV", {0, 1});
  run();
  EXPECT_THAT(skipped(), ElementsAre("glDrawMeshTasksNV"));
}

TEST_P(Rejections, AProgramBinaryThatTheRecorderRefusedIsNotUnsupported) {
  trace_.call("glCreateProgram", {}, 1);
  trace_.call("glProgramBinary", {1, GL_NONE, std::vector<char>(), 0});
  run();
  EXPECT_THAT(skipped(), IsEmpty());
}

TEST_P(Rejections, AContextThatBeganWithNoSurfaceGetsTheRecordedDriversViewport) {
  const format::Drawable window{1, 4, 4};
  format::ContextId context = 1;
  for (const auto& [version, side] : {std::pair("4.5 Mesa 22.3.6", 4), {"4.6.0 NVIDIA 550", 0}}) {
    trace_.add(format::ContextCreated{.context = ++context, .major = 3});
    trace_.add(format::MakeCurrent{context});
    trace_.add(format::DriverInfo{.context = context, .version = version});
    trace_.add(format::MakeCurrent{context, window, window});
    trace_.call("glGetIntegerv", {GL_VIEWPORT, std::vector<GLint>{0, 0, side, side}});
  }
  run();
  expect_verified(2);
}

INSTANTIATE_TEST_SUITE_P(NativeAndSoftware, Rejections, ::testing::Bool());

TEST_F(PlayerTest, AVersionThatTheDriverLacksIsLoweredWithItsShaders) {
  const format::Drawable window{1, 4, 4};
  trace_.add(format::ContextCreated{.context = 2, .major = 4, .minor = 6});
  trace_.add(format::MakeCurrent{2, window, window});
  trace_.call(
      "glCreateShaderProgramv",
      {GL_FRAGMENT_SHADER, 1,
       testing::Arg::list({"#version 460\nout vec4 c; void main() { c = vec4(0, 1, 0, 1); }"})},
      1);
  trace_.add(format::ProgramInterface{1});
  trace_.call("glUseProgram", {1});
  trace_.call("glRectf", {-1, -1, 1, 1});
  trace_.expect_colour(0, 255, 0);
  replay_natively();
  expect_verified(1);
  ASSERT_EQ(remarks_.adapted.items().size(), 2);
  EXPECT_EQ(remarks_.adapted.items()[0].feature, "OpenGL 4.5 in place of OpenGL 4.6");
}

}  // namespace
}  // namespace glreel::player
