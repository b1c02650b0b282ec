#include "inspector/ui/caches/spill_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "format/base/error.h"

namespace glreel::ui {
namespace {

void check_spill(bool succeeded) {
  if (!succeeded) throw Error(std::string("cannot use a temporary file: ") + std::strerror(errno));
}

}  // namespace

SpillFile::SpillFile() : file_(std::tmpfile(), std::fclose) {
  check_spill(file_ != nullptr);
  fcntl(fileno(file_.get()), F_SETFD, FD_CLOEXEC);
}

SpillFile::Place SpillFile::add(std::string_view bytes) {
  const Place place{size_, bytes.size()};
  errno = ENOSPC;  // A short write sets none.
  check_spill(pwrite(fileno(file_.get()), bytes.data(), bytes.size(), size_) == std::ssize(bytes));
  size_ += bytes.size();
  return place;
}

std::string SpillFile::read(const Place& place) const {
  std::string bytes(place.size, '\0');
  check_spill(pread(fileno(file_.get()), bytes.data(), bytes.size(), place.offset) ==
              std::ssize(bytes));
  return bytes;
}

}  // namespace glreel::ui
