#pragma once

#include "interceptor/shim/vector.h"

namespace glreel::shim {

// The version and the extensions of the current context, as its driver gives them.
class DriverOffer {
 public:
  DriverOffer();

  bool is_es() const { return es_; }
  // Versions are written 46 for 4.6.
  int version() const { return version_; }
  bool gl(int version) const { return !es_ && version_ >= version; }
  bool es(int version) const { return es_ && version_ >= version; }
  const char* extensions() const { return extensions_.begin(); }
  bool has(const char* name) const;

 private:
  void append(const char* text);

  bool es_ = false;
  int version_ = 0;
  Vector<char> extensions_;
};

// The first "major.minor" in `text`, as 46 for 4.6.
int version_in(const char* text);

}  // namespace glreel::shim
