#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace glreel::software::shader::glsl {

// A piece of GLSL text before preprocessing. Joining `space` and `text` of all tokens gives the
// text back.
struct Token {
  enum class Kind : uint8_t { kWord, kNumber, kSymbol, kEnd };

  Kind kind = Kind::kEnd;
  std::string_view space;  // The white space and comments before it.
  std::string_view text;   // A symbol is one character.
  bool starts_line = false;
  bool in_directive = false;

  bool is_word() const { return kind == Kind::kWord; }
  bool is_one_of(std::string_view symbols) const {
    return kind == Kind::kSymbol && symbols.find(text[0]) != std::string_view::npos;
  }
};

// The tokens of a text. Indices outside it give an empty token, so looking around is always safe.
class Tokens {
 public:
  explicit Tokens(std::string_view text);

  // The last token is of kind kEnd.
  size_t size() const { return tokens_.size(); }
  const Token& operator[](size_t index) const {
    return index < tokens_.size() ? tokens_[index] : tokens_.back();
  }

  // Whether `#name` starts at the index.
  bool is_directive(size_t index, std::string_view name) const;
  // The index of the bracket that closes the one at `open`, or of the end.
  size_t closing(size_t open) const;
  bool contains(std::string_view word) const;

 private:
  std::vector<Token> tokens_;
};

// Whether `word` is in a list whose words are separated by spaces.
bool is_listed(std::string_view list, std::string_view word);

}  // namespace glreel::software::shader::glsl
