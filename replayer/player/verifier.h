#pragma once

#include "format/summary.h"
#include "replayer/image/compare.h"
#include "replayer/image/image.h"
#include "replayer/player/arguments.h"
#include "replayer/player/verification.h"

namespace glreel::player {

// Compares what the back end gives with what the recorded driver gave.
class Verifier {
 public:
  Verifier(GlQueries& queries, const image::Tolerance& tolerance)
      : queries_(queries), tolerance_(tolerance) {}

  // Whether the call is a read-back or a query that has a recorded result to compare with.
  static bool can_check(const format::Call& call, const Context& context);
  // After the back end has made such a call, into an output that mark_unwritten() had filled.
  void check(const format::Call& call, Arguments& arguments, bool was_rejected,
             const format::Position& at);
  void check(const format::ReferenceImage& reference, const image::Image& replayed,
             const format::Position& at);
  // Counts a comparison; it failed unless `problem` is empty.
  void count(const format::Position& at, const std::string& problem);

  const Verification& result() const { return result_; }

 private:
  // These give the problem, or "".
  std::string judge_readback(const format::Call& call, Arguments& arguments);
  std::string judge_query(const format::Call& call, format::Bytes replayed) const;
  std::string judge(const image::Difference& difference);

  GlQueries& queries_;
  image::Tolerance tolerance_;
  Verification result_;
};

}  // namespace glreel::player
