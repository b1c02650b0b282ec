#include "replayer/software/shader/glsl/source/tokens.h"

#include <algorithm>

namespace glreel::software::shader::glsl {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

// The length of the backslash and line end that `text` starts with, or 0.
size_t continuation(std::string_view text) {
  if (text.starts_with("\\\n")) return 2;
  return text.starts_with("\\\r\n") ? 3 : 0;
}

// The length of the white space and comments that `text` starts with. Only a line end that is
// neither continued nor in a block comment ends a directive.
size_t skip_space(std::string_view text, bool& new_line) {
  size_t at = 0;
  while (at < text.size()) {
    const std::string_view rest = text.substr(at);
    if (rest[0] == '\n' || rest[0] == '\r') {
      new_line = true;
      ++at;
    } else if (rest[0] == ' ' || rest[0] == '\t' || rest[0] == '\v' || rest[0] == '\f') {
      ++at;
    } else if (rest.starts_with("//")) {
      while (at < text.size() && text[at] != '\n' && text[at] != '\r') {
        at += std::max<size_t>(continuation(text.substr(at)), 1);
      }
    } else if (rest.starts_with("/*")) {
      const size_t end = rest.find("*/", 2);
      at += end == std::string_view::npos ? rest.size() : end + 2;
    } else if (continuation(rest) != 0) {
      at += continuation(rest);
    } else {
      break;
    }
  }
  return at;
}

}  // namespace

Tokens::Tokens(std::string_view text) {
  tokens_.reserve(text.size() / 4 + 1);
  bool in_directive = false;
  while (true) {
    Token& token = tokens_.emplace_back();
    token.starts_line = tokens_.size() == 1;
    token.space = text.substr(0, skip_space(text, token.starts_line));
    text.remove_prefix(token.space.size());
    if (text.empty()) return;

    size_t length = 1;
    token.kind = Token::Kind::kSymbol;
    if (is_letter(text[0]) || is_digit(text[0])) {
      token.kind = is_digit(text[0]) ? Token::Kind::kNumber : Token::Kind::kWord;
      while (length < text.size() && (is_letter(text[length]) || is_digit(text[length]))) ++length;
    }
    token.text = text.substr(0, length);
    text.remove_prefix(length);
    if (token.starts_line) in_directive = token.text == "#";
    token.in_directive = in_directive;
  }
}

bool Tokens::is_directive(size_t index, std::string_view name) const {
  const Token& hash = (*this)[index];
  const Token& word = (*this)[index + 1];
  return hash.starts_line && hash.in_directive && word.text == name && !word.starts_line;
}

size_t Tokens::closing(size_t open) const {
  int depth = 0;
  for (size_t i = open; i < tokens_.size(); ++i) {
    if (tokens_[i].is_one_of("({[")) ++depth;
    if (tokens_[i].is_one_of(")}]") && --depth == 0) return i;
  }
  return tokens_.size() - 1;
}

bool Tokens::contains(std::string_view word) const {
  return std::any_of(tokens_.begin(), tokens_.end(),
                     [word](const Token& token) { return token.text == word; });
}

bool is_listed(std::string_view list, std::string_view word) {
  if (word.empty()) return false;
  for (size_t at = list.find(word); at != std::string_view::npos; at = list.find(word, at + 1)) {
    const size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

}  // namespace glreel::software::shader::glsl
