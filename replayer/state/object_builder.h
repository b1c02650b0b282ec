#pragma once

#include "replayer/state/history.h"
#include "replayer/state/usage.h"

namespace glreel::state {

// The objects of a share group that have been rebuilt, by whichever of its contexts.
struct RebuiltGroup {
  std::set<Object> objects;
  std::set<GLuint> lists;
  std::set<GLuint> assembly_programs;
  std::set<GLuint> linked_programs;  // That will be linked again.
  bool has_default_textures = false;

  struct Texture {
    GLuint name;
    const TextureHistory* history;
  };
  std::vector<Texture> textures;
  std::vector<GLuint> renderbuffers;
};

// Rebuilds what is asked for in the current context, each object once and after those that it
// refers to. Nothing else is rebuilt.
class ObjectBuilder {
 public:
  ObjectBuilder(LiveGl& gl, const ContextHistory& context, RebuiltGroup& group);

  void require(const References& references);
  // What a script refers to.
  void require(const Script& script);
  void require_mapped_buffers(const std::set<std::uint64_t>& written_addresses);

  const Script& script() const { return script_; }
  // For after the state is set: it deletes the programs and shaders that live only by being in use.
  const Script& deletions() const { return deletions_; }

 private:
  void require(const Object& object);
  void require_lists();
  void add(const Script& script);
  Script rebuild(NameKind kind, std::uint64_t name);
  Script rebuild_program_or_shader(GLuint name);

  LiveGl& gl_;
  const ContextHistory& context_;
  RebuiltGroup& group_;
  std::set<Object> own_objects_;
  References wanted_;  // Its lists and queries.
  Script script_;
  Script deletions_;
};

}  // namespace glreel::state
