#pragma once

// Growable arrays on malloc, since the shim may not use the C++ runtime.

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <type_traits>

#include "interceptor/shim/platform.h"

namespace glreel::shim {

// Has no destructor, so that a global one still works while the process is exiting.
template <typename T>
class LastingVector {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  LastingVector() = default;
  LastingVector(const LastingVector&) = delete;
  LastingVector& operator=(const LastingVector&) = delete;

  T* begin() const { return items_; }
  T* end() const { return items_ + size_; }
  T& operator[](std::size_t index) const { return items_[index]; }
  T& back() const { return items_[size_ - 1]; }
  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  bool contains(const T& item) const { return std::find(begin(), end(), item) != end(); }

  // For sizes that the program chooses. New items are uninitialised.
  [[nodiscard]] bool try_resize(std::uint64_t size) {
    constexpr std::size_t kItemBytes = sizeof(T[1]);
    if (size > capacity_) {
      if (size > SIZE_MAX / 4 / kItemBytes) return false;
      const std::size_t capacity = std::max<std::size_t>(size, capacity_ * 2 + 8);
      void* grown = std::realloc(items_, capacity * kItemBytes);
      if (grown == nullptr) return false;
      items_ = static_cast<T*>(grown);
      capacity_ = capacity;
    }
    size_ = size;
    return true;
  }
  void resize(std::size_t size) {
    if (try_resize(size)) return;
    platform::report("out of memory");
    std::abort();
  }
  void push_back(const T& item) {
    resize(size_ + 1);
    items_[size_ - 1] = item;
  }
  template <typename Predicate>
  void erase_if(Predicate predicate) {
    size_ = std::remove_if(begin(), end(), predicate) - begin();
  }
  void clear() { size_ = 0; }

 private:
  T* items_ = nullptr;
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

template <typename T>
class Vector : public LastingVector<T> {
 public:
  ~Vector() { std::free(this->begin()); }
};

}  // namespace glreel::shim
