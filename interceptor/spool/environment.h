#pragma once

// The environment variables that steer the shim. docs/recording.md describes the first four.

namespace glreel::spool {

inline constexpr char kOutputVariable[] = "GLREEL_OUTPUT";
inline constexpr char kMaxFramesVariable[] = "GLREEL_MAX_FRAMES";
inline constexpr char kReferenceVariable[] = "GLREEL_REFERENCE";
inline constexpr char kSpoolFolderVariable[] = "GLREEL_SPOOL_DIR";
// The folder in which a launcher watches for new spools.
inline constexpr char kLauncherFolderVariable[] = "GLREEL_LAUNCHER_DIR";
// Header::run_started_ns. The first process of a run sets it for those that it starts.
inline constexpr char kRunStartedVariable[] = "GLREEL_RUN_STARTED";

inline constexpr char kSpoolSuffix[] = ".spool";

}  // namespace glreel::spool
