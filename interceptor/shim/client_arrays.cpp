#include "interceptor/shim/client_arrays.h"

#include <algorithm>
#include <bit>
#include <iterator>

#include "format/registry/pixel_size.h"
#include "interceptor/shim/arguments.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

// How to ask for a fixed-function array. A size up to 4, or the type of edge flags, is the value
// itself: GL has no query for what cannot change.
struct FixedArray {
  GLenum kind;
  GLenum size;
  GLenum type;
  GLenum stride;
  GLenum buffer;
  GLenum pointer;
};

#define GLREEL_FIXED_ARRAY(name, size, type)                                                   \
  {                                                                                            \
    GL_##name##_ARRAY, size, type, GL_##name##_ARRAY_STRIDE, GL_##name##_ARRAY_BUFFER_BINDING, \
        GL_##name##_ARRAY_POINTER                                                              \
  }

constexpr FixedArray kFixedArrays[] = {
    GLREEL_FIXED_ARRAY(VERTEX, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE),
    GLREEL_FIXED_ARRAY(COLOR, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE),
    GLREEL_FIXED_ARRAY(NORMAL, 3, GL_NORMAL_ARRAY_TYPE),
    GLREEL_FIXED_ARRAY(SECONDARY_COLOR, GL_SECONDARY_COLOR_ARRAY_SIZE,
                       GL_SECONDARY_COLOR_ARRAY_TYPE),
    GLREEL_FIXED_ARRAY(FOG_COORD, 1, GL_FOG_COORD_ARRAY_TYPE),
    GLREEL_FIXED_ARRAY(INDEX, 1, GL_INDEX_ARRAY_TYPE),
    GLREEL_FIXED_ARRAY(EDGE_FLAG, 1, GL_UNSIGNED_BYTE),
    {GL_POINT_SIZE_ARRAY_OES, 1, GL_POINT_SIZE_ARRAY_TYPE_OES, GL_POINT_SIZE_ARRAY_STRIDE_OES,
     GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES, GL_POINT_SIZE_ARRAY_POINTER_OES},
    GLREEL_FIXED_ARRAY(TEXTURE_COORD, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE),
};

// Arrays are numbered as above, with one for each texture unit, and then the generic ones.
constexpr int kFirstUnit = std::size(kFixedArrays) - 1;
constexpr GLuint kUnits = 8;
constexpr int kFirstGeneric = kFirstUnit + kUnits;
// The least that GL_MAX_VERTEX_ATTRIB_STRIDE may be.
constexpr GLsizei kSafeStride = 2048;

constexpr std::uint64_t bit(int index) { return std::uint64_t{1} << index; }

void assign_bit(std::uint64_t& mask, int index, bool value) {
  mask = value ? mask | bit(index) : mask & ~bit(index);
}

std::uint64_t element_bytes(const ArrayPointer& pointer) {
  switch (pointer.type) {
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_10F_11F_11F_REV: return 4;
    default: return (pointer.size == GL_BGRA ? 4 : pointer.size) * format::type_size(pointer.type);
  }
}

}  // namespace

int ClientArrays::index_of(ArrayName name) const {
  if (name.kind == kGenericArray) {
    const GLuint count = std::min(features_.vertex_attributes, kArrayCount - kFirstGeneric);
    return name.index < count ? kFirstGeneric + static_cast<int>(name.index) : -1;
  }
  if (!features_.fixed_function) return -1;
  if (name.kind == GL_TEXTURE_COORD_ARRAY) {
    return name.index < kUnits ? kFirstUnit + static_cast<int>(name.index) : -1;
  }
  for (int index = 0; index < kFirstUnit; ++index) {
    if (kFixedArrays[index].kind == name.kind) return index;
  }
  return -1;
}

void ClientArrays::set_active_unit(GLenum unit) {
  if (!features_.fixed_function || unit - GL_TEXTURE0 >= kUnits) return;
  active_unit_ = unit - GL_TEXTURE0;
  has_units_ = true;
}

void ClientArrays::set_pointer(ArrayName name, const ArrayPointer& pointer) {
  const int index = index_of(name);
  if (index < 0) return;
  const bool in_memory = !pointer.in_buffer && pointer.address != nullptr;
  if (in_memory) fresh_ |= bit(index);
  if ((used_ & bit(index)) == 0) {
    if (in_memory) expect(name);
    return;
  }
  // The driver took this format before, so the call cannot fail.
  ArrayPointer& known = arrays_[index].pointer;
  if (pointer.size == known.size && pointer.type == known.type && pointer.stride >= 0 &&
      pointer.stride <= kSafeStride && in_memory == ((in_memory_ & bit(index)) != 0)) {
    known = pointer;
  } else {
    stale_ |= bit(index);
  }
}

void ClientArrays::set_enabled(ArrayName name, bool enabled) {
  if (used_ == 0) return;
  if (const int index = index_of(name); index >= 0) assign_bit(enabled_, index, enabled);
}

void ClientArrays::set_divisor(GLuint attribute, GLuint divisor) {
  const int index = index_of({kGenericArray, attribute});
  if (index < 0) return;
  has_divisors_ = true;
  arrays_[index].divisor = divisor;
}

void ClientArrays::expect(ArrayName name) {
  const int index = index_of(name);
  if (index < 0) return;
  used_ |= bit(index);
  stale_ |= bit(index);
}

void ClientArrays::forget_all() {
  forget();
  if (has_units_) active_unit_ = get_integer(GL_CLIENT_ACTIVE_TEXTURE) - GL_TEXTURE0;
}

void ClientArrays::ask_driver() {
  for (; stale_ != 0; stale_ &= stale_ - 1) {
    const int index = std::countr_zero(stale_);
    const bool enabled = index < kFirstGeneric ? ask_fixed_array(index) : ask_generic_array(index);
    const ArrayPointer& pointer = arrays_[index].pointer;
    assign_bit(enabled_, index, enabled);
    assign_bit(in_memory_, index, !pointer.in_buffer && pointer.address != nullptr);
  }
}

bool ClientArrays::ask_fixed_array(int index) {
  const FixedArray& names = kFixedArrays[std::min(index, kFirstUnit)];
  const GLuint unit = index < kFirstUnit ? active_unit_ : index - kFirstUnit;
  if (unit != active_unit_) GLREEL_GL(glClientActiveTexture)(GL_TEXTURE0 + unit);
  void* address = nullptr;
  GLREEL_GL(glGetPointerv)(names.pointer, &address);
  arrays_[index].pointer = {
      .size = names.size <= 4 ? static_cast<GLint>(names.size) : get_integer(names.size),
      .type = names.type == GL_UNSIGNED_BYTE ? names.type : get_integer(names.type),
      .stride = get_integer(names.stride),
      .address = address,
      .in_buffer = features_.buffers && get_integer(names.buffer) != 0};
  const bool enabled = GLREEL_GL(glIsEnabled)(names.kind) != GL_FALSE;
  if (unit != active_unit_) GLREEL_GL(glClientActiveTexture)(GL_TEXTURE0 + active_unit_);
  return enabled;
}

bool ClientArrays::ask_generic_array(int index) {
  const GLuint attribute = index - kFirstGeneric;
  const auto ask = [&](GLenum name) {
    GLint value = 0;
    GLREEL_GL(glGetVertexAttribiv)(attribute, name, &value);
    return value;
  };
  void* address = nullptr;
  GLREEL_GL(glGetVertexAttribPointerv)(attribute, GL_VERTEX_ATTRIB_ARRAY_POINTER, &address);
  arrays_[index].pointer = {.size = ask(GL_VERTEX_ATTRIB_ARRAY_SIZE),
                            .type = static_cast<GLenum>(ask(GL_VERTEX_ATTRIB_ARRAY_TYPE)),
                            .stride = ask(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
                            .address = address,
                            .in_buffer = ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) != 0};
  if (has_divisors_) arrays_[index].divisor = ask(GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
  return ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0;
}

// Programs leave arrays enabled that point to freed memory. The driver does not mind as long as no
// shader or texture unit uses them, so an address from before the last draw is tested first.
bool ClientArrays::may_read(int index, Range range) {
  Range& readable = arrays_[index].readable;
  const bool trusted = (trusted_ & bit(index)) != 0;
  if (trusted && range.begin >= readable.begin && range.end <= readable.end) return true;
  const auto* address = format::from_slot<const void*>(range.begin);
  const std::uint64_t size = range.end - range.begin;
  const bool fresh = (fresh_ & bit(index)) != 0;
  if (!(fresh ? looks_readable(address, size) : platform::is_readable(address, size))) return false;
  constexpr std::uint64_t kPage = 4096;  // No system has smaller ones.
  const Range pages{range.begin & ~(kPage - 1), (range.end + kPage - 1) & ~(kPage - 1)};
  if (trusted && pages.begin <= readable.end && readable.begin <= pages.end) {
    readable = {std::min(pages.begin, readable.begin), std::max(pages.end, readable.end)};
  } else {
    readable = pages;
  }
  trusted_ |= bit(index);
  return true;
}

void ClientArrays::add(const Reach& reach) {
  if (reach.last_vertex < reach.first_vertex || reach.instances <= 0) return;
  for (Mask rest = used_ & enabled_ & in_memory_ & ~stale_; rest != 0; rest &= rest - 1) {
    const int index = std::countr_zero(rest);
    const Array& array = arrays_[index];
    std::int64_t first = reach.first_vertex;
    std::int64_t last = reach.last_vertex;
    if (array.divisor != 0) {
      first = reach.first_instance;
      last = first + (reach.instances - 1) / array.divisor;
    }
    const std::uint64_t bytes = element_bytes(array.pointer);
    const std::uint64_t stride = array.pointer.stride != 0 ? array.pointer.stride : bytes;
    const std::uint64_t base = format::to_slot(array.pointer.address);
    const Range range{base + first * stride, base + last * stride + bytes};
    if (range.begin >= range.end) continue;
    if (may_read(index, range)) {
      ranges_.push_back(range);
    } else {
      missed_ = true;
    }
  }
}

void ClientArrays::record() {
  std::sort(ranges_.begin(), ranges_.end(),
            [](const Range& a, const Range& b) { return a.begin < b.begin; });
  for (const Range* next = ranges_.begin(); next != ranges_.end();) {
    Range merged = *next;
    for (++next; next != ranges_.end() && next->begin <= merged.end; ++next) {
      merged.end = std::max(merged.end, next->end);
    }
    const auto* address = format::from_slot<const void*>(merged.begin);
    record_memory(spool::Kind::kClientMemory, address, address, merged.end - merged.begin);
  }
  ranges_.clear();
  fresh_ = 0;
  missed_ = false;
}

}  // namespace glreel::shim
