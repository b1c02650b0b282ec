#pragma once

// A suite of traces and what is expected of each. docs/ci.md describes the file.

#include <optional>
#include <string>
#include <vector>

#include "format/base/number_set.h"
#include "replayer/check/viewport_changes.h"
#include "replayer/image/compare.h"
#include "replayer/player/target.h"

namespace glreel::check {

// One trace, for one device.
struct Entry {
  std::string name;  // As the manifest has it.
  std::string path;
  std::vector<std::string> other_devices;
  bool has_device = false;
  std::string skip_reason;  // Empty unless the trace is to be skipped.

  format::NumberSet frames{"last"};
  player::Target target;
  std::string checksum;  // In lower case; empty if there is none.
  // A folder of frame-NNNNNN.png, or one PNG file. They are the expectation if the manifest names
  // them or gives a tolerance; otherwise they only show how a checksum came to differ.
  std::string images;
  bool compares_images = false;
  image::Tolerance tolerance;
  std::optional<double> time_limit;
  bool lints = false;
  std::optional<FrameViewports> viewports;

  bool expects_something() const {
    return !checksum.empty() || compares_images || lints || viewports.has_value();
  }
};

// In FrameViewports from a manifest: the last of the entry's frames.
inline constexpr std::uint64_t kLastChecked = format::NumberSet::kLast;

// `text` is that of the file at `path`, to which the paths in it are relative. Throws Error with
// the line and the cause. When `is_updating`, a checksum may be any placeholder.
std::vector<Entry> parse_manifest(const std::string& text, const std::string& path,
                                  const std::string& device, bool is_updating);

}  // namespace glreel::check
