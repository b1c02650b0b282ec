#include "format/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <utility>

#include "format/error.h"

namespace glreel::format {
namespace {

[[noreturn]] void fail(const char* action, const std::string& path, int error = errno) {
  throw Error(std::string("cannot ") + action + " " + path + ": " + std::strerror(error));
}

int open_for_writing(const std::string& path) {
  return ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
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

File::File(File&& other) noexcept
    : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read", path_);
  return status.st_size;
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

void write_file(const std::string& path, std::span<const char> bytes) {
  // A device, a pipe or a link such as /dev/stdout must be written through, not replaced.
  struct stat status {};
  if (lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    File::create(path).append(bytes);
    return;
  }
  const std::string draft = path + ".part" + std::to_string(getpid());
  const int descriptor = open_for_writing(draft);
  if (descriptor < 0) fail("write", path);
  int error = write_all(descriptor, bytes);
  if (close(descriptor) != 0 && error == 0) error = errno;
  if (error == 0 && std::rename(draft.c_str(), path.c_str()) != 0) error = errno;
  if (error != 0) {
    unlink(draft.c_str());
    fail("write", path, error);
  }
}

void create_folder(const std::string& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) fail("create the folder", path, error.value());
}

}  // namespace glreel::format
