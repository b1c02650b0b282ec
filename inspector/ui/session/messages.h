#pragma once

// What the window and its workers say to each other.

#include <string>
#include <vector>

#include "inspector/report/shot_plan.h"
#include "inspector/ui/session/wire.h"
#include "replayer/analysis/lint/finding.h"

namespace glreel::ui {

enum class MessageKind : std::uint32_t {
  kFailure,  // A std::string. The worker ends after it.
  // From the analysis.
  kTrace,     // TraceFacts.
  kFrame,     // FrameMarks, then the analysis::Frame.
  kFindings,  // All of them so far.
  kFinished,
  // To and from a replay.
  kRequest,   // PictureRequest.
  kProgress,  // A float from 0 to 1.
  kPictures,  // PictureReply.
  kNoDriver,  // As kFailure.
};

struct TraceFacts {
  std::uint64_t frames = 0;
  std::uint64_t calls = 0;
  bool is_cut = false;
  std::string program;
};

// What the timeline shows of a frame.
struct FrameMarks {
  std::uint64_t first_call = 0;
  std::uint64_t draws = 0;
  bool is_resized = false;
  bool has_new_layout = false;
  bool has_reference = false;
};

enum class Source : std::uint8_t { kNative, kSoftware, kReference };
inline constexpr const char* kSourceNames[] = {"native", "software", "reference"};

struct PictureKey {
  Source source = Source::kNative;
  std::uint64_t frame = 0;
  std::uint32_t target = 0;
  std::uint64_t after_call = 0;
  std::uint32_t edits = 0;  // Numbers a set of edits; 0 is none.

  auto operator<=>(const PictureKey&) const = default;
};

// Pictures of one frame.
struct PictureOrder {
  std::uint64_t frame = 0;
  std::uint64_t end_call = 0;
  std::vector<PictureKey> keys;
  std::vector<report::Shot> shots;  // One for each key.
  std::vector<report::Substitution> substitutions;
};

// A request replaces any that has not been begun.
struct PictureRequest {
  PictureOrder wanted;
  std::vector<PictureOrder> on_the_way;  // Earlier frames, to take only if the replay passes them.
  bool may_return = true;                // More of the same frame is likely to be wanted.
};

struct PackedPicture {
  PictureKey key;
  int width = 0;
  int height = 0;
  std::string compressed;  // Empty if the target has no picture.
};

struct PictureReply {
  std::vector<PackedPicture> pictures;
  std::vector<std::string> unsupported;  // So far.
};

void transfer(auto& wire, TraceFacts& facts) {
  wire(facts.frames, facts.calls, facts.is_cut, facts.program);
}
void transfer(auto& wire, PictureOrder& order) {
  wire(order.frame, order.end_call, order.keys, order.shots, order.substitutions);
}
void transfer(auto& wire, PictureRequest& request) {
  wire(request.wanted, request.on_the_way, request.may_return);
}
void transfer(auto& wire, PackedPicture& picture) {
  wire(picture.key, picture.width, picture.height, picture.compressed);
}
void transfer(auto& wire, PictureReply& reply) { wire(reply.pictures, reply.unsupported); }
void transfer(auto& wire, analysis::Frame& frame) {
  wire(static_cast<analysis::FrameFacts&>(frame), frame.targets, frame.steps, frame.states,
       frame.viewports);
}
void transfer(auto& wire, analysis::Finding& finding) {
  wire(static_cast<analysis::Sighting&>(finding), finding.problem, finding.fix, finding.frames);
}

}  // namespace glreel::ui
