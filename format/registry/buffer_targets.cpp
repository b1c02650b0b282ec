#include "format/registry/buffer_targets.h"

#include "format/gl_api.h"

namespace glreel::format {

std::uint32_t target_of(Binding binding) {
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

std::uint32_t binding_query_of(std::uint32_t target) {
  switch (target) {
    case GL_ARRAY_BUFFER: return GL_ARRAY_BUFFER_BINDING;
    case GL_ELEMENT_ARRAY_BUFFER: return GL_ELEMENT_ARRAY_BUFFER_BINDING;
    case GL_PIXEL_PACK_BUFFER: return GL_PIXEL_PACK_BUFFER_BINDING;
    case GL_PIXEL_UNPACK_BUFFER: return GL_PIXEL_UNPACK_BUFFER_BINDING;
    case GL_DRAW_INDIRECT_BUFFER: return GL_DRAW_INDIRECT_BUFFER_BINDING;
    case GL_DISPATCH_INDIRECT_BUFFER: return GL_DISPATCH_INDIRECT_BUFFER_BINDING;
    case GL_PARAMETER_BUFFER: return GL_PARAMETER_BUFFER_BINDING;
    case GL_QUERY_BUFFER: return GL_QUERY_BUFFER_BINDING;
    case GL_UNIFORM_BUFFER: return GL_UNIFORM_BUFFER_BINDING;
    case GL_SHADER_STORAGE_BUFFER: return GL_SHADER_STORAGE_BUFFER_BINDING;
    case GL_ATOMIC_COUNTER_BUFFER: return GL_ATOMIC_COUNTER_BUFFER_BINDING;
    case GL_TRANSFORM_FEEDBACK_BUFFER: return GL_TRANSFORM_FEEDBACK_BUFFER_BINDING;
    // These three are their own query.
    case GL_COPY_READ_BUFFER:
    case GL_COPY_WRITE_BUFFER:
    case GL_TEXTURE_BUFFER: return target;
    default: return 0;
  }
}

}  // namespace glreel::format
