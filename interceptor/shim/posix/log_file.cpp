#include "interceptor/shim/posix/log_file.h"

#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstring>
#include <string_view>
#include <utility>

#include "format/spool/file_lock.h"
#include "interceptor/shim/log_file.h"
#include "interceptor/shim/posix/process.h"

namespace glreel::shim {
namespace {

constinit char log_path[4096] = {};
constinit struct stat log_status {};
constinit void* log_memory = nullptr;

// Going over the limit would raise SIGXFSZ in the program.
bool may_grow_to(std::uint64_t size) {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur >= size) return true;
  errno = EFBIG;
  return false;
}

// The log, opened for a moment.
class OpenLog {
 public:
  OpenLog() : descriptor_(open(log_path, O_RDWR | O_CLOEXEC | O_NONBLOCK)) {
    struct stat status {};
    if (descriptor_ >= 0 &&
        (fstat(descriptor_, &status) != 0 || status.st_ino != log_status.st_ino)) {
      close(std::exchange(descriptor_, -1));
      errno = ESTALE;
    }
  }
  ~OpenLog() {
    if (descriptor_ >= 0) close(descriptor_);
  }
  OpenLog(const OpenLog&) = delete;
  OpenLog& operator=(const OpenLog&) = delete;

  int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace

spool::Header* posix::create_mapped_file(const char* path, std::size_t size, int mode) {
  const int file = may_grow_to(size) ? open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode) : -1;
  if (file < 0) return nullptr;
  // All space is taken now. A store to a hole in a full file system would raise SIGBUS.
  errno = posix_fallocate(file, 0, static_cast<off_t>(size));
  void* memory = MAP_FAILED;
  if (errno == 0 && spool::try_lock_byte(file, spool::kProgramLockByte)) {
    memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, file, 0);
  }
  const int cause = errno;
  close(file);
  if (memory == MAP_FAILED) {
    unlink(path);
    errno = cause;
    return nullptr;
  }
  // A child that kept the mapping would keep the lock, too.
  madvise(memory, size, MADV_DONTFORK);
  return static_cast<spool::Header*>(memory);
}

// No file is ever replaced: game.reel is followed by game.2.reel.
spool::Header* posix::create_log() {
  std::string_view stem = process().output;
  std::snprintf(log_path, sizeof log_path, "%s", process().output);
  if (stem.ends_with(".reel")) stem.remove_suffix(std::strlen(".reel"));
  spool::Header* header = nullptr;
  for (int number = 2;
       (header = create_mapped_file(log_path, spool::kLogStreamOffset, 0666)) == nullptr;
       ++number) {
    if (errno != EEXIST) {
      platform::report("nothing is recorded: there is no collector, and %s cannot be written: %s",
                       log_path, std::strerror(errno));
      return nullptr;
    }
    std::snprintf(log_path, sizeof log_path, "%.*s.%d.reel", static_cast<int>(stem.size()),
                  stem.data(), number);
  }
  stat(log_path, &log_status);
  log_memory = header;
  platform::report("cannot run glreel from here to collect the trace; recording to %s without it",
                   log_path);
  return header;
}

namespace platform {

bool start_thread(void (*run)()) {
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  pthread_t thread{};
  const auto start = [](void* function) -> void* {
    pthread_setname_np(pthread_self(), "glreel log");
    reinterpret_cast<void (*)()>(function)();
    return nullptr;
  };
  const bool started = pthread_create(&thread, nullptr, start, reinterpret_cast<void*>(run)) == 0;
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  if (started) pthread_detach(thread);
  return started;
}

int processor_count() { return static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)); }

bool write_log(std::uint64_t offset, std::span<const unsigned char> bytes) {
  const OpenLog log;
  while (log.descriptor() >= 0 && !bytes.empty() && may_grow_to(offset + bytes.size())) {
    const ssize_t written =
        pwrite(log.descriptor(), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0 && errno != EINTR) break;
    offset += std::max<ssize_t>(written, 0);
    bytes = bytes.subspan(std::max<ssize_t>(written, 0));
  }
  if (bytes.empty()) return true;
  report("recording stops: cannot write %s: %s. It is readable up to that point.", log_path,
         std::strerror(errno));
  return false;
}

bool read_log(std::uint64_t offset, std::span<unsigned char> bytes) {
  return pread(OpenLog().descriptor(), bytes.data(), bytes.size(), static_cast<off_t>(offset)) ==
         static_cast<ssize_t>(bytes.size());
}

void detach_log() {
  static_cast<void>(mmap(log_memory, spool::kLogStreamOffset, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0));
}

void truncate_log(std::uint64_t size) {
  // If this fails, the log is only longer than it need be.
  [[maybe_unused]] const int ignored = ftruncate(OpenLog().descriptor(), static_cast<off_t>(size));
}

}  // namespace platform
}  // namespace glreel::shim
