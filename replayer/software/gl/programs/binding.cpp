// Turns the programs in use into the stages of a draw.

#include <algorithm>

#include "format/base/error.h"
#include "replayer/software/gl/buffers/buffer.h"
#include "replayer/software/gl/fixed/builtin_uniforms.h"
#include "replayer/software/gl/programs/binding.h"
#include "replayer/software/gl/programs/objects.h"
#include "replayer/software/gl/textures/texture_binding.h"
#include "replayer/software/raster/device.h"
#include "replayer/software/shader/glsl/translate/translate.h"

namespace glreel::software::gl {

struct PreparedStage {
  glsl::Varyings inputs;
  glsl::StageCode code;
  std::string unsupported;             // If not empty, there is no code.
  std::vector<BuiltinLoader> loaders;  // For each of code.builtins.
  uint32_t textures_read = 0;
  std::optional<uint64_t> uniform_changes;  // As of the last copy to code.words.
};

namespace {

// What the spans of the draw under way point to.
struct StageResources {
  std::vector<raster::TextureBinding> textures;
  std::vector<std::span<const std::byte>> blocks;
};
struct DrawResources {
  std::array<StageResources, glsl::kShaderKinds> stages;
  std::vector<raster::FeedbackOutput> feedback;
  std::vector<uint32_t*> counters;
};

std::optional<uint32_t> builtin_attribute(std::string_view name) {
  if (name == "gl_Vertex") return attribute::kPosition;
  if (name == "gl_Normal") return attribute::kNormal;
  if (name == "gl_Color") return attribute::kColor;
  if (name == "gl_SecondaryColor") return attribute::kSecondaryColor;
  if (name == "gl_FogCoord") return attribute::kFogCoord;
  if (name.starts_with("gl_MultiTexCoord")) return attribute::kTexCoord + (name.back() - '0');
  return std::nullopt;
}

void translate_stage(const Context& context, const Installed& installed, ShaderKind kind,
                     PreparedStage& stage) {
  glsl::StageRequest request{&installed.linked, kind, stage.inputs, builtin_attribute};
  if (context.has_fixed_function() && kind == ShaderKind::kVertex) {
    request.defaults.push_back({shader::slot::kEdgeFlag, 4 * attribute::kEdgeFlag});
    // GL leaves an unwritten colour open. Mesa's fixed function then takes the current one.
    for (uint32_t i = 0; i < 4 && !installed.has_stage[index_of(ShaderKind::kFragment)]; ++i) {
      request.defaults.push_back({shader::slot::kFrontColor + i, 4 * attribute::kColor + i});
    }
  }
  stage.code = glsl::translate(request);
  stage.textures_read = shader::textures_read(*stage.code.executable);
  for (const glsl::StageCode::BuiltinState& state : stage.code.builtins) {
    stage.loaders.push_back(find_builtin_uniform(state.name));
    if (stage.loaders.back() == nullptr) throw Error(state.name + " in shaders");
  }
}

PreparedStage& prepare(Context& context, Installed& installed, ShaderKind kind,
                       const glsl::Varyings& inputs) {
  std::vector<std::shared_ptr<PreparedStage>>& variants = installed.prepared[index_of(kind)];
  for (const std::shared_ptr<PreparedStage>& stage : variants) {
    if (!installed.linked.separable || stage->inputs == inputs) return *stage;
  }
  PreparedStage& stage = *variants.emplace_back(std::make_shared<PreparedStage>());
  stage.inputs = inputs;
  try {
    translate_stage(context, installed, kind, stage);
  } catch (const Error& error) {
    stage.unsupported = error.what();
  }
  return stage;
}

// GL 4.6, 7.11: samplers of different types may not share a unit. Those that were never set do not
// count, as the recorded driver may have found them unused where we do not.
class UnitKinds {
 public:
  void note(uint32_t unit, raster::TextureKind kind) {
    const auto code = static_cast<uint8_t>(static_cast<int>(kind) + 1);
    conflict_ |= kinds_[unit] != 0 && kinds_[unit] != code;
    kinds_[unit] = code;
  }
  bool conflict() const { return conflict_; }

 private:
  std::array<uint8_t, kMaxCombinedTextureUnits> kinds_{};
  bool conflict_ = false;
};

void load_uniforms(Context& context, const Installed& installed, PreparedStage& stage) {
  glsl::StageCode& code = stage.code;
  if (stage.uniform_changes != installed.uniform_changes) {
    stage.uniform_changes = installed.uniform_changes;
    for (const glsl::StageCode::Copy& copy : code.copies) {
      std::copy_n(&installed.linked.values[copy.from], copy.count, &code.words[copy.to]);
    }
  }
  for (size_t i = 0; i < stage.loaders.size(); ++i) {
    const glsl::StageCode::BuiltinState& state = code.builtins[i];
    stage.loaders[i](context, std::span(code.words).subspan(state.to, state.count));
  }
}

void bind_textures(Context& context, const Installed& installed, PreparedStage& stage,
                   std::vector<raster::TextureBinding>& bindings, UnitKinds& kinds) {
  bindings.resize(stage.code.textures.size());
  for (size_t i = 0; i < bindings.size(); ++i) {
    const glsl::StageCode::Texture& texture = stage.code.textures[i];
    const uint32_t unit = installed.linked.values[texture.unit_at];
    if (((stage.textures_read >> i) & 1) == 0 || unit >= kMaxCombinedTextureUnits) {
      bindings[i] = {};
      continue;
    }
    if (installed.sampler_was_set[texture.unit_at]) kinds.note(unit, texture.type.kind);
    bindings[i] = texture_binding(context, unit, texture.type.kind);
    if (texture.alpha_flag_at) {
      const bool in_alpha = bindings[i].view != nullptr &&
                            bindings[i].view->swizzle[0] == raster::Swizzle::kZero &&
                            texture_base_format(context, unit, texture.type.kind) == GL_ALPHA;
      stage.code.words[*texture.alpha_flag_at] = in_alpha ? ~0U : 0;
    }
  }
}

void bind_blocks(Context& context, const Installed& installed, const PreparedStage& stage,
                 std::vector<std::span<const std::byte>>& blocks) {
  blocks.clear();
  for (const uint32_t index : stage.code.blocks) {
    const glsl::UniformBlock& block = installed.linked.blocks[index];
    const BufferRange* range = bound_range(context, GL_UNIFORM_BUFFER, block.binding);
    const std::span<const std::byte> bytes = range ? range->bytes() : std::span<std::byte>();
    // The device copies what it is given, and a binding may be a whole large buffer.
    blocks.push_back(bytes.first(std::min<size_t>(bytes.size(), block.size)));
  }
}

std::span<uint32_t* const> bind_counters(Context& context, const PreparedStage& stage) {
  std::vector<uint32_t*>& words = context.state<DrawResources>().counters;
  words.clear();
  for (const glsl::StageCode::Counter& counter : stage.code.counters) {
    const BufferRange* range = bound_range(context, GL_ATOMIC_COUNTER_BUFFER, counter.binding);
    const std::span<std::byte> bytes = range ? range->bytes() : std::span<std::byte>();
    // Bindings and counters both start at multiples of 4.
    const size_t index = counter.byte_offset / sizeof(uint32_t);
    const bool inside = index < bytes.size() / sizeof(uint32_t);
    words.push_back(inside ? reinterpret_cast<uint32_t*>(bytes.data()) + index : nullptr);
  }
  return words;
}

void describe_geometry(const glsl::Module& module, ProgramUse& use) {
  static constexpr GLenum kOutputs[] = {GL_POINTS, GL_LINES, GL_TRIANGLES};
  use.geometry_input = geometry_input_mode(module);
  use.geometry_output = kOutputs[static_cast<size_t>(module.layout.geometry_output)];
}

}  // namespace

ProgramUse program_in_use(Context& context) {
  const auto& bindings = context.state<ProgramBindings>();
  ProgramUse use;
  if (bindings.current == nullptr && bindings.pipeline == nullptr) return use;
  use.active = true;
  use.has_vertex_stage = bindings.for_stage(ShaderKind::kVertex) != nullptr;
  for (const ShaderKind kind :
       {ShaderKind::kGeometry, ShaderKind::kTessEvaluation, ShaderKind::kVertex}) {
    const Program* program = bindings.for_stage(kind);
    if (program == nullptr) continue;
    const Installed& installed = *program->installed;
    use.writes_viewport_index = installed.writes_viewport_index[index_of(kind)];
    if (kind == ShaderKind::kGeometry && installed.linked.module(kind) != nullptr) {
      describe_geometry(*installed.linked.module(kind), use);
    }
    std::vector<raster::FeedbackOutput>& outputs = context.state<DrawResources>().feedback;
    outputs.clear();
    for (const glsl::Feedback::Component& component : installed.linked.feedback.components) {
      outputs.push_back({component.slot, component.buffer, component.byte_offset});
    }
    use.feedback_outputs = outputs;
    use.feedback_strides = installed.linked.feedback.strides;
    break;
  }
  return use;
}

ProgramUse bind_program(Context& context, raster::Draw& draw) {
  draw.vertex = draw.geometry = draw.fragment = {};
  draw.counters = {};
  const auto& bindings = context.state<ProgramBindings>();
  if (bindings.current == nullptr && bindings.pipeline == nullptr) return {};
  ProgramUse use = program_in_use(context);
  if (!context.device().draws_pixels()) return use;

  static const glsl::Varyings kNoVaryings;
  const glsl::Varyings* inputs = &kNoVaryings;
  UnitKinds unit_kinds;
  for (size_t i = 0; i <= index_of(ShaderKind::kFragment); ++i) {
    const auto kind = static_cast<ShaderKind>(i);
    const Program* program = bindings.for_stage(kind);
    if (program == nullptr) continue;
    Installed& installed = *program->installed;
    PreparedStage& stage = prepare(context, installed, kind, *inputs);
    if (!stage.unsupported.empty()) {
      context.report_unsupported(stage.unsupported);
      use.skip = true;
      return use;
    }
    StageResources& resources = context.state<DrawResources>().stages[i];
    load_uniforms(context, installed, stage);
    bind_textures(context, installed, stage, resources.textures, unit_kinds);
    bind_blocks(context, installed, stage, resources.blocks);
    raster::StageBindings& bound = kind == ShaderKind::kVertex     ? draw.vertex
                                   : kind == ShaderKind::kGeometry ? draw.geometry
                                                                   : draw.fragment;
    bound = {stage.code.executable, stage.code.words, resources.blocks, resources.textures};
    if (!stage.code.counters.empty()) draw.counters = bind_counters(context, stage);
    inputs = &installed.linked.outputs[i];
  }
  if (unit_kinds.conflict()) use.error = GlError::kInvalidOperation;
  return use;
}

}  // namespace glreel::software::gl
