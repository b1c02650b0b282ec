// Program pipeline objects. GL 4.6, 7.4.

#include "replayer/software/gl/buffers/transform_feedback.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/programs/objects.h"

namespace glreel::software::gl {
namespace {

// Makes the object of a generated name. Null, with the error recorded, for any other name.
std::shared_ptr<Pipeline> find_pipeline(Context& context, GLuint name) {
  NameTable<Pipeline>& pipelines = context.state<ProgramBindings>().pipelines;
  if (!pipelines.is_used(name)) return context.fail(GlError::kInvalidOperation, nullptr);
  std::shared_ptr<Pipeline>& pipeline = pipelines.slot(name);
  if (pipeline == nullptr) pipeline = std::make_shared<Pipeline>(Pipeline{name});
  return pipeline;
}

GlError generate_pipelines(Context& context, GLsizei count, GLuint* names) {
  return context.state<ProgramBindings>().pipelines.generate(count, names);
}

GlError create_pipelines(Context& context, GLsizei count, GLuint* names) {
  const GlError error = generate_pipelines(context, count, names);
  for (GLsizei i = 0; i < count; ++i) find_pipeline(context, names[i]);
  return error;
}

GlError delete_pipelines(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  auto& bindings = context.state<ProgramBindings>();
  for (const GLuint name : std::span(names, count)) {
    if (bindings.pipeline == bindings.pipelines.find(name)) bindings.pipeline = nullptr;
    bindings.pipelines.erase(name);
  }
  collect_deleted(context);
  return GlError::kNone;
}

GLboolean is_pipeline(Context& context, GLuint name) {
  return context.state<ProgramBindings>().pipelines.find(name) != nullptr;
}

GlError bind_pipeline(Context& context, GLuint name) {
  if (is_capturing(context)) return GlError::kInvalidOperation;
  std::shared_ptr<Pipeline> pipeline = name != 0 ? find_pipeline(context, name) : nullptr;
  if (name == 0 || pipeline != nullptr) {
    context.state<ProgramBindings>().pipeline = std::move(pipeline);
  }
  return GlError::kNone;
}

GlError use_stages(Context& context, GLuint name, GLbitfield stages, GLuint program_name) {
  const std::shared_ptr<Pipeline> pipeline = find_pipeline(context, name);
  if (pipeline == nullptr) return GlError::kNone;
  GLbitfield known = 0;
  for (const StageNames& names : kStageNames) known |= names.pipeline_bit;
  if (stages != GL_ALL_SHADER_BITS && (stages & ~known) != 0) return GlError::kInvalidValue;
  if (pipeline == context.state<ProgramBindings>().pipeline && is_capturing(context)) {
    return GlError::kInvalidOperation;
  }
  if (program_name != 0 && find_linked_program(context, program_name) == nullptr) {
    return GlError::kNone;
  }
  const auto& program = context.shared<ProgramObjects>().programs.find(program_name);
  if (program != nullptr && !program->linked().separable) return GlError::kInvalidOperation;
  for (size_t i = 0; i < kStageNames.size(); ++i) {
    if ((stages & kStageNames[i].pipeline_bit) == 0) continue;
    pipeline->stages[i] =
        program != nullptr && program->installed->has_stage[i] ? program : nullptr;
  }
  collect_deleted(context);
  return GlError::kNone;
}

void set_active_program(Context& context, GLuint name, GLuint program) {
  if (program != 0 && find_linked_program(context, program) == nullptr) return;
  const std::shared_ptr<Pipeline> pipeline = find_pipeline(context, name);
  if (pipeline == nullptr) return;
  pipeline->active = context.shared<ProgramObjects>().programs.find(program);
  collect_deleted(context);
}

void validate_pipeline(Context& context, GLuint name) {
  const std::shared_ptr<Pipeline> pipeline = find_pipeline(context, name);
  if (pipeline == nullptr) return;
  pipeline->validated = false;
  for (const std::shared_ptr<Program>& program : pipeline->stages) {
    pipeline->validated |= program != nullptr;
  }
}

GlError get_pipeline(Context& context, GLuint name, GLenum parameter, GLint* value) {
  const std::shared_ptr<Pipeline> pipeline = find_pipeline(context, name);
  if (pipeline == nullptr) return GlError::kNone;
  const std::optional<ShaderKind> kind = shader_kind(parameter);
  if (kind || parameter == GL_ACTIVE_PROGRAM) {
    const Program* program = (kind ? pipeline->stages[index_of(*kind)] : pipeline->active).get();
    *value = program != nullptr ? program->name : 0;
  } else if (parameter == GL_VALIDATE_STATUS || parameter == GL_INFO_LOG_LENGTH) {
    *value = parameter == GL_VALIDATE_STATUS && pipeline->validated;
  } else {
    return GlError::kInvalidEnum;
  }
  return GlError::kNone;
}

void install_pipelines(format::FunctionTable& gl) {
  unlisted<generate_pipelines>(gl.glGenProgramPipelines);
  unlisted<create_pipelines>(gl.glCreateProgramPipelines);
  unlisted<delete_pipelines>(gl.glDeleteProgramPipelines);
  unlisted<is_pipeline>(gl.glIsProgramPipeline);
  unlisted<bind_pipeline>(gl.glBindProgramPipeline);
  listed<use_stages>(gl.glUseProgramStages);
  unlisted<set_active_program>(gl.glActiveShaderProgram);
  unlisted<validate_pipeline>(gl.glValidateProgramPipeline);
  unlisted<get_pipeline>(gl.glGetProgramPipelineiv);
  // The registry does not list those of GLES as aliases.
  gl.glGenProgramPipelinesEXT = gl.glGenProgramPipelines;
  gl.glDeleteProgramPipelinesEXT = gl.glDeleteProgramPipelines;
  gl.glIsProgramPipelineEXT = gl.glIsProgramPipeline;
  gl.glBindProgramPipelineEXT = gl.glBindProgramPipeline;
  gl.glUseProgramStagesEXT = gl.glUseProgramStages;
  gl.glActiveShaderProgramEXT = gl.glActiveShaderProgram;
  gl.glValidateProgramPipelineEXT = gl.glValidateProgramPipeline;
  gl.glGetProgramPipelineivEXT = gl.glGetProgramPipelineiv;
}

bool get_pipeline_binding(Context& context, GLenum name, StateValue& value) {
  if (name != GL_PROGRAM_PIPELINE_BINDING) return false;
  const Pipeline* pipeline = context.state<ProgramBindings>().pipeline.get();
  return value.set(pipeline != nullptr ? pipeline->name : 0);
}

}  // namespace

extern const Topic kProgramPipelineTopic{.install = install_pipelines, .get = get_pipeline_binding};

}  // namespace glreel::software::gl
