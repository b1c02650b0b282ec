#pragma once

#include <string>

namespace glreel::check {

// A text file as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, and with any
// line ending. It is written back the same way.
class TextFile {
 public:
  // Throws Error, with the line, for any other encoding: a code page cannot be guessed.
  explicit TextFile(std::string path);

  const std::string& path() const { return path_; }
  // UTF-8 with "\n" and no mark.
  const std::string& text() const { return text_; }
  // Whole or not at all.
  void save(const std::string& text) const;

 private:
  std::string path_;
  std::string encoding_ = "UTF-8";
  bool has_mark_ = false;
  std::string line_ending_;
  std::string text_;
};

}  // namespace glreel::check
