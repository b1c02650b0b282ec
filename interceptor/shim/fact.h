#pragma once

// Records that are not calls.

#include "format/spool/facts.h"
#include "format/spool/layout.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim {

// Gathers a record whose length is not known in advance.
class Fact {
 public:
  explicit Fact(spool::Kind kind) : kind_(kind) {}

  // A number, or a struct of format/spool/facts.h.
  template <typename T>
  Fact& add(T value) {
    spool::for_each_field(value, [&](auto field) { words_.push_back(format::to_slot(field)); });
    return *this;
  }
  // Null counts as empty.
  Fact& add_text(const char* text);
  // Room for the caller to fill, until the next addition. Null when there is no memory for it.
  void* add_bytes(std::uint64_t size);
  void record() const;

 private:
  spool::Kind kind_;
  Vector<spool::Word> words_;
};

// Notes that the trace lacks something that the program used. Each name is recorded once; it is
// known by its address.
void record_uncaptured(const char* name, const char* reason);
// In the child of a fork.
void forget_uncaptured();

}  // namespace glreel::shim
