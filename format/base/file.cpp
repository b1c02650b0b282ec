#include "format/base/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <utility>

#include "format/base/error.h"

namespace glreel::format {
namespace {

constexpr const char* kDraftSuffix = ".glreel-draft-";

// The paths of this process's drafts. A child of a fork must leave its parent's alone.
struct LiveDraft {
  std::atomic<const char*> path;
  pid_t owner;
};
constinit LiveDraft live_drafts[16] = {};

void replace_live_draft(const char* before, const char* after) {
  for (LiveDraft& each : live_drafts) {
    const char* expected = before;
    if (!each.path.compare_exchange_strong(expected, after)) continue;
    each.owner = getpid();
    return;
  }
}

constexpr const char* kTemporaryName = "/glreel-tmp-";

// Users know a draft by the name that it was to have, and a temporary file by its folder.
[[noreturn]] void fail(const char* action, const std::string& path, int error = errno) {
  const std::size_t folder_end = path.rfind(kTemporaryName);
  const std::string name =
      folder_end != std::string::npos
          ? "in the temporary folder " + path.substr(0, folder_end) + " (TMPDIR)"
          : path.substr(0, path.rfind(kDraftSuffix));
  throw Error(std::string("cannot ") + action + " " + name + ": " + std::strerror(error));
}

int open_for_writing(const std::string& path) {
  struct stat status {};
  const bool is_stream = stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
  return ::open(path.c_str(), (is_stream ? O_WRONLY : O_RDWR) | O_CREAT | O_TRUNC | O_CLOEXEC,
                0666);
}

std::string temporary_pattern() {
  const char* folder = std::getenv("TMPDIR");
  std::error_code ignored;
  return std::filesystem::absolute(folder != nullptr && *folder != 0 ? folder : "/tmp", ignored)
             .string() +
         kTemporaryName + "XXXXXX";
}

// Returns errno, or 0.
int write_all(int descriptor, std::span<const char> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) return errno;
    if (count > 0) bytes = bytes.subspan(count);
  }
  return 0;
}

}  // namespace

File File::open(const std::string& path) {
  // Without O_NONBLOCK, opening a named pipe would wait for a writer.
  File file(path, ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (file.descriptor_ < 0 || fstat(file.descriptor_, &status) != 0) fail("open", path);
  if (S_ISDIR(status.st_mode)) fail("open", path, EISDIR);
  if (!S_ISREG(status.st_mode)) throw Error("cannot open " + path + ": it is not a regular file");
  return file;
}

File File::create(const std::string& path) {
  const int descriptor = open_for_writing(path);
  if (descriptor < 0) fail("write", path);
  return {path, descriptor};
}

File File::duplicate() const {
  const int descriptor = fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (descriptor < 0) fail("open", path_);
  return {path_, descriptor};
}

File File::temporary() {
  std::string path = temporary_pattern();
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor < 0) fail("write", path);
  unlink(path.c_str());
  return {path, descriptor};
}

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t File::size() const {
  // Not fstat: the C library makes that a call which could also look at paths, and the sandbox
  // refuses it. Reads do not use the position, and writes go to the end.
  const off_t end = lseek(descriptor_, 0, SEEK_END);
  if (end < 0) fail("read", path_);
  return end;
}

std::size_t File::read_at(std::uint64_t offset, std::span<char> into) const {
  std::size_t done = 0;
  while (done < into.size()) {
    const ssize_t count = pread(descriptor_, &into[done], into.size() - done, offset + done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail("read", path_);
    if (count > 0) done += count;
  }
  return done;
}

void File::append(std::span<const char> bytes) {
  if (const int error = write_all(descriptor_, bytes)) fail("write", path_, error);
}

void File::clear() {
  if (ftruncate(descriptor_, 0) != 0 || lseek(descriptor_, 0, SEEK_SET) != 0) fail("write", path_);
}

Draft::Draft(std::string path) : final_(std::move(path)), draft_(final_) {
  struct stat status {};
  const bool exists = stat(final_.c_str(), &status) == 0;
  if (exists && S_ISDIR(status.st_mode)) fail("write", final_, EISDIR);
  // A device or a pipe must be written through, not replaced.
  if (exists && !S_ISREG(status.st_mode)) return;
  if (exists && access(final_.c_str(), W_OK) != 0) fail("write", final_);
  // A link stays a link.
  std::error_code ignored;
  if (exists) final_ = std::filesystem::weakly_canonical(final_, ignored);
  draft_ = final_ + kDraftSuffix + std::to_string(getpid());
  const int descriptor = open_for_writing(draft_);
  if (descriptor < 0) fail("write", final_);
  if (exists) fchmod(descriptor, status.st_mode & 0777);
  close(descriptor);
  replace_live_draft(nullptr, draft_.c_str());
}

Draft::~Draft() {
  replace_live_draft(draft_.c_str(), nullptr);
  if (draft_ != final_) unlink(draft_.c_str());
}

void Draft::remove_all() {
  for (const LiveDraft& each : live_drafts) {
    const char* path = each.path;
    if (path != nullptr && each.owner == getpid()) unlink(path);
  }
}

void Draft::commit() {
  if (std::rename(draft_.c_str(), final_.c_str()) != 0) fail("write", final_);
  replace_live_draft(draft_.c_str(), nullptr);
  draft_ = final_;
}

TemporaryFolder::TemporaryFolder() : path_(temporary_pattern()) {
  if (mkdtemp(path_.data()) == nullptr) fail("write", path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string read_file(const std::string& path, std::uint64_t limit) {
  const File file = File::open(path);
  if (file.size() > limit) fail("read", path, EFBIG);
  std::string bytes(file.size(), '\0');
  bytes.resize(file.read_at(0, bytes));
  return bytes;
}

void write_file(const std::string& path, std::span<const char> bytes) {
  Draft draft(path);
  File::create(draft.path()).append(bytes);
  draft.commit();
}

void copy_file(const std::string& from, const std::string& to) {
  std::error_code error;
  std::filesystem::copy_file(from, to, std::filesystem::copy_options::overwrite_existing, error);
  if (error) fail("write", to, error.value());
}

void create_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) fail("create the folder", path, error.value());
}

}  // namespace glreel::format
