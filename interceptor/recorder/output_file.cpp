#include "interceptor/recorder/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <utility>

#include "format/base/error.h"
#include "format/open/any_trace.h"
#include "format/spool/file_lock.h"
#include "format/spool/layout.h"
#include "format/spool/log.h"
#include "format/trace_reader.h"
#include "interceptor/recorder/folder_lock.h"

namespace glreel::recorder {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_output(const std::string& path, int cause) {
  throw Error(fmt::format("cannot write {}: {}", path, std::strerror(cause)));
}

std::string folder_of(const std::string& path) { return fs::absolute(path).parent_path(); }

constexpr char kNoDrawingTag[] = "no-drawing";
constexpr int kWriterLockByte = 0;
// Collectors take turns at naming their files, but go on if something else keeps the lock.
constexpr int kLockTries = 2000;

bool was_written_since(const std::string& path, std::uint64_t time_ns) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 &&
         status.st_mtim.tv_sec * std::uint64_t{1'000'000'000} + status.st_mtim.tv_nsec >= time_ns;
}

// By a collector, or by a shim as its log.
bool is_being_written(const std::string& path) {
  static_assert(kWriterLockByte == spool::kProgramLockByte);
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return false;
  const bool is_locked = spool::is_byte_locked(descriptor, kWriterLockByte);
  close(descriptor);
  return is_locked;
}

bool may_have_drawing(const std::string& path) {
  std::error_code error;
  if (fs::file_size(path, error) == 0 || error) return false;
  try {
    return format::open_any_trace(format::File::open(path)).reader().summary().has_drawing;
  } catch (const Error&) {
    return true;  // It may be damaged, or from a newer glreel.
  }
}

}  // namespace

OutputFile::OutputFile(const std::string& wanted) : wanted_(wanted), path_(wanted) {
  std::error_code ignored;
  const fs::file_status status = fs::status(wanted, ignored);
  if (fs::exists(status) && !fs::is_regular_file(status)) return;
  // A link is written through, not replaced.
  constexpr int kMaxLinks = 40;
  for (int links = 0; links < kMaxLinks && fs::is_symlink(wanted_, ignored); ++links) {
    wanted_ = fs::path(wanted_).parent_path() / fs::read_symlink(wanted_, ignored);
  }
  path_ = fmt::format("{}.part{}", wanted_, getpid());
  is_draft_ = true;
}

OutputFile::~OutputFile() {
  if (is_draft_) unlink(path_.c_str());
  if (descriptor_ >= 0) close(descriptor_);
}

void OutputFile::create() {
  std::error_code ignored;
  if (fs::is_directory(wanted_, ignored)) fail_output(wanted_, EISDIR);
  if (access(wanted_.c_str(), W_OK) != 0 && errno != ENOENT) fail_output(wanted_, errno);
  if (!is_draft_) return;
  descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_output(wanted_, errno);
  spool::try_lock_byte(descriptor_, kWriterLockByte);
}

void OutputFile::move_to(const std::string& path) {
  if (std::rename(path_.c_str(), path.c_str()) != 0) fail_output(path, errno);
  path_ = path;
  is_draft_ = false;
}

std::string OutputFile::tagged_name(const std::string& tag) const {
  return fmt::format("{}.{}{}", fs::path(wanted_).replace_extension().string(), tag,
                     fs::path(wanted_).extension().string());
}

void OutputFile::publish_drawing(std::uint64_t run_started_ns, const std::string& tag) {
  if (!is_draft_) return;
  const FolderLock lock(folder_of(wanted_), kLockTries);
  // Engines start processes that only look at the driver, before the one that draws.
  const std::string probe = tagged_name(kNoDrawingTag);
  if (was_written_since(probe, run_started_ns)) unlink(probe.c_str());
  if (!is_being_written(wanted_) &&
      !(was_written_since(wanted_, run_started_ns) && may_have_drawing(wanted_))) {
    return move_to(wanted_);
  }
  // One process can render twice, before and after an exec.
  std::string other = tagged_name(tag);
  for (int n = 2; access(other.c_str(), F_OK) == 0; ++n) {
    other = tagged_name(fmt::format("{}-{}", tag, n));
  }
  move_to(other);
}

bool OutputFile::publish_without_drawing(std::uint64_t run_started_ns) {
  if (!is_draft_) return true;
  const FolderLock lock(folder_of(wanted_), kLockTries);
  const bool is_taken = is_being_written(wanted_) || may_have_drawing(wanted_);
  if (!is_taken) {
    move_to(wanted_);
  } else if (!was_written_since(wanted_, run_started_ns)) {
    move_to(tagged_name(kNoDrawingTag));
  }
  // Nothing more is written, and a process that draws may now have the name.
  close(std::exchange(descriptor_, -1));
  return !is_taken;
}

std::uint64_t OutputFile::room() const {
  struct statvfs disk {};
  struct stat status {};
  if (fstatvfs(descriptor_, &disk) != 0 || fstat(descriptor_, &status) != 0) return UINT64_MAX;
  // Some file systems give no figures.
  std::uint64_t room = disk.f_blocks != 0 ? disk.f_bavail * disk.f_frsize : UINT64_MAX;
  if (rlimit limit{}; getrlimit(RLIMIT_FSIZE, &limit) == 0) {
    room = std::min(room, limit.rlim_cur - std::min<rlim_t>(limit.rlim_cur, status.st_size));
  }
  return room;
}

std::vector<LogState> logs_of_run(const std::string& output, std::uint64_t run_started_ns) {
  const std::string stem = output.ends_with(".reel") ? output.substr(0, output.rfind('.')) : output;
  const auto header = std::make_unique<spool::Header>();
  std::vector<LogState> logs;
  std::error_code ignored;
  std::string path = output;
  for (int number = 2; fs::exists(path, ignored);
       path = fmt::format("{}.{}.reel", stem, number++)) {
    if (!fs::is_regular_file(path, ignored) || access(path.c_str(), R_OK) != 0) continue;
    const format::File file = format::File::open(path);
    if (!spool::is_log(file)) continue;
    file.read_at(0, {reinterpret_cast<char*>(header.get()), sizeof *header});
    if (header->run_started_ns != run_started_ns) continue;
    logs.push_back({header->collector == spool::CollectorState::kGaveUp,
                    header->ending == spool::Ending::kFrameLimit});
  }
  return logs;
}

}  // namespace glreel::recorder
