#include "replayer/compare/call_difference.h"

#include <gtest/gtest.h>

#include "tests/support/trace_builder.h"

namespace glreel::compare {
namespace {

// Each frame has noise in a buffer. The second trace also has one more call, and another colour.
void write_frames(const std::string& path, bool is_second) {
  testing::TraceBuilder trace(path);
  trace.open_window(4, 4);
  for (int frame = 0; frame < 5; ++frame) {
    std::vector<float> block(100, 1);
    block[70] = static_cast<float>(frame) + (is_second ? 0.5F : 0);
    trace.call("glBufferSubData", {GL_UNIFORM_BUFFER, 0, 400, block});
    if (is_second && frame == 2) trace.call("glEnable", {GL_BLEND});
    trace.call("glClearColor", {is_second && frame == 3 ? 1 : 0, 0, 0, 1});
    trace.call("glClear", {GL_COLOR_BUFFER_BIT});
    trace.swap();
  }
  trace.finish();
}

TEST(CallDifferences, NoiseIsGivenOnceWithItsValuesAndWhatFollowsIsFound) {
  const testing::ScratchFile files[2];
  write_frames(files[0].path(), false);
  write_frames(files[1].path(), true);
  format::TraceReader a(files[0].path());
  format::TraceReader b(files[1].path());
  const std::vector<CallDifference> found = call_differences(a, b).listed;

  ASSERT_EQ(found.size(), 3);
  EXPECT_EQ(found[0].count, 5);
  ASSERT_EQ(found[0].data.size(), 1);
  EXPECT_EQ(found[0].data[0].offset, 280);
  EXPECT_EQ(found[0].data[0].a + " " + found[0].data[0].b, "0 0.5");
  EXPECT_EQ(found[1].kind, CallDifference::Kind::kOnlyInB);
  EXPECT_EQ(found[1].b.text, "glEnable(cap = GL_BLEND)");
  EXPECT_EQ(found[2].b.frame, 3);
  EXPECT_EQ(found[2].b.text, "glClearColor(red = 1, green = 0, blue = 0, alpha = 1)");
}

}  // namespace
}  // namespace glreel::compare
