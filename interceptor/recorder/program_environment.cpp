#include "interceptor/recorder/program_environment.h"

#include <elf.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <sstream>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/spool/environment.h"
#include "interceptor/recorder/leftovers.h"
#include "interceptor/recorder/spool_file.h"
#include "interceptor/recorder/wine.h"

namespace glreel::recorder {
namespace {

std::string find_on_path(const std::string& program) {
  if (program.find('/') != std::string::npos) return program;
  std::istringstream folders(variable_or_empty("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string path = std::filesystem::path(folder) / program;
    if (access(path.c_str(), X_OK) == 0) return path;
  }
  return program;
}

}  // namespace

std::string variable_or_empty(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

SpoolFolder::SpoolFolder(const std::function<void(const std::string&)>& notify)
    : created_ns_(
          std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count()) {
  const std::string candidates[] = {variable_or_empty(spool::kSpoolFolderVariable), "/dev/shm",
                                    variable_or_empty("TMPDIR"), "/tmp"};
  for (const std::string& parent : candidates) remove_leftovers(parent, notify);
  for (const std::string& parent : candidates) {
    std::error_code error;
    if (std::filesystem::space(parent, error).available < 3 * spool::kFileBytes || error) continue;
    if (create_in(parent)) return;
  }
  throw Error(
      fmt::format("neither /dev/shm nor /tmp has room for a spool; set {} to a folder "
                  "with {} MB free",
                  spool::kSpoolFolderVariable, 3 * spool::kFileBytes >> 20));
}

// Until it is locked, another run may take the folder for a leftover and remove it.
bool SpoolFolder::create_in(const std::string& parent) {
  for (int tries = 0; tries < 10; ++tries) {
    path_ = std::filesystem::absolute(parent) / "glreel-XXXXXX";
    if (mkdtemp(path_.data()) == nullptr) return false;
    if (lock_.emplace(path_, 100).is_held() && access(path_.c_str(), W_OK) == 0) return true;
    rmdir(path_.c_str());
  }
  return false;
}

SpoolFolder::~SpoolFolder() {
  unlink((path_ + "/" + kPrefixLink).c_str());
  rmdir(path_.c_str());
}

std::vector<std::string> SpoolFolder::spools() const {
  std::vector<std::string> paths;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(path_, ignored)) {
    if (entry.path().extension() == spool::kSpoolSuffix && SpoolFile::is_spool(entry.path())) {
      paths.push_back(entry.path());
    }
  }
  return paths;
}

std::string SpoolFolder::shim_path() const {
  std::string prefix = install_prefix();
  if (const std::string shim = prefix + "/lib/libglreel.so"; access(shim.c_str(), R_OK) != 0) {
    throw Error(
        fmt::format("cannot read {}, which does the recording: {}", shim, std::strerror(errno)));
  }
  // The first two separate the entries of LD_PRELOAD, and there is no way to quote any of them.
  if (prefix.find_first_of(": $") != std::string::npos) {
    const std::string link = path_ + "/" + kPrefixLink;
    std::filesystem::create_symlink(prefix, link);
    prefix = link;
  }
  return prefix + (has_32_bit_shim() ? "/lib/glreel/$PLATFORM/libglreel.so" : "/lib/libglreel.so");
}

std::vector<std::string> program_environment(const LaunchOptions& options,
                                             const SpoolFolder& folder, bool is_for_wine) {
  const std::string preloads = variable_or_empty("LD_PRELOAD");
  using Setting = std::pair<std::string, std::string>;
  std::vector<Setting> settings = {
      // Never both: the library would record Wine's own GLX calls a second time.
      is_for_wine
          ? Setting{"WINEDLLOVERRIDES", wine_overrides()}
          : Setting{"LD_PRELOAD", folder.shim_path() + (preloads.empty() ? "" : ":" + preloads)},
      {spool::kOutputVariable, std::filesystem::absolute(options.output)},
      {spool::kMaxFramesVariable, std::to_string(options.max_frames)},
      {spool::kReferenceVariable, options.reference},
      {spool::kLauncherFolderVariable, folder.path()},
      {spool::kRunStartedVariable, std::to_string(folder.created_ns())}};
  if (options.is_portable) settings.emplace_back(spool::kPortableVariable, "1");
  if (!options.gl_version.empty()) {
    settings.emplace_back(spool::kGlVersionVariable, options.gl_version);
  }
  if (!options.hidden_extensions.empty()) {
    std::string names = variable_or_empty(spool::kHideExtensionVariable);
    for (const std::string& name : options.hidden_extensions)
      names += (names.empty() ? "" : ",") + name;
    settings.emplace_back(spool::kHideExtensionVariable, names);
  }
  std::vector<std::string> entries;
  for (char** entry = environ; *entry != nullptr; ++entry) entries.emplace_back(*entry);
  for (const auto& setting : settings) {
    const std::string start = setting.first + "=";
    std::erase_if(entries, [&](const std::string& entry) { return entry.starts_with(start); });
    entries.push_back(start + setting.second);
  }
  return entries;
}

std::string own_program() { return std::filesystem::read_symlink("/proc/self/exe"); }

std::filesystem::path install_prefix() {
  return std::filesystem::path(own_program()).parent_path().parent_path();
}

bool has_32_bit_shim() { return std::filesystem::exists(install_prefix() / "lib32/libglreel.so"); }

std::string obstacle_to_preloading(const std::string& program) {
  const std::string path = find_on_path(program);
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || access(path.c_str(), R_OK) != 0) return "";
  if (((status.st_mode & S_ISUID) != 0 && status.st_uid != getuid()) ||
      ((status.st_mode & S_ISGID) != 0 && status.st_gid != getgid())) {
    return "it is set-user-ID or set-group-ID, and so ignores LD_PRELOAD; record a copy of it";
  }
  const format::File file = format::File::open(path);
  const auto header = file.read_value<Elf64_Ehdr>(0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return "";
  if (header.e_ident[EI_CLASS] != ELFCLASS64) {
    return has_32_bit_shim() ? ""
                             : "it is a 32-bit program, and the 32-bit shim, lib32/libglreel.so, "
                               "is not installed";
  }
  for (int i = 0; i < header.e_phnum; ++i) {
    const auto segment = file.read_value<Elf64_Phdr>(header.e_phoff + i * sizeof(Elf64_Phdr));
    if (segment.p_type == PT_INTERP) return "";
  }
  return "it is statically linked, and so ignores LD_PRELOAD";
}

}  // namespace glreel::recorder
