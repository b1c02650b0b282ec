#pragma once

#include <stdexcept>

namespace glreel {

// The one exception that library code throws. Its text is a whole message for the user: it names
// the thing, the cause and, where there is one, the way out. Only cli/ prints it.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace glreel
