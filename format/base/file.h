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
  // Creates or truncates. A regular file can be read as well.
  static File create(const std::string& path);

  // An empty file with no name, in the temporary folder.
  static File temporary();
  // Takes over a descriptor. `path` is for messages.
  File(std::string path, int descriptor) : path_(std::move(path)), descriptor_(descriptor) {}

  File duplicate() const;
  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  const std::string& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;
  // Fills `into` unless the file ends first. Returns the number of bytes read.
  std::size_t read_at(std::uint64_t offset, std::span<char> into) const;
  // Bytes past the end read as zero.
  template <typename T>
  T read_value(std::uint64_t offset) const {
    T value{};
    read_at(offset, {reinterpret_cast<char*>(&value), sizeof value});
    return value;
  }
  void append(std::span<const char> bytes);
  // Empties a file that was opened for writing.
  void clear();

 private:
  std::string path_;
  int descriptor_;
};

// A file that takes its name only when it is complete. Until then whatever has that name is
// untouched, so an output may name its own input.
class Draft {
 public:
  // Throws Error at once if `path` cannot be written.
  explicit Draft(std::string path);
  // Deletes a draft that was not committed.
  ~Draft();
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  // Where to write.
  const std::string& path() const { return draft_; }
  void commit();

  // For a signal handler that is about to end the process.
  static void remove_all();

 private:
  std::string final_;
  std::string draft_;
};

// A new folder in the temporary folder, which goes with all that is in it.
class TemporaryFolder {
 public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::string& path() const { return path_; }

 private:
  std::string path_;
};

// Throws Error for a file of more than `limit` bytes.
std::string read_file(const std::string& path, std::uint64_t limit = 1 << 30);

// Writes a file whole or not at all: an existing one is replaced only by a complete new one.
void write_file(const std::string& path, std::span<const char> bytes);

// Replaces what `to` holds.
void copy_file(const std::string& from, const std::string& to);

// Creates a folder and its parents, unless it exists.
void create_folder(const std::string& path);

}  // namespace glreel::format
