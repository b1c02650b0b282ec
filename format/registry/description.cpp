#include "format/registry/description.h"

#include <algorithm>

namespace glreel::format {

const Function* find_function(std::string_view name) {
  const auto functions = all_functions();
  const auto found = std::partition_point(functions.begin(), functions.end(),
                                          [&](const Function& each) { return each.name < name; });
  return found != functions.end() && found->name == name ? &*found : nullptr;
}

std::size_t size_of(Type type) {
  switch (type) {
    case Type::kVoid:
    case Type::kInt8:
    case Type::kUint8:
    case Type::kBoolean:
    case Type::kChar: return 1;
    case Type::kInt16:
    case Type::kUint16: return 2;
    case Type::kInt32:
    case Type::kUint32:
    case Type::kFloat:
    case Type::kEnum:
    case Type::kBitfield: return 4;
    case Type::kInt64:
    case Type::kUint64:
    case Type::kDouble: return 8;
    case Type::kIntptr:
    case Type::kHandle: break;
  }
  return sizeof(void*);
}

}  // namespace glreel::format
