#include "replayer/check/staged_files.h"

#include <fmt/core.h>

#include <filesystem>
#include <list>

#include "format/base/file.h"

namespace glreel::check {

StagedFiles::StagedFiles(const std::string& staging_folder, const std::string& entry_name)
    : stem_(fmt::format("{}/{:x}-", staging_folder, std::hash<std::string>()(entry_name))) {}

// Each file holds its destination, a zero, and then its bytes.
void StagedFiles::add(const std::string& destination, std::string_view bytes) {
  format::File file = format::File::create(stem_ + std::to_string(count_++));
  file.append({destination.c_str(), destination.size() + 1});
  file.append(bytes);
}

void StagedFiles::commit() const {
  std::list<format::Draft> drafts;
  for (int i = 0; std::filesystem::exists(stem_ + std::to_string(i)); ++i) {
    const std::string staged = format::read_file(stem_ + std::to_string(i));
    const std::string destination = staged.substr(0, staged.find('\0'));
    format::create_folder(std::filesystem::absolute(destination).parent_path());
    format::File::create(drafts.emplace_back(destination).path())
        .append(std::span(staged).subspan(destination.size() + 1));
  }
  for (format::Draft& draft : drafts) draft.commit();
}

}  // namespace glreel::check
