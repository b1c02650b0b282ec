#pragma once

#include <array>
#include <optional>
#include <set>
#include <string>

#include "format/function_table.h"
#include "replayer/trim/snapshot/host.h"
#include "replayer/trim/snapshot/script.h"

namespace glreel::snapshot {

// The current context, for asking questions that it may not know. No version is looked at: a query
// that is missing or gives an error has no answer, and then there is no such state to rebuild.
class LiveGl : public format::FunctionTable {
 public:
  explicit LiveGl(Host& host);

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
  std::optional<bool> is_enabled(GLenum name, std::optional<GLuint> index = {});
  // Clears the error flags, and says whether any was set.
  bool take_errors();

  GLuint actual(NameKind kind, std::uint64_t name) { return host_.actual_name(kind, name); }
  // An object that was deleted while it is still in use has no name: that gives 0, and a doubt.
  GLuint recorded(NameKind kind, GLuint name);
  // A name that the trace does not use, for an object of the snapshot's own.
  GLuint spare_name(NameKind kind);

  void perform(const Script& script);
  Host& host() { return host_; }

  // Notes state that a snapshot does not rebuild.
  void doubt(std::string what) { doubts_.insert(std::move(what)); }
  const std::set<std::string>& doubts() const { return doubts_; }

 private:
  Host& host_;
  GLuint last_spare_ = 0x7f000000;
  std::set<std::string> doubts_;
};

// `call` between the glPixelStore calls that give it today's unpacking and then restore GL's own.
Script with_unpacking(LiveGl& gl, const format::StoredEvent& call);

}  // namespace glreel::snapshot
