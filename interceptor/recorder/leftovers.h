#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace glreel::recorder {

// What a run's folder holds beside its spools: a link to the installation.
inline constexpr char kPrefixLink[] = "prefix";

// Removes from `parent` the folders and spools of this user's recordings that were killed. A spool
// with calls that its trace lacks is moved to beside that trace, and `notify` is told.
void remove_leftovers(const std::filesystem::path& parent,
                      const std::function<void(const std::string&)>& notify);

}  // namespace glreel::recorder
