#include "replayer/player/copied_ranges.h"

#include <algorithm>

#include "format/base/limits.h"
#include "format/function_ids.h"
#include "format/registry/buffer_targets.h"
#include "format/registry/slots.h"

namespace glreel::player {
namespace {

// 0 for a target whose alignment is the same on every driver.
GLenum alignment_query_of(GLenum target) {
  switch (target) {
    case GL_UNIFORM_BUFFER: return GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT;
    case GL_SHADER_STORAGE_BUFFER: return GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT;
    case GL_TEXTURE_BUFFER: return GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT;
    default: return 0;
  }
}

// In the context's map, so that no name which the program makes up can come to mean the copy.
NameMap::Name reserved_name_of(GLuint copy) { return 0x7e000000U + copy; }

}  // namespace

template <typename Predicate>
void CopiedRanges::drop_if(Context& context, Predicate is_unused) {
  std::erase_if(context.copied_ranges, [&](const CopiedRange& range) {
    if (!is_unused(range)) return false;
    context.names(format::NameKind::kBuffer).remove(reserved_name_of(range.copy));
    gl_.glDeleteBuffers(1, &range.copy);
    return true;
  });
}

bool CopiedRanges::bind_copies(const format::Call& call, const format::Slot* args,
                               Context& context) {
  using format::from_slot;
  const auto range_at = [&](GLenum target, GLuint index) {
    return CopiedRange{target, index, from_slot<GLuint>(args[2]), from_slot<GLintptr>(args[3]),
                       from_slot<GLsizeiptr>(args[4])};
  };
  const format::FunctionId id = call.function->canonical;
  if (id == format::id::glBindBufferRange) {
    return bind_block(range_at(args[0], args[1]), true, context);
  }
  if (id == format::id::glBindBuffersRange && args[3] != 0) {
    bool has_bound = false;
    for (GLsizei i = 0; i < from_slot<GLsizei>(args[2]); ++i) {
      has_bound |=
          bind_block({from_slot<GLenum>(args[0]), from_slot<GLuint>(args[1]) + i,
                      from_slot<const GLuint*>(args[3])[i], from_slot<const GLintptr*>(args[4])[i],
                      from_slot<const GLsizeiptr*>(args[5])[i]},
                     false, context);
    }
    return has_bound && !queries_.take_errors();
  }
  if (id != format::id::glTexBufferRange && id != format::id::glTextureBufferRange) return false;
  const bool is_named = id == format::id::glTextureBufferRange;
  CopiedRange range =
      range_at(GL_TEXTURE_BUFFER, is_named ? args[0] : queries_.integer(GL_TEXTURE_BINDING_BUFFER));
  if (!make_copy(range, context)) return false;
  (is_named ? gl_.glTextureBufferRange : gl_.glTexBufferRange)(args[0], args[1], range.copy, 0,
                                                               range.size);
  return !queries_.take_errors();
}

bool CopiedRanges::bind_block(CopiedRange range, bool sets_generic_binding, Context& context) {
  const GLuint generic = sets_generic_binding ? range.buffer : queries_.buffer_at(range.target);
  if (range.target == GL_TEXTURE_BUFFER || !make_copy(range, context)) return false;
  gl_.glBindBufferRange(range.target, range.index, range.copy, 0, range.size);
  gl_.glBindBuffer(range.target, generic);
  return !sets_generic_binding || !queries_.take_errors();
}

bool CopiedRanges::make_copy(CopiedRange& range, Context& context) {
  const GLenum query = alignment_query_of(range.target);
  if (query == 0 || range.buffer == 0 || range.offset <= 0 || range.size <= 0) return false;
  DriverGap& driver = context.driver;
  const std::int64_t own = driver.own_limit(query);
  // No driver is known to take less than a word.
  const std::int64_t recorded =
      driver.recorded_limit(query).value_or(driver.is_same_driver() ? own : 4);
  if (own <= 0 || recorded <= 0 || range.offset % own == 0 || range.offset % recorded != 0 ||
      gl_.glIsBuffer(range.buffer) == GL_FALSE) {
    return false;
  }
  format::check_limit(format::Limit::kDataSize, range.size, "a bound range");
  drop_if(context, [&](const CopiedRange& old) {
    return old.target == range.target && old.index == range.index;
  });
  const GLuint bound = queries_.buffer_at(GL_COPY_WRITE_BUFFER);
  gl_.glGenBuffers(1, &range.copy);
  gl_.glBindBuffer(GL_COPY_WRITE_BUFFER, range.copy);
  gl_.glBufferData(GL_COPY_WRITE_BUFFER, range.size, nullptr, GL_STREAM_COPY);
  gl_.glBindBuffer(GL_COPY_WRITE_BUFFER, bound);
  context.names(format::NameKind::kBuffer).add(reserved_name_of(range.copy), range.copy);
  context.copied_ranges.push_back(range);
  return true;
}

void CopiedRanges::transfer(const CopiedRange& range, bool to_copy) {
  const GLuint read = queries_.buffer_at(GL_COPY_READ_BUFFER);
  const GLuint write = queries_.buffer_at(GL_COPY_WRITE_BUFFER);
  gl_.glBindBuffer(GL_COPY_READ_BUFFER, range.buffer);
  gl_.glBindBuffer(GL_COPY_WRITE_BUFFER, range.copy);
  // A range may reach past the end of its buffer.
  GLint64 whole = 0;
  gl_.glGetBufferParameteri64v(GL_COPY_READ_BUFFER, GL_BUFFER_SIZE, &whole);
  const GLsizeiptr size = std::clamp<GLsizeiptr>(whole - range.offset, 0, range.size);
  if (gl_.glMemoryBarrier != nullptr) gl_.glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
  if (to_copy) {
    gl_.glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, range.offset, 0, size);
  } else {
    gl_.glCopyBufferSubData(GL_COPY_WRITE_BUFFER, GL_COPY_READ_BUFFER, 0, range.offset, size);
  }
  gl_.glBindBuffer(GL_COPY_READ_BUFFER, read);
  gl_.glBindBuffer(GL_COPY_WRITE_BUFFER, write);
}

bool CopiedRanges::is_bound(const CopiedRange& range) const {
  if (range.target == GL_TEXTURE_BUFFER) return gl_.glIsTexture(range.index) != GL_FALSE;
  GLint bound = 0;
  gl_.glGetIntegeri_v(format::binding_query_of(range.target), range.index, &bound);
  return static_cast<GLuint>(bound) == range.copy;
}

void CopiedRanges::before_draw(Context& context) {
  drop_if(context, [&](const CopiedRange& range) { return !is_bound(range); });
  for (const CopiedRange& range : context.copied_ranges) transfer(range, true);
}

void CopiedRanges::after_draw(const Context& context) {
  for (const CopiedRange& range : context.copied_ranges) {
    if (range.target == GL_SHADER_STORAGE_BUFFER) transfer(range, false);
  }
}

// A texture keeps the contents of a deleted buffer, and a binding is reset. So it is with the copy.
void CopiedRanges::before_deleting(GLuint buffer, Context& context) {
  drop_if(context, [&](const CopiedRange& range) {
    if (range.buffer == buffer) transfer(range, true);
    return range.buffer == buffer;
  });
}

}  // namespace glreel::player
