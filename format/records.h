#pragma once

// The facts in a trace that are not GL calls. GLX, EGL and WGL all become these same records.
// trace.proto has the stored form of each.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace glreel::format {

// Contexts, drawables and threads are numbered by the recorder, from 1. 0 means none.
using ContextId = std::uint32_t;
using DrawableId = std::uint32_t;
using ThreadId = std::uint32_t;

using Bytes = std::span<const std::byte>;

struct Header {
  std::string program;   // Without its folder or arguments.
  std::string recorder;  // Such as "glreel 0.1.0".
};

struct PixelFormat {
  int red_bits = 8;
  int green_bits = 8;
  int blue_bits = 8;
  int alpha_bits = 8;
  int depth_bits = 24;
  int stencil_bits = 8;
  int accum_bits = 0;  // Of one channel.
  int samples = 0;
  bool double_buffered = true;
  bool srgb = false;  // Writes can be sRGB-encoded.
  bool floating_point = false;

  bool operator==(const PixelFormat&) const = default;
};

struct Drawable {
  DrawableId id = 0;
  int width = 0;
  int height = 0;
  PixelFormat format;

  bool operator==(const Drawable&) const = default;
};

enum class Api { kGl, kGles };
enum class Profile { kCompatibility, kCore };

// The version is the one that the program asked for.
struct ContextCreated {
  ContextId context = 0;
  ContextId share_with = 0;  // Any context of the group to join, even one since destroyed.
  Api api = Api::kGl;
  int major = 1;
  int minor = 0;
  Profile profile = Profile::kCompatibility;
  bool forward_compatible = false;
  bool debug = false;
  bool robust = false;
  PixelFormat format;
};

struct ContextDestroyed {
  ContextId context = 0;
};

struct ViewportLimits {
  int max_viewports = 16;
  int max_width = 16384;
  int max_height = 16384;
  float bounds_min = -32768;
  float bounds_max = 32767;
  int subpixel_bits = 8;
};

// A limit or an alignment, by the name under which glGetIntegerv gives it.
struct DriverLimit {
  std::uint32_t name = 0;
  std::int64_t value = 0;
};

// What the driver said of a context. Follows the context's first MakeCurrent.
struct DriverInfo {
  ContextId context = 0;
  std::string vendor;
  std::string renderer;
  std::string version;
  std::string shading_language_version;
  std::string extensions;  // Separated by spaces.
  ViewportLimits limits;
  // Those that the context has. None in an imported trace, or in one from an older recorder.
  std::vector<DriverLimit> other_limits;
};

// Binds a context to the current thread. Context 0 releases; drawable 0 is "no surface".
struct MakeCurrent {
  ContextId context = 0;
  Drawable draw;
  Drawable read;
};

// What a thread has from its last MakeCurrent.
struct ThreadBinding {
  ContextId context = 0;
  DrawableId draw = 0;
  DrawableId read = 0;

  bool operator==(const ThreadBinding&) const = default;
};

// Stands before the drawing that uses the new size.
struct DrawableResized {
  DrawableId drawable = 0;
  int width = 0;
  int height = 0;
};

struct DrawableDestroyed {
  DrawableId drawable = 0;
};

// Ends a frame. The size is that of the image being presented.
struct Swap {
  DrawableId drawable = 0;
  int width = 0;
  int height = 0;
  std::uint64_t time_ns = 0;  // Since recording began.
};

// The drawable's colour buffer as the recorded driver drew it, at this point of the trace.
struct ReferenceImage {
  DrawableId drawable = 0;
  int width = 0;
  int height = 0;
  Bytes rgb;  // 8-bit RGB, top row first, no padding. Borrowed, like a call's data.
};

// These numbers are stored in traces.
enum class ResourceKind {
  kUniform,
  kAttribute,
  kFragmentOutput,
  kUniformBlock,
  kStorageBlock,
  kSubroutine,
  kSubroutineUniform,
};

struct ProgramResource {
  ResourceKind kind = ResourceKind::kUniform;
  std::string name;         // Arrays of uniforms have one entry for each element: "bones[3]".
  int location = 0;         // Or the block's or subroutine's index.
  int index = 0;            // A fragment output's dual-source index.
  std::uint32_t stage = 0;  // The shader type of a subroutine or subroutine uniform.
};

// Where a member of a block lies in its buffer. GL 4.6, 7.3.1.1 says what each number means.
struct MemberLayout {
  std::uint32_t type = 0;
  int offset = 0;
  int array_size = 1;
  int array_stride = 0;
  int matrix_stride = 0;
  bool is_row_major = false;
  int top_level_array_stride = 0;  // Only in a storage block.
};

struct BlockMember {
  MemberLayout layout;
  std::string name;  // As the driver gives it: "lights[0].color".
};

struct BlockLayout {
  ResourceKind kind = ResourceKind::kUniformBlock;  // Or kStorageBlock.
  int index = 0;                                    // The `location` of its ProgramResource.
  int size = 0;
  std::vector<BlockMember> members;
};

// The numbers that the recorded driver gave out. Follows each call that linked successfully.
struct ProgramInterface {
  std::uint32_t program = 0;
  std::vector<ProgramResource> resources;
  // An imported trace knows only what the program asked for, and says so as it is asked: such a
  // record adds to those since the link, and any number that none of them lists is kept as it is.
  bool is_partial = false;
  // Of every active block. None in an imported trace, or in one from an older recorder.
  std::vector<BlockLayout> blocks;
};

// Something the program used that the trace does not hold in full.
struct Uncaptured {
  std::string name;  // Usually a function.
  std::string reason;
};

// These numbers are stored in traces.
enum class EndReason {
  kExited,      // `status` is the exit code, or -1 when nobody saw it.
  kSignalled,   // `status` is the signal.
  kFrameLimit,  // The recorder stopped the program.
  kDataLost,    // Recording stopped before the program did.
};

// The last record of a recording that was seen to end.
struct End {
  EndReason reason = EndReason::kExited;
  int status = 0;
};

using Record =
    std::variant<ContextCreated, ContextDestroyed, DriverInfo, MakeCurrent, DrawableResized,
                 DrawableDestroyed, Swap, ReferenceImage, ProgramInterface, Uncaptured, End>;

}  // namespace glreel::format
