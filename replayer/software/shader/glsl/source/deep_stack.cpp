#include "replayer/software/shader/glsl/source/deep_stack.h"

#include <pthread.h>

#include <exception>

#include "format/base/error.h"

namespace glreel::software::shader::glsl {

void run_with_deep_stack(const std::function<void()>& work) {
  struct Job {
    const std::function<void()>& work;
    std::exception_ptr failure;
  } job{work};
  const auto run = [](void* argument) -> void* {
    Job& given = *static_cast<Job*>(argument);
    try {
      given.work();
    } catch (...) {
      given.failure = std::current_exception();
    }
    return nullptr;
  };
  // Only the pages that are used take memory.
  constexpr std::size_t kStackBytes = 512 << 20;
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t thread{};
  const bool has_started = pthread_create(&thread, &attributes, run, &job) == 0;
  pthread_attr_destroy(&attributes);
  if (!has_started) throw Error("there is no address space for the compiler's thread");
  pthread_join(thread, nullptr);
  if (job.failure) std::rethrow_exception(job.failure);
}

}  // namespace glreel::software::shader::glsl
