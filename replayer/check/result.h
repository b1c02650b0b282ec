#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "replayer/check/viewport_changes.h"

namespace glreel::check {

enum class Status {
  kPassed,
  kUpdated,
  kSkipped,
  kFailed,       // A mismatch, no expectation, a crash or a hang.
  kUnsupported,  // The back end skipped something.
  kError,        // The trace could not be replayed.
};
std::string status_name(Status status);

// The pictures of one frame in a report's folder. A file name is empty if there is no such picture.
struct ShownFrame {
  std::uint64_t frame = 0;
  int width = 0;
  int height = 0;
  std::string actual;
  std::string expected;
  std::string difference;
  std::vector<UsedViewport> viewports;
  std::vector<UsedViewport> expected_viewports;
};

struct Result {
  std::string name;
  std::string device;
  Status status = Status::kPassed;
  double seconds = 0;
  std::string checksum;
  std::string expected_checksum;
  std::vector<std::string> messages;
  std::vector<ShownFrame> frames;
  FrameViewports viewports;  // Of the frames whose viewports the manifest lists.

  bool is_good() const { return status <= Status::kSkipped; }
};

// "12 passed, 1 failed, 2 skipped"
std::string totals_text(const std::vector<Result>& results);

std::string results_json(const std::vector<Result>& results);
// Throws Error, naming `source`, for text that results_json() did not write.
std::vector<Result> parse_results(const std::string& json, const std::string& source);

// The form in which viewports are stored beside expected images.
std::string viewports_json(const FrameViewports& viewports);
FrameViewports parse_viewports(const std::string& json, const std::string& source);

}  // namespace glreel::check
