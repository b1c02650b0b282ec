#pragma once

// Joins compiled stages into a program: one set of uniforms, locations for attributes and outputs,
// and slots for varyings. GL 4.6, 7.3.
//
// A trace only draws with programs that the recorded driver linked. So we refuse what has no
// meaning, and let pass what is merely forbidden.

#include <array>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "replayer/software/shader/glsl/link/fields.h"
#include "replayer/software/shader/glsl/module.h"

namespace glreel::software::shader::glsl {

using Modules = std::array<std::shared_ptr<const Module>, kShaderKinds>;

// What the API has said of a program before it is linked.
struct LinkOptions {
  struct OutputBinding {
    int location = 0;
    int index = 0;
  };

  std::map<std::string, int> attributes;
  std::map<std::string, OutputBinding> outputs;
  std::vector<std::string> feedback_names;
  bool feedback_interleaved = true;
  RecordedLayouts recorded_layouts;
  bool separable = false;
};

// The slots that a stage writes its own outputs to. Those that nothing reads have none.
struct Varyings {
  struct Range {
    uint32_t slot = 0;
    uint32_t words = 0;

    bool operator==(const Range&) const = default;
  };

  std::map<std::string, Range> by_name;
  std::map<uint32_t, uint32_t> by_location;  // The key is 4 * location + component.

  // The slot of one word of an input or output, built in or not.
  std::optional<uint32_t> slot(const Field& field, uint32_t word) const;
  bool operator==(const Varyings&) const = default;
};

struct Feedback {
  struct Component {
    uint32_t slot = 0;
    uint32_t buffer = 0;
    uint32_t byte_offset = 0;
  };

  std::vector<Field> varyings;  // As named by the program; gl_NextBuffer and gaps have no type.
  std::vector<Component> components;
  std::vector<uint32_t> strides;  // In bytes, by buffer.
  bool interleaved = true;
};

struct UniformBlock {
  std::string name;  // With its subscripts, if it is one of an array.
  uint32_t size = 0;
  uint32_t binding = 0;
  uint32_t stages = 0;
  int first_instance = 0;  // The block that Field::block of its members names.
  Placement placement;
};

struct UniformLocation {
  int uniform = -1;  // Index into LinkedProgram::uniforms.
  uint32_t element = 0;
  bool reserved = false;  // By an inactive uniform; setting it does nothing.
};

struct LinkedProgram {
  struct WordRange {
    uint32_t first = 0;
    uint32_t count = 0;
  };

  Modules modules;
  std::array<Varyings, kShaderKinds> outputs;
  bool separable = false;

  std::vector<Field> uniforms;
  std::vector<UniformLocation> locations;
  std::vector<UniformBlock> blocks;
  // The default block. Booleans are 0 or 1, and samplers are the numbers of texture units.
  std::vector<uint32_t> values;
  std::map<std::string, WordRange> variables;  // Where whole variables lie in `values`.

  std::vector<Field> attributes;
  std::vector<Field> fragment_outputs;
  Feedback feedback;

  const Module* module(ShaderKind kind) const { return modules[static_cast<size_t>(kind)].get(); }
  // The last one before the rasterizer; null if there is none.
  const Module* last_vertex_stage() const;
};

// Throws Error with the text for the info log.
LinkedProgram link(Modules modules, const LinkOptions& options);

// The steps of link().
void link_uniforms(LinkedProgram& program, const LinkOptions& options);
void link_attributes(LinkedProgram& program, const LinkOptions& options);
void link_fragment_outputs(LinkedProgram& program, const LinkOptions& options);
void link_varyings(LinkedProgram& program, const LinkOptions& options);

// The name of instance `index` of a block or an array of blocks, such as "Lights[2]".
std::string block_instance_name(const Type& type, uint32_t index);

}  // namespace glreel::software::shader::glsl
