#include <cstdlib>
#include <cstring>

#include "format/spool/environment.h"
#include "interceptor/shim/platform.h"

namespace glreel::shim {

Settings read_settings(const char* (*variable)(const char* name)) {
  const char* portable = variable(spool::kPortableVariable);
  const char* version = variable(spool::kGlVersionVariable);
  const Settings settings{
      .max_frames = std::strtoull(variable(spool::kMaxFramesVariable), nullptr, 10),
      .reference = variable(spool::kReferenceVariable),
      .is_portable = portable[0] != 0 && std::strcmp(portable, "0") != 0,
      .version_cap = spool::gl_version_named(version),
      .hidden_extensions = variable(spool::kHideExtensionVariable),
      .write_tracking = variable(spool::kWriteTrackingVariable)};
  if (version[0] != 0 && settings.version_cap == 0) {
    platform::report("%s=%s is ignored: it is not a version of OpenGL, such as 3.3",
                     spool::kGlVersionVariable, version);
  }
  return settings;
}

}  // namespace glreel::shim
