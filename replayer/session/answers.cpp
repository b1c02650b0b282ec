#include "replayer/session/answers.h"

#include <algorithm>

namespace glreel::session {

const char* kind_name(ObjectKind kind) {
  constexpr const char* kNames[] = {
      "buffer",       "texture",          "renderbuffer", "sampler",           "program",
      "shader",       "assembly program", "pipeline",     "framebuffer",       "window",
      "vertex array", "client memory",    "query",        "transform feedback"};
  return kNames[static_cast<int>(kind)];
}

double Object::number(std::string_view variable) const {
  const auto found = std::ranges::find(values, variable, &Variable::name);
  return found != values.end() && !found->value.numbers.empty() ? found->value.numbers[0] : 0;
}

}  // namespace glreel::session
