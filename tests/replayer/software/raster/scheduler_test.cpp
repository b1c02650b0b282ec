#include "replayer/software/raster/scheduler.h"

#include <gmock/gmock.h>

#include <latch>
#include <random>

#include "format/base/error.h"

namespace glreel::software::raster {
namespace {

TEST(Scheduler, DoesEachItemOnceAndQueuedJobsInOrder) {
  constexpr uint32_t kMostItems = 40;
  std::mt19937 random(1);
  for (const int threads : {1, 2, 7}) {
    // Not atomic: the order of jobs is all that guards them.
    std::vector<int> counts(kMostItems);
    std::vector<int> expected(kMostItems);
    Scheduler scheduler(threads);
    for (int job = 0; job < 500; ++job) {
      const uint32_t items = random() % (kMostItems + 1);
      scheduler.enqueue(items, [&counts, before = expected](uint32_t item, int /*thread*/) {
        EXPECT_EQ(counts[item]++, before[item]);
      });
      for (uint32_t item = 0; item < items; ++item) ++expected[item];

      std::vector<int> urgent(random() % 4);
      scheduler.run(urgent.size(), [&](uint32_t item, int /*thread*/) { ++urgent[item]; });
      EXPECT_THAT(urgent, ::testing::Each(1));
    }
    scheduler.wait_for(scheduler.enqueued());
    EXPECT_EQ(counts, expected);
  }
}

TEST(Scheduler, WakesThreadsThatHaveGoneToSleep) {
  constexpr int kThreads = 4;
  Scheduler scheduler(kThreads);
  std::this_thread::sleep_for(std::chrono::milliseconds(20));
  std::latch all_there(kThreads);
  std::vector<int> workers(kThreads);
  scheduler.run(kThreads, [&](uint32_t item, int thread) {
    workers[item] = thread;
    all_there.arrive_and_wait();
  });
  EXPECT_THAT(workers, ::testing::ElementsAre(0, 1, 2, 3));
}

TEST(Scheduler, WhatAnItemThrowsReachesTheCaller) {
  Scheduler scheduler(3);
  std::atomic<int> done = 0;
  scheduler.enqueue(9, [&](uint32_t item, int /*thread*/) {
    if (item == 4) throw Error("no memory");
    ++done;
  });
  EXPECT_THROW(scheduler.wait_for(1), Error);
  EXPECT_EQ(done, 8);
  EXPECT_NO_THROW(scheduler.wait_for(1));
}

}  // namespace
}  // namespace glreel::software::raster
