#include "replayer/check/manifest.h"

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "format/error.h"
#include "replayer/check/yaml_documents.h"

namespace glreel::check {
namespace {

using Keys = std::vector<std::string>;

const Keys kTopKeys = {"traces", "traces-db"};
const Keys kDeviceKeys = {"checksum",  "label",         "text",    "frames", "images",
                          "tolerance", "max-differing", "timeout", "lint",   "viewports"};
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
    check_map(root, "a manifest is a map that starts with 'traces:'", kTopKeys);
    const YAML::Node traces = root["traces"];
    if (!traces || traces.IsNull() || (traces.IsMap() && traces.size() == 0)) {
      fail(root.Mark(), "the manifest lists no traces");
    }
    check_map(traces, "'traces' is a map from paths to devices, such as 'menu.reel: {}'");
    std::vector<Entry> entries;
    for (const auto& trace : traces) entries.push_back(parse_trace(trace.first, trace.second));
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

  void check_map(const YAML::Node& map, const char* shape, const Keys& allowed = {}) const {
    if (map.IsNull()) return;
    if (!map.IsMap()) fail(map.Mark(), shape);
    std::set<std::string> seen;
    for (const auto& pair : map) {
      if (!pair.first.IsScalar()) fail(pair.first.Mark(), shape);
      const std::string& key = pair.first.Scalar();
      if (!seen.insert(key).second) fail(pair.first.Mark(), "'" + key + "' is given twice");
      if (!allowed.empty() && !is_among(key, allowed)) {
        fail(pair.first.Mark(), fmt::format("'{}' is not a key here. The keys are {}.", key,
                                            fmt::join(allowed, ", ")));
      }
    }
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
    check_map(devices, "a trace holds a map of devices, such as 'software: {checksum: ...}'");
    for (const auto& device : devices) {
      const std::string& key = device.first.Scalar();
      if (is_among(key, kDeviceKeys)) {
        fail(
            device.first.Mark(),
            fmt::format("'{}' belongs under a device, as in '{}: {{{}: ...}}'", key, device_, key));
      }
      check_map(device.second, "a device holds a map, such as '{checksum: ...}'", kDeviceKeys);
      if (key != device_) {
        entry.other_devices.push_back(key);
        continue;
      }
      for (const auto& setting : device.second) {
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
        if (is_among(in_lower_case(label), kSkipLabels)) entry.skip_label = label;
      }
    } else if (key == "frames") {
      entry.frames = frames_of(value);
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
};

}  // namespace

std::vector<Entry> parse_manifest(const std::string& text, const std::string& path,
                                  const std::string& device, bool is_updating) {
  return ManifestParser(path, device, is_updating).parse(text);
}

}  // namespace glreel::check
