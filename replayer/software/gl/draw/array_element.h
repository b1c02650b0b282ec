#pragma once

#include "replayer/software/gl/draw/submit.h"
#include "replayer/software/gl/vertex/fetch_element.h"

namespace glreel::software::gl {

// How far a draw reads into its arrays. Client memory has no size but this.
struct ElementCounts {
  uint64_t vertices = 0;
  uint32_t instances = 1;
  uint32_t base_instance = 0;
};

struct ArrayUse {
  bool client_memory = false;
  bool mapped = false;  // A buffer is mapped, which forbids drawing.
};
ArrayUse enabled_array_use(Context& context);

// Adds the enabled arrays to `inputs`. Each is cut to `counts`, if they are given; they must be
// when an array is in client memory.
void describe_arrays(Context& context, const ElementCounts* counts, VertexInputs& inputs);

}  // namespace glreel::software::gl
