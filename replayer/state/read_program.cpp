#include "replayer/state/read_program.h"

#include <cstring>
#include "format/registry/uniform_types.h"

namespace glreel::state {
namespace {

using NameText = std::array<char, 1100>;

// Calls visit(name, type, element, index) for each element of each active uniform.
template <typename Visit>
void for_each_uniform(LiveGl& gl, GLuint program, Visit visit) {
  NameText text{};
  for (GLint index = 0, count = gl.first(gl.glGetProgramiv, program, GL_ACTIVE_UNIFORMS);
       index < count; ++index) {
    GLint size = 0;
    GLenum type = 0;
    gl.glGetActiveUniform(program, index, text.size(), nullptr, &size, &type, text.data());
    const std::string first = text.data();
    const std::string stem = first.ends_with("[0]") ? first.substr(0, first.size() - 3) : first;
    for (GLint i = 0; i < size; ++i) {
      if (!visit(i == 0 ? first : stem + "[" + std::to_string(i) + "]", format::uniform_type(type),
                 i, GLuint(index)))
        break;
    }
  }
}

Type value_type_of(const format::UniformType& type) {
  switch (type.component) {
    case GL_FLOAT: return Type::kFloat;
    case GL_DOUBLE: return Type::kDouble;
    case GL_UNSIGNED_INT: return Type::kUnsigned;
    case GL_BOOL: return Type::kBoolean;
    default: return Type::kInteger;
  }
}

Value read_uniform(LiveGl& gl, GLuint program, GLint location, const format::UniformType& type) {
  Value value{value_type_of(type)};
  const auto ask = [&]<typename T>(void (*getter)(GLuint, GLint, T*)) {
    if (const auto all = gl.ask<T>(getter, program, location))
      value.numbers.assign(all->begin(), all->begin() + type.columns * type.rows);
  };
  switch (value.type) {
    case Type::kFloat: ask(gl.glGetUniformfv); break;
    case Type::kDouble: ask(gl.glGetUniformdv); break;
    case Type::kUnsigned: ask(gl.glGetUniformuiv); break;
    default: ask(gl.glGetUniformiv);
  }
  return value;
}

std::vector<Block> read_blocks(LiveGl& gl, GLuint program) {
  std::vector<Block> blocks;
  NameText name{};
  for (GLuint i = 0, count = gl.first(gl.glGetProgramiv, program, GL_ACTIVE_UNIFORM_BLOCKS);
       i < count; ++i) {
    gl.glGetActiveUniformBlockName(program, i, name.size(), nullptr, name.data());
    blocks.push_back(
        {format::ResourceKind::kUniformBlock, name.data(), i,
         gl.first(gl.glGetActiveUniformBlockiv, program, i, GL_UNIFORM_BLOCK_BINDING)});
  }
  const GLenum storage = GL_SHADER_STORAGE_BLOCK;
  const GLenum binding = GL_BUFFER_BINDING;
  for (GLuint i = 0,
              count = gl.first(gl.glGetProgramInterfaceiv, program, storage, GL_ACTIVE_RESOURCES);
       i < count; ++i) {
    gl.glGetProgramResourceName(program, storage, i, name.size(), nullptr, name.data());
    blocks.push_back(
        {format::ResourceKind::kStorageBlock, name.data(), i,
         gl.first(gl.glGetProgramResourceiv, program, storage, i, 1, &binding, 1, nullptr)});
  }
  return blocks;
}

double component_at(const std::byte* bytes, Type type) {
  const auto read = [&](auto number) -> double {
    std::memcpy(&number, bytes, sizeof number);
    return number;
  };
  switch (type) {
    case Type::kFloat: return read(GLfloat{});
    case Type::kDouble: return read(GLdouble{});
    case Type::kUnsigned: return read(GLuint{});
    default: return read(GLint{});
  }
}

}  // namespace

ProgramValues read_program(LiveGl& gl, GLuint program) {
  ProgramValues values{.blocks = read_blocks(gl, program)};
  for_each_uniform(gl, program,
                   [&](const std::string& name, const format::UniformType& type, int /*element*/,
                       GLuint /*index*/) {
                     const GLint location = gl.glGetUniformLocation(program, name.c_str());
                     if (location < 0) return false;
                     Value value = read_uniform(gl, program, location, type);
                     if (!value.numbers.empty())
                       values.uniforms.push_back({name, type.type, location, std::move(value)});
                     return true;
                   });
  NameText name{};
  for (GLint i = 0, count = gl.first(gl.glGetProgramiv, program, GL_ACTIVE_ATTRIBUTES); i < count;
       ++i) {
    GLint size = 0;
    GLenum type = 0;
    gl.glGetActiveAttrib(program, i, name.size(), nullptr, &size, &type, name.data());
    if (const GLint location = gl.glGetAttribLocation(program, name.data()); location >= 0)
      values.attributes[location] = name.data();
  }
  return values;
}

// GL 4.6, 7.6.2.1.
std::vector<Uniform> decode_block(LiveGl& gl, GLuint program, const Block& block,
                                  format::Bytes bytes) {
  std::vector<Uniform> members;
  for_each_uniform(
      gl, program,
      [&](const std::string& name, const format::UniformType& type, int element, GLuint index) {
        const auto ask = [&](GLenum query) -> std::int64_t {
          return gl.first(gl.glGetActiveUniformsiv, program, 1, &index, query);
        };
        if (ask(GL_UNIFORM_BLOCK_INDEX) != block.index) return false;
        const std::int64_t start = ask(GL_UNIFORM_OFFSET) + element * ask(GL_UNIFORM_ARRAY_STRIDE);
        const std::int64_t width = type.component == GL_DOUBLE ? 8 : 4;
        std::int64_t column_step = type.columns > 1 ? ask(GL_UNIFORM_MATRIX_STRIDE) : 0;
        std::int64_t row_step = width;
        if (type.columns > 1 && ask(GL_UNIFORM_IS_ROW_MAJOR) != 0) std::swap(column_step, row_step);
        Value value{value_type_of(type)};
        for (int i = 0; i < type.columns * type.rows; ++i) {
          const std::int64_t at = start + i / type.rows * column_step + i % type.rows * row_step;
          if (at < 0 || at + width > std::ssize(bytes)) return false;
          value.numbers.push_back(component_at(&bytes[at], value.type));
        }
        members.push_back({name, type.type, static_cast<GLint>(start), std::move(value)});
        return true;
      });
  return members;
}

}  // namespace glreel::state
