// A session that seeks gives the answers of a replay from the start, in whatever order it is asked.

#include <gtest/gtest.h>

#include <random>
#include <thread>

#include <numeric>
#include "format/base/limits.h"
#include "replayer/session/session.h"
#include "tests/support/trace_builder.h"

namespace glreel::session {
namespace {

constexpr int kFrames = 60;
constexpr int kSide = 64;
const analysis::Target kWindow{.drawable = 1};

class Seeking : public ::testing::TestWithParam<BackendKind> {
 protected:
  // Each frame adds a column to a texture, and shows the texture. So each needs all before it.
  Seeking() {
    set_worker_program(GLREEL_PROGRAM);
    testing::TraceBuilder trace(file_.path());
    trace.open_window(kSide, kSide);
    trace.call("glGenTextures", {1, std::vector<GLuint>{1}});
    trace.call("glBindTexture", {GL_TEXTURE_2D, 1});
    trace.call("glTexImage2D", {GL_TEXTURE_2D, 0, GL_RGBA8, kSide, kSide, 0, GL_RGBA,
                                GL_UNSIGNED_BYTE, std::vector<GLuint>(std::size_t{kSide} * kSide)});
    trace.call("glGenFramebuffers", {1, std::vector<GLuint>{1}});
    trace.call("glBindFramebuffer", {GL_FRAMEBUFFER, 1});
    trace.call("glFramebufferTexture2D",
               {GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0});
    for (int frame = 0; frame < kFrames; ++frame) {
      trace.call("glBindFramebuffer", {GL_DRAW_FRAMEBUFFER, 1});
      trace.call("glViewport", {frame, 0, 1, kSide});
      trace.call("glColor3ub", {255, frame, 0});
      for (int i = 0; i < kRectangles; ++i) trace.call("glRectf", {-1, -1, 1, 1});
      trace.call("glBindFramebuffer", {GL_DRAW_FRAMEBUFFER, 0});
      trace.call("glBlitFramebuffer",
                 {0, 0, kSide, kSide, 0, 0, kSide, kSide, GL_COLOR_BUFFER_BIT, GL_NEAREST});
      trace.swap();
    }
    trace.finish();
  }
  ~Seeking() override { format::set_limits("checkpoint-memory=2G"); }

  static constexpr int kRectangles = 4;
  static std::uint64_t viewport_call(int frame) { return 7 + frame * (kRectangles + 5); }

  Session open() const { return Session(file_.path(), {.backend = GetParam(), .seeks = true}); }

  // The green of each column that has been drawn, or -1.
  static std::vector<int> columns(Session& session, const PictureOrder& order) {
    PictureStream stream = session.take_pictures({order});
    const image::Image picture = stream.next().value_or(Picture{}).image;
    EXPECT_FALSE(stream.next());
    std::vector<int> greens;
    for (std::size_t x = 0; x < static_cast<std::size_t>(picture.width); ++x)
      greens.push_back(picture.rgb[3 * x] == 255 ? picture.rgb[3 * x + 1] : -1);
    return greens;
  }

  static std::vector<int> columns_up_to(int frame) {
    std::vector<int> greens(kSide, -1);
    std::iota(greens.begin(), greens.begin() + frame + 1, 0);
    return greens;
  }

  static void ask_at_random(Session& session, int pause_ms = 0) {
    std::mt19937 random(kFrames);
    for (int i = 0; i < 12; ++i) {
      const int frame = i == 0 ? kFrames - 1 : static_cast<int>(random() % kFrames);
      EXPECT_EQ(columns(session, {std::uint64_t(frame), {{kWindow}}}), columns_up_to(frame));
      std::this_thread::sleep_for(std::chrono::milliseconds(pause_ms * (i % 4)));
      const State state = session.state({viewport_call(frame) + 2 + random() % kRectangles});
      const auto viewport = std::ranges::find(state.variables, "GL_VIEWPORT", &Variable::name);
      ASSERT_NE(viewport, state.variables.end());
      EXPECT_EQ(viewport->value.numbers, (std::vector<double>{1.0 * frame, 0, 1, kSide}));
      EXPECT_EQ(viewport->set_by, viewport_call(frame));
    }
  }

 private:
  testing::ScratchFile file_;
};

TEST_P(Seeking, AnyOrderGivesTheSameAnswers) {
  Session session = open();
  ask_at_random(session);
}

TEST_P(Seeking, WorkBetweenQuestionsChangesNoAnswer) {
  Session session = open();
  ask_at_random(session, 80);
}

TEST_P(Seeking, WithNoRoomForCheckpointsItIsOnlySlower) {
  format::set_limits("checkpoint-memory=1K");
  Session session = open();
  ask_at_random(session);
}

TEST_P(Seeking, GoingBackDoesNotStartOver) {
  Session session = open();
  columns(session, {kFrames - 1, {{kWindow}}});
  // A replay that passed frame 1 would send its picture first.
  PictureStream stream = session.take_pictures(
      {.wanted = {kFrames - 3, {{kWindow}}}, .on_the_way = {{1, {{kWindow}}}}});
  EXPECT_EQ(stream.next().value_or(Picture{}).frame, kFrames - 3);
}

TEST_P(Seeking, AnEditLastsForOneQuestion) {
  constexpr int kEdited = 40;
  Session session = open();
  analysis::Target texture{.context = 1};
  texture.framebuffer = 1;
  const Substitution moved{viewport_call(kEdited),
                           viewport_call(kEdited) + 1 + kRectangles,
                           1,
                           {texture, 0, {kEdited, 0, 1, kSide}, {kSide - 1, 0, 1, kSide}}};
  std::vector<int> expected = columns_up_to(kEdited - 1);
  expected.back() = kEdited;
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(columns(session, {kEdited, {{kWindow}}, {moved}}), expected);
    EXPECT_EQ(columns(session, {kEdited + 1, {{kWindow}}}), columns_up_to(kEdited + 1));
    EXPECT_EQ(columns(session, {kEdited, {{kWindow}}}), columns_up_to(kEdited));
  }
}

INSTANTIATE_TEST_SUITE_P(OnBothBackEnds, Seeking,
                         ::testing::Values(BackendKind::kSoftware, BackendKind::kNative));

}  // namespace
}  // namespace glreel::session
