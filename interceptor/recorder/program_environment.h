#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "interceptor/recorder/folder_lock.h"
#include "interceptor/recorder/launcher.h"

namespace glreel::recorder {

// A folder for one run's spools, in memory if there is room. It is removed unless a spool is left.
class SpoolFolder {
 public:
  // Also removes what killed runs have left. `notify` gets messages for the user.
  explicit SpoolFolder(const std::function<void(const std::string&)>& notify);
  ~SpoolFolder();
  SpoolFolder(const SpoolFolder&) = delete;
  SpoolFolder& operator=(const SpoolFolder&) = delete;

  const std::string& path() const { return path_; }
  // In real time. The run counts as started then.
  std::uint64_t created_ns() const { return created_ns_; }
  // Those that the shim has finished setting up.
  std::vector<std::string> spools() const;
  // The shim, by a path that LD_PRELOAD can hold. Throws Error if it is not installed.
  std::string shim_path() const;

 private:
  bool create_in(const std::string& parent);

  std::string path_;
  std::optional<FolderLock> lock_;  // By which others know that this run lives.
  std::uint64_t created_ns_;
};

// This process's environment, with what makes the shim record. Entries are "NAME=value".
std::vector<std::string> program_environment(const LaunchOptions& options,
                                             const SpoolFolder& folder, bool is_for_wine);

std::string variable_or_empty(const char* name);

// The path of the running glreel.
std::string own_program();
// The folder above its own.
std::filesystem::path install_prefix();
bool has_32_bit_shim();

// Why the shim cannot enter this program, where its file shows that. Else empty.
std::string obstacle_to_preloading(const std::string& program);

}  // namespace glreel::recorder
