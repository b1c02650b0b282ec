#pragma once

// How much memory a call reads or writes through a pointer. The shim captures that much, and the
// player checks that the trace holds that much.

#include <cstdint>

#include "format/registry/description.h"
#include "format/registry/pixel_size.h"
#include "format/registry/slots.h"

namespace glreel::format {

// The GL state that some sizes depend on. Only the rules that need a method call it.
class SizeContext {
 public:
  virtual PixelStore unpack_store() = 0;
  virtual PixelStore pack_store() = 0;
  // As glGetIntegerv, for a name that the call being sized makes valid.
  virtual int integer(std::uint32_t name) = 0;
  // As glGetTexLevelParameteriv. `texture` 0 means the one bound to `target`; else `target` is 0
  // for the texture's own, or is given by an EXT_direct_state_access call.
  virtual int level_parameter(std::uint32_t texture, std::uint32_t target, int level,
                              std::uint32_t name) = 0;

 protected:
  ~SizeContext() = default;
};

// In bytes. 0 where GL rejects the call before it touches the memory (a negative count, an unknown
// type). `args` has a slot for every parameter of the function; rules read only the scalars.
std::uint64_t data_size(const Parameter& parameter, const Slot* args, SizeContext& context);

struct PackedImage {
  std::uint32_t format = 0;
  std::uint32_t type = 0;
  ImageShape shape;
};

// The image that a kReadback pointer receives.
PackedImage readback_image(const Parameter& parameter, const Slot* args, SizeContext& context);

// The number of pointers in a kStringList or kIndexList.
std::uint64_t element_count(const Parameter& parameter, const Slot* args, SizeContext& context);

// The bytes behind pointer `item` of a kIndexList. The slot of the array of counts, which
// `parameter.length` names, must hold a valid pointer.
std::uint64_t list_item_size(const Function& function, const Parameter& parameter, const Slot* args,
                             std::uint64_t item);

}  // namespace glreel::format
