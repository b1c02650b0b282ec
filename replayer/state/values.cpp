#include "replayer/state/values.h"

#include <fmt/core.h>
#include <climits>
#include <cstring>
#include "format/gl_api.h"
#include "format/record_text.h"

namespace glreel::state {
namespace {

// Where a number has several names, and the registry's first is not that of the query.
std::string query_text(GLenum name) {
#define GLREEL_NAMED(query) \
  case query: return #query
  switch (name) {
    GLREEL_NAMED(GL_BLEND_EQUATION_RGB);
    GLREEL_NAMED(GL_DRAW_FRAMEBUFFER_BINDING);
    GLREEL_NAMED(GL_COPY_READ_BUFFER_BINDING);
    GLREEL_NAMED(GL_COPY_WRITE_BUFFER_BINDING);
    GLREEL_NAMED(GL_TEXTURE_BUFFER_BINDING);
    GLREEL_NAMED(GL_PROGRAM_POINT_SIZE);
    GLREEL_NAMED(GL_TEXTURE_INTERNAL_FORMAT);
    GLREEL_NAMED(GL_CURRENT_FOG_COORD);
    GLREEL_NAMED(GL_FOG_COORD_SRC);
    default: break;
  }
#undef GLREEL_NAMED
  const GLenum plane = name - GL_CLIP_DISTANCE0;
  return plane < 8 ? fmt::format("GL_CLIP_DISTANCE{}", plane) : format::enum_text(name);
}

}  // namespace

std::string key_text(const Key& key) {
  if (key.of == GL_CLIP_PLANE0) return fmt::format("GL_CLIP_PLANE{}", key.name - key.of);
  std::string text = query_text(key.name);
  if (key.of != 0) text = format::enum_text(key.of) + "." + text;
  return key.index == Key::kNoIndex ? text : fmt::format("{}[{}]", text, key.index);
}

bool Value::operator==(const Value& other) const {
  return numbers.size() == other.numbers.size() &&
         (numbers.empty() ||
          std::memcmp(numbers.data(), other.numbers.data(), sizeof(double) * numbers.size()) == 0);
}

std::string symbol_text(Type type, double number) {
  const GLenum value = number >= 0 && number <= UINT32_MAX ? static_cast<GLenum>(number) : 0;
  if (value > 1) return format::enum_text(value);
  if (type == Type::kFactor) return value == 0 ? "GL_ZERO" : "GL_ONE";
  return value == 0 ? "GL_NONE" : "GL_TRUE";
}

std::span<const double> Values::numbers(const Key& key) const {
  const auto found = find(key);
  return found != end() ? std::span(found->second.numbers) : std::span<const double>();
}

std::int64_t Values::integer(const Key& key) const {
  const std::span<const double> all = numbers(key);
  return all.empty() ? 0 : static_cast<std::int64_t>(all[0]);
}

int Values::index_count(GLenum name) const {
  auto last = lower_bound({name, INT_MAX});
  return last == begin() || (--last)->first.name != name ? 0 : last->first.index + 1;
}

}  // namespace glreel::state
