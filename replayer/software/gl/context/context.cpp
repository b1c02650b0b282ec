#include "replayer/software/gl/context/context.h"

#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>

#include "format/registry/enum_names.h"

namespace glreel::software::gl {

constinit thread_local Context* current_context = nullptr;

// Runs before main(), so too small a capacity shows in every test.
size_t StateSlots::next_index() noexcept {
  static size_t used = 0;
  if (used == kCapacity) std::abort();
  return used++;
}

Context::Context(ContextOwner& owner, std::shared_ptr<ShareGroup> group, Api api, int version)
    : owner_(owner),
      device_(owner.device()),
      group_(std::move(group)),
      api_(api),
      version_(version) {}

GlError Context::take_error() { return std::exchange(error_, GlError::kNone); }

GlError Context::unsupported(std::string_view feature) {
  report_unsupported(feature);
  return GlError::kNone;
}

GlError Context::unsupported(std::string_view feature, GLenum value) {
  std::array<char, 16> number{};
  std::snprintf(number.data(), number.size(), "0x%04x", value);
  const char* name = format::enum_name(value, 0);
  return unsupported(std::string(feature) + " " + (name != nullptr ? name : number.data()));
}

}  // namespace glreel::software::gl
