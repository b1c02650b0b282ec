#include "replayer/software/shader/glsl/source/constants.h"

#include <fmt/core.h>

#include <numeric>

#include "replayer/software/shader/glsl/module.h"
#include "replayer/software/shader/glsl/source/vocabulary.h"

namespace glreel::software::shader::glsl {
namespace {

bool is_equality(const Tokens& tokens, size_t at) {
  return tokens[at].is_one_of("=!") && tokens[at + 1].is_one_of("=") &&
         tokens[at + 1].space.empty();
}

// The first of `symbols` from `at` on that is in no bracket of its own, or a closing bracket.
size_t next_outside_brackets(const Tokens& tokens, size_t at, std::string_view symbols) {
  while (at + 1 < tokens.size() && !tokens[at].is_one_of(symbols) && !tokens[at].is_one_of(")]}"))
    at = tokens[at].is_one_of("([{") ? tokens.closing(at) + 1 : at + 1;
  return at;
}

// Whether the tokens from `first` to just before `end` are a bool because they compare.
bool is_comparison(const Tokens& tokens, size_t first, size_t end) {
  bool compares = false;
  for (size_t at = first; (at = next_outside_brackets(tokens, at, "=!?,#")) < end; ++at) {
    if (is_equality(tokens, at)) {
      compares = true;
      ++at;
    } else if (!tokens[at].is_one_of("!") && !tokens[at - 1].is_one_of("<>")) {
      return false;
    }
  }
  return compares;
}

struct MatrixShape {
  bool is_double = false;
  int columns = 0;
  int rows = 0;

  std::string name() const {
    return fmt::format("{}mat{}x{}", is_double ? "d" : "", columns, rows);
  }
  MatrixShape transposed() const { return {is_double, rows, columns}; }
  bool operator==(const MatrixShape&) const = default;
};

std::optional<MatrixShape> shape_of_type(std::string_view word) {
  const bool is_double = word.starts_with('d');
  word.remove_prefix(is_double ? 1 : 0);
  if (!word.starts_with("mat") || !is_type_name(word)) return {};
  const MatrixShape shape{is_double, word[3] - '0', word.back() - '0'};
  return shape.columns <= 4 && shape.rows <= 4 ? std::optional(shape) : std::nullopt;
}

// Of the argument that starts at a token, if it is one name or one call. A wrong guess could
// compile, so a name that is declared with two shapes has none.
std::optional<MatrixShape> shape_of_argument(const Tokens& tokens, size_t at, int depth = 0) {
  constexpr int kDeepest = 3;  // Each level repeats the text of the one inside it.
  const bool is_call = tokens[at + 1].is_one_of("(");
  const size_t after = is_call ? tokens.closing(at + 1) + 1 : at + 1;
  if (!tokens[at].is_word() || !tokens[after].is_one_of(",)") || depth > kDeepest) return {};
  const std::string_view word = tokens[at].text;
  if (is_call && is_listed("inverse matrixCompMult transpose", word)) {
    const std::optional<MatrixShape> inner = shape_of_argument(tokens, at + 2, depth + 1);
    return inner && word == "transpose" ? inner->transposed() : inner;
  }
  if (is_call) return shape_of_type(word);
  std::optional<MatrixShape> declared;
  for (size_t i = 1; i < at; ++i) {
    const std::optional<MatrixShape> shape =
        tokens[i].text == word ? shape_of_type(tokens[i - 1].text) : std::nullopt;
    if (shape && declared && shape != declared) return {};
    if (shape) declared = shape;
  }
  return declared;
}

std::vector<int> without(std::vector<int> numbers, int left_out) {
  std::erase(numbers, left_out);
  return numbers;
}

// Of these columns and rows of the macro's argument, by Laplace's expansion.
std::string determinant_text(const std::vector<int>& columns, const std::vector<int>& rows) {
  std::string sum;
  for (size_t i = 0; i < rows.size(); ++i) {
    sum += fmt::format("{}(a)[{}][{}]", i % 2 == 0 ? "+" : "-", columns[0], rows[i]);
    if (rows.size() > 1)
      sum += "*" + determinant_text(without(columns, columns[0]), without(rows, rows[i]));
  }
  return "(" + sum + ")";
}

// `element` gives the text of each, from its column and row.
template <typename Element>
std::string matrix_text(const MatrixShape& shape, Element element) {
  std::string text = shape.name();
  for (int i = 0; i < shape.columns * shape.rows; ++i)
    text += (i == 0 ? "(" : ",") + element(i / shape.rows, i % shape.rows);
  return text + ")";
}

// The parameters and the body of a macro. Empty if there is none.
std::string matrix_macro(std::string_view function, const MatrixShape& shape) {
  if (function == "matrixCompMult") {
    return "(a, b) " + matrix_text(shape, [](int column, int row) {
             return fmt::format("(a)[{0}][{1}]*(b)[{0}][{1}]", column, row);
           });
  }
  if (function == "transpose") {
    return "(a) " + matrix_text(shape.transposed(), [](int column, int row) {
             return fmt::format("(a)[{}][{}]", row, column);
           });
  }
  if (shape.columns != shape.rows) return "";
  std::vector<int> all(shape.columns);
  std::iota(all.begin(), all.end(), 0);
  if (function == "determinant") return "(a) " + determinant_text(all, all);
  const std::string adjugate = matrix_text(shape, [&](int column, int row) {
    return ((column + row) % 2 == 0 ? "+" : "-") +
           determinant_text(without(all, row), without(all, column));
  });
  return "(a) (" + adjugate + "/" + determinant_text(all, all) + ")";
}

// GLSL 4.60, 8.1 and 8.3.
constexpr std::pair<std::string_view, std::string_view> kComponentwise[] = {
    {"sinh", "(a) ((exp(a) - exp(-(a))) / 2.0)"},
    {"cosh", "(a) ((exp(a) + exp(-(a))) / 2.0)"},
    {"tanh", "(a) (1.0 - 2.0 / (exp(2.0 * (a)) + 1.0))"},
    {"asinh", "(a) (sign(a) * log(abs(a) + sqrt((a) * (a) + 1.0)))"},
    {"acosh", "(a) log((a) + sqrt((a) * (a) - 1.0))"},
    {"atanh", "(a) (log((1.0 + (a)) / (1.0 - (a))) / 2.0)"},
    {"fma", "(a, b, c) ((a) * (b) + (c))"},
    {"ldexp", "(a, b) ((a) * exp2(b))"},
};

}  // namespace

std::vector<TokenRange> reused_comparisons(const Tokens& tokens) {
  std::vector<TokenRange> found;
  std::vector<size_t> open;
  for (size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].in_directive) continue;
    if (tokens[i].is_one_of("(")) open.push_back(i);
    if (tokens[i].is_one_of(")") && !open.empty()) {
      const size_t first = open.back();
      open.pop_back();
      const Token& before = tokens[first - 1];
      const bool is_call = (before.is_word() && before.text != "return") || before.is_one_of(")]");
      const bool is_operand = is_equality(tokens, first - 2) || is_equality(tokens, i + 1);
      if (!is_call && is_operand && is_comparison(tokens, first + 1, i))
        found.push_back({first, i});
    }
    if (tokens[i].text != "const" || tokens[i + 1].text != "bool") continue;
    // const bool a = ..., b = ...;
    for (size_t name = i + 2; tokens[name].is_word() && tokens[name + 1].is_one_of("=");) {
      const size_t end = next_outside_brackets(tokens, name + 2, ",;");
      if (is_comparison(tokens, name + 2, end)) found.push_back({name + 2, end - 1});
      if (!tokens[end].is_one_of(",")) break;
      name = end + 1;
    }
  }
  return found;
}

std::optional<size_t> end_of_constant(const Tokens& tokens, size_t at) {
  if (tokens[at].text == "const") return next_outside_brackets(tokens, at, ";");
  const bool is_size = tokens[at].is_one_of("[") &&
                       (is_type_name(tokens[at - 1].text) ||
                        (tokens[at - 1].is_word() && is_type_name(tokens[at - 2].text)));
  return is_size ? std::optional(tokens.closing(at)) : std::nullopt;
}

std::optional<FoldedCall> folded_call(const Tokens& tokens, size_t at) {
  const std::string_view function = tokens[at].text;
  if (!tokens[at + 1].is_one_of("(")) return {};
  std::string name = std::string(kEscapePrefix).append(function);
  std::string rest;
  for (const auto& [each, text] : kComponentwise) {
    if (each == function) rest = text;
  }
  if (is_listed("determinant inverse matrixCompMult transpose", function)) {
    const std::optional<MatrixShape> shape = shape_of_argument(tokens, at + 2);
    if (!shape) return {};
    name += "_" + shape->name();
    rest = matrix_macro(function, *shape);
  }
  if (rest.empty()) return {};
  return FoldedCall{name, "#define " + name + rest};
}

}  // namespace glreel::software::shader::glsl
