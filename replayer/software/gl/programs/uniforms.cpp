// Setting and reading the default uniform block. GL 4.6, 7.6.1 and 7.14.

#include <algorithm>
#include <bit>
#include <cstring>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/programs/objects.h"

namespace glreel::software::gl {
namespace {

using glsl::Scalar;

// What the name of a glUniform call says of its data.
struct UniformData {
  Scalar scalar = Scalar::kFloat;
  uint32_t rows = 1;
  uint32_t columns = 1;
  GLsizei count = 1;
  bool transposed = false;
  const void* words = nullptr;

  uint32_t word(size_t index) const {
    uint32_t bits = 0;
    std::memcpy(&bits, static_cast<const char*>(words) + index * sizeof bits, sizeof bits);
    return bits;
  }
};

bool accepts(const glsl::Type& type, const UniformData& data) {
  if (type.rows() != data.rows || type.columns() != data.columns) return false;
  // Images and the like are set as samplers are. A draw that uses them is reported.
  const Scalar wanted = type.scalar >= Scalar::kSampler ? Scalar::kInt : type.scalar;
  return wanted == data.scalar || wanted == Scalar::kBool;
}

void store_uniform(const UniformData& data, Scalar scalar, std::span<uint32_t> words) {
  if (data.transposed) {
    const size_t size = data.rows * data.columns;
    for (size_t i = 0; i < words.size(); ++i) {
      const size_t within = i % size;
      words[i] = data.word(i - within + within % data.rows * data.columns + within / data.rows);
    }
  } else if (scalar == Scalar::kBool) {
    // Of a float, -0.0 is false too.
    const uint32_t mask = data.scalar == Scalar::kFloat ? 0x7fffffff : ~0U;
    for (size_t i = 0; i < words.size(); ++i) words[i] = (data.word(i) & mask) != 0 ? 1 : 0;
  } else {
    std::memcpy(words.data(), data.words, words.size_bytes());
  }
}

GlError set_uniform(Program* program, GLint location, const UniformData& data) {
  if (program == nullptr) return GlError::kInvalidOperation;
  if (data.count < 0) return GlError::kInvalidValue;
  if (!program->link_status) return GlError::kInvalidOperation;
  if (location == -1) return GlError::kNone;
  Installed& installed = *program->installed;
  glsl::LinkedProgram& linked = installed.linked;
  if (static_cast<size_t>(location) >= linked.locations.size()) return GlError::kInvalidOperation;
  const glsl::UniformLocation& place = linked.locations[location];
  if (place.uniform < 0) return place.reserved ? GlError::kNone : GlError::kInvalidOperation;
  const glsl::Field& field = linked.uniforms[place.uniform];
  if (!accepts(*field.type, data) || (data.count > 1 && field.array_size == 0)) {
    return GlError::kInvalidOperation;
  }
  if (data.count == 0 || data.words == nullptr) return GlError::kNone;

  // Elements beyond the end of the array are ignored.
  const uint32_t elements = std::min<uint32_t>(data.count, field.elements() - place.element);
  const uint32_t first = field.word + place.element * field.type->words;
  if (field.type->scalar == Scalar::kSampler) {
    for (uint32_t i = 0; i < elements; ++i) {
      if (data.word(i) >= kMaxCombinedTextureUnits) return GlError::kInvalidValue;
    }
    std::fill_n(installed.sampler_was_set.begin() + first, elements, true);
  }
  store_uniform(data, field.type->scalar,
                std::span(linked.values).subspan(first, elements * field.type->words));
  ++installed.uniform_changes;
  return GlError::kNone;
}

GlError set_current(Context& context, GLint location, const UniformData& data) {
  return set_uniform(context.state<ProgramBindings>().for_uniforms(), location, data);
}

GlError set_named(Context& context, GLuint name, GLint location, const UniformData& data) {
  Program* program = find_program(context, name).get();
  return program != nullptr ? set_uniform(program, location, data) : GlError::kNone;
}

template <typename T>
constexpr Scalar kScalarOf = std::is_same_v<T, GLfloat> ? Scalar::kFloat
                             : std::is_same_v<T, GLint> ? Scalar::kInt
                                                        : Scalar::kUint;

// The four calls of one type, such as glUniform2f, glUniform2fv and their glProgramUniform forms.
template <typename T, typename... More>
struct VectorCalls {
  static UniformData data(GLsizei count, const T* values) {
    return {kScalarOf<T>, 1 + sizeof...(More), 1, count, false, values};
  }
  static GlError current(Context& context, GLint location, T first, More... more) {
    const T values[] = {first, more...};
    return current_array(context, location, 1, values);
  }
  static GlError current_array(Context& context, GLint location, GLsizei count, const T* values) {
    return set_current(context, location, data(count, values));
  }
  static GlError named(Context& context, GLuint program, GLint location, T first, More... more) {
    const T values[] = {first, more...};
    return named_array(context, program, location, 1, values);
  }
  static GlError named_array(Context& context, GLuint program, GLint location, GLsizei count,
                             const T* values) {
    return set_named(context, program, location, data(count, values));
  }
};

template <typename T, typename... More>
void install_vector(void (*&current)(GLint, T, More...),
                    void (*&current_array)(GLint, GLsizei, const T*),
                    void (*&named)(GLuint, GLint, T, More...),
                    void (*&named_array)(GLuint, GLint, GLsizei, const T*)) {
  using Calls = VectorCalls<T, More...>;
  listed<Calls::current>(current);
  listed<Calls::current_array>(current_array);
  listed<Calls::named>(named);
  listed<Calls::named_array>(named_array);
}

template <uint32_t kColumns, uint32_t kRows>
struct MatrixCalls {
  static UniformData data(GLsizei count, GLboolean transpose, const GLfloat* values) {
    return {Scalar::kFloat, kRows, kColumns, count, transpose != GL_FALSE, values};
  }
  static GlError current(Context& context, GLint location, GLsizei count, GLboolean transpose,
                         const GLfloat* values) {
    return set_current(context, location, data(count, transpose, values));
  }
  static GlError named(Context& context, GLuint program, GLint location, GLsizei count,
                       GLboolean transpose, const GLfloat* values) {
    return set_named(context, program, location, data(count, transpose, values));
  }
  template <typename Current, typename Named>
  static void install(Current& current_entry, Named& named_entry) {
    listed<current>(current_entry);
    listed<named>(named_entry);
  }
};

template <typename T>
GlError get_uniform(Context& context, GLuint name, GLint location, T* out) {
  const Program* program = find_linked_program(context, name);
  if (program == nullptr) return GlError::kNone;
  const glsl::LinkedProgram& linked = program->linked();
  if (static_cast<size_t>(location) >= linked.locations.size()) return GlError::kInvalidOperation;
  const glsl::UniformLocation& place = linked.locations[location];
  if (place.uniform < 0) return GlError::kInvalidOperation;
  const glsl::Field& field = linked.uniforms[place.uniform];
  std::vector<double> values;
  for (uint32_t i = 0; i < field.type->words; ++i) {
    const uint32_t bits = linked.values[field.word + place.element * field.type->words + i];
    switch (field.type->scalar) {
      case Scalar::kFloat: values.push_back(std::bit_cast<float>(bits)); break;
      case Scalar::kInt: values.push_back(static_cast<int32_t>(bits)); break;
      default: values.push_back(bits);
    }
  }
  StateValue value;
  value.set_all(values);
  return value.store(out);
}

void install_uniforms(format::FunctionTable& gl) {
#define GLREEL_VECTOR(type)                                                            \
  install_vector(gl.glUniform##type, gl.glUniform##type##v, gl.glProgramUniform##type, \
                 gl.glProgramUniform##type##v)
#define GLREEL_VECTORS(rows) \
  GLREEL_VECTOR(rows##f);    \
  GLREEL_VECTOR(rows##i);    \
  GLREEL_VECTOR(rows##ui)
  GLREEL_VECTORS(1);
  GLREEL_VECTORS(2);
  GLREEL_VECTORS(3);
  GLREEL_VECTORS(4);
#undef GLREEL_VECTORS
#undef GLREEL_VECTOR
  MatrixCalls<2, 2>::install(gl.glUniformMatrix2fv, gl.glProgramUniformMatrix2fv);
  MatrixCalls<2, 3>::install(gl.glUniformMatrix2x3fv, gl.glProgramUniformMatrix2x3fv);
  MatrixCalls<2, 4>::install(gl.glUniformMatrix2x4fv, gl.glProgramUniformMatrix2x4fv);
  MatrixCalls<3, 2>::install(gl.glUniformMatrix3x2fv, gl.glProgramUniformMatrix3x2fv);
  MatrixCalls<3, 3>::install(gl.glUniformMatrix3fv, gl.glProgramUniformMatrix3fv);
  MatrixCalls<3, 4>::install(gl.glUniformMatrix3x4fv, gl.glProgramUniformMatrix3x4fv);
  MatrixCalls<4, 2>::install(gl.glUniformMatrix4x2fv, gl.glProgramUniformMatrix4x2fv);
  MatrixCalls<4, 3>::install(gl.glUniformMatrix4x3fv, gl.glProgramUniformMatrix4x3fv);
  MatrixCalls<4, 4>::install(gl.glUniformMatrix4fv, gl.glProgramUniformMatrix4fv);
  unlisted<get_uniform<GLfloat>>(gl.glGetUniformfv);
  unlisted<get_uniform<GLint>>(gl.glGetUniformiv);
  unlisted<get_uniform<GLuint>>(gl.glGetUniformuiv);
}

}  // namespace

extern const Topic kUniformTopic{.install = install_uniforms};

}  // namespace glreel::software::gl
