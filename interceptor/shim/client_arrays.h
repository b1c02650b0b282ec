#pragma once

// Vertex arrays in the program's own memory, and the capture of what draws read from them.
//
// The driver has the last word on the state of an array. This is a cache of it: calls that cannot
// fail update it, and all others mark arrays stale, to be asked for before the next draw. A program
// that keeps its vertices in buffers never causes a query.

#include <cstdint>

#include "interceptor/shim/array_queries.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim {

class ClientArrays {
 public:
  explicit ClientArrays(const Features& features) : features_(features) {}

  GLuint active_unit() const { return active_unit_; }
  void set_active_unit(GLenum unit);
  void set_pointer(ArrayName name, const ArrayPointer& pointer);
  void set_enabled(ArrayName name, bool enabled);
  void set_divisor(GLuint attribute, GLuint divisor);
  // The array may now be in the program's memory, in a way that only the driver knows.
  void expect(ArrayName name);
  // Any array may have changed.
  void forget() {
    ++changes_;
    stale_ = used_;
  }
  // Likewise, and fixed-function arrays may have been given buffers.
  void forget_fixed() {
    has_fixed_pointers_ = features_.fixed_function;
    forget();
  }
  // Another vertex array object is bound. None has changed.
  void switch_object() { stale_ = used_; }
  // The active unit may have changed, too.
  void forget_all();
  // Memory that was readable may have been freed since.
  void distrust_memory() { trusted_ = 0; }

  // Goes up whenever an array of any vertex array object may have changed, wherever its data is.
  std::uint64_t changes() const { return changes_; }
  bool has_fixed_pointers() const { return has_fixed_pointers_; }

  // Asks the driver for what is stale, so not for use between glBegin and glEnd.
  void refresh() {
    if (stale_ != 0) ask_driver();
  }
  bool any_enabled() const { return (used_ & enabled_ & in_memory_ & ~stale_) != 0; }

  // A draw adds the reach of each of its parts, and then records them.
  void add(const Reach& reach);
  // Whether an array was left out since the last record(), because it could not be read.
  bool missed_any() const { return missed_; }
  void record();

 private:
  using Mask = std::uint64_t;

  struct Array {
    ArrayPointer pointer;
    GLuint divisor = 0;
    Range readable;  // Meaningful while the array is in `trusted_`.
  };

  int index_of(ArrayName name) const { return array_number(features_, name); }
  void ask_driver();
  bool may_read(int index, Range range);

  const Features& features_;
  Array arrays_[kArrayCount];
  Mask used_ = 0;  // Ever given an address in the program's memory. The others are ignored.
  Mask stale_ = 0;
  Mask enabled_ = 0;
  Mask in_memory_ = 0;
  Mask fresh_ = 0;  // Given an address since the last draw.
  Mask trusted_ = 0;
  std::uint64_t changes_ = 1;
  GLuint active_unit_ = 0;
  bool has_fixed_pointers_ = false;
  bool missed_ = false;
  bool has_units_ = false;
  bool has_divisors_ = false;
  Vector<Range> ranges_;
};

}  // namespace glreel::shim
