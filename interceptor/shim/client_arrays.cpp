#include "interceptor/shim/client_arrays.h"

#include <algorithm>
#include <bit>

#include "interceptor/shim/driver.h"
#include "interceptor/shim/readable_memory.h"
#include "interceptor/shim/spool_writer.h"

namespace glreel::shim {
namespace {

// The least that GL_MAX_VERTEX_ATTRIB_STRIDE may be.
constexpr GLsizei kSafeStride = 2048;

constexpr std::uint64_t bit(int index) { return std::uint64_t{1} << index; }

void assign_bit(std::uint64_t& mask, int index, bool value) {
  mask = value ? mask | bit(index) : mask & ~bit(index);
}

}  // namespace

void ClientArrays::set_active_unit(GLenum unit) {
  if (index_of({GL_TEXTURE_COORD_ARRAY, unit - GL_TEXTURE0}) < 0) return;
  active_unit_ = unit - GL_TEXTURE0;
  has_units_ = true;
}

void ClientArrays::set_pointer(ArrayName name, const ArrayPointer& pointer) {
  const int index = index_of(name);
  if (index < 0) return;
  ++changes_;
  has_fixed_pointers_ |= name.kind != kGenericArray;
  const bool in_memory = pointer.is_in_memory();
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
  if (name.kind != kGenericArray && !has_fixed_pointers_) return;
  const int index = index_of(name);
  if (index < 0) return;
  ++changes_;
  assign_bit(enabled_, index, enabled);
}

void ClientArrays::set_divisor(GLuint attribute, GLuint divisor) {
  const int index = index_of({kGenericArray, attribute});
  if (index < 0) return;
  ++changes_;
  has_divisors_ = true;
  arrays_[index].divisor = divisor;
}

void ClientArrays::expect(ArrayName name) {
  const int index = index_of(name);
  if (index < 0) return;
  ++changes_;
  has_fixed_pointers_ |= name.kind != kGenericArray;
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
    const ArrayQuery query(features_, index, active_unit_);
    Array& array = arrays_[index];
    array.pointer = query.pointer();
    if (has_divisors_ && index >= kFirstGenericArray) {
      array.divisor = query.attribute(GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
    }
    assign_bit(enabled_, index, query.is_enabled());
    assign_bit(in_memory_, index, array.pointer.is_in_memory());
  }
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
  if (reach.empty()) return;
  for (Mask rest = used_ & enabled_ & in_memory_ & ~stale_; rest != 0; rest &= rest - 1) {
    const int index = std::countr_zero(rest);
    const Array& array = arrays_[index];
    const std::uint64_t bytes = array.pointer.element_bytes();
    const std::uint64_t stride = array.pointer.stride != 0 ? array.pointer.stride : bytes;
    const Range range =
        reach.bytes_of(format::to_slot(array.pointer.address), stride, bytes, array.divisor);
    if (range.empty()) continue;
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
