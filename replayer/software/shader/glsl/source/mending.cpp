#include "replayer/software/shader/glsl/source/mending.h"

#include <charconv>
#include <unordered_set>
#include <utility>
#include <vector>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/module.h"
#include "replayer/software/shader/glsl/source/vocabulary.h"

namespace glreel::software::shader::glsl {
namespace {

// Whether `NAME {` opens an interface block there.
bool names_block(const Tokens& tokens, size_t at) {
  return tokens[at].is_word() && tokens[at + 1].is_one_of("{") &&
         is_listed("uniform buffer in out", tokens[at - 1].text);
}

class Mender {
 public:
  explicit Mender(std::string_view text) : tokens_(text) {
    for (size_t i = 0; i < tokens_.size(); ++i) texts_.emplace_back(tokens_[i].text);
  }

  std::string run() {
    for (size_t i = 0; i < tokens_.size(); ++i) mend_token(i);
    hoist_structs();
    std::string text = has_empty_argument_ ? "#define " + nothing() + "\n#line 1\n" : "";
    for (size_t i = 0; i < tokens_.size(); ++i) text.append(tokens_[i].space).append(texts_[i]);
    return text;
  }

 private:
  static std::string nothing() { return std::string(kEscapePrefix) + "nothing"; }

  // EXT_separate_shader_objects declares the first two by themselves. AMD's extensions put the
  // others in gl_PerVertex, where glslang has them only in a geometry shader. All exist anyway.
  bool declares_built_in_output(size_t at) const {
    if (!is_type_name(tokens_[at - 1].text) || !tokens_[at + 1].is_one_of(";")) return false;
    bool is_by_itself = false;
    for (size_t i = at - 1; tokens_[i].is_word(); --i) is_by_itself |= tokens_[i].text == "out";
    return is_listed("gl_Layer gl_ViewportIndex", tokens_[at].text) ||
           (is_by_itself && is_listed("gl_Position gl_PointSize", tokens_[at].text));
  }

  void mend_token(size_t at) {
    const Token& token = tokens_[at];
    if (tokens_.is_directive(at, "pragma") && is_listed("optimize debug", tokens_[at + 2].text)) {
      do texts_[at++].clear();
      while (at < tokens_.size() && !tokens_[at].starts_line);
    } else if (tokens_.is_directive(at, "define")) {
      const bool has_one_parameter = tokens_[at + 3].is_one_of("(") &&
                                     tokens_[at + 3].space.empty() && tokens_[at + 4].is_word() &&
                                     tokens_[at + 5].is_one_of(")");
      if (has_one_parameter) macros_.insert(tokens_[at + 2].text);
    } else if (macros_.contains(token.text) && tokens_[at + 1].is_one_of("(") &&
               tokens_[at + 2].is_one_of(")")) {
      texts_[at + 1] += nothing();
      has_empty_argument_ = true;
    } else if (declares_built_in_output(at)) {
      texts_[at + 1].clear();
      do texts_[at].clear();
      while (tokens_[--at].is_word() && !tokens_[at].in_directive);
    } else if (token.is_one_of("\"'") && !token.in_directive) {
      texts_[at] = " ";
    } else if (token.kind == Token::Kind::kNumber && !tokens_[at - 1].is_one_of(".") &&
               !tokens_[at + 1].is_one_of(".")) {
      uint64_t value = 0;
      const char* end = std::from_chars(token.text.begin(), token.text.end(), value).ptr;
      if (end == token.text.end() && value > UINT32_MAX)
        texts_[at] = std::to_string(value & UINT32_MAX);
    }
  }

  // Moves each inner definition to before the outermost declaration that it is part of.
  void hoist_structs() {
    struct Brace {
      bool is_of_type;
      size_t keyword;  // Of a struct.
    };
    std::vector<Brace> open;
    size_t types_open = 0;
    size_t statement = 0;
    std::string hoisted;
    for (size_t i = 0; i < tokens_.size(); ++i) {
      if (tokens_[i].in_directive) {
        if (statement == i) ++statement;
        continue;
      }
      if (tokens_[i].is_one_of("{")) {
        const size_t keyword = tokens_[i - 1].text == "struct" ? i - 1 : i - 2;
        const bool is_struct = tokens_[keyword].text == "struct";
        open.push_back({is_struct || names_block(tokens_, i - 1), is_struct ? keyword : SIZE_MAX});
        types_open += open.back().is_of_type ? 1 : 0;
      } else if (tokens_[i].is_one_of("}") && !open.empty()) {
        const Brace brace = open.back();
        open.pop_back();
        types_open -= brace.is_of_type ? 1 : 0;
        if (brace.keyword != SIZE_MAX && types_open > 0) hoisted += take_struct(brace.keyword, i);
        if (brace.is_of_type && types_open == 0)
          texts_[statement].insert(0, std::exchange(hoisted, {}));
        if (brace.is_of_type) continue;
      }
      if (types_open == 0 && tokens_[i].is_one_of("{};")) statement = i + 1;
    }
  }

  // Gives the definition, and leaves only the struct's name.
  std::string take_struct(size_t keyword, size_t closing) {
    const bool has_name = tokens_[keyword + 1].is_word();
    const std::string name =
        has_name ? texts_[keyword + 1] : "glreel_struct_" + std::to_string(keyword);
    std::string definition = "struct " + name;
    for (size_t i = keyword; i <= closing; ++i) {
      if (tokens_[i].in_directive) continue;
      const std::string text = std::exchange(texts_[i], {});
      if (i > keyword + (has_name ? 1 : 0) && !text.empty())
        definition += (tokens_[i].space.empty() ? "" : " ") + text;
    }
    texts_[closing] = name + " ";
    return definition + "; ";
  }

  const Tokens tokens_;
  std::vector<std::string> texts_;
  std::unordered_set<std::string_view> macros_;  // Those with one parameter.
  bool has_empty_argument_ = false;
};

}  // namespace

std::string mend_syntax(std::string_view text) { return Mender(text).run(); }

void refuse_name_clash(const Tokens& tokens) {
  std::unordered_set<std::string_view> functions;
  for (size_t i = 1; i < tokens.size(); ++i) {
    if (tokens[i + 1].is_one_of("(") && is_type_name(tokens[i - 1].text))
      functions.insert(tokens[i].text);
    if (names_block(tokens, i) && functions.contains(tokens[i].text)) {
      throw Error("the block " + std::string(tokens[i].text) + " has the name of a function");
    }
  }
}

}  // namespace glreel::software::shader::glsl
