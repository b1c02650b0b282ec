#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>

#include <algorithm>
#include "format/function_table.h"
#include "replayer/state/gl_owner.h"
#include "replayer/state/script.h"

namespace glreel::state {

// The current context, for asking questions that it may not know. No version is looked at: a query
// that is missing or gives an error has no answer, and then there is no such state to rebuild.
class LiveGl : public format::FunctionTable {
 public:
  explicit LiveGl(GlOwner& owner);

  // Whether the function exists and gave no error.
  template <typename... Parameters, typename... Args>
  bool attempt(void (*function)(Parameters...), Args... args) {
    if (function == nullptr) return false;
    take_errors();
    function(args...);
    return !take_errors();
  }

  // What a getter writes through its last parameter.
  template <typename T, typename Function, typename... Args>
  std::optional<std::array<T, 16>> ask(Function function, Args... args) {
    std::array<T, 16> values{};
    return attempt(function, args..., values.data()) ? std::optional(values) : std::nullopt;
  }
  // Its first value, or 0.
  template <typename T = GLint, typename Function, typename... Args>
  T first(Function function, Args... args) {
    const auto values = ask<T>(function, args...);
    return values ? values->front() : T{};
  }
  GLint integer(GLenum name) { return first(glGetIntegerv, name); }
  GLint fixed_texture_units() {
    return std::max(integer(GL_MAX_TEXTURE_UNITS), integer(GL_MAX_TEXTURE_COORDS));
  }
  std::optional<bool> is_enabled(GLenum name, std::optional<GLuint> index = {});
  // Clears the error flags, and says whether any was set.
  bool take_errors();

  GLuint actual(NameKind kind, std::uint64_t name) { return owner_.actual_name(kind, name); }
  // An object that was deleted while it is still in use has no name: that gives 0, and is left out.
  GLuint recorded(NameKind kind, GLuint name);
  // A name that the trace does not use, for an object of the keyframe's own.
  GLuint spare_name(NameKind kind);

  void perform(const Script& script);
  GlOwner& owner() { return owner_; }

  // Notes state that a keyframe does not rebuild.
  void leave_out(std::string what) { left_out_.insert(std::move(what)); }
  const std::set<std::string>& left_out() const { return left_out_; }
  std::set<std::string> exchange_left_out(std::set<std::string> other) {
    return std::exchange(left_out_, std::move(other));
  }

 private:
  GlOwner& owner_;
  GLuint last_spare_ = 0x7f000000;
  std::set<std::string> left_out_;
};

// `call` between the glPixelStore calls that give it today's unpacking and then restore GL's own.
Script with_unpacking(LiveGl& gl, const format::StoredEvent& call);

}  // namespace glreel::state
