#pragma once

// The list of a context's state variables.

#include <span>
#include <vector>
#include "format/registry/description.h"
#include "replayer/state/values.h"

namespace glreel::state {

// How a variable is asked for, and what it has one value for.
enum class Query : std::uint8_t {
  kGet,
  kEnable,
  kPerViewport,
  kPerDrawBuffer,
  kEnablePerViewport,
  kEnablePerDrawBuffer,
  kPerTextureUnit,
  kPerFixedUnit,  // The texture units of fixed function.
  kEnablePerFixedUnit,
  kTexEnv,
  kTexGen,
  kLight,
  kMaterial,
  kPerImageUnit,
  kSpecial,  // It has code of its own.
};

struct Variables {
  GLbitfield groups;  // The bits of glPushAttrib that save them.
  Query query;
  Type type;
  std::vector<GLenum> names;
  format::NameKind kind = format::NameKind::kNone;  // For Type::kName.
};

std::span<const Variables> all_variables();

// Null for a key that is not in the list.
const Variables* variables_of(const Key& key);

}  // namespace glreel::state
