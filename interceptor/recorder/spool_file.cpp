#include "interceptor/recorder/spool_file.h"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "format/base/error.h"
#include "format/spool/file_lock.h"

namespace glreel::recorder {
namespace {

// Empty if there is nothing wrong with it.
std::string fault_of_spool(int descriptor) {
  struct stat status {};
  spool::Word start[3] = {};
  if (fstat(descriptor, &status) != 0 || pread(descriptor, start, sizeof start, 0) < 0) {
    return std::strerror(errno);
  }
  if (start[0] != spool::kMagic) return "it is not a spool";
  if (start[1] != spool::kLayoutVersion || start[2] != spool::registry_fingerprint()) {
    return "it was written by the libglreel of another build; use that build's glreel";
  }
  return status.st_size == static_cast<off_t>(spool::kFileBytes) ? "" : "it has the wrong size";
}

}  // namespace

bool SpoolFile::is_spool(const std::string& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return false;
  spool::Word magic = 0;
  const bool found = pread(descriptor, &magic, sizeof magic, 0) > 0 && magic == spool::kMagic;
  close(descriptor);
  return found;
}

SpoolFile::SpoolFile(const std::string& path, Access access)
    : path_(path),
      descriptor_(open(path.c_str(), (access == Access::kShared ? O_RDWR : O_RDONLY) | O_CLOEXEC)) {
  std::string fault = descriptor_ < 0 ? std::strerror(errno) : fault_of_spool(descriptor_);
  if (fault.empty()) {
    void* memory = mmap(nullptr, spool::kFileBytes, PROT_READ | PROT_WRITE,
                        access == Access::kShared ? MAP_SHARED : MAP_PRIVATE, descriptor_, 0);
    if (memory != MAP_FAILED) {
      header_ = static_cast<spool::Header*>(memory);
      return;
    }
    fault = std::strerror(errno);
  }
  if (descriptor_ >= 0) close(descriptor_);
  throw Error(fmt::format("cannot read the spool {}: {}", path, fault));
}

SpoolFile::~SpoolFile() {
  munmap(header_, spool::kFileBytes);
  close(descriptor_);
}

bool SpoolFile::become_collector() const {
  return spool::try_lock_byte(descriptor_, spool::kCollectorLockByte);
}

bool SpoolFile::program_is_alive() const {
  return spool::is_byte_locked(descriptor_, spool::kProgramLockByte);
}

bool SpoolFile::collector_is_alive() const {
  return spool::is_byte_locked(descriptor_, spool::kCollectorLockByte);
}

std::string field_text(std::span<const char> field) {
  return {field.data(), strnlen(field.data(), field.size())};
}

}  // namespace glreel::recorder
