#include "interceptor/shim/pointer_state.h"

#include <iterator>

#include "format/registry/pixel_store.h"
#include "interceptor/shim/driver.h"

namespace glreel::shim {
namespace {

using format::PixelStore;

constexpr int kElements = format::buffer_target_index(GL_ELEMENT_ARRAY_BUFFER);

using format::kStoreSettings;
using format::StoreSetting;

// Settings are numbered with pack and unpack in turns.
constexpr std::size_t kStoreSettingCount = 2 * std::size(kStoreSettings);

GLenum name_of_setting(std::size_t setting) {
  const StoreSetting& both = kStoreSettings[setting / 2];
  return setting % 2 == 0 ? both.pack : both.unpack;
}

}  // namespace

GLuint BufferBindings::name_at(GLenum target) {
  const int index = format::buffer_target_index(target);
  if (index < 0) return 0;
  if (bound_[index] == kUnknown) [[unlikely]] {
    // An element buffer can be attached without ever being bound.
    bound_[index] = index == kElements || ever_bound_[index] ? ask_driver(target) : 0;
  }
  return bound_[index];
}

GLuint BufferBindings::ask_driver(GLenum target) {
  const int index = format::buffer_target_index(target);
  return index < 0 ? 0 : bound_[index] = get_integer(format::kBufferTargets[index].query);
}

GLuint BufferBindings::vertex_array(bool context_has_them) {
  if (vertex_array_ == kUnknown) {
    vertex_array_ = context_has_them ? get_integer(GL_VERTEX_ARRAY_BINDING) : 0;
  }
  return vertex_array_;
}

void BufferBindings::bind(GLenum target, GLuint buffer) {
  const int index = format::buffer_target_index(target);
  if (index < 0) return;
  bound_[index] = buffer;
  ever_bound_[index] = true;
}

void BufferBindings::bind_vertex_array(GLuint array) {
  constexpr GLuint kMaxRemembered = 1 << 20;
  GLuint& elements = bound_[kElements];
  if (vertex_array_ < kMaxRemembered) {
    while (element_buffers_.size() <= vertex_array_) element_buffers_.push_back(kUnknown);
    element_buffers_[vertex_array_] = elements;
  }
  vertex_array_ = array;
  elements = array < element_buffers_.size() ? element_buffers_[array] : kUnknown;
}

// GL 4.6, 5.1.2. Vertex arrays that are not bound keep a deleted buffer.
void BufferBindings::delete_buffers(std::span<const GLuint> buffers) {
  for (const GLuint buffer : buffers) {
    for (GLuint& name : bound_) {
      if (buffer != 0 && name == buffer) name = kUnknown;
    }
  }
}

void BufferBindings::forget() {
  std::fill(std::begin(bound_), std::end(bound_), kUnknown);
  vertex_array_ = kUnknown;
  element_buffers_.clear();
}

int& PixelStores::value_of(std::size_t setting) {
  PixelStore& store = setting % 2 == 0 ? pack_ : unpack_;
  return store.*kStoreSettings[setting / 2].member;
}

// GL 4.6, 8.4.1. A value out of range changes nothing.
void PixelStores::set(GLenum name, GLint value) {
  const bool is_alignment = name == GL_PACK_ALIGNMENT || name == GL_UNPACK_ALIGNMENT;
  if (value < 0 || (is_alignment && value != 1 && value != 2 && value != 4 && value != 8)) return;
  for (std::size_t setting = 0; setting < kStoreSettingCount; ++setting) {
    if (name_of_setting(setting) != name) continue;
    value_of(setting) = value;
    ever_set_ |= 1U << setting;
  }
}

void PixelStores::refresh() {
  for (std::size_t setting = 0; setting < kStoreSettingCount; ++setting) {
    if ((ever_set_ >> setting & 1) != 0) value_of(setting) = get_integer(name_of_setting(setting));
  }
}

}  // namespace glreel::shim
