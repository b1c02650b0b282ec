#include "replayer/player/block_layouts.h"

#include <algorithm>
#include <array>
#include <optional>

namespace glreel::player {
namespace {

// The offset, the array stride, the matrix stride and the top-level array stride.
using Place = std::array<GLint, 4>;

std::optional<Place> place_of_uniform(const format::FunctionTable& gl, GLuint program,
                                      const char* name) {
  GLuint index = GL_INVALID_INDEX;
  if (gl.glGetUniformIndices != nullptr) gl.glGetUniformIndices(program, 1, &name, &index);
  if (index == GL_INVALID_INDEX) return {};
  Place place{};
  gl.glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_OFFSET, &place[0]);
  gl.glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_ARRAY_STRIDE, &place[1]);
  gl.glGetActiveUniformsiv(program, 1, &index, GL_UNIFORM_MATRIX_STRIDE, &place[2]);
  return place;
}

std::optional<Place> place_of_variable(const format::FunctionTable& gl, GLuint program,
                                       const char* name) {
  static constexpr GLenum kProperties[] = {GL_OFFSET, GL_ARRAY_STRIDE, GL_MATRIX_STRIDE,
                                           GL_TOP_LEVEL_ARRAY_STRIDE};
  if (gl.glGetProgramResourceIndex == nullptr || gl.glGetProgramResourceiv == nullptr) return {};
  const GLuint index = gl.glGetProgramResourceIndex(program, GL_BUFFER_VARIABLE, name);
  if (index == GL_INVALID_INDEX) return {};
  Place place{};
  gl.glGetProgramResourceiv(program, GL_BUFFER_VARIABLE, index, 4, kProperties, 4, nullptr,
                            place.data());
  return place;
}

}  // namespace

std::vector<std::string> blocks_laid_out_otherwise(const format::FunctionTable& gl, GLuint program,
                                                   const format::ProgramInterface& recorded) {
  std::vector<std::string> names;
  for (const format::BlockLayout& block : recorded.blocks) {
    const bool is_storage = block.kind == format::ResourceKind::kStorageBlock;
    const auto differs = [&](const format::BlockMember& member) {
      const format::MemberLayout& was = member.layout;
      const std::optional<Place> own =
          (is_storage ? place_of_variable : place_of_uniform)(gl, program, member.name.c_str());
      if (!own) return false;
      // Drivers disagree on what to say of a stride that is never used.
      const auto is_other = [](GLint a, GLint b) { return a > 0 && b > 0 && a != b; };
      return (*own)[0] != was.offset ||
             (was.array_size != 1 && is_other((*own)[1], was.array_stride)) ||
             is_other((*own)[2], was.matrix_stride) ||
             is_other((*own)[3], was.top_level_array_stride);
    };
    if (std::ranges::none_of(block.members, differs)) continue;
    const auto resource = std::ranges::find_if(recorded.resources, [&](const auto& each) {
      return each.kind == block.kind && each.location == block.index;
    });
    names.push_back(resource != recorded.resources.end() ? resource->name
                                                         : std::to_string(block.index));
  }
  return names;
}

}  // namespace glreel::player
