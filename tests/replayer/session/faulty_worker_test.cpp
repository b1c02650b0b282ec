#include <gmock/gmock.h>

#include "replayer/check/suite.h"

namespace glreel::session {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

class FaultyWorker : public ::testing::Test {
 protected:
  FaultyWorker() { set_worker_program(FAULTY_WORKER); }

  std::string trace_that(const std::string& fault) const {
    std::string path = folder_.path() + "/" + fault;
    format::write_file(path, std::string_view("any"));
    return path;
  }

  std::string loss_of_one_that(const std::string& fault) const {
    Session session(trace_that(fault), {.patience = process::Patience::for_seconds(30, {})});
    try {
      PictureStream stream = session.play({});
      while (stream.next()) continue;
    } catch (const WorkerLost& error) {
      return error.what();
    }
    return "none";
  }

 private:
  format::TemporaryFolder folder_;
};

TEST_F(FaultyWorker, OneThatDiesIsReportedWithTheWayItEnded) {
  EXPECT_EQ(loss_of_one_that("works"), "none");
  EXPECT_EQ(loss_of_one_that("crashes"),
            "the back end crashed (Segmentation fault) in frame 0, before call 0");
  EXPECT_EQ(loss_of_one_that("is-killed"), "the replay was killed by signal 9 (Killed)");
  EXPECT_EQ(loss_of_one_that("exits"), "the replay ended with status 9");
  EXPECT_EQ(loss_of_one_that("stops-in-a-message"), "the replay ended with status 9");
}

TEST_F(FaultyWorker, NonsenseIsRefusedByName) {
  const std::string nonsense = "the worker sent a message that makes no sense: ";
  EXPECT_THAT(loss_of_one_that("sends-noise"), HasSubstr(nonsense));
  EXPECT_EQ(loss_of_one_that("answers-another-question"), nonsense + "it answers another question");
  EXPECT_EQ(loss_of_one_that("lies-about-a-size"), nonsense + "a picture of the wrong size");
}

TEST_F(FaultyWorker, ACrashAHangOrAMissingFunctionFailsOneEntryOfASuite) {
  std::vector<check::Entry> entries;
  for (const char* fault : {"crashes", "hangs", "skips", "works"}) {
    // The MD5 of three zero bytes.
    entries.push_back(
        {.name = fault, .path = trace_that(fault), .checksum = "693e9af84d3dfcc71e640e005bdc5e2e"});
  }
  entries[1].time_limit = 0.2;
  const std::vector<check::Result> results =
      check::run_suite(entries, {}, {2, 60, [](const check::Result&) {}});
  EXPECT_THAT(results[0].messages, ElementsAre(HasSubstr("the back end crashed")));
  EXPECT_THAT(results[1].messages, ElementsAre(HasSubstr("time limit")));
  EXPECT_THAT(results[2].messages, ElementsAre(HasSubstr("skipped glEnd, first at call 0")));
  EXPECT_EQ(totals_text(results), "1 passed, 3 failed");
}

}  // namespace
}  // namespace glreel::session
