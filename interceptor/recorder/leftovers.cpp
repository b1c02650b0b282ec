#include "interceptor/recorder/leftovers.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <vector>

#include "format/base/error.h"
#include "format/spool/environment.h"
#include "interceptor/recorder/folder_lock.h"
#include "interceptor/recorder/spool_file.h"

namespace glreel::recorder {
namespace {

namespace fs = std::filesystem;
using Notify = std::function<void(const std::string&)>;

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> paths;
  std::error_code error;
  for (fs::directory_iterator each(folder, error); !error && each != fs::directory_iterator();
       each.increment(error)) {
    paths.push_back(each->path());
  }
  return paths;
}

// A spool says where its trace is, so one that somebody else could have written is left alone.
bool is_private(const fs::path& path, mode_t type) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0 && (status.st_mode & S_IFMT) == type &&
         status.st_uid == geteuid() && (status.st_mode & (S_IRWXG | S_IRWXO)) == 0;
}

// False if it has calls that would be lost with it.
bool save_calls(const SpoolFile& spool, const Notify& notify) {
  const spool::Header& header = spool.header();
  const fs::path output = field_text(header.output);
  std::error_code error;
  if (header.head <= header.released || !fs::is_directory(output.parent_path(), error)) return true;
  const fs::path kept = output.parent_path() / fs::path(spool.path()).filename();
  if (!fs::copy_file(spool.path(), kept, error)) {
    if (error != std::errc::file_exists) fs::remove(kept, error);
    return false;
  }
  notify(fmt::format(
      "an earlier recording to {} was killed before it had written all its calls. To add them, "
      "run: glreel repack {} -o FILE",
      output.string(), kept.string()));
  return true;
}

// Returns whether it is gone.
bool remove_spool(const fs::path& path, const Notify& notify) {
  if (path.extension() != spool::kSpoolSuffix || !is_private(path, S_IFREG)) return false;
  try {
    const SpoolFile spool(path, SpoolFile::Access::kShared);
    // As its collector, this is the only run that handles it.
    if (spool.program_is_alive() || !spool.become_collector() || !save_calls(spool, notify)) {
      return false;
    }
    return unlink(path.c_str()) == 0;
  } catch (const Error&) {
    return false;  // It is being set up, or only another build can read it.
  }
}

void remove_folder(const fs::path& folder, const Notify& notify) {
  if (!is_private(folder, S_IFDIR)) return;
  const FolderLock lock(folder, 1);
  if (!lock.is_held()) return;
  const std::vector<fs::path> entries = entries_of(folder);
  const auto is_ours = [](const fs::path& entry) {
    return entry.filename() == kPrefixLink || entry.extension() == spool::kSpoolSuffix;
  };
  if (!std::ranges::all_of(entries, is_ours)) return;
  bool is_in_use = false;
  for (const fs::path& entry : entries) {
    if (entry.filename() != kPrefixLink && !remove_spool(entry, notify)) is_in_use = true;
  }
  if (is_in_use) return;
  unlink((folder / kPrefixLink).c_str());
  rmdir(folder.c_str());
}

}  // namespace

void remove_leftovers(const fs::path& parent, const Notify& notify) {
  for (const fs::path& path : entries_of(parent)) {
    const std::string name = path.filename();
    if (!name.starts_with("glreel-")) continue;
    if (name.size() == sizeof "glreel-XXXXXX" - 1) {
      remove_folder(path, notify);
    } else {
      remove_spool(path, notify);
    }
  }
}

}  // namespace glreel::recorder
