#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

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

 private:
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  std::uint64_t size_ = 0;
};

}  // namespace glreel::ui
