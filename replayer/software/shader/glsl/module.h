#pragma once

// One compiled stage: glslang's SPIR-V with its declarations read into plain structures. The words
// always come from glslang, never from a trace, so they are taken to be well formed.

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "replayer/software/shader/ir.h"

namespace glreel::software::shader::glsl {

// In pipeline order, which is also glslang's.
enum class ShaderKind : uint8_t {
  kVertex,
  kTessControl,
  kTessEvaluation,
  kGeometry,
  kFragment,
  kCompute,
};
constexpr size_t kShaderKinds = 6;
std::string_view kind_name(ShaderKind kind);

// Put before a name that glslang would refuse. A Module's names are without it.
constexpr std::string_view kEscapePrefix = "glreel_escaped_";

// What the text says and glslang's SPIR-V does not.
struct SourceHints {
  bool explicit_bindings = false;  // If not, "binding 0" is only glslang's default.
  bool old_shadow = false;         // It calls shadow2D or the like, which give four components.
  bool smooth_color = false;       // gl_Color is declared `smooth`, so glShadeModel has no say.
  bool smooth_secondary_color = false;
};

using Id = uint32_t;

struct Qualifiers {
  int location = -1;
  int component = 0;
  int index = -1;
  int binding = 0;
  int offset = -1;  // In bytes: in a uniform block, or in a transform feedback buffer.
  int xfb_buffer = -1;
  int xfb_stride = 0;
  Interpolation interpolation = Interpolation::kSmooth;
  bool centroid = false;
  bool row_major = false;
};

// kOther is whatever we cannot compute with: doubles and images.
enum class Scalar : uint8_t { kFloat, kInt, kUint, kBool, kSampler, kOther };

struct SamplerType {
  TextureKind kind = TextureKind::k2D;
  Scalar result = Scalar::kFloat;
  bool shadow = false;

  bool operator==(const SamplerType&) const = default;
};

// A value of any type is a flat run of `words` scalars: elements, columns and members in order.
struct Type {
  enum class Kind : uint8_t { kScalar, kVector, kMatrix, kArray, kStruct };
  struct Member {
    std::string name;
    const Type* type = nullptr;
    uint32_t first_word = 0;
    Qualifiers qualifiers;
  };

  Kind kind = Kind::kScalar;
  Scalar scalar = Scalar::kOther;  // Of the innermost element, unless that is a struct.
  SamplerType sampler;
  uint32_t words = 1;
  const Type* element = nullptr;  // Of a vector, a matrix or an array.
  uint32_t count = 1;
  std::string name;  // Of a struct or block.
  std::vector<Member> members;
  bool is_block = false;
  bool is_std140 = true;  // Of a uniform block; otherwise it is shared or packed.

  // Of a scalar, vector or matrix.
  uint32_t columns() const { return kind == Kind::kMatrix ? count : 1; }
  uint32_t rows() const { return words / columns(); }
  // What is left when all array dimensions are taken away.
  const Type& innermost() const { return kind == Kind::kArray ? element->innermost() : *this; }
};

enum class StorageKind : uint8_t {
  kLocal,
  kInput,
  kOutput,
  kUniform,
  kUniformBlock,
  kCounter,
  kOther
};

struct Declaration {
  std::string name;  // Empty for a block with no instance name.
  const Type* type = nullptr;
  StorageKind storage = StorageKind::kLocal;
  Qualifiers qualifiers;
  // The constant that a uniform starts as, or the only value that a local is ever given; or 0.
  Id constant = 0;
  bool used = false;  // By code that main can reach.
  uint32_t writes = 0;
};

// One SPIR-V instruction. `operands` is all that follows the opcode, result type and id included.
struct Operation {
  uint32_t opcode = 0;
  std::span<const uint32_t> operands;

  uint32_t operator[](size_t index) const { return index < operands.size() ? operands[index] : 0; }
  uint32_t size() const { return static_cast<uint32_t>(operands.size()) + 1; }
};

enum class GeometryInput : uint8_t {
  kPoints,
  kLines,
  kTriangles,
  kLinesAdjacency,
  kTrianglesAdjacency,
};

class Module {
 public:
  // Throws Error if a variable is too large.
  Module(ShaderKind kind, std::vector<uint32_t> words, const SourceHints& hints);
  Module(const Module&) = delete;
  Module& operator=(const Module&) = delete;

  // Positions count words.
  Operation at(uint32_t position) const;
  // Of the instruction that defines a function or label.
  uint32_t position(Id id) const { return positions_[id]; }
  Id id_count() const { return static_cast<Id>(positions_.size()); }
  // A type itself, or the type of a result. For a pointer, it is the type pointed to.
  const Type& type(Id id) const { return *types_[id]; }
  // Each is null if the id is something else.
  const std::vector<uint32_t>* constant(Id id) const;
  const Declaration* variable(Id id) const;
  // In the order of their first use.
  std::vector<const Declaration*> variables(StorageKind storage) const;
  bool uses(StorageKind storage, std::string_view name) const;

  ShaderKind kind;
  SourceHints hints;
  Id main = 0;
  Id standard_functions = 0;  // The GLSL.std.450 instruction set.
  Layout layout;
  GeometryInput geometry_input = GeometryInput::kPoints;
  bool origin_upper_left = false;
  bool pixel_center_integer = false;
  bool declares_feedback = false;  // With xfb_ qualifiers.
  std::string unsupported;         // A feature that keeps us from running it; empty if none does.

 private:
  friend class ModuleReader;

  std::vector<uint32_t> words_;
  std::vector<uint32_t> positions_;
  std::vector<const Type*> types_;
  std::deque<Type> own_types_;
  std::unordered_map<Id, std::vector<uint32_t>> constants_;
  std::deque<Declaration> declarations_;
  std::unordered_map<Id, Declaration*> variables_;
};

}  // namespace glreel::software::shader::glsl
