#pragma once

#include <string_view>

#include "interceptor/shim/vector.h"

namespace glreel::shim {

// Looks through a shader's text for a storage block that is not `readonly`. GL has no query for
// that, and a buffer that shaders may write has to be read back at every wait. Where the text
// leaves doubt, the answer is that it may be written.
class StorageDeclarations {
 public:
  // Adds one of the shader's strings.
  void read(std::string_view text);
  bool may_be_written() const;

 private:
  Vector<char> text_;
};

}  // namespace glreel::shim
