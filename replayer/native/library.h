#pragma once

#include <string>

namespace glreel::native {

// A shared library loaded at run time. It is never unloaded: GL drivers leave threads and exit
// handlers behind.
class Library {
 public:
  // Throws Error if it cannot be loaded.
  explicit Library(const char* name);

  // Converts to any function pointer.
  struct Symbol {
    void* address;
    template <typename Function>
    operator Function*() const {
      return reinterpret_cast<Function*>(address);
    }
  };

  // Throws Error if the library lacks it.
  Symbol operator[](const char* name) const;

 private:
  std::string name_;
  void* handle_;
};

}  // namespace glreel::native
