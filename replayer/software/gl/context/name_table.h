#pragma once

#include <memory>
#include <unordered_map>

#include "replayer/software/gl/context/gl_error.h"

namespace glreel::software::gl {

// The names of one kind of object. GL 4.6, 2.6.1: a generated name is only reserved; its object is
// made when it is first bound. Bindings hold shared_ptrs, so a deleted object lives on while bound.
template <typename T>
class NameTable {
 public:
  // A name that is not in use, now reserved. Names are not reused.
  GLuint generate() {
    while (next_ == 0 || objects_.contains(next_)) ++next_;
    objects_[next_];
    return next_++;
  }
  // As glGen*.
  GlError generate(GLsizei count, GLuint* names) {
    if (count < 0) return GlError::kInvalidValue;
    for (GLsizei i = 0; i < count; ++i) names[i] = generate();
    return GlError::kNone;
  }

  // Reserved, with or without an object.
  bool is_used(GLuint name) const { return objects_.contains(name); }
  // Null if the name has no object.
  const std::shared_ptr<T>& find(GLuint name) const {
    const auto found = objects_.find(name);
    return found == objects_.end() ? none_ : found->second;
  }
  // The place for the name's object, null at first. Reserves the name.
  std::shared_ptr<T>& slot(GLuint name) { return objects_[name]; }
  void erase(GLuint name) { objects_.erase(name); }

 private:
  std::unordered_map<GLuint, std::shared_ptr<T>> objects_;
  std::shared_ptr<T> none_;
  GLuint next_ = 1;
};

}  // namespace glreel::software::gl
