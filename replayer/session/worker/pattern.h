#pragma once

#include <regex.h>

#include <string>

#include "format/base/error.h"

namespace glreel::session {

// A regular expression as `grep -E` takes it. std::regex overflows the stack on a long shader.
class Pattern {
 public:
  explicit Pattern(const std::string& text) {
    if (const int error = regcomp(&compiled_, text.c_str(), REG_EXTENDED | REG_NOSUB)) {
      char cause[128];
      regerror(error, &compiled_, cause, sizeof cause);
      throw Error("'" + text + "' is not a regular expression: " + cause);
    }
  }
  ~Pattern() { regfree(&compiled_); }
  Pattern(const Pattern&) = delete;
  Pattern& operator=(const Pattern&) = delete;

  bool is_in(const char* text) const { return regexec(&compiled_, text, 0, nullptr, 0) == 0; }

 private:
  regex_t compiled_{};
};

}  // namespace glreel::session
