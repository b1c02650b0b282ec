#pragma once

// The state that decides what a pointer argument means: buffer bindings and pixel storage.
//
// It follows the program's calls, so that ordinary calls need no query. Where a call's effect is
// hard to foresee, the values it may change are forgotten and the driver is asked when they are
// next needed. Only state that the program has itself set is ever asked for, so the context is
// known to have it.

#include <cstdint>
#include <span>

#include "format/gl_api.h"
#include "format/registry/buffer_targets.h"
#include "format/registry/pixel_size.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim {

class BufferBindings {
 public:
  bool is_bound(format::Binding binding) {
    return binding == format::Binding::kAlways || name_at(format::target_of(binding)) != 0;
  }
  // 0 for a target that GL does not have.
  GLuint name_at(GLenum target);
  // Likewise, whatever the program's calls suggest. A target that the context lacks gives the error
  // that the program's own call will.
  GLuint ask_driver(GLenum target);
  GLuint vertex_array(bool context_has_them);

  void bind(GLenum target, GLuint buffer);
  void bind_vertex_array(GLuint array);
  void delete_buffers(std::span<const GLuint> buffers);
  // The program has made a call that binds to `target` if it succeeds.
  void forget(GLenum target) { bind(target, kUnknown); }
  void forget();

 private:
  static constexpr GLuint kUnknown = ~GLuint{0};
  static constexpr std::size_t kCount = std::size(format::kBufferTargets);

  GLuint bound_[kCount] = {};
  bool ever_bound_[kCount] = {};
  GLuint vertex_array_ = 0;
  Vector<GLuint> element_buffers_;  // Of the vertex arrays that are not bound, by name.
};

class PixelStores {
 public:
  const format::PixelStore& pack() const { return pack_; }
  const format::PixelStore& unpack() const { return unpack_; }

  void set(GLenum name, GLint value);
  // Asks the driver at once: its callers are rare.
  void refresh();

 private:
  int& value_of(std::size_t setting);

  format::PixelStore pack_;
  format::PixelStore unpack_;
  std::uint32_t ever_set_ = 0;
};

}  // namespace glreel::shim
