#include "interceptor/recorder/output_file.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "format/error.h"
#include "format/trace_reader.h"

namespace glreel::recorder {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void fail_output(const std::string& path, int cause) {
  throw Error(fmt::format("cannot write {}: {}", path, std::strerror(cause)));
}

std::string folder_of(const std::string& path) { return fs::absolute(path).parent_path(); }

bool has_frames_since(const std::string& path, std::uint64_t time_ns) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return false;
  if (status.st_mtim.tv_sec * std::uint64_t{1'000'000'000} + status.st_mtim.tv_nsec < time_ns) {
    return false;
  }
  try {
    return format::TraceReader(path).summary().frames() > 0;
  } catch (const Error&) {
    return true;  // Whatever it is, it is new.
  }
}

// Lets the collectors of one run take turns.
class FolderLock {
 public:
  explicit FolderLock(const std::string& folder)
      : descriptor_(open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    // Goes on without it if something else keeps it.
    for (int tries = 0; tries < 2000; ++tries) {
      if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) break;
      usleep(1000);
    }
  }
  ~FolderLock() {
    if (descriptor_ >= 0) close(descriptor_);
  }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_;
};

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
}

void OutputFile::check_writable() const {
  std::error_code ignored;
  if (fs::is_directory(wanted_, ignored)) fail_output(wanted_, EISDIR);
  if (access(wanted_.c_str(), W_OK) != 0 && errno != ENOENT) fail_output(wanted_, errno);
  if (!is_draft_) return;
  const int descriptor = open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor < 0) fail_output(wanted_, errno);
  close(descriptor);
}

void OutputFile::move_to(const std::string& path) {
  if (std::rename(path_.c_str(), path.c_str()) != 0) fail_output(path, errno);
  path_ = path;
  is_draft_ = false;
}

void OutputFile::publish() {
  if (is_draft_) move_to(wanted_);
}

void OutputFile::publish_unless_taken(std::uint64_t run_started_ns, const std::string& tag) {
  if (!is_draft_) return;
  const FolderLock lock(folder_of(wanted_));
  if (!has_frames_since(wanted_, run_started_ns)) return move_to(wanted_);
  if (tag.empty()) return;
  const std::string extension = fs::path(wanted_).extension();
  const std::string stem = fs::path(wanted_).replace_extension().string() + "." + tag;
  // One process can render twice, before and after an exec.
  std::string other = stem + extension;
  for (int n = 2; access(other.c_str(), F_OK) == 0; ++n) {
    other = fmt::format("{}-{}{}", stem, n, extension);
  }
  move_to(other);
}

}  // namespace glreel::recorder
