#include "replayer/check/manifest_update.h"

#include <dirent.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <algorithm>
#include <filesystem>

#include "format/base/error.h"
#include "format/base/file.h"
#include "replayer/check/manifest.h"
#include "replayer/check/staged_files.h"
#include "replayer/check/text_file.h"
#include "replayer/check/yaml_edit.h"

namespace glreel::check {
namespace {

// Other YAML readers would take some checksums for numbers.
std::string checksum_yaml(const std::string& checksum) {
  const bool is_numeric = checksum.find_first_not_of("0123456789e") == std::string::npos;
  return is_numeric ? "\"" + checksum + "\"" : checksum;
}

std::string viewports_yaml(const FrameViewports& viewports) {
  std::vector<std::string> frames;
  for (const auto& [frame, rectangles] : viewports) {
    std::vector<std::string> items;
    for (const UsedViewport& each : rectangles) {
      const std::vector<float> numbers = {static_cast<float>(each.x), static_cast<float>(each.y),
                                          static_cast<float>(each.width),
                                          static_cast<float>(each.height)};
      items.push_back(fmt::format("[{}]", fmt::join(numbers, ", ")));
    }
    std::string list = fmt::format("[{}]", fmt::join(items, ", "));
    if (viewports.size() == 1 && frame == kLastChecked) return list;
    frames.push_back((frame == kLastChecked ? "last" : std::to_string(frame)) + ": " + list);
  }
  return fmt::format("{{{}}}", fmt::join(frames, ", "));
}

// An entry that is judged by its images gets no checksum that it did not have.
bool needs_checksum(const Entry& entry, const Result& result) {
  return entry.checksum != result.checksum && (!entry.compares_images || !entry.checksum.empty());
}

bool needs_viewports(const Entry& entry, const Result& result) {
  return entry.viewports && !describe_changes(*entry.viewports, result.viewports).empty();
}

}  // namespace

void update_manifest(const std::string& path, const std::string& device,
                     const std::vector<Result>& results, const std::string& staging_folder) {
  // The folder, because the file itself is about to be replaced.
  const std::string folder = std::filesystem::absolute(path).parent_path();
  const std::unique_ptr<DIR, int (*)(DIR*)> lock(opendir(folder.c_str()), closedir);
  if (lock != nullptr) flock(dirfd(lock.get()), LOCK_EX);

  const TextFile file(path);
  const auto changes = [&](const std::string& text, bool of_viewports) {
    std::vector<Assignment> assignments;
    for (const Entry& entry : parse_manifest(text, path, device, /*is_updating=*/true)) {
      const auto result = std::ranges::find(results, entry.name, &Result::name);
      if (result == results.end()) continue;
      // A passing entry may have been changed along with the anchor that it merges.
      const bool was_changed = result->status == Status::kPassed && text != file.text() &&
                               entry.checksum != result->expected_checksum;
      if (result->status != Status::kUpdated && !was_changed) continue;
      if (!(of_viewports ? needs_viewports : needs_checksum)(entry, *result)) continue;
      assignments.push_back(
          {{"traces", entry.name, device, of_viewports ? "viewports" : "checksum"},
           of_viewports ? viewports_yaml(result->viewports) : checksum_yaml(result->checksum)});
    }
    return assignments;
  };
  std::string text = file.text();
  try {
    for (const bool of_viewports : {false, true}) {
      constexpr int kMostRounds = 4;
      std::vector<Assignment> needed;
      for (int round = 0; !(needed = changes(text, of_viewports)).empty(); ++round) {
        if (round == kMostRounds) throw Error("traces share an anchored value");
        text = assign(text, needed);
      }
    }
  } catch (const Error& error) {
    throw Error(fmt::format("{} was left as it was: {}", path, error.what()));
  }
  if (text != file.text()) static_cast<void>(format::Draft{path});
  for (const Result& each : results) {
    if (each.status == Status::kUpdated) StagedFiles(staging_folder, each.name).commit();
  }
  if (text != file.text()) file.save(text);
}

}  // namespace glreel::check
