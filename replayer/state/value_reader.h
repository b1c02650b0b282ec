#pragma once

#include "format/registry/size_rules.h"
#include "replayer/state/live_gl.h"
#include "replayer/state/values.h"

namespace glreel::state {

// Puts the answers to queries into a Values. A query that has no answer adds nothing.
class ValueReader {
 public:
  explicit ValueReader(LiveGl& gl) : gl_(gl) {}

  // Calls `getter(args..., values)`. False if it has no answer.
  template <typename T, typename Getter, typename... Args>
  bool add(const Key& key, Type type, Getter getter, Args... args) {
    const auto answer = gl_.ask<T>(getter, args...);
    if (!answer) return false;
    const std::size_t count =
        key.of == GL_CLIP_PLANE0 ? 4 : format::SizeRules::value_count(key.name);
    Value& value = values[key] = {type, {answer->begin(), answer->begin() + count}};
    for (double& number : value.numbers) {
      if (type == Type::kUnsigned && number < 0) number += 0x1p32;
    }
    return true;
  }
  // The same for an object's name, which becomes the trace's.
  template <typename Getter, typename... Args>
  bool add_name(const Key& key, NameKind kind, Getter getter, Args... args) {
    const auto answer = gl_.ask<GLint>(getter, args...);
    if (answer) set(key, Type::kName, gl_.recorded(kind, answer->front()));
    return answer.has_value();
  }
  bool add_enable(const Key& key, std::optional<GLuint> index = {}) {
    const std::optional<bool> is_on = gl_.is_enabled(key.name, index);
    if (is_on) set(key, Type::kBoolean, *is_on ? 1 : 0);
    return is_on.has_value();
  }
  void set(const Key& key, Type type, double number) { values[key] = {type, {number}}; }

  Values values;

 protected:
  LiveGl& gl_;
};

}  // namespace glreel::state
