#include "replayer/check/manifest.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "format/base/error.h"
#include "replayer/check/yaml_documents.h"

namespace glreel::check {
namespace {

using Keys = std::vector<std::string>;
using Pairs = std::vector<std::pair<YAML::Node, YAML::Node>>;

const Keys kTopKeys = {"traces", "traces-db"};
const Keys kDeviceKeys = {"checksum",      "label",   "text", "frames",    "images", "tolerance",
                          "max-differing", "timeout", "lint", "viewports", "target"};
// The labels for which piglit's replayer leaves a trace out.
const Keys kSkipLabels = {"skip", "crash", "fail", "hang", "unsupported"};

bool is_among(const std::string& word, const Keys& words) {
  return std::ranges::find(words, word) != words.end();
}

std::string in_lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

// A name as part of a path that must stay inside a folder.
std::filesystem::path confined(const std::filesystem::path& name) {
  std::filesystem::path path;
  for (const auto& part : name.lexically_normal().relative_path())
    path /= part == ".." ? "_up" : part;
  return path;
}

class ManifestParser {
 public:
  ManifestParser(const std::string& path, const std::string& device, bool is_updating)
      : path_(path), device_(device), is_updating_(is_updating) {}

  std::vector<Entry> parse(const std::string& text) const {
    refuse_tabs(text);
    std::vector<YAML::Node> documents;
    try {
      documents = load_documents(text);
    } catch (const YAML::Exception& error) {
      const bool is_escape = error.msg.find("escape") != std::string::npos ||
                             error.msg.find("hex") != std::string::npos;
      fail(error.mark, "this is not valid YAML: " + error.msg + (is_escape ? kBackslashHint : ""));
    }
    std::erase_if(documents, [](const YAML::Node& each) { return each.IsNull(); });
    if (documents.size() > 1) fail(documents[1].Mark(), "a manifest is one YAML document");
    if (documents.empty()) fail({}, "the manifest is empty; it should start with 'traces:'");
    const YAML::Node& root = documents[0];
    check_top_keys(root, text);
    const YAML::Node traces = root["traces"];
    if (!traces || traces.IsNull() || (traces.IsMap() && traces.size() == 0)) {
      fail(root.Mark(), "the manifest lists no traces");
    }
    std::vector<Entry> entries;
    for (const auto& trace :
         pairs_of(traces, "'traces' is a map from paths to devices, such as 'menu.reel: {}'"))
      entries.push_back(parse_trace(trace.first, trace.second));
    return entries;
  }

 private:
  static constexpr const char* kBackslashHint = " (put a path with backslashes in single quotes)";

  [[noreturn]] void fail(const YAML::Mark& mark, std::string_view cause) const {
    throw Error(fmt::format("{}:{}: {}", path_, std::max(mark.line, 0) + 1, cause));
  }

  // yaml-cpp takes some of them for part of the key, and then complains of something else.
  void refuse_tabs(std::string_view text) const {
    for (YAML::Mark mark; !text.empty(); ++mark.line) {
      const std::string_view line = text.substr(0, text.find('\n'));
      const std::size_t content = line.find_first_not_of(" \t");
      if (content != line.npos && line[content] != '#' && line.find('\t') < content) {
        fail(mark, "this line is indented with a tab, which YAML forbids. Use spaces.");
      }
      text.remove_prefix(std::min(line.size() + 1, text.size()));
    }
  }

  // Any other key at the top is a mistake, unless it is there for its anchors.
  void check_top_keys(const YAML::Node& root, std::string_view text) const {
    for (const auto& [key, value] :
         pairs_of(root, "a manifest is a map that starts with 'traces:'")) {
      const std::string& name = key.Scalar();
      const std::string_view rest = text.substr(std::min<std::size_t>(key.Mark().pos, text.size()));
      const bool has_anchor = rest.substr(0, rest.find('\n')).find(" &") != rest.npos;
      if (!has_anchor && !name.starts_with('.') && !name.starts_with("x-"))
        check_key(key, kTopKeys);
    }
  }

  void check_key(const YAML::Node& key, const Keys& allowed) const {
    if (is_among(key.Scalar(), allowed)) return;
    fail(key.Mark(), fmt::format("'{}' is not a key here. The keys are {}.", key.Scalar(),
                                 fmt::join(allowed, ", ")));
  }

  // With those that merge keys bring in. A map's own keys win, and then the earlier merges.
  Pairs pairs_of(const YAML::Node& map, const char* shape, int depth = 0) const {
    constexpr int kMaxMergeDepth = 16;
    if (map.IsNull()) return {};
    if (!map.IsMap()) fail(map.Mark(), shape);
    // An alias can lead back to its own map, or double the work at each level.
    if (depth > kMaxMergeDepth || (depth > 0 && --merges_left_ < 0)) {
      fail(map.Mark(), "this map is merged too often, or into itself");
    }
    Pairs pairs;
    std::set<std::string> seen;
    std::vector<YAML::Node> merged;
    for (const auto& pair : map) {
      if (!pair.first.IsScalar()) fail(pair.first.Mark(), shape);
      const std::string& key = pair.first.Scalar();
      if (!seen.insert(key).second) fail(pair.first.Mark(), "'" + key + "' is given twice");
      if (key != "<<") {
        pairs.emplace_back(pair.first, pair.second);
      } else if (pair.second.IsSequence()) {
        for (const auto& each : pair.second) merged.push_back(each);
      } else {
        merged.push_back(pair.second);
      }
    }
    for (const YAML::Node& each : merged) {
      for (const auto& pair : pairs_of(each, "'<<' takes a map or a list of maps", depth + 1)) {
        if (seen.insert(pair.first.Scalar()).second) pairs.push_back(pair);
      }
    }
    return pairs;
  }

  std::filesystem::path path_of(const YAML::Node& node) const {
    std::string path = node.Scalar();
    if (path.empty() || std::ranges::any_of(path, [](unsigned char c) { return c < ' '; })) {
      fail(node.Mark(), std::string("this is not a path") + kBackslashHint);
    }
    std::ranges::replace(path, '\\', '/');
    return path;
  }

  Entry parse_trace(const YAML::Node& name, const YAML::Node& devices) const {
    const std::filesystem::path folder = std::filesystem::path(path_).parent_path();
    Entry entry{.name = name.Scalar(), .path = folder / path_of(name)};
    entry.images = folder / "expected" / confined(device_) / confined(path_of(name));
    for (const auto& device :
         pairs_of(devices, "a trace holds a map of devices, such as 'software: {checksum: ...}'")) {
      const std::string& key = device.first.Scalar();
      if (is_among(key, kDeviceKeys)) {
        fail(
            device.first.Mark(),
            fmt::format("'{}' belongs under a device, as in '{}: {{{}: ...}}'", key, device_, key));
      }
      const Pairs settings =
          pairs_of(device.second, "a device holds a map, such as '{checksum: ...}'");
      for (const auto& setting : settings) check_key(setting.first, kDeviceKeys);
      if (key != device_) {
        entry.other_devices.push_back(key);
        continue;
      }
      entry.has_device = true;
      for (const auto& setting : settings) {
        if (!setting.second.IsNull()) parse_setting(setting.first.Scalar(), setting.second, entry);
        if (setting.first.Scalar() == "viewports" && !entry.viewports) {
          entry.viewports.emplace().try_emplace(kLastChecked);
        }
      }
    }
    return entry;
  }

  void parse_setting(const std::string& key, const YAML::Node& value, Entry& entry) const {
    if (key == "checksum") {
      entry.checksum = checksum_of(value);
    } else if (key == "label") {
      for (const std::string& label : words_of(value)) {
        if (is_among(in_lower_case(label), kSkipLabels)) entry.skip_reason = "labelled " + label;
      }
    } else if (key == "frames") {
      entry.frames = frames_of(value);
    } else if (key == "target") {
      entry.target = target_of(value);
    } else if (key == "images") {
      entry.images = std::filesystem::path(path_).parent_path() / path_of(value);
    } else if (key == "tolerance") {
      entry.tolerance.channel = static_cast<int>(number_of(value, 0, 255));
    } else if (key == "max-differing") {
      entry.tolerance.max_differing_percent = number_of(value, 0, 100);
    } else if (key == "timeout") {
      entry.time_limit = number_of(value, 0.001, 1e6);
    } else if (key == "lint") {
      if (!YAML::convert<bool>::decode(value, entry.lints))
        fail(value.Mark(), "'lint' is true or false");
    } else if (key == "viewports") {
      entry.viewports = viewports_of(value);
    }
    entry.compares_images |= key == "images" || key == "tolerance" || key == "max-differing";
  }

  std::string checksum_of(const YAML::Node& value) const {
    std::string checksum = in_lower_case(value.Scalar());
    const bool is_md5 =
        checksum.size() == 32 && checksum.find_first_not_of("0123456789abcdef") == checksum.npos;
    if (!value.IsScalar() || (!is_md5 && !is_updating_ && !checksum.empty())) {
      fail(value.Mark(), fmt::format("'{}' is not a checksum of 32 hexadecimal digits. 'glreel "
                                     "check --update' fills it in.",
                                     value.Scalar()));
    }
    return checksum;
  }

  static Keys words_of(const YAML::Node& value) {
    if (value.IsScalar()) return {value.Scalar()};
    Keys words;
    for (const auto& item : value) words.push_back(value.IsMap() ? "" : item.Scalar());
    return words;
  }

  format::NumberSet frames_of(const YAML::Node& value) const {
    try {
      return format::NumberSet(fmt::format("{}", fmt::join(words_of(value), ",")));
    } catch (const Error& error) {
      fail(value.Mark(), error.what());
    }
  }

  player::Target target_of(const YAML::Node& value) const {
    try {
      return player::parse_target(value.Scalar());
    } catch (const Error& error) {
      fail(value.Mark(), error.what());
    }
  }

  double number_of(const YAML::Node& value, double min, double max) const {
    double number = 0;
    if (!YAML::convert<double>::decode(value, number) || !(number >= min && number <= max)) {
      fail(value.Mark(),
           fmt::format("'{}' is not a number from {} to {}", value.Scalar(), min, max));
    }
    return number;
  }

  std::vector<UsedViewport> rectangles_of(const YAML::Node& list) const {
    constexpr const char* kShape = "viewports are a list of [x, y, width, height]";
    if (!list.IsSequence() && !list.IsNull()) fail(list.Mark(), kShape);
    std::vector<UsedViewport> rectangles;
    for (const auto& item : list) {
      if (!item.IsSequence() || item.size() != 4) fail(item.Mark(), kShape);
      const auto number = [&](int i) { return number_of(item[i], -1e9, 1e9); };
      rectangles.push_back({number(0), number(1), number(2), number(3)});
    }
    return rectangles;
  }

  FrameViewports viewports_of(const YAML::Node& value) const {
    if (!value.IsMap()) return {{kLastChecked, rectangles_of(value)}};
    if (value.size() == 0) return {{kLastChecked, {}}};
    FrameViewports frames;
    for (const auto& frame : value) {
      const bool is_last = frame.first.Scalar() == "last";
      frames[is_last ? kLastChecked : static_cast<std::uint64_t>(number_of(frame.first, 0, 1e15))] =
          rectangles_of(frame.second);
    }
    return frames;
  }

  const std::string& path_;
  const std::string& device_;
  bool is_updating_;
  mutable int merges_left_ = 200'000;
};

}  // namespace

std::vector<Entry> parse_manifest(const std::string& text, const std::string& path,
                                  const std::string& device, bool is_updating) {
  return ManifestParser(path, device, is_updating).parse(text);
}

}  // namespace glreel::check
