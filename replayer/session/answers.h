#pragma once

// What a worker says. messages.cpp checks each answer before anything else sees it.

#include <optional>
#include <string>
#include <variant>
#include <vector>
#include "format/summary.h"
#include "replayer/analysis/lint/finding.h"
#include "replayer/compare/call_difference.h"
#include "replayer/image/image.h"
#include "replayer/player/remarks.h"
#include "replayer/player/target.h"
#include "replayer/player/verification.h"
#include "replayer/state/pixels.h"
#include "replayer/state/values.h"

namespace glreel::session {

enum class FailureKind : std::uint8_t { kError, kNoDriver, kCancelled };

struct Failure {
  std::string message;
  FailureKind kind = FailureKind::kError;
};

struct Progress {
  std::uint64_t done = 0;  // Frames, calls or percent, as the question has it.
};

// The first message of every worker.
struct Started {
  std::vector<std::string> lacks;  // What the kernel lacks for the sandbox.
};

struct TraceFacts {
  std::string program;
  std::string recorder;
  std::uint32_t format_version = 0;
  format::Summary summary;
  bool is_cut = false;       // The file stops short of both its end and its index.
  bool is_complete = false;  // It is whole, and the recording lost nothing.
  bool is_imported = false;  // It is apitrace's, and was converted.
};

struct Gpus {
  std::vector<std::string> names;
};

struct Picture {
  std::uint64_t frame = 0;
  format::DrawableId drawable = 0;
  bool ends_frame = true;  // Else the frame reads it back before it goes on drawing.
  std::uint64_t call = 0;  // The one after a frame's end.
  std::uint32_t shot = 0;  // Its place in a PictureOrder.
  image::Image image;      // Empty if there is nothing to see.
};

// What a replay has to say, as far as it has come.
struct Report {
  std::uint64_t frames = 0;
  std::string renderer;
  std::vector<player::Unsupported> unsupported;
  std::vector<player::Unsupported> adapted;
  std::vector<player::RejectedCalls> errors;
  player::Verification verification;
};

struct AnalysedFrame {
  analysis::Frame frame;            // Without its rejections.
  std::uint64_t finding_count = 0;  // Up to and with this frame.
};

struct Analysis {
  std::uint64_t done = 0;
  std::vector<AnalysedFrame> frames;  // Since the last such answer.
  std::vector<analysis::Finding> findings;
  std::vector<player::Unsupported> unsupported;  // Where it first stopped short.
};

struct CallLine {
  std::uint64_t call = 0;
  std::string text;  // Safe for a terminal.
  bool renders = false;
  bool sets_viewport = false;
};

struct CallLines {
  std::vector<CallLine> lines;
};

struct WrittenTrace {
  format::Summary summary;
  bool has_drawn_pixels = false;  // Of a trim.
  std::vector<player::Unsupported> unsupported;
  std::uint32_t pieces = 0;
};

struct Variable {
  std::string name;
  state::Value value;
  std::optional<std::uint64_t> set_by;
  std::uint32_t type = 0;  // Of a uniform: GL_FLOAT_VEC4.
  std::string block;       // That a uniform is in.
};

enum class ObjectKind : std::uint8_t {
  kBuffer,
  kTexture,
  kRenderbuffer,
  kSampler,
  kProgram,
  kShader,
  kAssemblyProgram,
  kPipeline,
  kFramebuffer,
  kWindow,
  kVertexArray,
  kClientMemory,
  kQuery,
  kTransformFeedback,
};
// "texture", "vertex array"
const char* kind_name(ObjectKind kind);

// An object, in the place where a call finds it.
struct Object {
  ObjectKind kind = ObjectKind::kBuffer;
  std::uint32_t name = 0;
  std::string label;
  // The sampler uniform, attribute, block, attachment point or shader stage that it serves.
  std::string use;
  std::optional<int> index;      // A texture or image unit, attribute location or binding.
  std::uint32_t target = 0;      // Of a texture: for an attached cube map, the face.
  std::uint32_t attachment = 0;  // Its point in a framebuffer.
  std::vector<Variable> values;
  std::vector<Object> parts;
  std::string source;

  // The first number of one of its values, or 0.
  double number(std::string_view variable) const;
};

struct State {
  std::uint64_t call = 0;
  std::uint64_t frame = 0;
  format::ThreadId thread = 0;
  format::ContextId context = 0;
  std::string call_text;
  bool renders = false;
  bool draws = false;  // Unlike a clear or a blit.
  bool dispatches = false;
  std::vector<Variable> variables;
  std::vector<Variable> uniforms;
  std::vector<Object> programs;    // In use, each with its shaders as parts.
  std::vector<Object> textures;    // That a draw would sample, with any sampler object as a part.
  std::vector<Object> attributes;  // The buffer or memory of each enabled array.
  std::vector<Object> buffers;     // Of the indices, and of the programs' blocks.
  Object framebuffer;              // With its attachments as parts.
  std::vector<Object> labelled;
  std::vector<std::string> left_out;  // State that exists and could not be read.
  std::vector<player::Unsupported> unsupported;
};

struct Buffer {
  std::vector<std::byte> bytes;
  bool was_read = false;
};

// What a draw takes in, before any transformation. Of several instances, the first.
struct Mesh {
  // Four numbers for each vertex. The last two may be empty.
  std::vector<float> positions;
  std::vector<float> normals;
  std::vector<float> texture_coordinates;
  std::vector<std::uint32_t> corners;  // The vertices of one point, line or polygon after another.
  std::vector<std::uint32_t> corner_counts;
  // Why it cannot be given. A draw whose shader makes up its vertices has none, and lacks nothing.
  std::string missing;
};

// Pixels with no width are those of an image that GL did not give out.
using Answer = std::variant<Failure, Progress, Started, TraceFacts, Gpus, player::Target, Picture,
                            Report, Analysis, CallLines, compare::CallDifferences, WrittenTrace,
                            State, state::Pixels, Buffer, Mesh>;

// A question gets any number of replies that are not the last, and then one that is.
struct Reply {
  Answer answer;
  bool is_last = true;
};

}  // namespace glreel::session
