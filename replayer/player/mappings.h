#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <span>

#include "format/call.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"

namespace glreel::player {

// The buffer ranges that are mapped for writing, by the address that the program got for them.
// `args` are those that the back end was given.
class Mappings {
 public:
  Mappings(const format::FunctionTable& gl, GlQueries& queries) : gl_(gl), queries_(queries) {}

  // After a map call that gave `pointer`.
  void add(const format::Call& call, const format::Slot* args, void* pointer, Context& context);
  // Before a call that unmaps the buffer that its first argument names or is the target of.
  // Replacing a buffer's data unmaps it too, unless it is persistent: GL then refuses.
  void remove(const format::Call& call, const format::Slot* args, Context& context,
              bool even_if_persistent);
  void remove(GLuint buffer, const Context& context, bool even_if_persistent = true);

  // False if the range is not within one mapping.
  bool write(std::uint64_t address, format::Bytes data);

 private:
  struct Mapping {
    std::span<std::byte> memory;
    std::weak_ptr<ShareGroup> group;  // Its buffers die with it.
    GLuint buffer = 0;
    bool persistent = false;
  };

  GLuint buffer_of(const format::Call& call, const format::Slot* args);
  std::size_t whole_size(const format::Call& call, const format::Slot* args) const;

  const format::FunctionTable& gl_;
  GlQueries& queries_;
  std::multimap<std::uint64_t, Mapping> mappings_;
};

}  // namespace glreel::player
