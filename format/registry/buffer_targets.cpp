#include "format/registry/buffer_targets.h"

namespace glreel::format {

std::uint32_t binding_query_of(std::uint32_t target) {
  const int index = buffer_target_index(target);
  return index < 0 ? 0 : kBufferTargets[index].query;
}

}  // namespace glreel::format
