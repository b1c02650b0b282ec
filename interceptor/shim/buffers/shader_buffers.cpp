#include "interceptor/shim/buffers/shader_buffers.h"

#include "interceptor/shim/buffers/buffer_use.h"
#include "interceptor/shim/buffers/storage_declarations.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/hooks.h"
#include "interceptor/shim/readable_memory.h"

namespace glreel::shim {
namespace {

// Until some shader declares a storage block that it may write, storage buffers are only read.
constinit std::atomic<bool> shaders_write_storage = false;
// The program uses an extension by which shaders reach buffers that are bound nowhere.
constinit std::atomic<bool> shaders_reach_all = false;

bool is_written_through(GLenum target) {
  return target == GL_SHADER_STORAGE_BUFFER ? shaders_write_storage.load()
                                            : target != GL_UNIFORM_BUFFER;
}

// GL 4.6, 6.7.1. A call that GL refuses leaves the old range bound.
bool accepts_range(const Features& features, GLenum target, Range range) {
  const GLint alignment = target == GL_UNIFORM_BUFFER          ? features.uniform_alignment
                          : target == GL_SHADER_STORAGE_BUFFER ? features.storage_alignment
                                                               : 4;
  return !range.empty() && range.begin % std::max(alignment, 1) == 0;
}

void bind_indexed(Context& context, const ShaderBuffers::Binding& binding) {
  ShaderBuffers& state = context.shader_buffers;
  const bool is_feedback = binding.target == GL_TRANSFORM_FEEDBACK_BUFFER;
  if (binding.buffer != 0 && !accepts_range(context.features, binding.target, binding.range))
    return;
  if (is_feedback && state.is_feeding_back && binding.feedback_object == state.feedback_object) {
    return;
  }
  state.bind(binding);
  if (binding.buffer == 0 || binding.target == GL_UNIFORM_BUFFER) return;
  const BufferTable table(context.share_group);
  Buffer& buffer = table.find_or_add(binding.buffer);
  if (binding.target == GL_SHADER_STORAGE_BUFFER) {
    buffer.was_bound_as_storage = true;
  } else {
    buffer.was_bound_for_writing = true;
  }
}

GLuint owner_of_binding(const Context& context, GLenum target) {
  return target == GL_TRANSFORM_FEEDBACK_BUFFER ? context.shader_buffers.feedback_object : 0;
}

void note_written_image(const Context& context, GLuint texture) {
  if (texture == 0) return;
  const BufferTable table(context.share_group);
  TextureBuffer& known = table.find_or_add_texture(texture);
  known.is_written = true;
  if (known.buffer != nullptr) known.buffer->was_bound_for_writing = true;
}

}  // namespace

void ShaderBuffers::bind(const Binding& binding) {
  for (Binding& old : bindings) {
    if (old.target != binding.target || old.index != binding.index ||
        old.feedback_object != binding.feedback_object) {
      continue;
    }
    old = binding;
    if (binding.buffer == 0)
      bindings.erase_if([](const Binding& each) { return each.buffer == 0; });
    return;
  }
  if (binding.buffer != 0) bindings.push_back(binding);
}

void ShaderBuffers::delete_buffers(std::span<const GLuint> buffers) {
  bindings.erase_if([&](const Binding& binding) {
    return std::find(buffers.begin(), buffers.end(), binding.buffer) != buffers.end();
  });
}

bool may_be_written_by_shaders(const Buffer& buffer) {
  return buffer.was_bound_for_writing || (buffer.was_bound_as_storage && shaders_write_storage) ||
         shaders_reach_all;
}

void before_shaders_run(Context& context) {
  if (!BufferTable::has_mapped_shadows()) return;
  const BufferTable table(context.share_group);
  const auto reach = [&](Buffer* buffer, Range range, bool writes) {
    if (buffer == nullptr || buffer->mapped_shadow() == nullptr) return;
    if (writes) return before_gl_writes(context, *buffer, range);
    // Programs that forget to flush work on most drivers, but need not make the others slow.
    constexpr std::uint64_t kAffordableNs = 200'000;
    if (!buffer->needs_flush() || range.size() < kAffordableNs ||
        buffer->shadow->cost_of_search() < kAffordableNs) {
      buffer->shadow->send(range);
    }
  };
  const ShaderBuffers& state = context.shader_buffers;
  for (const ShaderBuffers::Binding& binding : state.bindings) {
    const bool is_idle =
        binding.target == GL_TRANSFORM_FEEDBACK_BUFFER &&
        (!state.is_feeding_back || binding.feedback_object != state.feedback_object);
    if (!is_idle)
      reach(table.find(binding.buffer), binding.range, is_written_through(binding.target));
  }
  for (const TextureBuffer& texture : BufferTable::texture_buffers()) {
    if (texture.share_group == context.share_group) {
      reach(texture.buffer, texture.range, texture.is_written);
    }
  }
  if (!shaders_reach_all) return;
  for (Buffer* buffer : table.all()) reach(buffer, kWholeBuffer, true);
}

namespace hooks {

void bind_buffer_range(Invocation& call, GLenum target, GLuint index, GLuint buffer,
                       GLintptr offset, GLsizeiptr size) {
  call.run();
  Context& context = call.context;
  context.buffers.forget(target);
  bind_indexed(context,
               {target, index, owner_of_binding(context, target), buffer, Range::at(offset, size)});
}

void bind_buffers(Invocation& call, GLenum target, GLuint first, GLsizei count,
                  const GLuint* buffers, const GLintptr* offsets, const GLsizeiptr* sizes) {
  call.run();
  constexpr GLsizei kMoreThanAnyDriverHas = 4096;
  const bool has_ranges = buffers != nullptr && (offsets != nullptr || sizes != nullptr);
  if (count > kMoreThanAnyDriverHas || (buffers != nullptr && !is_readable_array(buffers, count)) ||
      (has_ranges && !(is_readable_array(offsets, count) && is_readable_array(sizes, count)))) {
    return;
  }
  for (GLsizei i = 0; i < count; ++i) {
    bind_indexed(call.context, {target, first + i, owner_of_binding(call.context, target),
                                buffers != nullptr ? buffers[i] : 0,
                                has_ranges ? Range::at(offsets[i], sizes[i]) : kWholeBuffer});
  }
}

void feedback_buffer(Invocation& call, GLuint object, GLuint index, GLuint buffer, GLintptr offset,
                     GLsizeiptr size) {
  call.run();
  bind_indexed(call.context,
               {GL_TRANSFORM_FEEDBACK_BUFFER, index, object, buffer, Range::at(offset, size)});
}

void bind_feedback(Invocation& call, GLuint object) {
  call.run();
  ShaderBuffers& state = call.context.shader_buffers;
  if (!state.is_feeding_back) state.feedback_object = object;
}

void feed_back(Invocation& call, bool is_active) {
  call.run();
  call.context.shader_buffers.is_feeding_back = is_active;
}

void texture_buffer(Invocation& call, GLenum unit, GLuint texture, GLuint buffer, GLintptr offset,
                    GLsizeiptr size) {
  call.run();
  if (call.context.inside_begin) return;
  if (texture == 0) {
    const GLenum active = unit != kActiveUnit ? get_integer(GL_ACTIVE_TEXTURE) : unit;
    if (unit != active) GLREEL_GL(glActiveTexture)(unit);
    texture = get_integer(GL_TEXTURE_BINDING_BUFFER);
    if (unit != active) GLREEL_GL(glActiveTexture)(active);
  }
  const Range range = Range::at(offset, size);
  if (buffer != 0 &&
      (range.empty() || offset % std::max(call.context.features.texture_alignment, 1) != 0)) {
    return;
  }
  const BufferTable table(call.context.share_group);
  TextureBuffer& known = table.find_or_add_texture(texture);
  known.buffer = buffer != 0 ? &table.find_or_add(buffer) : nullptr;
  known.range = range;
  if (known.is_written && known.buffer != nullptr) known.buffer->was_bound_for_writing = true;
}

void bind_image(Invocation& call, GLuint texture, GLenum access) {
  call.run();
  if (access != GL_READ_ONLY) note_written_image(call.context, texture);
}

void bind_images(Invocation& call, GLsizei count, const GLuint* textures) {
  call.run();
  if (!is_readable_array(textures, count)) return;
  for (const GLuint texture : std::span(textures, count)) note_written_image(call.context, texture);
}

void delete_textures(Invocation& call, GLsizei count, const GLuint* textures) {
  call.run();
  if (!is_readable_array(textures, count)) return;
  const BufferTable table(call.context.share_group);
  BufferTable::texture_buffers().erase_if([&](const TextureBuffer& known) {
    return known.share_group == call.context.share_group && known.texture != 0 &&
           std::find(textures, textures + count, known.texture) != textures + count;
  });
}

void shader_source(Invocation& call) {
  call.context.list_items.clear();
  call.run();
  if (shaders_write_storage) return;
  // The call has left its strings there.
  StorageDeclarations declarations;
  for (const format::Value& text : call.context.list_items) {
    if (text.kind != format::ValueKind::kData) continue;
    declarations.read(
        {static_cast<const char*>(text.contents), static_cast<std::size_t>(text.bits)});
  }
  if (declarations.may_be_written()) shaders_write_storage = true;
}

void unreadable_shader(Invocation& call) {
  shaders_write_storage = true;
  call.run();
}

void dispatch(Invocation& call, GLintptr indirect) {
  Context& context = call.context;
  if (indirect != kNotIndirect && BufferTable::has_mapped_shadows()) {
    before_gl_reads(context, buffer_named(context, GL_DISPATCH_INDIRECT_BUFFER, 0),
                    Range::at(indirect, 3 * sizeof(GLuint)));
  }
  before_shaders_run(context);
  call.run();
}

void use_any_buffer(Invocation& call) {
  before_gl_reads_all(call.context);
  before_shaders_run(call.context);
  call.run();
}

void expose_buffers(Invocation& call) {
  shaders_reach_all = true;
  use_any_buffer(call);
}

}  // namespace hooks
}  // namespace glreel::shim
