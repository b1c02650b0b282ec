#pragma once

#include <map>
#include <string>
#include <vector>

#include "format/registry/description.h"
#include "format/trace.pb.h"

namespace glreel::format::codec {

// Binds a trace's functions to the registry's, by name.
class Signatures {
 public:
  // A function that the registry lacks, or stores differently, gets a description made from its
  // signature, which lives as long as this object. Throws Error for a malformed signature.
  const Function& resolve(const Signature& signature);

 private:
  struct Unknown {
    Signature signature;  // Owns the names.
    std::vector<Parameter> parameters;
    Function function{};
  };

  std::map<std::string, Unknown> unknown_;  // By serialised signature.
};

}  // namespace glreel::format::codec
