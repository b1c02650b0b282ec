#pragma once

// The buffers that a draw takes its vertices from. The driver is asked for them only while the
// program has a shadow mapped, and only after arrays have changed.

#include <span>

#include "interceptor/shim/array_queries.h"
#include "interceptor/shim/vector.h"

namespace glreel::shim {

struct Context;

class VertexBuffers {
 public:
  // Finds the enabled arrays of the bound vertex array object that lie in mapped shadows, and says
  // whether there is one. Between glBegin and glEnd it keeps those of the glBegin.
  bool find_mapped(Context& context);
  // What send_all() costs beyond what was written, in nanoseconds, roughly.
  std::uint64_t cost_of_search() const { return cost_of_search_; }

  void send(const Context& context, const Reach& reach) const;
  // For a draw whose reach is not known.
  void send_all(const Context& context) const;

 private:
  // One array, or several that are interleaved.
  struct Source {
    GLuint buffer;
    GLuint divisor;
    std::uint64_t stride;
    Range element;  // The first.
  };
  // A vertex array object's part of `sources_`.
  struct Object {
    std::uint64_t changes = 0;  // The count at which it was asked for.
    std::size_t first = 0;
    std::size_t count = 0;
  };

  std::span<const Source> sources_of_bound_object(Context& context);
  void ask_driver(const Context& context);
  void add_source(std::size_t first, const Source& source);

  std::uint64_t changes_ = 0;
  Vector<Object> objects_;  // By name.
  Vector<Source> sources_;
  Vector<Source> mapped_;
  std::uint64_t cost_of_search_ = 0;
};

}  // namespace glreel::shim
