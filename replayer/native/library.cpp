#include "replayer/native/library.h"

#include <dlfcn.h>

#include "format/base/error.h"

namespace glreel::native {

Library::Library(const char* name) : name_(name), handle_(dlopen(name, RTLD_LAZY | RTLD_LOCAL)) {
  if (handle_ == nullptr) throw Error(dlerror());
}

Library::Symbol Library::operator[](const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) throw Error(name_ + " has no " + name);
  return {address};
}

}  // namespace glreel::native
