#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "replayer/analysis/frame.h"

namespace glreel::analysis {

enum class Level : std::uint8_t { kInfo, kWarning, kError };
const char* level_name(Level level);

enum class Rule : std::uint8_t {
  kRejectedCall,
  kEmptyViewport,
  kHidpiCorner,
  kStaleAfterResize,
  kLeakedFromFramebuffer,
  kNotSetForFramebuffer,
  kInheritedViewport,
  kClearWipesView,
  kStaleScissor,
  kScissorMissesViewport,
  kUnwrittenBorder,
  kWrongMipSize,
  kClamped,
  kAspectMismatch,
  kSurfacelessViewport,
};

struct RuleInfo {
  const char* name;
  Level level;
};
// In the order of Rule.
std::span<const RuleInfo> all_rules();
// Throws Error, listing the rules, if there is none such.
Rule rule_named(const std::string& name);

// Where a rule fired.
struct Sighting {
  Rule rule = Rule::kRejectedCall;
  std::uint64_t frame = 0;
  std::uint64_t seen_at = 0;  // The draw, clear or blit that suffers.
  SetBy culprit;              // The call to change: usually the one that set the state.
  Target target;
  Rect rect;        // The viewport or scissor box.
  int variant = 0;  // Tells apart mistakes that one rule covers.

  const RuleInfo& info() const { return all_rules()[static_cast<std::size_t>(rule)]; }
  std::uint64_t call() const { return culprit.value_or(seen_at); }
};

struct FrameRange {
  std::uint64_t first = 0;
  std::uint64_t last = 0;
};

// One cause, as it was first seen.
struct Finding : Sighting {
  std::string problem;  // What is wrong, and where it was set.
  std::string fix;
  std::vector<FrameRange> frames;  // Ascending.

  std::uint64_t frame_count() const;
  bool affects(std::uint64_t frame) const;
  // "frame 3", "frames 3-40, 52", with the end cut off a long list.
  std::string frames_text() const;
};

// Merges the sightings of one cause: a program makes the same mistake anew in every frame.
class FindingList {
 public:
  // Frames must not go back for one cause.
  void add(const Sighting& sighting, std::string problem, std::string fix);
  const std::vector<Finding>& findings() const { return findings_; }

 private:
  std::size_t cause_of(const Sighting& sighting) const;

  std::vector<Finding> findings_;
  std::vector<Sighting> latest_;  // Of each finding.
};

}  // namespace glreel::analysis
