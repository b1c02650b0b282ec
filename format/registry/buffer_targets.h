#pragma once

#include <cstdint>
#include <iterator>

#include "format/gl_api.h"
#include "format/registry/description.h"

namespace glreel::format {

struct BufferTarget {
  GLenum target;
  GLenum query;  // The name under which glGetIntegerv gives the buffer that is bound to it.
  // Of a target with numbered bindings, the queries for their number and for each one's range.
  GLenum count = 0;
  GLenum start = 0;
  GLenum size = 0;
};

// The common ones come first.
inline constexpr BufferTarget kBufferTargets[] = {
    {GL_ARRAY_BUFFER, GL_ARRAY_BUFFER_BINDING},
    {GL_ELEMENT_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER_BINDING},
    {GL_UNIFORM_BUFFER, GL_UNIFORM_BUFFER_BINDING, GL_MAX_UNIFORM_BUFFER_BINDINGS,
     GL_UNIFORM_BUFFER_START, GL_UNIFORM_BUFFER_SIZE},
    {GL_PIXEL_UNPACK_BUFFER, GL_PIXEL_UNPACK_BUFFER_BINDING},
    {GL_PIXEL_PACK_BUFFER, GL_PIXEL_PACK_BUFFER_BINDING},
    {GL_DRAW_INDIRECT_BUFFER, GL_DRAW_INDIRECT_BUFFER_BINDING},
    {GL_SHADER_STORAGE_BUFFER, GL_SHADER_STORAGE_BUFFER_BINDING,
     GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS, GL_SHADER_STORAGE_BUFFER_START,
     GL_SHADER_STORAGE_BUFFER_SIZE},
    {GL_COPY_READ_BUFFER, GL_COPY_READ_BUFFER_BINDING},
    {GL_COPY_WRITE_BUFFER, GL_COPY_WRITE_BUFFER_BINDING},
    {GL_TEXTURE_BUFFER, GL_TEXTURE_BUFFER_BINDING},
    {GL_QUERY_BUFFER, GL_QUERY_BUFFER_BINDING},
    {GL_ATOMIC_COUNTER_BUFFER, GL_ATOMIC_COUNTER_BUFFER_BINDING,
     GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS, GL_ATOMIC_COUNTER_BUFFER_START,
     GL_ATOMIC_COUNTER_BUFFER_SIZE},
    {GL_DISPATCH_INDIRECT_BUFFER, GL_DISPATCH_INDIRECT_BUFFER_BINDING},
    {GL_PARAMETER_BUFFER, GL_PARAMETER_BUFFER_BINDING},
    {GL_TRANSFORM_FEEDBACK_BUFFER, GL_TRANSFORM_FEEDBACK_BUFFER_BINDING,
     GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, GL_TRANSFORM_FEEDBACK_BUFFER_START,
     GL_TRANSFORM_FEEDBACK_BUFFER_SIZE},
};

// In kBufferTargets; -1 for an unknown target.
constexpr int buffer_target_index(std::uint32_t target) {
  for (int index = 0; index < std::ssize(kBufferTargets); ++index) {
    if (kBufferTargets[index].target == target) return index;
  }
  return -1;
}

// The buffer target behind a pointer's binding; 0 for kNone and kAlways.
constexpr std::uint32_t target_of(Binding binding) {
  switch (binding) {
    case Binding::kArray: return GL_ARRAY_BUFFER;
    case Binding::kElementArray: return GL_ELEMENT_ARRAY_BUFFER;
    case Binding::kPixelPack: return GL_PIXEL_PACK_BUFFER;
    case Binding::kPixelUnpack: return GL_PIXEL_UNPACK_BUFFER;
    case Binding::kDrawIndirect: return GL_DRAW_INDIRECT_BUFFER;
    case Binding::kQuery: return GL_QUERY_BUFFER;
    default: return 0;
  }
}

// The name under which glGetIntegerv gives the buffer bound to a target; 0 for an unknown target.
std::uint32_t binding_query_of(std::uint32_t target);

}  // namespace glreel::format
