#include "replayer/software/shader/glsl/source/compiler.h"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>
#include <glslang/SPIRV/GlslangToSpv.h>

#include <deque>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/source/deep_stack.h"
#include "replayer/software/shader/glsl/source/dialect.h"
#include "replayer/software/shader/glsl/source/tree_check.h"

namespace glreel::software::shader::glsl {
namespace {

constexpr EShMessages kMessages = EShMsgRelaxedErrors;

TBuiltInResource start_glslang() {
  glslang::InitializeProcess();
  TBuiltInResource limits = *GetDefaultResources();
  limits.maxLights = 8;
  limits.maxAtomicCounterBindings = kMaxCounters;
  limits.maxClipPlanes = limits.maxClipDistances = kMaxClipDistances;
  limits.maxTextureUnits = limits.maxTextureCoords = kMaxTexCoords;
  limits.maxDrawBuffers = kMaxColorTargets;
  limits.maxVertexAttribs = kMaxGenericAttributes;
  limits.maxVertexUniformComponents = limits.maxFragmentUniformComponents = kMaxUniformComponents;
  limits.maxGeometryUniformComponents = kMaxUniformComponents;
  limits.maxVertexUniformVectors = limits.maxFragmentUniformVectors = kMaxUniformComponents / 4;
  limits.maxVaryingFloats = limits.maxVaryingComponents = kMaxStageComponents;
  limits.maxVertexOutputComponents = limits.maxFragmentInputComponents = kMaxStageComponents;
  limits.maxGeometryInputComponents = limits.maxGeometryOutputComponents = kMaxStageComponents;
  limits.maxVaryingVectors = kMaxStageComponents / 4;
  limits.maxVertexOutputVectors = limits.maxFragmentInputVectors = kMaxStageComponents / 4;
  limits.maxTextureImageUnits = limits.maxVertexTextureImageUnits = kMaxTextures;
  limits.maxGeometryTextureImageUnits = kMaxTextures;
  limits.maxCombinedTextureImageUnits = 3 * kMaxTextures;
  limits.maxGeometryOutputVertices = kMaxGeometryVertices;
  limits.maxGeometryTotalOutputComponents = kMaxGeometryComponents;
  limits.minProgramTexelOffset = kMinTexelOffset;
  limits.maxProgramTexelOffset = kMaxTexelOffset;
  limits.maxTransformFeedbackInterleavedComponents = kMaxCaptureComponents;
  return limits;
}

EProfile glslang_profile(const Dialect& dialect) {
  if (dialect.version < 150) return ENoProfile;  // Version 100 is GLES by itself.
  constexpr EProfile kProfiles[] = {ENoProfile, ECoreProfile, ECompatibilityProfile, EEsProfile};
  return kProfiles[static_cast<size_t>(dialect.profile)];
}

// One try at the shader objects of a stage. No SPIR-V client is set: that would impose rules, such
// as explicit locations, that plain GL does not have.
class Attempt {
 public:
  Attempt(std::span<const Source* const> sources, Leniency leniency)
      : kind_(sources.front()->kind) {
    static const TBuiltInResource kResources = start_glslang();
    std::string shared;
    if (sources.size() > 1 && leniency != Leniency::kAsDeclared) {
      for (const Source* source : sources) shared += stage_declarations(*source);
    }
    for (const Source* source : sources) {
      AdaptedSource& adapted = texts_.emplace_back(adapt(*source, leniency, hints_));
      adapted.preamble += shared;
      glslang::TShader& shader = shaders_.emplace_back(language());
      const char* text = adapted.text.c_str();
      shader.setStrings(&text, 1);
      shader.setPreamble(adapted.preamble.c_str());
      if (!shader.parse(&kResources, adapted.dialect.version, glslang_profile(adapted.dialect),
                        true, false, kMessages)) {
        failure_ = std::string(shader.getInfoLog()) + "\n";
        return;
      }
      failure_ = find_untranslatable(*shader.getIntermediate());
      if (!failure_.empty()) return;
    }
  }

  // Empty if all went well.
  const std::string& failure() const { return failure_; }

  // Null on failure.
  std::shared_ptr<const Module> link() {
    if (!failure_.empty()) return nullptr;
    glslang::TProgram program;
    for (glslang::TShader& shader : shaders_) program.addShader(&shader);
    if (!program.link(kMessages)) {
      failure_ = std::string(program.getInfoLog()) + "\n";
      return nullptr;
    }
    std::vector<uint32_t> words;
    spv::SpvBuildLogger logger;
    glslang::GlslangToSpv(*program.getIntermediate(language()), words, &logger);
    auto module = std::make_shared<Module>(kind_, std::move(words), hints_);
    // Where it lacks a translation, glslang says so and writes code that does something else.
    const std::string gaps = logger.getAllMessages();
    if (gaps.find("Missing functionality") != std::string::npos) {
      module->unsupported = "GLSL that glslang cannot translate (" + one_line(gaps) + ")";
    }
    return module;
  }

  static std::string one_line(std::string_view log) {
    std::string line;
    while (!log.empty()) {
      std::string_view part = log.substr(0, log.find('\n'));
      log.remove_prefix(std::min(part.size() + 1, log.size()));
      while (part.ends_with(' ')) part.remove_suffix(1);
      const bool is_summary =
          part.ends_with("compilation terminated") || part.ends_with("No code generated.");
      if (!part.empty() && !is_summary) line.append(line.empty() ? "" : "; ").append(part);
    }
    return line;
  }

 private:
  EShLanguage language() const { return static_cast<EShLanguage>(kind_); }

  ShaderKind kind_;
  SourceHints hints_;
  std::deque<AdaptedSource> texts_;
  std::deque<glslang::TShader> shaders_;
  std::string failure_;
};

// Calls `finish` with more and more lenient attempts, until one has no failure afterwards.
template <typename Finish>
void attempt(std::span<const Source* const> sources, Finish finish) {
  const std::string shader = std::string(kind_name(sources.front()->kind)) + " shader: ";
  std::string failure;
  run_with_deep_stack([&] {
    for (const Leniency leniency :
         {Leniency::kAsDeclared, Leniency::kAs330, Leniency::kAs450, Leniency::kMended}) {
      Attempt attempt(sources, leniency);
      finish(attempt);
      failure = attempt.failure();
      if (failure.empty()) return;
    }
  });
  if (failure.empty()) return;
  // The last message names what no version accepts, where the first may only name a version.
  throw Error(shader + Attempt::one_line(failure));
}

}  // namespace

void check(const Source& source) {
  const Source* const sources[] = {&source};
  attempt(sources, [](Attempt&) {});
}

std::shared_ptr<const Module> compile_stage(std::span<const Source* const> sources) {
  std::shared_ptr<const Module> module;
  attempt(sources, [&module](Attempt& attempt) { module = attempt.link(); });
  return module;
}

}  // namespace glreel::software::shader::glsl
