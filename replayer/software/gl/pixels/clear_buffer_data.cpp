// Filling a buffer object with one pixel. GL 4.6, 6.2.1.

#include <algorithm>

#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/formats/buffer_format.h"

namespace glreel::software::gl {
namespace {

bool is_mapped_within(const Buffer& buffer, size_t offset, size_t size) {
  return buffer.is_locked() && offset < buffer.mapping->offset + buffer.mapping->length &&
         buffer.mapping->offset < offset + size;
}

GlError fill_buffer(Buffer* buffer, GLenum format_name, GLintptr offset,
                    std::optional<GLsizeiptr> length, const ClientFormat& client,
                    const void* data) {
  if (buffer == nullptr) return GlError::kInvalidOperation;
  const GLsizeiptr size = length.value_or(buffer->data.size());
  if (offset < 0 || size < 0 || size > std::ssize(buffer->data) - offset)
    return GlError::kInvalidValue;
  if (is_mapped_within(*buffer, offset, size)) return GlError::kInvalidOperation;
  const InternalFormat* format = find_internal_format(format_name);
  if (format == nullptr || !is_buffer_format(*format)) return GlError::kInvalidEnum;
  if (client.check() != GL_NO_ERROR) return GlError::kInvalidValue;
  if (client.kind() != format->kind()) return GlError::kInvalidOperation;
  const auto bytes = static_cast<GLintptr>(packed_bytes(*format));
  if (offset % bytes != 0 || size % bytes != 0) return GlError::kInvalidValue;

  PixelLayout layout = storage_layout(packed_storage(*format), GL_RGBA);
  if (format->base == GL_ALPHA) layout.writes = swizzles("a000");
  if (format->base == GL_LUMINANCE_ALPHA) layout.writes = swizzles("ra00");
  Pixel value{};
  if (data != nullptr) client.layout().decode(static_cast<const std::byte*>(data), {&value, 1});
  std::byte element[16] = {};
  layout.encode({&value, 1}, element);
  for (GLintptr at = offset; at < offset + size; at += bytes) {
    std::copy_n(element, bytes, &buffer->data[at]);
  }
  return GlError::kNone;
}

// `which` is a name or a target.
template <bool kNamed>
GlError clear_buffer_sub_data(Context& context, GLuint which, GLenum internal, GLintptr offset,
                              std::optional<GLsizeiptr> size, GLenum format, GLenum type,
                              const void* data) {
  const std::shared_ptr<Buffer>* buffer =
      kNamed ? &named_buffer(context, which) : buffer_binding(context, which);
  if (buffer == nullptr) return GlError::kInvalidEnum;
  return fill_buffer(buffer->get(), internal, offset, size, {format, type}, data);
}

template <bool kNamed>
GlError clear_buffer_data(Context& context, GLuint which, GLenum internal, GLenum format,
                          GLenum type, const void* data) {
  return clear_buffer_sub_data<kNamed>(context, which, internal, 0, std::nullopt, format, type,
                                       data);
}

void install_clear_buffer_data(format::FunctionTable& gl) {
  unlisted<clear_buffer_data<false>>(gl.glClearBufferData);
  unlisted<clear_buffer_data<true>>(gl.glClearNamedBufferData);
  unlisted<clear_buffer_data<true>>(gl.glClearNamedBufferDataEXT);
  unlisted<clear_buffer_sub_data<false>>(gl.glClearBufferSubData);
  unlisted<clear_buffer_sub_data<true>>(gl.glClearNamedBufferSubData);
  unlisted<clear_buffer_sub_data<true>>(gl.glClearNamedBufferSubDataEXT);
}

}  // namespace

extern const Topic kClearBufferDataTopic{.install = install_clear_buffer_data};

}  // namespace glreel::software::gl
