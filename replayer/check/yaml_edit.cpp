#include "replayer/check/yaml_edit.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <span>

#include "format/base/error.h"

namespace glreel::check {
namespace {

using KeyPath = std::span<const std::string>;

struct Edit {
  std::size_t start;
  std::size_t end;
  std::string replacement;
};

// "a: {b: value}"
std::string nested(KeyPath keys, const std::string& value) {
  const std::string key = YAML::Dump(YAML::Node(keys[0]));
  return key + ": " + (keys.size() == 1 ? value : "{" + nested(keys.subspan(1), value) + "}");
}

// Whether the value of a merge key brings in that key. The manifest's parser has refused cycles.
bool merges(const YAML::Node& merged, const std::string& key) {
  if (merged.IsMap()) return merged[key] || (merged["<<"] && merges(merged["<<"], key));
  return std::any_of(merged.begin(), merged.end(),
                     [&](const YAML::Node& each) { return merges(each, key); });
}

class Editor {
 public:
  explicit Editor(std::string_view text) : text_(text) {}

  Edit assign(const YAML::Node& map, KeyPath keys, const std::string& value) const {
    for (const auto& pair : map) {
      if (pair.first.Scalar() != keys[0]) continue;
      const std::size_t start = value_start(pair.first);
      if (at(skip_blanks(start)) == '*') {
        throw Error(fmt::format("line {} is an alias, which cannot be updated",
                                pair.first.Mark().line + 1));
      }
      if (keys.size() > 1 && pair.second.IsMap())
        return assign(pair.second, keys.subspan(1), value);
      const std::string text = keys.size() > 1 ? "{" + nested(keys.subspan(1), value) + "}" : value;
      return replace(pair.first, pair.second, text);
    }
    // A key of its own would hide all that the merged one holds.
    if (const YAML::Node merged = map["<<"]; keys.size() > 1 && merged && merges(merged, keys[0])) {
      throw Error(fmt::format(
          "line {} gets '{}' through '<<'. Merge into '{}' itself, so that it can be updated.",
          map.Mark().line + 1, keys[0], keys[0]));
    }
    if (map.Style() == YAML::EmitterStyle::Flow) {
      const std::size_t inside = text_.find('{', map.Mark().pos) + 1;
      return {inside, inside, nested(keys, value) + (map.size() > 0 ? ", " : "")};
    }
    const YAML::Mark first = map.begin()->first.Mark();
    const std::size_t end = block_end(first.pos, first.column - 1);
    return {end, end, "\n" + std::string(first.column, ' ') + nested(keys, value)};
  }

 private:
  char at(std::size_t position) const { return position < text_.size() ? text_[position] : '\n'; }
  std::size_t line_end(std::size_t from) const {
    return std::min(text_.find('\n', from), text_.size());
  }
  std::size_t skip_blanks(std::size_t from) const {
    return std::min(text_.find_first_not_of(" \t", from), text_.size());
  }
  bool starts_comment(std::size_t position) const {
    return at(position) == '#' && std::isspace(static_cast<unsigned char>(at(position - 1))) != 0;
  }

  std::size_t quoted_end(std::size_t start) const {
    const char quote = text_[start];
    std::size_t position = start + 1;
    for (; position < text_.size(); ++position) {
      const bool escapes = quote == '"' ? at(position) == '\\' : text_.substr(position, 2) == "''";
      if (!escapes && at(position) == quote) break;
      if (escapes) ++position;
    }
    return position + 1;
  }

  // Just after the key's colon.
  std::size_t value_start(const YAML::Node& key) const {
    const std::size_t start = key.Mark().pos;
    const bool is_quoted = at(start) == '"' || at(start) == '\'';
    return text_.find(':', is_quoted ? quoted_end(start) : start + key.Scalar().size()) + 1;
  }

  // The end of a scalar or a flow collection.
  std::size_t flow_end(std::size_t start) const {
    if (at(start) == '"' || at(start) == '\'') return quoted_end(start);
    std::size_t end = start;
    int depth = 0;
    for (std::size_t position = start; position < text_.size(); ++position) {
      if (starts_comment(position)) position = line_end(position);
      const char c = at(position);
      if (depth == 0 && (c == ',' || c == '}' || c == ']' || c == '\n')) break;
      if (c == '[' || c == '{') ++depth;
      if (c == ']' || c == '}') --depth;
      if (c != ' ' && c != '\t') end = position + 1;
    }
    return end;
  }

  // The end of the last line from `start` on that lies within a key in column `indent`.
  std::size_t block_end(std::size_t start, int indent) const {
    std::size_t end = line_end(start);
    for (std::size_t line = end + 1; line < text_.size(); line = line_end(line) + 1) {
      const std::size_t content = skip_blanks(line);
      if (at(content) == '\n' || at(content) == '#') continue;
      const auto column = static_cast<int>(content - line);
      if (column < indent || (column == indent && text_.substr(content, 2) != "- ")) break;
      end = line_end(line);
    }
    return end;
  }

  Edit replace(const YAML::Node& key, const YAML::Node& old, const std::string& text) const {
    const std::size_t start = value_start(key);
    if (old.IsScalar()) {
      const std::size_t scalar = old.Mark().pos;
      return {scalar, flow_end(scalar), text};
    }
    // An empty value ends where it starts.
    std::size_t end = flow_end(old.IsNull() ? start : old.Mark().pos);
    if (old.Style() == YAML::EmitterStyle::Block) end = block_end(start, key.Mark().column);
    // The comments within the old value go on lines of their own.
    std::string comments;
    for (std::size_t position = start; position < end; ++position) {
      if (!starts_comment(position)) continue;
      const std::size_t length = line_end(position) - position;
      comments.append("\n")
          .append(key.Mark().column + 2, ' ')
          .append(text_.substr(position, length));
      position += length;
    }
    const std::string gap = comments.empty() ? " " : "\n" + std::string(key.Mark().column + 2, ' ');
    return {start, end, comments + gap + text};
  }

  std::string_view text_;
};

}  // namespace

std::string assign(const std::string& text, const std::vector<Assignment>& assignments) {
  const YAML::Node root = YAML::Load(text);
  const Editor editor(text);
  std::vector<Edit> edits;
  edits.reserve(assignments.size());
  for (const Assignment& each : assignments)
    edits.push_back(editor.assign(root, each.keys, each.value));
  // From the end, so that the places of the others stay right.
  std::ranges::sort(edits, std::greater(), &Edit::start);
  std::string edited = text;
  for (const Edit& edit : edits)
    edited.replace(edit.start, edit.end - edit.start, edit.replacement);
  return edited;
}

}  // namespace glreel::check
