#include "replayer/state/programs.h"

#include <algorithm>

namespace glreel::state {
namespace {

using format::ResourceKind;

struct UniformType {
  GLenum type;
  format::FunctionId setter;
  std::size_t count;
};

#define GLREEL_VECTORS(TYPE, suffix)                                                     \
  {GL_##TYPE, id::glUniform1##suffix, 1}, {GL_##TYPE##_VEC2, id::glUniform2##suffix, 2}, \
      {GL_##TYPE##_VEC3, id::glUniform3##suffix, 3}, {                                   \
    GL_##TYPE##_VEC4, id::glUniform4##suffix, 4                                          \
  }
#define GLREEL_MATRIX(shape, count)                               \
  {GL_FLOAT_MAT##shape, id::glUniformMatrix##shape##fv, count}, { \
    GL_DOUBLE_MAT##shape, id::glUniformMatrix##shape##dv, count   \
  }
constexpr UniformType kUniformTypes[] = {
    GLREEL_VECTORS(FLOAT, fv),
    GLREEL_VECTORS(DOUBLE, dv),
    GLREEL_VECTORS(INT, iv),
    GLREEL_VECTORS(BOOL, iv),
    GLREEL_VECTORS(UNSIGNED_INT, uiv),
    GLREEL_MATRIX(2, 4),
    GLREEL_MATRIX(3, 9),
    GLREEL_MATRIX(4, 16),
    GLREEL_MATRIX(2x3, 6),
    GLREEL_MATRIX(2x4, 8),
    GLREEL_MATRIX(3x2, 6),
    GLREEL_MATRIX(3x4, 12),
    GLREEL_MATRIX(4x2, 8),
    GLREEL_MATRIX(4x3, 12),
};
#undef GLREEL_VECTORS
#undef GLREEL_MATRIX
constexpr UniformType kOpaqueType{0, id::glUniform1iv, 1};  // Samplers and images.

// Reads the values of a linked program, and sets them by the trace's numbers.
class ValueReader {
 public:
  ValueReader(LiveGl& gl, format::ProgramInterface& interface)
      : gl_(gl), interface_(interface), actual_(gl.actual(NameKind::kProgram, interface.program)) {
    for (const format::ProgramResource& resource : interface.resources) {
      numbers_[{resource.kind, resource.name}] = resource.location;
    }
  }

  Script read() {
    script_.call(id::glUseProgram, {interface_.program});
    for (GLint i = 0, count = parameter(GL_ACTIVE_UNIFORMS); i < count; ++i) read_uniform(i);
    script_.call(id::glUseProgram, {0});
    for (GLint i = 0, count = parameter(GL_ACTIVE_UNIFORM_BLOCKS); i < count; ++i) {
      gl_.glGetActiveUniformBlockName(actual_, i, name_.size(), nullptr, name_.data());
      bind_block(ResourceKind::kUniformBlock, id::glUniformBlockBinding,
                 gl_.first(gl_.glGetActiveUniformBlockiv, actual_, i, GL_UNIFORM_BLOCK_BINDING));
    }
    const GLenum storage = GL_SHADER_STORAGE_BLOCK;
    const GLenum binding = GL_BUFFER_BINDING;
    const GLint count =
        gl_.first(gl_.glGetProgramInterfaceiv, actual_, storage, GL_ACTIVE_RESOURCES);
    for (GLint i = 0; i < count; ++i) {
      gl_.glGetProgramResourceName(actual_, storage, i, name_.size(), nullptr, name_.data());
      bind_block(
          ResourceKind::kStorageBlock, id::glShaderStorageBlockBinding,
          gl_.first(gl_.glGetProgramResourceiv, actual_, storage, i, 1, &binding, 1, nullptr));
    }
    return script_;
  }

 private:
  GLint parameter(GLenum name) { return gl_.first(gl_.glGetProgramiv, actual_, name); }

  // -1 for one that the recorded driver did not have. A partial interface gets a new entry.
  GLint number_of(ResourceKind kind, const std::string& name) {
    const auto found = numbers_.find({kind, name});
    if (found != numbers_.end()) return found->second;
    if (!interface_.is_partial) return -1;
    constexpr GLint kRoomForAnArray = 1 << 12;
    const GLint number = static_cast<GLint>(1 + interface_.resources.size()) * kRoomForAnArray;
    interface_.resources.push_back({kind, name, number});
    return number;
  }

  void bind_block(ResourceKind kind, format::FunctionId setter, GLint binding) {
    const GLint index = number_of(kind, name_.data());
    if (index >= 0) script_.call(setter, {interface_.program, index, binding});
  }

  void read_uniform(GLint index) {
    GLint size = 0;
    GLenum type = 0;
    gl_.glGetActiveUniform(actual_, index, name_.size(), nullptr, &size, &type, name_.data());
    const auto* known = std::ranges::find(kUniformTypes, type, &UniformType::type);
    const std::string first = name_.data();
    const std::string stem = first.ends_with("[0]") ? first.substr(0, first.size() - 3) : first;
    for (GLint i = 0; i < size; ++i) {
      const std::string element = i == 0 ? first : stem + "[" + std::to_string(i) + "]";
      read_element(element, known != std::end(kUniformTypes) ? *known : kOpaqueType);
    }
  }

  void read_element(const std::string& name, const UniformType& type) {
    const GLint from = gl_.glGetUniformLocation(actual_, name.c_str());
    const GLint to = from >= 0 ? number_of(ResourceKind::kUniform, name) : -1;
    if (to < 0) return;
    const std::span parameters = format::all_functions()[type.setter].parameters();
    const auto copy = [&]<typename T>(void (*getter)(GLuint, GLint, T*)) {
      const auto values = gl_.ask<T>(getter, actual_, from);
      if (!values) return;
      const std::span data(values->data(), type.count);
      parameters.size() == 4 ? script_.call(type.setter, {to, 1, GL_FALSE, data})
                             : script_.call(type.setter, {to, 1, data});
    };
    switch (parameters.back().type) {
      case format::Type::kFloat: return copy(gl_.glGetUniformfv);
      case format::Type::kDouble: return copy(gl_.glGetUniformdv);
      case format::Type::kUint32: return copy(gl_.glGetUniformuiv);
      default: return copy(gl_.glGetUniformiv);
    }
  }

  LiveGl& gl_;
  format::ProgramInterface& interface_;
  GLuint actual_;
  std::map<std::pair<ResourceKind, std::string>, GLint> numbers_;
  std::array<char, 1100> name_{};
  Script script_;
};

Script make_shader(const ProgramHistories::Shader& shader, GLuint name) {
  Script script = Script().call(id::glCreateShader, {shader.type}, name);
  for (const format::StoredEvent& event : shader.compiled.events()) {
    script.add(with_argument(event->call, 0, name));
  }
  return script;
}

Script all_of(const ProgramHistories::LinkSettings& settings) {
  Script script;
  for (const auto& [subject, setting] : settings) script.add(setting);
  return script;
}

Script link_again(LiveGl& gl, GLuint name, const ProgramHistories::Link& link) {
  Script script = link.one_call;
  Script clean_up;
  if (script.empty()) {
    script.call(id::glCreateProgram, {}, name).add(all_of(link.settings));
    for (const ProgramHistories::Shader& shader : link.shaders) {
      const GLuint spare = gl.spare_name(NameKind::kProgram);
      script.add(make_shader(shader, spare)).call(id::glAttachShader, {name, spare});
      clean_up.call(id::glDetachShader, {name, spare}).call(id::glDeleteShader, {spare});
    }
    script.call(id::glLinkProgram, {name});
  }
  if (gl.first(gl.glGetProgramiv, gl.actual(NameKind::kProgram, name), GL_LINK_STATUS) == 0) {
    gl.leave_out("a program whose last link failed");
    return script.add(clean_up);
  }
  format::ProgramInterface interface = link.interface;
  const Script values = ValueReader(gl, interface).read();
  return script.add(interface).add(clean_up).add(values);
}

}  // namespace

Script rebuild_shader(const ProgramHistories::Shader& shader) {
  return make_shader(shader, shader.name).add(shader.source);
}

Script rebuild_program(LiveGl& gl, GLuint name, const ProgramHistories::Program& program,
                       bool for_linking_again) {
  Script script = program.link ? link_again(gl, name, *program.link)
                               : Script().call(id::glCreateProgram, {}, name);
  if (!for_linking_again) return script;
  for (const auto& shader : program.attached) script.call(id::glAttachShader, {name, shader->name});
  return script.add(all_of(program.settings));
}

Script rebuild_assembly_program(LiveGl& gl, GLuint name,
                                const ProgramHistories::AssemblyProgram& program) {
  const GLenum target = program.target;
  Script script = Script().call(id::glBindProgramARB, {target, name}).add(program.source);
  gl.glBindProgramARB(target, name);
  const GLint count = gl.first(gl.glGetProgramivARB, target, GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB);
  for (GLint i = 0; i < count; ++i) {
    const auto value = gl.ask<GLfloat>(gl.glGetProgramLocalParameterfvARB, target, i);
    if (!value || *value == std::array<GLfloat, 16>{}) continue;
    script.call(id::glProgramLocalParameter4fvARB, {target, i, std::span(value->data(), 4)});
  }
  return script.call(id::glBindProgramARB, {target, 0});
}

}  // namespace glreel::state
