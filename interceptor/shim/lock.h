#pragma once

#include <atomic>

#include "interceptor/shim/platform.h"

namespace glreel::shim {

// A lock that costs one atomic exchange when nobody else wants it, which is nearly always.
class Lock {
 public:
  void lock() {
    if (held_.exchange(true, std::memory_order_acquire)) [[unlikely]] {
      wait();
    }
  }
  void unlock() { held_.store(false, std::memory_order_release); }

 private:
  [[gnu::noinline]] void wait() {
    constexpr int kSpins = 2000;
    for (int spins = 0; held_.load(std::memory_order_relaxed) ||
                        held_.exchange(true, std::memory_order_acquire);) {
      if (spins < kSpins) {
        ++spins;
      } else {
        platform::sleep_us(20);
      }
    }
  }

  std::atomic<bool> held_ = false;
};

class Locked {
 public:
  explicit Locked(Lock& lock) : lock_(lock) { lock_.lock(); }
  ~Locked() { lock_.unlock(); }
  Locked(const Locked&) = delete;
  Locked& operator=(const Locked&) = delete;

 private:
  Lock& lock_;
};

}  // namespace glreel::shim
