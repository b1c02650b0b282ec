#pragma once

#include "format/call.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"

namespace glreel::player {

// A driver follows a client array's pointer as far as a draw's indices lead it. This keeps that
// within the memory that ClientMemory has set aside. `args` are the prepared ones.
class ArrayGuard {
 public:
  ArrayGuard(const format::FunctionTable& gl, GlQueries& queries) : gl_(gl), queries_(queries) {}

  // Takes each call that has been given a client array.
  static void note_pointer(const format::Call& call, Context& context);
  // Throws Error for a call that would read client arrays too far.
  void check(const format::Call& call, const format::Slot* args, const Context& context);

 private:
  // The elements that a call reads, before any base vertex.
  struct Reach {
    std::int64_t lowest = 0;
    std::int64_t highest = 0;
    void add(std::int64_t first, std::int64_t last);
  };

  // With `is_exact` off it may give too much, and does no query that could stall the driver.
  Reach reach_of(const format::Call& call, const format::Slot* args, bool is_exact);
  Reach reach_of_commands(format::Slot start, std::int64_t draws, std::int64_t stride,
                          GLenum index_type);
  Reach reach_of_indices(GLenum type, const void* indices, std::int64_t count, bool is_exact);
  bool has_enabled_client_array();

  const format::FunctionTable& gl_;
  GlQueries& queries_;
};

}  // namespace glreel::player
