// Linking and using programs, and what is said of them beforehand. GL 4.6, 7.3, 11.1 and 15.2.3.

#include "replayer/software/gl/buffers/transform_feedback.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/programs/objects.h"
#include "replayer/software/shader/glsl/limits.h"

namespace glreel::software::gl {
namespace {

GlError link_program(Context& context, GLuint name) {
  Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  const auto& bindings = context.state<ProgramBindings>();
  if (is_capturing(context) && (program == bindings.for_stage(ShaderKind::kVertex) ||
                                program == bindings.for_stage(ShaderKind::kGeometry))) {
    return GlError::kInvalidOperation;
  }
  link(context, *program);
  return GlError::kNone;
}

GlError use_program(Context& context, GLuint name) {
  if (is_capturing(context)) return GlError::kInvalidOperation;
  if (name != 0 && find_linked_program(context, name) == nullptr) return GlError::kNone;
  std::shared_ptr<Program>& current = context.state<ProgramBindings>().current;
  const bool was_deleted = current != nullptr && current->deleted;
  current = context.shared<ProgramObjects>().programs.find(name);
  if (was_deleted) collect_deleted(context);
  return GlError::kNone;
}

void validate_program(Context& context, GLuint name) {
  Program* program = find_program(context, name).get();
  if (program != nullptr) program->validated = program->link_status;
}

GlError program_parameter(Context& context, GLuint name, GLenum parameter, GLint value) {
  Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  if (parameter != GL_PROGRAM_SEPARABLE && parameter != GL_PROGRAM_BINARY_RETRIEVABLE_HINT) {
    return GlError::kInvalidEnum;
  }
  if (value != GL_TRUE && value != GL_FALSE) return GlError::kInvalidValue;
  if (parameter == GL_PROGRAM_SEPARABLE) {
    program->options.separable = value;
  } else {
    program->binary_hint = value;
  }
  return GlError::kNone;
}

GlError bind_attribute(Context& context, GLuint name, GLuint index, const GLchar* attribute) {
  Program* program = find_program(context, name).get();
  if (program == nullptr || attribute == nullptr) return GlError::kNone;
  if (std::string_view(attribute).starts_with("gl_")) return GlError::kInvalidOperation;
  if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
  program->options.attributes[attribute] = static_cast<int>(index);
  return GlError::kNone;
}

GlError bind_output_indexed(Context& context, GLuint name, GLuint color, GLuint index,
                            const GLchar* output) {
  Program* program = find_program(context, name).get();
  if (program == nullptr || output == nullptr) return GlError::kNone;
  if (std::string_view(output).starts_with("gl_")) return GlError::kInvalidOperation;
  if (index > 1 || color >= (index == 0 ? kMaxDrawBuffers : 1)) return GlError::kInvalidValue;
  program->options.outputs[output] = {static_cast<int>(color), static_cast<int>(index)};
  return GlError::kNone;
}

GlError bind_output(Context& context, GLuint name, GLuint color, const GLchar* output) {
  return bind_output_indexed(context, name, color, 0, output);
}

GlError feedback_varyings(Context& context, GLuint name, GLsizei count,
                          const GLchar* const* varyings, GLenum mode) {
  if (mode != GL_INTERLEAVED_ATTRIBS && mode != GL_SEPARATE_ATTRIBS) return GlError::kInvalidEnum;
  const bool interleaved = mode == GL_INTERLEAVED_ATTRIBS;
  if (count < 0 || (!interleaved && count > glsl::kMaxCaptureBuffers)) {
    return GlError::kInvalidValue;
  }
  Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  std::vector<std::string> names;
  for (GLsizei i = 0; i < count; ++i) {
    const std::string& added = names.emplace_back(varyings[i] != nullptr ? varyings[i] : "");
    if (!interleaved && (added == "gl_NextBuffer" || added.starts_with("gl_SkipComponents"))) {
      return GlError::kInvalidOperation;
    }
  }
  program->options.feedback_names = std::move(names);
  program->options.feedback_interleaved = interleaved;
  return GlError::kNone;
}

GlError block_binding(Context& context, GLuint name, GLuint block, GLuint binding) {
  Program* program = find_program(context, name).get();
  if (program == nullptr) return GlError::kNone;
  if (block >= program->linked().blocks.size() || binding >= kMaxUniformBufferBindings) {
    return GlError::kInvalidValue;
  }
  program->installed->linked.blocks[block].binding = binding;
  return GlError::kNone;
}

GLuint current_program(Context& context) {
  const Program* program = context.state<ProgramBindings>().current.get();
  return program != nullptr ? program->name : 0;
}

GLuint get_handle(Context& context, GLenum name) {
  return name == GL_PROGRAM_OBJECT_ARB ? current_program(context)
                                       : context.fail(GlError::kInvalidEnum, 0);
}

void install_programs(format::FunctionTable& gl) {
  unlisted<link_program>(gl.glLinkProgram);
  listed<use_program>(gl.glUseProgram);
  unlisted<validate_program>(gl.glValidateProgram);
  unlisted<program_parameter>(gl.glProgramParameteri);
  unlisted<bind_attribute>(gl.glBindAttribLocation);
  unlisted<bind_output>(gl.glBindFragDataLocation);
  unlisted<bind_output_indexed>(gl.glBindFragDataLocationIndexed);
  unlisted<feedback_varyings>(gl.glTransformFeedbackVaryings);
  listed<block_binding>(gl.glUniformBlockBinding);
  unlisted<get_handle>(gl.glGetHandleARB);
}

bool get_program_state(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_CURRENT_PROGRAM: return value.set(current_program(context));
    case GL_SHADER_COMPILER: return value.set(true);
    case GL_NUM_SHADER_BINARY_FORMATS:
    case GL_NUM_PROGRAM_BINARY_FORMATS: return value.set(0);
    case GL_MAX_VERTEX_UNIFORM_COMPONENTS:
    case GL_MAX_GEOMETRY_UNIFORM_COMPONENTS:
    case GL_MAX_FRAGMENT_UNIFORM_COMPONENTS: return value.set(glsl::kMaxUniformComponents);
    case GL_MAX_VERTEX_UNIFORM_VECTORS:
    case GL_MAX_FRAGMENT_UNIFORM_VECTORS: return value.set(glsl::kMaxUniformComponents / 4);
    case GL_MAX_COMBINED_VERTEX_UNIFORM_COMPONENTS:
    case GL_MAX_COMBINED_GEOMETRY_UNIFORM_COMPONENTS:
    case GL_MAX_COMBINED_FRAGMENT_UNIFORM_COMPONENTS:
      return value.set(glsl::kMaxUniformComponents +
                       glsl::kMaxStageUniformBlocks * glsl::kMaxUniformBlockSize / 4);
    case GL_MAX_UNIFORM_LOCATIONS: return value.set(glsl::kMaxUniformLocations);
    case GL_MAX_UNIFORM_BLOCK_SIZE: return value.set(glsl::kMaxUniformBlockSize);
    case GL_MAX_VERTEX_UNIFORM_BLOCKS:
    case GL_MAX_GEOMETRY_UNIFORM_BLOCKS:
    case GL_MAX_FRAGMENT_UNIFORM_BLOCKS: return value.set(glsl::kMaxStageUniformBlocks);
    case GL_MAX_COMBINED_UNIFORM_BLOCKS: return value.set(3 * glsl::kMaxStageUniformBlocks);
    case GL_MAX_VARYING_COMPONENTS:
    case GL_MAX_VERTEX_OUTPUT_COMPONENTS:
    case GL_MAX_GEOMETRY_INPUT_COMPONENTS:
    case GL_MAX_GEOMETRY_OUTPUT_COMPONENTS:
    case GL_MAX_FRAGMENT_INPUT_COMPONENTS: return value.set(glsl::kMaxStageComponents);
    case GL_MAX_VARYING_VECTORS: return value.set(glsl::kMaxStageComponents / 4);
    case GL_MAX_GEOMETRY_OUTPUT_VERTICES: return value.set(glsl::kMaxGeometryVertices);
    case GL_MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS: return value.set(glsl::kMaxGeometryComponents);
    case GL_MAX_GEOMETRY_SHADER_INVOCATIONS: return value.set(glsl::kMaxGeometryInvocations);
    case GL_MAX_TEXTURE_IMAGE_UNITS:
    case GL_MAX_VERTEX_TEXTURE_IMAGE_UNITS:
    case GL_MAX_GEOMETRY_TEXTURE_IMAGE_UNITS: return value.set(shader::kMaxTextures);
    case GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS: return value.set(kMaxCombinedTextureUnits);
    case GL_MIN_PROGRAM_TEXEL_OFFSET: return value.set(glsl::kMinTexelOffset);
    case GL_MAX_PROGRAM_TEXEL_OFFSET: return value.set(glsl::kMaxTexelOffset);
    default: return false;
  }
}

}  // namespace

extern const Topic kProgramTopic{.install = install_programs, .get = get_program_state};

}  // namespace glreel::software::gl
