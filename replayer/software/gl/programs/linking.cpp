// glLinkProgram. GL 4.6, 7.3.

#include <exception>

#include "format/base/error.h"
#include "replayer/software/gl/programs/objects.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {
namespace {

using Stages = std::array<std::vector<Shader*>, glsl::kShaderKinds>;

constexpr std::string_view kViewportIndex = "gl_ViewportIndex";

std::shared_ptr<const glsl::Module> compile(const std::vector<Shader*>& shaders) {
  if (shaders.size() == 1 && shaders[0]->module != nullptr) return shaders[0]->module;
  std::vector<const glsl::Source*> sources;
  sources.reserve(shaders.size());
  for (const Shader* shader : shaders) sources.push_back(&*shader->compiled);
  std::shared_ptr<const glsl::Module> module = glsl::compile_stage(sources);
  if (shaders.size() == 1) shaders[0]->module = module;
  return module;
}

// Side by side. The error is that of the first stage that has one, whichever thread is quicker.
glsl::Modules compile_all(raster::Device& device, const Stages& stages) {
  std::vector<size_t> present;
  for (size_t i = 0; i < stages.size(); ++i) {
    if (!stages[i].empty()) present.push_back(i);
  }
  glsl::Modules modules;
  std::vector<std::exception_ptr> failures(present.size());
  device.share(present.size(), [&](uint32_t i) {
    try {
      modules[present[i]] = compile(stages[present[i]]);
    } catch (const Error&) {
      failures[i] = std::current_exception();
    }
  });
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
  return modules;
}

// For analysis, which has no other use for the compiler. A text that names the variable and that we
// cannot compile is taken to write it.
bool may_write_viewport_index(const std::vector<Shader*>& shaders) {
  bool named = false;
  for (const Shader* shader : shaders) {
    named |= shader->compiled->text.find(kViewportIndex) != std::string::npos;
  }
  try {
    return named && compile(shaders)->uses(glsl::StorageKind::kOutput, kViewportIndex);
  } catch (const Error&) {
    return true;
  }
}

void check_stages(const Context& context, const Program& program, const Installed& installed) {
  if (program.shaders.empty() && context.api() != Api::kCompatibility) {
    throw Error("the program has no shaders");
  }
  const auto has = [&](ShaderKind kind) { return installed.has_stage[index_of(kind)]; };
  if (context.is_es() && !program.options.separable && !has(ShaderKind::kCompute) &&
      !(has(ShaderKind::kVertex) && has(ShaderKind::kFragment))) {
    throw Error("the program needs both a vertex and a fragment shader");
  }
}

std::unique_ptr<Installed> build(Context& context, const Program& program) {
  auto installed = std::make_unique<Installed>();
  Stages stages;
  for (const std::shared_ptr<Shader>& shader : program.shaders) {
    if (!shader->compiled) {
      throw Error("a " + std::string(kind_name(shader->kind)) + " shader has not been compiled");
    }
    stages[index_of(shader->kind)].push_back(shader.get());
    installed->has_stage[index_of(shader->kind)] = true;
  }
  check_stages(context, program, *installed);

  if (!context.device().draws_pixels()) {
    for (size_t i = 0; i < stages.size(); ++i) {
      installed->writes_viewport_index[i] = may_write_viewport_index(stages[i]);
    }
    installed->linked.separable = program.options.separable;
    return installed;
  }
  glsl::Modules modules = compile_all(context.device(), stages);
  for (size_t i = 0; i < stages.size(); ++i) {
    if (stages[i].empty()) continue;
    installed->writes_viewport_index[i] =
        modules[i]->uses(glsl::StorageKind::kOutput, kViewportIndex);
  }
  installed->linked = glsl::link(std::move(modules), program.options);
  installed->sampler_was_set.resize(installed->linked.values.size());
  return installed;
}

}  // namespace

void set_recorded_layouts(Context& context, GLuint name,
                          std::span<const format::BlockLayout> blocks) {
  Program* program = context.shared<ProgramObjects>().programs.find(name).get();
  if (program == nullptr) return;
  glsl::RecordedLayouts& layouts = program->options.recorded_layouts = {};
  for (const format::BlockLayout& block : blocks) {
    if (block.kind != format::ResourceKind::kUniformBlock) continue;
    for (const auto& [layout, member] : block.members) {
      layouts[member] = {layout.offset, layout.array_stride, layout.matrix_stride};
    }
  }
}

void link(Context& context, Program& program) {
  program.validated = false;
  try {
    program.installed = build(context, program);
    program.link_status = true;
    program.log.clear();
  } catch (const Error& error) {
    program.link_status = false;
    program.log = error.what();
  }
}

}  // namespace glreel::software::gl
