#include "interceptor/shim/buffers/storage_declarations.h"

namespace glreel::shim {
namespace {

bool is_word_character(char c) {
  return c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

// Removes a word, a comment or one other character from the front of `text`.
std::string_view take_token(std::string_view& text) {
  std::size_t size = 1;
  if (text.starts_with("//")) {
    size = std::min(text.find('\n'), text.size());
  } else if (text.starts_with("/*")) {
    size = std::min(text.find("*/", 2), text.size() - 2) + 2;
  } else if (is_word_character(text[0])) {
    while (size < text.size() && is_word_character(text[size])) ++size;
  }
  const std::string_view token(text.data(), size);
  text.remove_prefix(size);
  return token;
}

}  // namespace

void StorageDeclarations::read(std::string_view text) {
  const std::size_t start = text_.size();
  text_.resize(start + text.size());
  std::copy(text.begin(), text.end(), text_.begin() + start);
}

// The qualifiers of a block stand in any order between the end of a statement and its brace. A
// directive among them may hide some, so they do not count across one.
bool StorageDeclarations::may_be_written() const {
  std::string_view text(text_.begin(), text_.size());
  if (text.find("buffer") == std::string_view::npos) return false;
  bool is_buffer = false;
  bool is_readonly = false;
  bool in_directive = false;
  while (!text.empty()) {
    const std::string_view token = take_token(text);
    is_buffer |= token == "buffer";
    is_readonly |= token == "readonly";
    if (token == "{" || token == "#" || (token == "\n" && in_directive)) {
      if (is_buffer && !is_readonly) return true;
      if (token != "{") in_directive = token == "#";
    } else if (token != ";") {
      continue;
    }
    is_buffer = is_readonly = false;
  }
  return false;
}

}  // namespace glreel::shim
