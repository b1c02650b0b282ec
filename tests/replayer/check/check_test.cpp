#include <gmock/gmock.h>

#include "format/base/error.h"
#include "replayer/check/manifest.h"
#include "replayer/check/result.h"
#include "replayer/check/yaml_edit.h"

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

}  // namespace
}  // namespace glreel::check
