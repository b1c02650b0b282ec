#pragma once

#include <cstdint>

#include <map>
#include "format/registry/description.h"
#include "format/trace_reader.h"

namespace glreel::format {
struct FunctionTable;
}

namespace glreel::state {

// All that a keyframe needs of the process that it runs in: a replay, or the recorded program.
// In the program itself, names and addresses map to themselves.
class GlOwner {
 public:
  virtual const format::FunctionTable& functions() const = 0;
  // Carries out a call that has the trace's names, or a record that creates a context, destroys
  // one, or makes one current.
  virtual void perform(const format::Event& event) = 0;

  // Between the trace's names and GL's, in the current context. 0 for a name that is not in use.
  virtual std::uint64_t actual_name(format::NameKind kind, std::uint64_t recorded) = 0;
  virtual std::uint64_t recorded_name(format::NameKind kind, std::uint64_t actual) = 0;
  // The trace's address for a client array's pointer; 0 if it has none.
  virtual std::uint64_t recorded_address(const void* pointer) = 0;

  virtual std::map<format::ThreadId, format::ThreadBinding> threads() const = 0;
  // With its last size, even if it has been destroyed. One never seen has id 0.
  virtual format::Drawable drawable(format::DrawableId id) const = 0;
  virtual bool is_alive(format::DrawableId id) const = 0;
  // Its front buffer holds what was last drawn, and its back buffer does not.
  virtual bool has_front_picture(format::DrawableId id) const = 0;

 protected:
  ~GlOwner() = default;
};

}  // namespace glreel::state
