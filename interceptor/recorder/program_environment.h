#pragma once

#include <string>
#include <vector>

#include "interceptor/recorder/launcher.h"

namespace glreel::recorder {

// A folder for one run's spools, in memory if there is room. It is removed unless a spool is left.
class SpoolFolder {
 public:
  SpoolFolder();
  ~SpoolFolder();
  SpoolFolder(const SpoolFolder&) = delete;
  SpoolFolder& operator=(const SpoolFolder&) = delete;

  const std::string& path() const { return path_; }
  // Those that the shim has finished setting up.
  std::vector<std::string> spools() const;
  // The shim, by a path that LD_PRELOAD can hold. Throws Error if it is not installed.
  std::string shim_path() const;

 private:
  std::string path_;
};

// This process's environment, with what makes the shim record. Entries are "NAME=value".
std::vector<std::string> program_environment(const LaunchOptions& options,
                                             const SpoolFolder& folder);

// The path of the running glreel.
std::string own_program();

// Why the shim cannot enter this program, where its file shows that. Else empty.
std::string obstacle_to_preloading(const std::string& program);

}  // namespace glreel::recorder
