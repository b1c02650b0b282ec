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

#include "format/error.h"
#include "format/file.h"
#include "interceptor/recorder/spool_file.h"
#include "interceptor/spool/environment.h"

namespace glreel::recorder {
namespace {

constexpr char kShimName[] = "libglreel.so";

std::string variable_or_empty(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string find_on_path(const std::string& program) {
  if (program.find('/') != std::string::npos) return program;
  std::istringstream folders(variable_or_empty("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string path = std::filesystem::path(folder) / program;
    if (access(path.c_str(), X_OK) == 0) return path;
  }
  return program;
}

template <typename T>
T read_struct(const format::File& file, std::uint64_t offset) {
  T value{};
  file.read_at(offset, {reinterpret_cast<char*>(&value), sizeof value});
  return value;
}

}  // namespace

SpoolFolder::SpoolFolder() {
  const std::string candidates[] = {variable_or_empty(spool::kSpoolFolderVariable), "/dev/shm",
                                    variable_or_empty("TMPDIR"), "/tmp"};
  for (const std::string& parent : candidates) {
    std::error_code error;
    if (std::filesystem::space(parent, error).available < 3 * spool::kFileBytes || error) continue;
    path_ = std::filesystem::absolute(parent) / "glreel-XXXXXX";
    if (mkdtemp(path_.data()) != nullptr) return;
  }
  throw Error(
      fmt::format("neither /dev/shm nor /tmp has room for a spool; set {} to a folder "
                  "with {} MB free",
                  spool::kSpoolFolderVariable, 3 * spool::kFileBytes >> 20));
}

SpoolFolder::~SpoolFolder() {
  unlink((path_ + "/" + kShimName).c_str());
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
  std::string path =
      std::filesystem::path(own_program()).parent_path().parent_path() / "lib" / kShimName;
  if (access(path.c_str(), R_OK) != 0) {
    throw Error(
        fmt::format("cannot read {}, which does the recording: {}", path, std::strerror(errno)));
  }
  // These separate the entries of LD_PRELOAD, and there is no way to quote them.
  if (path.find_first_of(": ") == std::string::npos) return path;
  std::string link = path_ + "/" + kShimName;
  std::filesystem::create_symlink(path, link);
  return link;
}

std::vector<std::string> program_environment(const LaunchOptions& options,
                                             const SpoolFolder& folder) {
  const std::string preloads = variable_or_empty("LD_PRELOAD");
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const std::pair<std::string, std::string> settings[] = {
      {"LD_PRELOAD", folder.shim_path() + (preloads.empty() ? "" : ":" + preloads)},
      {spool::kOutputVariable, std::filesystem::absolute(options.output)},
      {spool::kMaxFramesVariable, std::to_string(options.max_frames)},
      {spool::kReferenceVariable, options.reference},
      {spool::kLauncherFolderVariable, folder.path()},
      {spool::kRunStartedVariable, std::to_string(std::chrono::nanoseconds(now).count())}};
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

std::string obstacle_to_preloading(const std::string& program) {
  const std::string path = find_on_path(program);
  struct stat status {};
  if (stat(path.c_str(), &status) != 0 || access(path.c_str(), R_OK) != 0) return "";
  if (((status.st_mode & S_ISUID) != 0 && status.st_uid != getuid()) ||
      ((status.st_mode & S_ISGID) != 0 && status.st_gid != getgid())) {
    return "it is set-user-ID or set-group-ID, and so ignores LD_PRELOAD; record a copy of it";
  }
  const format::File file = format::File::open(path);
  const auto header = read_struct<Elf64_Ehdr>(file, 0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return "";
  if (header.e_ident[EI_CLASS] != ELFCLASS64) {
    return "it is a 32-bit program, and only the 64-bit libglreel.so is installed";
  }
  for (int i = 0; i < header.e_phnum; ++i) {
    const auto segment = read_struct<Elf64_Phdr>(file, header.e_phoff + i * sizeof(Elf64_Phdr));
    if (segment.p_type == PT_INTERP) return "";
  }
  return "it is statically linked, and so ignores LD_PRELOAD";
}

}  // namespace glreel::recorder
