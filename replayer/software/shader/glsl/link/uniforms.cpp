// The default uniform block and the named ones. GL 4.6, 7.6.

#include <algorithm>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/link/linker.h"

namespace glreel::software::shader::glsl {
namespace {

// A uniform or block, as all the stages that declare it have it.
struct SharedUniform {
  const Declaration* declaration = nullptr;  // The largest, as stages may size an array by its use.
  const std::vector<uint32_t>* initial = nullptr;
  Qualifiers qualifiers;
  bool has_binding = false;
  uint32_t stages = 0;
};

std::vector<Field> fields_of(const Declaration& variable) {
  return variable.storage == StorageKind::kUniform ? uniform_fields(variable)
                                                   : block_fields(variable, place_block(variable));
}

void check_same(const std::string& name, const Declaration& a, const Declaration& b) {
  const std::vector<Field> first = fields_of(a);
  const std::vector<Field> second = fields_of(b);
  bool same = a.storage == StorageKind::kUniform || first.size() == second.size();
  for (size_t i = 0; i < std::min(first.size(), second.size()); ++i) {
    same = same && same_element_type(first[i], second[i]) && first[i].word == second[i].word &&
           first[i].qualifiers.offset == second[i].qualifiers.offset;
  }
  if (!same) throw Error("the stages do not agree on the type of uniform " + name);
}

std::vector<SharedUniform> gather(const LinkedProgram& program, StorageKind storage) {
  std::vector<SharedUniform> uniforms;
  std::map<std::string, size_t> indices;
  for (const auto& module : program.modules) {
    if (module == nullptr) continue;
    for (const Declaration* variable : module->variables(storage)) {
      const std::string& name =
          storage == StorageKind::kUniform ? variable->name : variable->type->innermost().name;
      const auto [entry, is_new] = indices.emplace(name, uniforms.size());
      if (is_new) uniforms.push_back({variable});
      SharedUniform& uniform = uniforms[entry->second];
      if (!is_new) check_same(name, *uniform.declaration, *variable);
      if (variable->type->words > uniform.declaration->type->words) uniform.declaration = variable;
      if (variable->constant != 0) uniform.initial = module->constant(variable->constant);
      if (variable->used) uniform.stages |= 1U << static_cast<unsigned>(module->kind);
      uniform.qualifiers.location =
          std::max(uniform.qualifiers.location, variable->qualifiers.location);
      uniform.qualifiers.binding =
          std::max(uniform.qualifiers.binding, variable->qualifiers.binding);
      uniform.has_binding |= module->hints.explicit_bindings;
    }
  }
  return uniforms;
}

void set_initial_value(const SharedUniform& uniform, const Field& field, uint32_t* values,
                       uint32_t& next_unit) {
  for (uint32_t word = field.word; word < field.word + field.words(); ++word) {
    if (field.type->scalar == Scalar::kSampler) {
      values[word] = uniform.has_binding ? next_unit++ : 0;
    } else if (uniform.initial != nullptr && word < uniform.initial->size()) {
      const uint32_t bits = (*uniform.initial)[word];
      values[word] = field.type->scalar == Scalar::kBool ? bits & 1 : bits;
    }
  }
}

void claim_locations(LinkedProgram& program, const Field& field, int index) {
  const size_t first = field.qualifiers.location;
  const size_t end = first + field.elements();
  if (end > kMaxUniformLocations) throw Error("there is no location left for " + field.name);
  if (program.locations.size() < end) program.locations.resize(end);
  for (uint32_t element = 0; element < field.elements(); ++element) {
    UniformLocation& location = program.locations[first + element];
    if (location.uniform >= 0 || location.reserved) {
      throw Error("the location of uniform " + field.name + " is already taken");
    }
    location = {index, element, index < 0};
  }
}

void add_uniform(LinkedProgram& program, const SharedUniform& uniform) {
  Declaration variable = *uniform.declaration;
  variable.qualifiers = uniform.qualifiers;
  const auto base = static_cast<uint32_t>(program.values.size());
  const bool has_storage = uniform.stages != 0 && !variable.name.starts_with("gl_");
  if (has_storage) {
    if (base > kMaxVariableWords) throw Error("the program has too many uniforms");
    program.variables[variable.name] = {base, variable.type->words};
    program.values.resize(base + variable.type->words);
  }
  uint32_t next_unit = uniform.qualifiers.binding;
  for (Field& field : uniform_fields(variable)) {
    const int index = uniform.stages != 0 ? static_cast<int>(program.uniforms.size()) : -1;
    if (field.qualifiers.location >= 0) claim_locations(program, field, index);
    if (index < 0) continue;
    if (has_storage) set_initial_value(uniform, field, &program.values[base], next_unit);
    field.word += base;
    field.stages = uniform.stages;
    program.uniforms.push_back(std::move(field));
  }
}

void add_block(LinkedProgram& program, const SharedUniform& uniform,
               const RecordedLayouts& recorded) {
  const Type& type = *uniform.declaration->type;
  const Placement placement = place_block(*uniform.declaration, recorded);
  const uint32_t size = placement.size * sizeof(uint32_t);
  const uint32_t instances = type.words / std::max(type.innermost().words, 1U);
  if (size > kMaxUniformBlockSize || instances > kMaxUniformBlocks * kShaderKinds) {
    throw Error("uniform block " + type.innermost().name + " is too large");
  }
  const auto first = static_cast<int>(program.blocks.size());
  for (uint32_t i = 0; i < instances; ++i) {
    const uint32_t binding = uniform.has_binding ? uniform.qualifiers.binding + i : 0;
    program.blocks.push_back(
        {block_instance_name(type, i), size, binding, uniform.stages, first, placement});
  }
  for (Field& field : block_fields(*uniform.declaration, placement)) {
    field.block = first;
    field.stages = uniform.stages;
    program.uniforms.push_back(std::move(field));
  }
}

}  // namespace

std::string block_instance_name(const Type& type, uint32_t index) {
  const Type& block = type.innermost();
  std::string name = block.name;
  for (const Type* array = &type; array != &block; array = array->element) {
    const uint32_t inner = array->element->words / block.words;
    name += "[" + std::to_string(index / inner) + "]";
    index %= inner;
  }
  return name;
}

void link_uniforms(LinkedProgram& program, const LinkOptions& options) {
  for (const SharedUniform& uniform : gather(program, StorageKind::kUniform)) {
    add_uniform(program, uniform);
  }
  for (size_t i = 0; i < program.uniforms.size(); ++i) {
    Field& field = program.uniforms[i];
    if (field.qualifiers.location >= 0 || field.is_builtin()) continue;
    field.qualifiers.location = static_cast<int>(program.locations.size());
    claim_locations(program, field, static_cast<int>(i));
  }
  // Shared and std140 blocks are active whether or not they are used.
  for (const SharedUniform& block : gather(program, StorageKind::kUniformBlock)) {
    add_block(program, block, options.recorded_layouts);
  }
}

}  // namespace glreel::software::shader::glsl
