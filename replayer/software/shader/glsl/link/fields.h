#pragma once

// Variables as GL's API sees them: taken apart down to scalars, vectors and matrices, or arrays of
// those. GL 4.6, 7.3.1.1.

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "replayer/software/shader/glsl/module.h"

namespace glreel::software::shader::glsl {

// Where the parts of a type lie in a uniform block, in words. The tree has the shape of the type.
struct Placement {
  uint32_t offset = 0;  // From the start of the enclosing struct.
  uint32_t size = 1;
  uint32_t alignment = 1;
  uint32_t stride = 0;           // Between elements, columns or components.
  std::vector<Placement> parts;  // The members, or the one element.
};

// Where the recorded driver put the members of blocks, by their names in GL's API. In bytes.
struct RecordedPlace {
  int offset = 0;
  int array_stride = 0;
  int matrix_stride = 0;
};
using RecordedLayouts = std::map<std::string, RecordedPlace>;

// GL 4.6, 7.6.2.2. GL leaves shared and packed blocks to the driver, and a trace holds buffers
// filled for the recorded one. Where the trace does not say how, we lay them out as Mesa's llvmpipe
// does, by the rules of std430. Throws Error if a recorded place makes no sense.
Placement place_block(const Declaration& variable, const RecordedLayouts& recorded = {});

struct Field {
  std::string name;            // Without the subscript of the innermost array.
  const Type* type = nullptr;  // Of one element.
  uint32_t array_size = 0;     // 0 if it is not an array.
  uint32_t word = 0;           // The first, in its variable; for a linked uniform, in the program.
  Qualifiers qualifiers;       // Its own, or those that it inherits.

  // Of a member of a uniform block. Strides and qualifiers.offset are in bytes.
  int block = -1;
  uint32_t array_stride = 0;
  uint32_t matrix_stride = 0;

  uint32_t stages = 0;  // Bit n: the stage of ShaderKind n uses it.

  uint32_t elements() const { return array_size == 0 ? 1 : array_size; }
  uint32_t words() const { return elements() * type->words; }
  bool is_builtin() const { return name.starts_with("gl_"); }
};

// Of a variable of the default uniform block. Each element takes one location.
std::vector<Field> uniform_fields(const Declaration& variable);
// Of one instance of a uniform block.
std::vector<Field> block_fields(const Declaration& variable, const Placement& placement);
// Of an input or output; of one vertex, if it is an array of vertices. Each column takes one
// location. A member of a block is called Block.member, unless it is built in.
std::vector<Field> interface_fields(const Module& module, const Declaration& variable);
bool is_per_vertex(const Module& module, const Declaration& variable);

// Whether two fields have the same type but for the size of their arrays.
bool same_element_type(const Field& a, const Field& b);

// The element of the field that a name such as "a" or "a[2]" means, if any.
std::optional<uint32_t> named_element(const Field& field, std::string_view name);

}  // namespace glreel::software::shader::glsl
