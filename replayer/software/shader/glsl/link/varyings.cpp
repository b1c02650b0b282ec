// The values that pass from stage to stage, and into transform feedback. GL 4.6, 7.4.1
// and 11.1.2.1.

#include <algorithm>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/link/linker.h"

namespace glreel::software::shader::glsl {
namespace {

struct BuiltinVarying {
  std::string_view name;
  uint32_t slot;
  uint32_t words;
};

constexpr BuiltinVarying kBuiltinVaryings[] = {
    {"gl_Position", slot::kPosition, 4},
    {"gl_ClipVertex", slot::kClipVertex, 4},
    {"gl_FrontColor", slot::kFrontColor, 4},
    {"gl_Color", slot::kFrontColor, 4},
    {"gl_FrontSecondaryColor", slot::kFrontColor + 4, 4},
    {"gl_SecondaryColor", slot::kFrontColor + 4, 4},
    {"gl_BackColor", slot::kBackColor, 4},
    {"gl_BackSecondaryColor", slot::kBackColor + 4, 4},
    {"gl_TexCoord", slot::kTexCoord, 4 * kMaxTexCoords},
    {"gl_ClipDistance", slot::kClipDistance, kMaxClipDistances},
    {"gl_PointSize", slot::kPointSize, 1},
    {"gl_FogFragCoord", slot::kFogCoord, 1},
    {"gl_Layer", slot::kLayer, 1},
    {"gl_ViewportIndex", slot::kViewportIndex, 1},
    {"gl_PrimitiveID", slot::kPrimitiveId, 1},
};

// 4 * location + component of one word of a field that has a location.
uint32_t location_key(const Field& field, uint32_t word) {
  const uint32_t rows = field.type->rows();
  return 4 * (field.qualifiers.location + word / rows) + field.qualifiers.component + word % rows;
}

// An output, with what is needed to tell which names in a feedback list mean it.
struct StageOutput {
  Field field;
  size_t silent_prefix = 0;  // The API leaves out "Block." if the block has no instance name.
  bool used = false;
  bool wanted = false;
};

std::vector<StageOutput> stage_outputs(const Module& module) {
  std::vector<StageOutput> outputs;
  for (const Declaration* variable : module.variables(StorageKind::kOutput)) {
    for (Field& field : interface_fields(module, *variable)) {
      const bool silent = variable->name.empty() && !field.is_builtin();
      outputs.push_back(
          {std::move(field), silent ? variable->type->name.size() + 1 : 0, variable->used});
    }
  }
  return outputs;
}

void mark_inputs_of(const Module& consumer, std::vector<StageOutput>& outputs) {
  for (const Declaration* variable : consumer.variables(StorageKind::kInput)) {
    if (!variable->used) continue;
    for (const Field& input : interface_fields(consumer, *variable)) {
      for (StageOutput& output : outputs) {
        if (input.qualifiers.location >= 0 && output.field.qualifiers.location >= 0) {
          output.wanted |= output.used;
        } else if (input.name == output.field.name) {
          if (!same_element_type(input, output.field)) {
            throw Error("the stages do not agree on the type of " + input.name);
          }
          output.wanted |= output.used;
        }
      }
    }
  }
}

Varyings assign_slots(const std::vector<StageOutput>& outputs) {
  Varyings varyings;
  uint32_t next = slot::kVarying;
  for (const StageOutput& output : outputs) {
    const Field& field = output.field;
    if (!output.wanted || field.is_builtin()) continue;
    if (next + field.words() > slot::kCount) throw Error("the program has too many varyings");
    varyings.by_name[field.name] = {next, field.words()};
    for (uint32_t word = 0; word < field.words() && field.qualifiers.location >= 0; ++word) {
      varyings.by_location[location_key(field, word)] = next + word;
    }
    next += field.words();
  }
  return varyings;
}

// Decides what is captured before slots are handed out, and lists the slots afterwards.
class FeedbackPlan {
 public:
  FeedbackPlan(Feedback& feedback, std::vector<StageOutput>& outputs)
      : feedback_(feedback), outputs_(outputs) {}

  void add_named(const LinkOptions& options) {
    feedback_.interleaved = options.feedback_interleaved;
    uint32_t buffer = 0;
    for (const std::string& name : options.feedback_names) {
      Field listed;
      if (name == "gl_NextBuffer") {
        stride(buffer++);
      } else if (name.size() == 18 && name.starts_with("gl_SkipComponents") && name[17] >= '1' &&
                 name[17] <= '4') {
        listed.array_size = name[17] - '0';
        stride(buffer) += listed.array_size * sizeof(uint32_t);
      } else {
        listed = add_name(name, buffer);
        if (!options.feedback_interleaved) ++buffer;
      }
      listed.name = name;
      feedback_.varyings.push_back(std::move(listed));
    }
  }

  void add_declared() {
    for (StageOutput& output : outputs_) {
      const Qualifiers& qualifiers = output.field.qualifiers;
      if (qualifiers.offset < 0) continue;
      const uint32_t buffer = std::max(qualifiers.xfb_buffer, 0);
      capture(output, 0, output.field.words(), buffer, qualifiers.offset);
      stride(buffer) = std::max<uint32_t>(stride(buffer), qualifiers.xfb_stride);
      feedback_.varyings.push_back(output.field);
    }
  }

  void finish(const Varyings& varyings) {
    for (size_t i = 0; i < captured_.size(); ++i) {
      const auto [field, word] = captured_[i];
      const std::optional<uint32_t> found = varyings.slot(*field, word);
      if (!found) throw Error(field->name + " cannot be captured");
      feedback_.components[i].slot = *found;
    }
  }

 private:
  uint32_t& stride(uint32_t buffer) {
    if (buffer >= kMaxCaptureBuffers) throw Error("transform feedback needs too many buffers");
    if (feedback_.strides.size() <= buffer) feedback_.strides.resize(buffer + 1);
    return feedback_.strides[buffer];
  }

  Field add_name(const std::string& name, uint32_t buffer) {
    for (StageOutput& output : outputs_) {
      const std::string full = output.field.name.substr(0, output.silent_prefix) + name;
      const std::optional<uint32_t> element = named_element(output.field, full);
      if (!element) continue;
      Field listed = output.field;
      if (full != output.field.name) listed.array_size = 0;
      capture(output, *element * listed.type->words, listed.words(), buffer, stride(buffer));
      return listed;
    }
    throw Error("transform feedback names " + name + ", which the shader does not declare");
  }

  void capture(StageOutput& output, uint32_t first, uint32_t count, uint32_t buffer,
               uint32_t offset) {
    output.wanted = true;
    for (uint32_t word = first; word < first + count; ++word) {
      captured_.emplace_back(&output.field, word);
      feedback_.components.push_back({0, buffer, offset});
      offset += sizeof(uint32_t);
    }
    stride(buffer) = std::max(stride(buffer), offset);
    if (offset > kMaxCaptureComponents * sizeof(uint32_t)) {
      throw Error("transform feedback has too many components");
    }
  }

  Feedback& feedback_;
  std::vector<StageOutput>& outputs_;
  std::vector<std::pair<const Field*, uint32_t>> captured_;
};

const Module* next_stage(const LinkedProgram& program, ShaderKind kind) {
  while (kind != ShaderKind::kFragment) {
    kind = static_cast<ShaderKind>(static_cast<int>(kind) + 1);
    if (program.module(kind) != nullptr) return program.module(kind);
  }
  return nullptr;
}

}  // namespace

std::optional<uint32_t> Varyings::slot(const Field& field, uint32_t word) const {
  if (field.is_builtin()) {
    for (const BuiltinVarying& builtin : kBuiltinVaryings) {
      if (builtin.name == field.name && word < builtin.words) return builtin.slot + word;
    }
    return std::nullopt;
  }
  if (field.qualifiers.location >= 0) {
    const auto found = by_location.find(location_key(field, word));
    if (found != by_location.end()) return found->second;
  }
  const auto found = by_name.find(field.name);
  if (found == by_name.end() || word >= found->second.words) return std::nullopt;
  return found->second.slot + word;
}

void link_varyings(LinkedProgram& program, const LinkOptions& options) {
  if (program.last_vertex_stage() == nullptr && !options.feedback_names.empty()) {
    throw Error("transform feedback needs a vertex shader");
  }
  for (const ShaderKind kind :
       {ShaderKind::kVertex, ShaderKind::kTessEvaluation, ShaderKind::kGeometry}) {
    const Module* module = program.module(kind);
    if (module == nullptr) continue;
    std::vector<StageOutput> outputs = stage_outputs(*module);
    const Module* consumer = next_stage(program, kind);
    if (options.separable) {
      // A pipeline may put a stage of another program after this one.
      for (StageOutput& output : outputs) output.wanted = output.used;
    } else if (consumer != nullptr && consumer->kind != ShaderKind::kTessControl) {
      mark_inputs_of(*consumer, outputs);
    }

    FeedbackPlan plan(program.feedback, outputs);
    if (module == program.last_vertex_stage()) {
      module->declares_feedback ? plan.add_declared() : plan.add_named(options);
    }
    Varyings& varyings = program.outputs[static_cast<size_t>(kind)];
    varyings = assign_slots(outputs);
    plan.finish(varyings);
  }
}

}  // namespace glreel::software::shader::glsl
