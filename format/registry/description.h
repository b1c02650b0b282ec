#pragma once

// The one description of GL: constant tables generated from gl.xml and the overlay. This folder is
// freestanding (no allocation, no exceptions, nothing from libstdc++.so), because the shim links
// it.

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace glreel::format {

// Indices into this build's tables. They are never stored in a trace.
using FunctionId = std::uint16_t;
inline constexpr FunctionId kUnknownFunction = 0xffff;
inline constexpr std::size_t kMaxParameters = 24;

// A scalar, or what a pointer points to. These numbers are stored in traces.
enum class Type : std::uint8_t {
  kVoid,
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kInt64,
  kUint64,
  kFloat,
  kDouble,
  kBoolean,
  kEnum,
  kBitfield,
  kChar,
  kIntptr,  // GLintptr and GLsizeiptr.
  kHandle,  // GLsync and other opaque pointers passed by value.
};

// How a parameter or result is recorded and replayed.
enum class Role : std::uint8_t {
  kScalar,
  kInput,         // Memory that the call reads: data_size() bytes.
  kString,        // Text that the call reads. `length` names its length, if it has one.
  kStringList,    // element_count() strings. `length` names their lengths, if they have any.
  kIndexList,     // element_count() pointers to indices: list_item_size() bytes each.
  kOutput,        // Memory that the call writes: data_size() bytes, recorded afterwards.
  kOutputString,  // Text that the call writes: up to its terminator, within data_size() bytes.
  kReadback,      // Pixels that the call writes, recorded only in reference frames.
  kDiscarded,     // An output of a pure query whose size is not known: only its address is kept.
  kVertexArray,   // A vertex array's pointer: an address, or an offset into the array buffer.
  kRetained,      // Memory that GL writes after the call returns (selection and feedback).
  kOpaque,        // A pointer that GL never follows (a callback, user data): an address.
  kMapping,       // The result of a map call: an address.
  kUnknown,       // Memory of unknown size: ValueKind::kUncaptured.
};

// The binding that turns a pointer into an offset when a buffer is bound to it.
enum class Binding : std::uint8_t {
  kNone,
  kArray,
  kElementArray,
  kPixelPack,
  kPixelUnpack,
  kDrawIndirect,
  kQuery,
  kAlways,  // It is an offset whatever is bound.
};

// What an integer, or each integer of an array, names. The player maps these.
enum class NameKind : std::uint8_t {
  kNone,
  // Objects of a share group.
  kBuffer,
  kTexture,
  kRenderbuffer,
  kSampler,
  kProgram,  // Shaders too: they share one name space.
  kSync,
  kMemoryObject,
  // Objects of one context.
  kFramebuffer,
  kVertexArray,
  kQuery,
  kTransformFeedback,
  kPipeline,
  // Numbers within a program: the call's program parameter, or else the current program.
  kUniformLocation,
  kUniformBlock,
  kStorageBlock,
};

struct Parameter {
  const char* name;
  Type type;
  Role role;
  Binding binding;
  NameKind names;
  std::int8_t length;   // See Role; -1 when there is none. A negative length means "terminated".
  std::uint16_t group;  // Of enums, for enum_names.h; 0 when there is none.
  std::uint16_t rule;   // For data_size(); 0 when there is none.
  bool nullable;        // GL gives a null pointer a meaning.

  bool is_pointer() const { return role != Role::kScalar; }
};

// Bits of Function::flags.
inline constexpr std::uint16_t kDraws = 1 << 0;         // Counts as a draw.
inline constexpr std::uint16_t kRenders = 1 << 1;       // May change the draw framebuffer.
inline constexpr std::uint16_t kPureQuery = 1 << 2;     // Changes nothing, so it is not replayed.
inline constexpr std::uint16_t kCreates = 1 << 3;       // Its output or result is new names.
inline constexpr std::uint16_t kDeletes = 1 << 4;       // Its names are free afterwards.
inline constexpr std::uint16_t kPlainValues = 1 << 5;   // Only scalars, none of them a name.
inline constexpr std::uint16_t kAnnotates = 1 << 6;     // Debug output only, so it is not replayed.
inline constexpr std::uint16_t kUnsupported = 1 << 7;   // A trace cannot hold what it depends on.
inline constexpr std::uint16_t kReadsArrays = 1 << 8;   // Takes vertices from the enabled arrays.
inline constexpr std::uint16_t kCountedByGpu = 1 << 9;  // A draw whose counts GL may have written.
inline constexpr std::uint16_t kDispatches = 1 << 10;   // Runs a compute shader.
inline constexpr std::uint16_t kSetsViewport = 1 << 11;  // Or a scissor box or a depth range.
inline constexpr std::uint16_t kUsesViewport = 1 << 12;  // Though it renders nothing itself.

// Generated from the overlay, in "format/function_ids.h".
enum class ReplayHook : std::uint8_t;

struct Function {
  const char* name;
  FunctionId id;
  // The core function that this is another name for, else `id`. Its parameters match.
  FunctionId canonical;
  std::uint16_t flags;
  std::uint16_t shape;  // For invoke().
  std::uint8_t parameter_count;
  ReplayHook replay_hook;
  Parameter result;  // Type kVoid with role kScalar when there is none.
  const Parameter* parameters_begin;

  std::span<const Parameter> parameters() const { return {parameters_begin, parameter_count}; }
  bool has_result() const { return result.type != Type::kVoid || result.is_pointer(); }
  bool is(std::uint16_t flag) const { return (flags & flag) != 0; }
};

// Sorted by name; a function's id is its index. "format/function_ids.h" has `id::glViewport`.
std::span<const Function> all_functions();
// Null when there is no such function.
const Function* find_function(std::string_view name);

// In bytes, in this process. kVoid counts 1.
std::size_t size_of(Type type);

}  // namespace glreel::format
