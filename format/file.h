#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

namespace glreel::format {

// An open file. Every failure throws an Error that names the file and the cause.
class File {
 public:
  // Only a regular file will do.
  static File open(const std::string& path);
  // Creates or truncates.
  static File create(const std::string& path);

  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  const std::string& path() const { return path_; }
  std::uint64_t size() const;
  // Fills `into` unless the file ends first. Returns the number of bytes read.
  std::size_t read_at(std::uint64_t offset, std::span<char> into) const;
  void append(std::span<const char> bytes);

 private:
  File(std::string path, int descriptor) : path_(std::move(path)), descriptor_(descriptor) {}

  std::string path_;
  int descriptor_;
};

// Writes a file whole or not at all: an existing one is replaced only by a complete new one.
void write_file(const std::string& path, std::span<const char> bytes);

// Creates a folder and its parents, unless it exists.
void create_folder(const std::string& path);

}  // namespace glreel::format
