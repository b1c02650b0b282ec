#include <gmock/gmock.h>

#include <csignal>

#include "format/base/error.h"
#include "format/function_table.h"
#include "replayer/check/suite.h"
#include "replayer/check/yaml_edit.h"
#include "tests/support/trace_builder.h"

namespace glreel::check {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(YamlEdit, ChangesOnlyTheValue) {
  const std::pair<const char*, const char*> cases[] = {
      {"a: {b: old}  # why\n", "a: {b: new}  # why\n"},
      {"a:\n  b: 'it''s'   # why\nc: 1\n", "a:\n  b: new   # why\nc: 1\n"},
      {"a:\n  b:  # later\nc: 1", "a:\n  b: new  # later\nc: 1"},
      {"a: ~\n", "a: {b: new}\n"},
      {"# top\na:\n\n# next\nc: 1\n", "# top\na: {b: new}\n\n# next\nc: 1\n"},
      {"a: {x: 1}\n", "a: {b: new, x: 1}\n"},
      {"{\"a\": {\"b\": \"old\"}}", "{\"a\": {\"b\": new}}"},
      {"a:\n    x:\n    - 1\n\n# next\nc: 1\n",
       "a:\n    x:\n    - 1\n    b: new\n\n# next\nc: 1\n"},
      {"c: 1", "c: 1\na: {b: new}"},
      {"a:\n  b: [[1, 2],\n      [3]]\n  x: 1\n", "a:\n  b: new\n  x: 1\n"},
      {"a:\n  b:\n  - [1]  # one\n  - [2]\n  x: 1\n", "a:\n  b:\n    # one\n    new\n  x: 1\n"},
  };
  for (const auto& [before, after] : cases) EXPECT_EQ(assign(before, {{{"a", "b"}, "new"}}), after);
}

TEST(YamlEdit, RefusesAnAlias) {
  EXPECT_THROW(assign("x: &same {b: 1}\na: *same\n", {{{"a", "b"}, "2"}}), Error);
}

TEST(ViewportChanges, OneRectangleMoreIsOneChange) {
  const UsedViewport scene{0, 0, 800, 600};
  const UsedViewport map{10, 20, 50.5, 40};
  EXPECT_THAT(describe_changes(std::vector{scene}, {map, scene}),
              ElementsAre("viewport 0 is new: 50.5x40 at (10, 20)"));
  EXPECT_THAT(describe_changes(std::vector{scene, map}, {scene}),
              ElementsAre("viewport 1 was 50.5x40 at (10, 20), now unused"));
}

// glFlush crashes and glFinish hangs.
class FaultyBackend final : public player::Backend {
 public:
  FaultyBackend() {
    gl_.glGetError = []() -> GLenum { return GL_NO_ERROR; };
    gl_.glFlush = [] { std::raise(SIGSEGV); };
    gl_.glFinish = [] { pause(); };
    gl_.glReadPixels = [](GLint, GLint, GLsizei, GLsizei, GLenum, GLenum, void*) {};
  }
  std::string name() const override { return "faulty"; }
  const format::FunctionTable& functions() const override { return gl_; }
  void create_context(const format::ContextCreated& /*context*/) override {}
  void destroy_context(format::ContextId /*context*/) override {}
  void create_drawable(const format::Drawable& /*drawable*/) override {}
  void resize_drawable(format::DrawableId /*drawable*/, int /*width*/, int /*height*/) override {}
  void destroy_drawable(format::DrawableId /*drawable*/) override {}
  void make_current(format::ContextId /*context*/, format::DrawableId /*draw*/,
                    format::DrawableId /*read*/) override {}
  void swap(format::DrawableId /*drawable*/) override {}

 private:
  format::FunctionTable gl_{};
};

TEST(Suite, ACrashAHangOrAMissingFunctionFailsOneEntry) {
  const char* calls[] = {"glFlush", "glFinish", "glEnd", "glGetError"};
  const testing::ScratchFile files[std::size(calls)];
  std::vector<Entry> entries;
  for (std::size_t i = 0; i < std::size(calls); ++i) {
    testing::TraceBuilder trace(files[i].path());
    trace.open_window(1, 1);
    trace.swap();
    trace.call(calls[i]);
    trace.swap();
    trace.finish();
    // The MD5 of three zero bytes.
    entries.push_back({.name = calls[i],
                       .path = files[i].path(),
                       .checksum = "693e9af84d3dfcc71e640e005bdc5e2e"});
  }
  entries[1].time_limit = 0.2;
  const Judging judging{.open_backend = [] { return std::make_unique<FaultyBackend>(); }};
  const std::vector<Result> results = run_suite(entries, judging, {2, 60, [](const Result&) {}});
  EXPECT_THAT(
      results[0].messages,
      ElementsAre("the back end crashed (Segmentation fault) in frame 1, at call 0, glFlush"));
  EXPECT_THAT(results[1].messages, ElementsAre(HasSubstr("time limit")));
  EXPECT_THAT(results[2].messages, ElementsAre(HasSubstr("skipped glEnd, first at call 0")));
  EXPECT_EQ(totals_text(results), "1 passed, 3 failed");
}

}  // namespace
}  // namespace glreel::check
