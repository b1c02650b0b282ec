#pragma once

// GL's state as data. Whatever can be asked of a context or an object is a Values, under the names
// of GL's queries. Objects go by the trace's names.

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

namespace glreel::state {

struct Key {
  static constexpr int kNoIndex = -1;

  std::uint32_t name = 0;
  int index = kNoIndex;  // A viewport, draw buffer, texture unit, attribute, level or binding.
  std::uint32_t of = 0;  // A light, face, coordinate, attachment or target.

  auto operator<=>(const Key&) const = default;
};

// "GL_DEPTH_FUNC", "GL_TEXTURE_BINDING_2D[3]", "GL_LIGHT0.GL_DIFFUSE"
std::string key_text(const Key& key);

enum class Type : std::uint8_t {
  kInteger,
  kUnsigned,
  kFloat,
  kDouble,
  kBoolean,
  kEnum,
  kFactor,    // An enum, of which 0 is GL_ZERO and 1 is GL_ONE.
  kName,      // Of an object.
  kInternal,  // Only for rebuilding.
};

struct Value {
  Type type = Type::kInteger;
  std::vector<double> numbers;

  // Bit for bit, so that a NaN equals itself.
  bool operator==(const Value& other) const;
};

// Its name, for a number of type kEnum or kFactor.
std::string symbol_text(Type type, double number);

// A context has no entry for state that it lacks.
class Values : public std::map<Key, Value> {
 public:
  // Empty if there is none.
  std::span<const double> numbers(const Key& key) const;
  // The first of them, or 0.
  std::int64_t integer(const Key& key) const;
  // One more than the highest index of that name.
  int index_count(std::uint32_t name) const;
};

}  // namespace glreel::state
