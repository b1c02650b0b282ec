#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>
#include "replayer/state/script.h"
#include "replayer/state/values.h"

namespace glreel::state {

// The call that set a value. None for an initial one.
using SetBy = std::optional<std::uint64_t>;

// Remembers the call that last set each value, and the labels of objects. It reads only the trace
// and asks GL nothing, so it says the same on every back end. A display list's work counts as that
// of the call which ran it, and a popped value is set by the call that it had when it was pushed.
class Origins {
 public:
  // Takes every event, after it was played. A call that GL rejected sets nothing.
  void observe(const format::Event& event, bool was_accepted);

  // Of a context's own state, or of an object in it. Name 0 is the window, or vertex array 0. A
  // uniform's key has only an index, its recorded location.
  SetBy find(format::ContextId context, const Key& key, const Object& object = {}) const;
  // The last write to a byte of a buffer. For mapped memory, the call that mapped it.
  SetBy find_write(format::ContextId context, GLuint buffer, std::uint64_t offset) const;
  std::string label(format::ContextId context, const Object& object) const;
  // Those that have a label.
  std::vector<Object> labelled(format::ContextId context) const;

 private:
  class Setter;
  static constexpr int kEveryIndex = -2;  // In a key.
  static bool is_shared(NameKind kind) { return kind < NameKind::kFramebuffer; }

  struct Origin {
    std::uint64_t call = 0;
    std::uint64_t value = 0;  // Kept for selectors and bindings, which later calls depend on.
    NameKind kind = NameKind::kNone;
  };
  using Table = std::map<Key, Origin>;

  struct ObjectOrigins {
    Table values;
    std::string label;
    std::map<std::uint64_t, SetBy> writes;  // Each holds from its offset up to the next.
  };
  using Objects = std::map<Object, ObjectOrigins>;

  struct Group {
    Objects objects;
    std::map<GLuint, Script> lists;  // Only the calls that set state.
  };

  struct Pushed {
    GLbitfield groups;
    Table values;
    Table arrays;
  };

  struct ContextOrigins {
    format::ContextId group = 0;
    Table values;
    Objects objects;
    std::vector<Pushed> server_stack;
    std::vector<Pushed> client_stack;
    bool is_inside_begin = false;
    GLuint open_list = 0;
    bool executes_open_list = false;
    Script open_list_calls;
  };

  void observe_call(const format::Call& call, std::uint64_t number, ContextOrigins& context);
  void note_settings(const format::Call& call, std::uint64_t number, ContextOrigins& context);
  const ObjectOrigins* find_object(format::ContextId context, const Object& object) const;

  std::map<format::ContextId, ContextOrigins> contexts_;
  std::map<format::ContextId, Group> groups_;
};

}  // namespace glreel::state
