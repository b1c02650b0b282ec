#include "format/base/error.h"
#include "tests/replayer/player/player_fixture.h"

namespace glreel::player {
namespace {

using format::MemoryKind;
using testing::Arg;
using ::testing::ElementsAre;
using ::testing::Field;
using ::testing::HasSubstr;

class Replay : public PlayerTest {};

TEST_F(Replay, AClientArrayHoldsWhatWasWrittenBeforeEachDraw) {
  // It straddles the boundary between two of the mirror's windows.
  constexpr std::uint64_t kAddress = 0x7f0010000000 - 8;
  trace_.call("glVertexPointer", {2, GL_FLOAT, 0, Arg::address(kAddress)});
  trace_.call("glEnableClientState", {GL_VERTEX_ARRAY});
  for (const bool covers : {true, false}) {
    clear_to(0, 0, 0);
    trace_.write(MemoryKind::kClientArray, kAddress, covers ? corners_ : std::vector(6, 0.0F));
    trace_.call("glDrawArrays", {GL_TRIANGLES, 0, 3});
    const int level = covers ? 255 : 0;
    trace_.expect_colour(level, level, level);
  }
  replay_natively();
  expect_verified(2);
}

TEST_F(Replay, MappedWritesReachTheBuffer) {
  trace_.call("glBindBuffer", {GL_ARRAY_BUFFER, 9});
  trace_.call("glBufferData", {GL_ARRAY_BUFFER, 64, nullptr, GL_STREAM_DRAW});
  trace_.call("glMapBufferRange", {GL_ARRAY_BUFFER, 8, 32, GL_MAP_WRITE_BIT}, Arg::address(5000));
  trace_.write(MemoryKind::kMappedBuffer, 5008, corners_);
  trace_.call("glUnmapBuffer", {GL_ARRAY_BUFFER});
  trace_.call("glVertexPointer", {2, GL_FLOAT, 0, Arg::offset(16)});
  trace_.call("glEnableClientState", {GL_VERTEX_ARRAY});
  trace_.call("glDrawArrays", {GL_TRIANGLES, 0, 3});
  trace_.expect_colour(255, 255, 255);
  replay_natively();
  expect_verified(1);
}

TEST_F(Replay, ASnapshotIgnoresAndKeepsTheProgramsState) {
  clear_to(1, 0, 0);
  trace_.call("glPixelTransferf", {GL_RED_SCALE, 0});
  trace_.call("glBindFramebufferEXT", {GL_FRAMEBUFFER, 3});
  trace_.expect_colour(255, 0, 0);
  clear_to(0, 1, 0);
  trace_.expect_colour(255, 0, 0);
  replay_natively();
  expect_verified(2);
}

TEST_F(Replay, TheBackBufferCanBeNamedOffScreen) {
  trace_.call("glDrawBuffer", {GL_BACK});
  trace_.call("glClearBufferfv", {GL_COLOR, 0, std::vector{0.0F, 1.0F, 1.0F, 1.0F}});
  trace_.expect_colour(0, 255, 255);
  replay_natively();
  expect_verified(1);
}

TEST_F(Replay, AResizeLeavesTheViewportAlone) {
  trace_.add(format::DrawableResized{1, 9, 7});
  trace_.call("glGetIntegerv", {GL_VIEWPORT, std::vector{0, 0, 4, 4}});
  clear_to(0, 0, 1);
  trace_.call("glReadPixels", {8, 6, 1, 1, GL_RGB, GL_FLOAT, std::vector{0.0F, 0.0F, 1.0F}});
  replay_natively();
  expect_verified(2);
}

TEST_F(Replay, ALastFrameWithNoSwapOutlivesItsWindow) {
  clear_to(1, 0, 0);
  trace_.add(format::MakeCurrent{});
  trace_.add(format::ContextDestroyed{1});
  trace_.add(format::DrawableDestroyed{1});
  trace_.expect_colour(255, 0, 0);
  replay_natively();
  expect_verified(1);
  EXPECT_EQ(frames_, 1);
}

TEST_F(Replay, LoopRepeatsOnlyTheLastFrame) {
  trace_.swap();
  trace_.swap();
  std::vector<std::uint64_t> seen;
  options_.loops = 2;
  options_.on_frame = [&](const FrameEnd& end) { return seen.push_back(end.frame), true; };
  replay_natively();
  EXPECT_THAT(seen, ElementsAre(0, 1, 1, 1));
}

TEST_F(Replay, WhatWasNotCapturedIsNamedOnceWithItsFirstCall) {
  trace_.call("glFlush");
  for (int i = 0; i < 2; ++i)
    trace_.call("glPathGlyphIndexRangeNV", {0, Arg::uncaptured(), 0, 0, 0, nullptr});
  replay_natively();
  ASSERT_EQ(unsupported_.size(), 1);
  EXPECT_EQ(unsupported_[0].feature, "glPathGlyphIndexRangeNV (not captured)");
  EXPECT_EQ(unsupported_[0].call, 1);
}

class Verify : public PlayerTest {};

TEST_F(Verify, ToleranceAppliesToEachChannel) {
  clear_to(0.2, 0, 0);
  trace_.expect_colour(54, 0, 0);
  trace_.call("glReadPixels", {0, 0, 1, 1, GL_RED, GL_FLOAT, std::vector{0.21F}});
  trace_.call("glReadPixels",
              {0, 0, 1, 1, GL_RED, GL_UNSIGNED_SHORT, std::vector<GLushort>{13800}});
  replay_natively({.channel = 2});
  EXPECT_EQ(verification_.mismatched, 3);
  replay_natively({.channel = 3});
  expect_verified(3);
}

TEST_F(Verify, MaxDifferingCountsPixelsAndNotPadding) {
  clear_to(0, 0, 0);
  const std::vector<std::uint8_t> rows = {0, 9, 77, 77, 0, 0};
  trace_.call("glReadPixels", {0, 0, 2, 2, GL_RED, GL_UNSIGNED_BYTE, rows});
  replay_natively({.max_differing_percent = 24});
  EXPECT_THAT(verification_.mismatches,
              ElementsAre(Field(&Mismatch::message, HasSubstr("1 of 4 pixels differ"))));
  replay_natively({.max_differing_percent = 25});
  expect_verified(1);
}

TEST_F(Verify, NoToleranceExcusesAWrongViewportOrARejectedRead) {
  trace_.call("glViewport", {1, 2, 3, 4});
  trace_.call("glGetFloati_v", {GL_VIEWPORT, 5, std::vector{1.0F, 2.0F, 3.0F, 5.0F}});
  trace_.call("glBindFramebufferEXT", {GL_FRAMEBUFFER, 3});
  trace_.call("glReadPixels", {0, 0, 1, 1, GL_RED, GL_FLOAT, std::vector{0.0F}});
  replay_natively({255, 100});
  EXPECT_THAT(verification_.mismatches,
              ElementsAre(Field(&Mismatch::message, HasSubstr("{1, 2, 3, 4}")),
                          Field(&Mismatch::message, HasSubstr("rejected"))));
}

class LyingTrace : public PlayerTest {
 protected:
  void expect_refusal(const char* cause) {
    EXPECT_THAT([&] { replay_natively(); }, ::testing::ThrowsMessage<Error>(HasSubstr(cause)));
  }
};

TEST_F(LyingTrace, DataShorterThanTheCallReadsIsRefused) {
  trace_.call("glPixelStorei", {GL_UNPACK_ROW_LENGTH, 100});
  trace_.call("glDrawPixels", {1, 2, GL_RGBA, GL_UNSIGNED_BYTE, std::vector<char>(8)});
  expect_refusal("call 1 (glDrawPixels): 'pixels' holds 8 bytes, but the call reads 404");
}

TEST_F(LyingTrace, AnOffsetWithNoBufferIsRefused) {
  trace_.call("glDrawElements", {GL_POINTS, 1, GL_UNSIGNED_INT, Arg::offset(64)});
  expect_refusal("no buffer is bound");
}

TEST_F(LyingTrace, AListShorterThanItsCountIsRefused) {
  trace_.call("glShaderSource", {1, 2, Arg::list({"void main() {}"}), nullptr});
  expect_refusal("holds 1 items, but the call reads 2");
}

TEST_F(LyingTrace, AWriteToABufferThatWasDeletedIsRefused) {
  trace_.call("glBindBuffer", {GL_ARRAY_BUFFER, 9});
  trace_.call("glBufferData", {GL_ARRAY_BUFFER, 64, nullptr, GL_STREAM_DRAW});
  trace_.call("glMapBuffer", {GL_ARRAY_BUFFER, GL_WRITE_ONLY}, Arg::address(5000));
  trace_.call("glDeleteBuffers", {1, std::vector<GLuint>{9}});
  trace_.write(MemoryKind::kMappedBuffer, 5000, corners_);
  expect_refusal("no buffer is mapped");
}

class LyingIndices : public LyingTrace {
 protected:
  LyingIndices() {
    trace_.call("glEnableClientState", {GL_VERTEX_ARRAY});
    trace_.call("glVertexPointer", {2, GL_FLOAT, 0, Arg::address(5000)});
    trace_.write(MemoryKind::kClientArray, 5000, corners_);
  }

  const std::vector<GLuint> indices_ = {0, 1, 2, 0x7654321f};
};

TEST_F(LyingIndices, ARangeFarPastAClientArrayIsRefused) {
  trace_.call("glDrawArrays", {GL_POINTS, 2'000'000'000, 1});
  expect_refusal("element 2000000000 of a client array");
}

TEST_F(LyingIndices, AnIndexFarPastAClientArrayIsRefusedEvenFromABuffer) {
  trace_.call("glBindBuffer", {GL_ELEMENT_ARRAY_BUFFER, 9});
  trace_.call("glBufferData", {GL_ELEMENT_ARRAY_BUFFER, 16, indices_, GL_STATIC_DRAW});
  trace_.call("glDrawElements", {GL_POINTS, 4, GL_UNSIGNED_INT, Arg::offset(0)});
  expect_refusal("element 1985229343 of a client array");
}

TEST_F(LyingIndices, ABaseVertexBeforeAClientArrayIsRefused) {
  trace_.call("glDrawElementsBaseVertex", {GL_POINTS, 3, GL_UNSIGNED_INT, indices_, -9});
  expect_refusal("element -9 of a client array");
}

TEST_F(LyingIndices, AnIndirectDrawIsJudgedByItsCommand) {
  const std::vector<GLuint> commands = {3, 1, 0, 0, 3, 1, 2'000'000'000, 0};
  trace_.call("glBindBuffer", {GL_DRAW_INDIRECT_BUFFER, 9});
  trace_.call("glBufferData", {GL_DRAW_INDIRECT_BUFFER, 32, commands, GL_STATIC_DRAW});
  trace_.call("glDrawArraysIndirect", {GL_TRIANGLES, Arg::offset(0)});
  trace_.call("glDrawArraysIndirect", {GL_TRIANGLES, Arg::offset(16)});
  expect_refusal("element 2000000002 of a client array");
}

TEST_F(LyingIndices, TheRestartIndexIsNoLie) {
  trace_.call("glEnable", {GL_PRIMITIVE_RESTART});
  trace_.call("glPrimitiveRestartIndex", {indices_.back()});
  trace_.call("glDrawElements", {GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_INT, indices_});
  trace_.expect_colour(255, 255, 255);
  replay_natively();
  expect_verified(1);
}

TEST_F(LyingTrace, AListThatWouldRunForEverIsRefused) {
  trace_.call("glNewList", {1, GL_COMPILE});
  trace_.call("glCallLists", {2, GL_UNSIGNED_BYTE, "\1\1"});
  trace_.call("glEndList");
  trace_.call("glCallList", {1});
  expect_refusal("--limit list-commands=128M");
}

TEST_F(LyingTrace, ANullPointerOrAnUnknownSyncDoesNotReachTheDriver) {
  trace_.call("glColor4fv", {nullptr});
  trace_.call("glWaitSync", {0x1234, 0, -1});
  trace_.call("glRectf", {-1, -1, 1, 1});
  trace_.expect_colour(255, 255, 255);
  replay_natively();
  expect_verified(1);
}

}  // namespace
}  // namespace glreel::player
