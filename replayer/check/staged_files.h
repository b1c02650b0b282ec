#pragma once

#include <string>
#include <string_view>

namespace glreel::check {

// The new expected files of one entry. The child that replays it only leaves them in a folder. The
// parent puts them in place along with the manifest, so that an entry is updated whole or not at
// all.
class StagedFiles {
 public:
  StagedFiles(const std::string& staging_folder, const std::string& entry_name);

  void add(const std::string& destination, std::string_view bytes);
  // Throws Error, having changed nothing, if one cannot be written.
  void commit() const;

 private:
  std::string stem_;
  int count_ = 0;
};

}  // namespace glreel::check
