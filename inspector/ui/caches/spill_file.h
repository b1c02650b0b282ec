#pragma once

#include <cstdint>
#include <cstdio>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace glreel::ui {

// Keeps bytes in a nameless temporary file, so that memory does not grow with the trace. Throws
// Error if that cannot be written.
class SpillFile {
 public:
  struct Place {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };

  SpillFile();
  Place add(std::string_view bytes);
  std::string read(const Place& place) const;
  std::uint64_t size() const { return size_; }

  // Plain values go as they lie in memory.
  template <typename T>
  Place add(const std::vector<T>& values) {
    static_assert(std::is_trivially_copyable_v<T>);
    return add({reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
  }
  template <typename T>
  void read(const Place& place, std::vector<T>& values) const {
    values.resize(place.size / sizeof(T));
    if (!values.empty()) std::memcpy(values.data(), read(place).data(), place.size);
  }

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint64_t size_ = 0;
};

}  // namespace glreel::ui
