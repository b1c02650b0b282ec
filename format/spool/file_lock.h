#pragma once

// The locks that tell each side of a spool whether the other lives. They belong to the open file,
// which a mapping keeps open after its descriptor is closed.

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace glreel::spool {

inline struct flock byte_lock(int byte) {
  struct flock lock {};
  lock.l_type = F_WRLCK;
  lock.l_whence = SEEK_SET;
  lock.l_start = byte;
  lock.l_len = 1;
  return lock;
}

inline bool try_lock_byte(int descriptor, int byte) {
  struct flock lock = byte_lock(byte);
  return fcntl(descriptor, F_OFD_SETLK, &lock) == 0;
}

// Whether another opening of the file holds the lock.
inline bool is_byte_locked(int descriptor, int byte) {
  struct flock lock = byte_lock(byte);
  return fcntl(descriptor, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

// A launcher holds an flock() on its folder for as long as it lives.
inline bool is_folder_held(const char* folder) {
  const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return false;
  const bool is_held = flock(descriptor, LOCK_SH | LOCK_NB) != 0;
  close(descriptor);
  return is_held;
}

}  // namespace glreel::spool
