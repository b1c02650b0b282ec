// Locations of vertex attributes and fragment outputs. GL 4.6, 11.1.1 and 15.2.3: a layout
// qualifier wins over the API's binding, and the linker places the rest.

#include <algorithm>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/link/linker.h"

namespace glreel::software::shader::glsl {
namespace {

uint32_t locations_needed(const Field& field) { return field.elements() * field.type->columns(); }

// The bits of the locations that a field would take if it started at `first`.
uint64_t location_bits(const Field& field, uint32_t first) {
  return ((uint64_t{1} << locations_needed(field)) - 1) << first;
}

std::vector<Field> used_fields(const Module* module, StorageKind storage) {
  std::vector<Field> fields;
  if (module == nullptr) return fields;
  for (const Declaration* variable : module->variables(storage)) {
    if (!variable->used) continue;
    for (Field& field : interface_fields(*module, *variable)) {
      field.stages = 1U << static_cast<unsigned>(module->kind);
      fields.push_back(std::move(field));
    }
  }
  return fields;
}

template <typename Binding>
const Binding* find_binding(const std::map<std::string, Binding>& bindings, const Field& field) {
  auto found = bindings.find(field.name);
  if (found == bindings.end() && field.array_size != 0) found = bindings.find(field.name + "[0]");
  return found == bindings.end() ? nullptr : &found->second;
}

// Gives the lowest free locations to the fields that have none, widest first. One that finds no
// room keeps -1: the recorded driver must have found that its value is never needed.
void place_the_rest(std::vector<Field>& fields, uint32_t limit, uint64_t taken) {
  std::vector<Field*> waiting;
  for (Field& field : fields) {
    if (field.is_builtin()) continue;
    const int location = field.qualifiers.location;
    if (std::max(location, 0) + locations_needed(field) > limit) {
      throw Error(field.name + " reaches beyond the last location");
    }
    if (location < 0) {
      waiting.push_back(&field);
    } else if (field.qualifiers.index <= 0) {
      taken |= location_bits(field, location);
    }
  }
  std::stable_sort(waiting.begin(), waiting.end(), [](const Field* a, const Field* b) {
    return locations_needed(*a) > locations_needed(*b);
  });
  for (Field* field : waiting) {
    for (uint32_t first = 0; first + locations_needed(*field) <= limit; ++first) {
      if ((taken & location_bits(*field, first)) != 0) continue;
      taken |= location_bits(*field, first);
      field->qualifiers.location = static_cast<int>(first);
      break;
    }
  }
}

}  // namespace

void link_attributes(LinkedProgram& program, const LinkOptions& options) {
  const Module* vertex = program.module(ShaderKind::kVertex);
  if (vertex == nullptr) return;
  program.attributes = used_fields(vertex, StorageKind::kInput);
  for (Field& field : program.attributes) {
    const int* bound = find_binding(options.attributes, field);
    if (field.qualifiers.location < 0 && bound != nullptr) field.qualifiers.location = *bound;
  }
  // gl_Vertex is generic attribute 0.
  const uint64_t taken = vertex->uses(StorageKind::kInput, "gl_Vertex") ? 1 : 0;
  place_the_rest(program.attributes, kMaxGenericAttributes, taken);
}

void link_fragment_outputs(LinkedProgram& program, const LinkOptions& options) {
  program.fragment_outputs =
      used_fields(program.module(ShaderKind::kFragment), StorageKind::kOutput);
  for (Field& field : program.fragment_outputs) {
    Qualifiers& qualifiers = field.qualifiers;
    const LinkOptions::OutputBinding* bound = find_binding(options.outputs, field);
    if (qualifiers.location < 0 && bound != nullptr) {
      qualifiers.location = bound->location;
      qualifiers.index = bound->index;
    }
    qualifiers.index = std::max(qualifiers.index, 0);
    if (qualifiers.index > 0 && (qualifiers.location > 0 || field.elements() > 1)) {
      throw Error("output " + field.name + " has index 1, which only location 0 may have");
    }
  }
  place_the_rest(program.fragment_outputs, kMaxColorTargets, 0);
}

}  // namespace glreel::software::shader::glsl
