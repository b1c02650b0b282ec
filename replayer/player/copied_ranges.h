#pragma once

// GPUs bind uniform, storage and texture buffers at offsets that other drivers refuse. Such a range
// is bound as a copy, which is brought up to date around each draw.

#include "format/call.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"

namespace glreel::player {

// `args` are those that the back end was given.
class CopiedRanges {
 public:
  CopiedRanges(const format::FunctionTable& gl, GlQueries& queries) : gl_(gl), queries_(queries) {}

  // After a call was rejected. False unless it binds ranges whose offsets the recorded driver took,
  // and copies have been bound in their place.
  bool bind_copies(const format::Call& call, const format::Slot* args, Context& context);
  void before_draw(Context& context);
  void after_draw(const Context& context);
  void before_deleting(GLuint buffer, Context& context);

 private:
  bool make_copy(CopiedRange& range, Context& context);
  bool bind_block(CopiedRange range, bool sets_generic_binding, Context& context);
  void transfer(const CopiedRange& range, bool to_copy);
  bool is_bound(const CopiedRange& range) const;
  template <typename Predicate>
  void drop_if(Context& context, Predicate is_unused);

  const format::FunctionTable& gl_;
  GlQueries& queries_;
};

}  // namespace glreel::player
