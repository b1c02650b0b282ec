#pragma once

// What can be asked of a worker. session.proto has the form in which each travels.

#include <optional>
#include <string>
#include <variant>
#include <vector>
#include "format/base/number_set.h"
#include "replayer/analysis/frame.h"
#include "replayer/image/compare.h"
#include "replayer/player/target.h"

namespace glreel::session {

// Its descriptors are the file, and then empty ones for what has to be converted.
struct TraceInput {
  std::string name;
  std::string scratch_name;  // Of the empty ones, for messages.
  std::string no_room;       // Why there are no empty ones, if there are none.
};

struct OpenTrace {
  TraceInput trace;
  int threads = 0;  // Of the software back end; 0 is one for each core.
  std::string gpu;  // Of the native one: a number, or a part of a name.
  // A driver that has less for the trace than software counts as none.
  bool requires_contexts = false;
};

struct ListGpus {
  bool only_opens_driver = false;
};

struct ResolveTarget {
  player::Target target;
};

// The whole trace, from its start.
struct Play {
  player::Target target;
  format::NumberSet pictures;    // The frames to give pictures of.
  bool with_read_backs = false;  // Also of what they read back before they go on drawing.
  bool verifies = false;
  image::Tolerance tolerance;
  bool realtime = false;
  std::uint64_t loops = 0;
  std::optional<std::uint64_t> until;  // It stops before this frame's swap.
};

struct Shot {
  static constexpr std::uint64_t kAtFrameEnd = UINT64_MAX;

  analysis::Target target;
  std::uint64_t after_call = kAtFrameEnd;
  format::ThreadId thread = 0;  // Of a framebuffer: the one that drew to it.
};

// Wherever a target's draws use one rectangle, use another.
struct ViewportEdit {
  analysis::Target target;
  int index = 0;
  analysis::Rect from;
  analysis::Rect to;

  bool applies_to(const analysis::Target& drawn, int at, const analysis::Rect& rect) const {
    return target.is_same_object(drawn) && index == at && from == rect;
  }
};

// An edit, for the commands of one step.
struct Substitution {
  std::uint64_t first_call = 0;  // The first after the previous step.
  std::uint64_t last_call = 0;
  format::ThreadId thread = 0;
  ViewportEdit edit;
  bool by_index = false;       // Other indices have values of their own, which must stay.
  bool moves_scissor = false;  // The scissor box was the viewport, and follows it.
};

// Pictures of one frame.
struct PictureOrder {
  std::uint64_t frame = 0;
  std::vector<Shot> shots;
  std::vector<Substitution> substitutions;  // In the order of the calls.
};

struct TakePictures {
  PictureOrder wanted;
  std::vector<PictureOrder> on_the_way;  // Earlier frames, to take only if the replay passes them.
  bool may_return = true;                // More of the same frame is likely to be wanted.
  bool of_reference = false;             // Those that were recorded, with no replay.
};

struct Analyse {
  format::NumberSet frames;  // To give.
  bool lints = false;        // Then it goes through the whole trace.
  bool with_findings_so_far = false;
};

enum class LineForm : std::uint8_t { kNone, kCall, kDumpText, kDumpJson };

struct ListCalls {
  format::NumberSet frames{"all"};
  format::NumberSet calls{"all"};
  LineForm form = LineForm::kCall;
  bool with_records = false;
  bool in_full = false;  // Shaders and data, however long.
  // Each of these leaves out what does not match it.
  std::string pattern;  // As `grep -E` takes it.
  std::string text;     // In any case.
  bool only_drawing = false;
};

struct CompareCalls {
  TraceInput other;
};

// This and the next three write to their last descriptor.
struct Trim {
  std::uint64_t first_frame = 0;
  std::uint64_t last_frame = 0;
  player::Target target;
  int level = 3;
  std::string output;
};

// A copy of the trace with a run of pieces left out. With no output, only their number.
struct CutPieces {
  std::uint32_t grain = 0;  // A trim::Grain.
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
  int level = 3;
  std::string output;
};

struct Import {
  std::string input;
  int width = 0;
  int height = 0;
  std::string output;
};

struct Repack {
  TraceInput input;
  int level = 3;
  std::string output;
};

// The rest are about the context of one call, as that call finds it.
struct ReadState {
  std::uint64_t call = 0;
  bool with_defaults = false;
  bool with_sources = false;
};

enum class ImageKind : std::uint8_t { kTexture, kRenderbuffer, kWindow };

struct ReadImage {
  std::uint64_t call = 0;
  bool after = false;  // As the call leaves it.
  ImageKind kind = ImageKind::kTexture;
  std::uint32_t name = 0;
  // As for state::read_texture_pixels().
  std::uint32_t target = 0;
  int level = 0;
  std::uint32_t aspect = 0;
};

struct ReadBuffer {
  std::uint64_t call = 0;
  std::uint32_t name = 0;
  bool after = false;
};

struct ReadMesh {
  std::uint64_t call = 0;
};

// What the back end has skipped, up to the end of the call.
struct ListSkipped {
  std::uint64_t call = 0;
};

// Asks for the question before it to end soon. It has no answer of its own.
struct Cancel {};

using Question = std::variant<OpenTrace, ListGpus, ResolveTarget, Play, TakePictures, Analyse,
                              ListCalls, CompareCalls, Trim, CutPieces, Import, Repack, ReadState,
                              ReadImage, ReadBuffer, ReadMesh, ListSkipped, Cancel>;

}  // namespace glreel::session
