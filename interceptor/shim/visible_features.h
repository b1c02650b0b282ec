#pragma once

// What the program is told of the driver, under --portable, --hide-extension and --gl-version.
// The driver itself is left as it is, and the trace describes it as it is.

#include <optional>
#include <span>

#include "format/gl_api.h"
#include "format/records.h"
#include "interceptor/shim/driver_offer.h"

namespace glreel::shim {

// The extensions that a trace can hold in full, sorted. Generated.
std::span<const char* const> portable_extensions();

// One context's answers. They are the driver's own where a member is null or empty.
struct VisibleFeatures {
  // Asks the current context.
  void choose(const DriverOffer& offer);

  int version = 0;
  const char* version_text = nullptr;
  const char* shading_language_text = nullptr;
  // For glGetStringi: the driver's indices of the strings that the program sees.
  std::optional<std::span<const GLuint>> indices_of(GLenum name) const;

 private:
  bool filters_extensions_ = false;
  bool filters_languages_ = false;
  Vector<GLuint> extensions_;
  Vector<GLuint> languages_;
};

// A list of GL's or a window system's extensions, without the hidden ones. It lasts for good.
const char* visible_extensions(const char* list);

// Whether a request for this context must fail, as it would on a driver of the version given.
bool is_over_version_cap(const format::ContextCreated& request);

// `attributes` with the major version set to one that no driver has, so that the driver refuses the
// context in its own way.
void ask_for_impossible_version(const int* attributes, int end, int major_name,
                                Vector<int>& changed);

}  // namespace glreel::shim
