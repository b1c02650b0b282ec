#pragma once

// The environment variables that steer the shim. docs/recording.md describes all but the last two.

#include <string_view>

namespace glreel::spool {

inline constexpr char kOutputVariable[] = "GLREEL_OUTPUT";
inline constexpr char kMaxFramesVariable[] = "GLREEL_MAX_FRAMES";
inline constexpr char kReferenceVariable[] = "GLREEL_REFERENCE";
inline constexpr char kPortableVariable[] = "GLREEL_PORTABLE";
inline constexpr char kGlVersionVariable[] = "GLREEL_GL_VERSION";
inline constexpr char kHideExtensionVariable[] = "GLREEL_HIDE_EXTENSION";
inline constexpr char kWriteTrackingVariable[] = "GLREEL_WRITE_TRACKING";
inline constexpr char kSpoolFolderVariable[] = "GLREEL_SPOOL_DIR";
// The folder in which a launcher watches for new spools.
inline constexpr char kLauncherFolderVariable[] = "GLREEL_LAUNCHER_DIR";
// Header::run_started_ns. The first process of a run sets it for those that it starts.
inline constexpr char kRunStartedVariable[] = "GLREEL_RUN_STARTED";

inline constexpr char kSpoolSuffix[] = ".spool";

// 33 for "3.3" and 30 for "3". 0 if OpenGL has no such version.
constexpr int gl_version_named(std::string_view text) {
  constexpr std::string_view kLastMinors = "5136";  // Of 1.x to 4.x.
  if (text.empty() || text[0] < '1' || text[0] > '4') return 0;
  const int major = text[0] - '0';
  if (text.size() == 1) return 10 * major;
  if (text.size() != 3 || text[1] != '.' || text[2] < '0' || text[2] > kLastMinors[major - 1]) {
    return 0;
  }
  return 10 * major + text[2] - '0';
}

}  // namespace glreel::spool
