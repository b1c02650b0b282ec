#pragma once

#include <memory>
#include <span>
#include <vector>

#include "replayer/software/gl/context/context.h"
#include "replayer/software/gl/context/state_value.h"

namespace glreel::format {
struct FunctionTable;
}

namespace glreel::software::gl {

// One topic's part of an entry on an attribute stack. It may be restored any number of times.
class SavedState {
 public:
  virtual ~SavedState() = default;
  virtual void restore(Context& context) const = 0;
};
using SavedStates = std::vector<std::unique_ptr<const SavedState>>;

// Adds a step to the entry: `on_pop(saved, [old = state](Context& c) { c.state<T>() = old; });`
template <typename Restore>
void on_pop(SavedStates& saved, Restore restore) {
  struct Step final : SavedState {
    explicit Step(Restore&& function) : function(std::move(function)) {}
    void restore(Context& context) const override { function(context); }
    Restore function;
  };
  saved.emplace_back(new Step(std::move(restore)));
}

// Saves all of `context.state<T>()`.
template <typename T>
void save_whole(Context& context, SavedStates& saved) {
  on_pop(saved, [old = context.state<T>()](Context& popping) { popping.state<T>() = old; });
}

// What a topic of the specification adds to the calls that all topics share. Any member may be
// null. topics.cpp lists the topics. glEnable is not here: see state/enables.h.
struct Topic {
  void (*install)(format::FunctionTable& gl) = nullptr;
  // For glGet*v and glGet*i_v. False if the name is not this topic's.
  bool (*get)(Context& context, GLenum name, StateValue& value) = nullptr;
  bool (*get_indexed)(Context& context, GLenum name, GLuint index, StateValue& value) = nullptr;
  // Saves what the topic has in the groups of `mask`.
  void (*push_attrib)(Context& context, GLbitfield mask, SavedStates& saved) = nullptr;
  void (*push_client_attrib)(Context& context, GLbitfield mask, SavedStates& saved) = nullptr;
};

std::span<const Topic* const> all_topics();

// Asks each topic in turn.
bool get_state(Context& context, GLenum name, StateValue& value);

// The entry points of all topics. There is one table for all contexts.
const format::FunctionTable& function_table();

}  // namespace glreel::software::gl
