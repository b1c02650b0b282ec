#pragma once

#include <map>
#include <set>

#include "replayer/state/script.h"

namespace glreel::state {

// What a run of calls in one context refers to, and did not itself make.
struct References {
  std::set<Object> objects;
  std::set<GLuint> linked_programs;
  std::set<GLuint> condition_queries;
  std::set<GLuint> assembly_programs;
  std::set<GLuint> lists;
  // glCallLists adds one of these to one of those.
  std::set<GLuint> list_offsets;
  std::set<GLuint> list_bases;

  void add(const format::Call& call);

 private:
  std::set<Object> made_;
};

// What the events that follow a keyframe need of it.
class Usage {
 public:
  struct Context {
    References references;
    format::ContextId share_with = 0;  // If it is created among the events.

    // Whether a unit's texture is replaced before anything can have used it.
    bool rebinds_first(GLenum unit, GLenum target, GLenum first_active_unit) const;

   private:
    friend class Usage;
    void watch_texture_bindings(const format::Call& call);

    GLenum active_unit_ = 0;  // 0 until one is chosen.
    bool has_used_textures_ = false;
    std::set<std::pair<GLenum, GLenum>> rebound_;
  };

  // Takes them in order.
  void add(const format::Event& event);

  bool needs_every_binding = false;  // Even of a texture that is replaced before it is used.
  std::map<format::ContextId, Context> contexts;
  std::set<format::DrawableId> drawables;
  std::set<std::uint64_t> mapped_writes;  // Their addresses.
};

}  // namespace glreel::state
