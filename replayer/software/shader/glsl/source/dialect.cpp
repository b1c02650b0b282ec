#include "replayer/software/shader/glsl/source/dialect.h"

#include <algorithm>
#include <charconv>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "replayer/software/shader/glsl/source/constants.h"
#include "replayer/software/shader/glsl/source/mending.h"
#include "replayer/software/shader/glsl/source/tokens.h"
#include "replayer/software/shader/glsl/source/vocabulary.h"

namespace glreel::software::shader::glsl {
namespace {

class Adapter {
 public:
  Adapter(const Source& source, Leniency leniency)
      : source_(source),
        tokens_(source.text),
        extensions_(source.extensions ? *source.extensions : supported_extensions()),
        edits_(tokens_.size()) {
    read_version();
    result_.dialect = declared_;
    // glslang prints pages of errors when it sets up compute shaders for an early version.
    if (source.kind == ShaderKind::kCompute && declared_.version < 150) {
      leniency = std::max(leniency, Leniency::kAs450);
    }
    if (leniency == Leniency::kMended) {
      result_.dialect = {460, Profile::kCompatibility};
    } else if (leniency == Leniency::kAs450 ||
               (leniency == Leniency::kAs330 && declared_.version > 330)) {
      result_.dialect = {std::max(declared_.version, 450), Profile::kCompatibility};
    } else if (leniency == Leniency::kAs330) {
      result_.dialect = {330, Profile::kCompatibility};
    }
    upgraded_ = leniency != Leniency::kAsDeclared;
    folds_calls_ = leniency == Leniency::kMended;
  }

  AdaptedSource run(SourceHints& hints) {
    refuse_name_clash(tokens_);
    find_own_names();
    if (upgraded_) {
      // These stand in for AMD's and OES's extensions too.
      result_.preamble =
          "#extension GL_ARB_shader_viewport_layer_array : enable\n"
          "#extension GL_ARB_viewport_array : enable\n";
    }
    if (folds_calls_) fold_calls();
    for (size_t i = 0; i < tokens_.size(); ++i) {
      if (tokens_.is_directive(i, "extension")) adapt_extension(i + 2);
      if (!tokens_[i].is_word()) continue;
      note_hints(i, hints);
      adapt_word(i);
    }
    for (const TokenRange& each : reused_comparisons(tokens_)) {
      edits_[each.first] = " bool(" + std::string(text_at(each.first));
      edits_[each.last] = std::string(text_at(each.last)) + ")";
    }
    for (const std::string& line : additions_) result_.preamble += line + "\n";

    result_.text.reserve(source_.text.size() + 64);
    for (size_t i = 0; i < tokens_.size(); ++i) {
      result_.text += tokens_[i].space;
      result_.text += text_at(i);
    }
    result_.text += '\n';
    return std::move(result_);
  }

 private:
  std::string_view text_at(size_t at) const {
    return edits_[at].empty() ? tokens_[at].text : edits_[at];
  }

  void read_version() {
    if (source_.es) declared_ = {100, Profile::kEs};
    size_t at = 0;
    while (at < tokens_.size() && !tokens_.is_directive(at, "version")) ++at;
    if (at == tokens_.size()) return;

    const std::string_view number = tokens_[at + 2].text;
    declared_ = {0, Profile::kNone};
    std::from_chars(number.data(), number.data() + number.size(), declared_.version);
    const std::string_view profile = tokens_[at + 3].starts_line ? "" : tokens_[at + 3].text;
    if (declared_.version >= 150) declared_.profile = Profile::kCore;
    if (profile == "compatibility") declared_.profile = Profile::kCompatibility;
    if (profile == "es" || declared_.version == 100) declared_.profile = Profile::kEs;
    do {
      edits_[at++] = " ";
    } while (at + 1 < tokens_.size() && !tokens_[at].starts_line);
  }

  // Finds the words that the text declares as variables, members or functions.
  void find_own_names() {
    std::unordered_set<std::string_view> structs;
    for (size_t i = 1; i < tokens_.size(); ++i) {
      if (!tokens_[i].is_word()) continue;
      const std::string_view before = tokens_[i - 1].text;
      if (before == "struct") structs.insert(tokens_[i].text);
      const bool assigned = tokens_[i + 1].is_one_of("=") && !tokens_[i + 2].is_one_of("=");
      const bool typed = is_type_name(before) || structs.contains(before);
      const bool is_callable =
          before == "struct" || before == "define" || (typed && tokens_[i + 1].is_one_of("("));
      if (is_callable || assigned || (typed && tokens_[i + 1].is_one_of(";,)["))) {
        own_names_[tokens_[i].text] |= is_callable;
      }
    }
  }

  // A variable called `texture` leaves the function alone.
  bool is_own_name(size_t at) const {
    const auto found = own_names_.find(tokens_[at].text);
    return found != own_names_.end() && !found->first.starts_with("gl_") &&
           (found->second || !tokens_[at + 1].is_one_of("("));
  }

  // If the driver had the extension, all that matters is whether we can compile what is used of it.
  void adapt_extension(size_t name) {
    if (tokens_[name + 2].text == "require" && is_listed(extensions_, tokens_[name].text)) {
      edits_[name + 2] = "enable";
    }
  }

  void note_hints(size_t at, SourceHints& hints) const {
    const std::string_view word = tokens_[at].text;
    if (word == "binding" && tokens_[at + 1].is_one_of("=")) hints.explicit_bindings = true;
    if (tokens_[at + 1].is_one_of("(") && is_old_shadow_lookup(word)) hints.old_shadow = true;
    if (word != "smooth") return;
    for (size_t i = at + 1; tokens_[i].is_word(); ++i) {
      if (tokens_[i].text == "gl_Color") hints.smooth_color = true;
      if (tokens_[i].text == "gl_SecondaryColor") hints.smooth_secondary_color = true;
    }
  }

  void adapt_word(size_t at) {
    const std::string_view word = tokens_[at].text;
    if (word.starts_with("GL_")) {
      if (tokens_.is_directive(at - 2, "extension")) return;
      // glslang's own macros cannot be changed, so the text gets a set of ours.
      escape(at);
      if (is_predefined(word)) additions_.insert("#define " + edits_[at] + " 1");
    } else if (is_own_name(at)) {
      if (is_contested(word) && upgraded_) escape(at);
    } else if (word == "ftransform") {
      // glslang crashes on the real one. The product is summed as fixed function sums it.
      additions_.insert("#define ftransform() (gl_ModelViewProjectionMatrix * gl_Vertex)");
    } else if (word.size() == 6 && is_listed("noise1 noise2 noise3 noise4", word)) {
      // GLSL 4.60, 8.15: they return 0. glslang has no SPIR-V for them.
      const std::string type = word[5] == '1' ? "float" : std::string("vec") + word[5];
      additions_.insert("#define " + std::string(word) + "(x) " + type + "(0.0)");
    } else if (word.size() == 4 && is_listed("min3 max3 mid3", word) &&
               tokens_[at + 1].is_one_of("(") && has_trinary_functions_) {
      escape(at);
      const char* body = word == "min3"   ? "min(min(a, b), c)"
                         : word == "max3" ? "max(max(a, b), c)"
                                          : "max(min(a, b), min(max(a, b), c))";
      additions_.insert("#define " + edits_[at] + "(a, b, c) " + body);
    } else if (upgraded_) {
      modernise(at);
    }
  }

  void escape(size_t at) { edits_[at] = std::string(kEscapePrefix).append(tokens_[at].text); }

  bool is_predefined(std::string_view macro) const {
    const Profile profile = declared_.profile;
    if (macro == "GL_ES") return profile == Profile::kEs;
    if (macro == "GL_core_profile") return profile == Profile::kCore;
    if (macro == "GL_compatibility_profile") return profile == Profile::kCompatibility;
    if (macro == "GL_FRAGMENT_PRECISION_HIGH") {
      return profile == Profile::kEs || declared_.version >= 130;
    }
    return is_listed(extensions_, macro);
  }

  // Only in constants: elsewhere the real functions are quicker and more exact.
  void fold_calls() {
    for (size_t i = 0, end = 0; i < tokens_.size(); ++i) {
      if (i >= end) end = end_of_constant(tokens_, i).value_or(0);
      if (i >= end || !is_never_folded(tokens_[i].text) || is_own_name(i)) continue;
      if (const std::optional<FoldedCall> call = folded_call(tokens_, i)) {
        edits_[i] = call->macro;
        additions_.insert(call->definition);
      }
    }
  }

  // A constant that glslang cannot work out becomes a variable, and so do those made from it.
  void relax_constant(size_t at) {
    size_t equals = at;
    while (equals < tokens_.size() && !tokens_[equals].is_one_of("=;)")) ++equals;
    if (!tokens_[equals].is_one_of("=")) return;
    bool folds = true;
    for (size_t i = equals; i < tokens_.size() && !tokens_[i].is_one_of(";"); ++i) {
      folds = folds && !is_never_folded(text_at(i)) && !relaxed_.contains(tokens_[i].text);
    }
    if (folds) return;
    edits_[at] = " ";
    while (equals > at && !tokens_[equals].is_word()) --equals;
    relaxed_.insert(tokens_[equals].text);
  }

  void modernise(size_t at) {
    const std::string_view word = tokens_[at].text;
    const Token& next = tokens_[at + 1];
    if (word == "__VERSION__") {
      escape(at);
      additions_.insert("#define " + edits_[at] + " " + std::to_string(declared_.version));
    } else if (word == "const") {
      relax_constant(at);
    } else if (word == "unsigned" && next.text == "int") {  // EXT_gpu_shader4.
      edits_[at] = "uint";
      edits_[at + 1] = " ";
    } else if (word == "varying" && next.text == "out") {  // Likewise.
      edits_[at] = " ";
    } else if (word == "varying" && source_.kind == ShaderKind::kGeometry) {
      edits_[at] = next.text == "in" ? " " : "out";
    } else if (word == "gl_SecondaryFragColorEXT" || word == "gl_SecondaryFragDataEXT") {
      escape(at);
      additions_.insert("out vec4 " + edits_[at] + (word.ends_with("DataEXT") ? "[1];" : ";"));
    } else if (const std::optional<ModernName> modern = modern_name(word)) {
      if (!modern->widen) {
        edits_[at] = modern->name;
      } else if (next.is_one_of("(")) {
        edits_[at] = std::string("vec4(").append(modern->name);
        edits_[tokens_.closing(at + 1)] = "))";
      }
    }
  }

  const Source& source_;
  const Tokens tokens_;
  const std::string_view extensions_;
  const bool has_trinary_functions_ = tokens_.contains("GL_AMD_shader_trinary_minmax");
  Dialect declared_;
  bool upgraded_ = false;
  bool folds_calls_ = false;
  std::unordered_map<std::string_view, bool> own_names_;  // With whether each can be called.
  std::unordered_set<std::string_view> relaxed_;
  std::vector<std::string> edits_;  // By token; empty if it stays.
  std::set<std::string> additions_;
  AdaptedSource result_;
};

}  // namespace

std::string stage_declarations(const Source& source) {
  const Tokens tokens(source.text);
  std::string declarations;
  for (size_t first = 0; first < tokens.size(); ++first) {
    if (tokens[first].text != "layout" || tokens[first].in_directive) continue;
    size_t end = tokens.closing(first + 1) + 1;
    while (tokens[end].is_word()) ++end;
    if (tokens[end].is_one_of(";") && is_listed("in gl_FragDepth", tokens[end - 1].text)) {
      for (size_t i = first; i <= end; ++i) declarations.append(tokens[i].text).append(" ");
    }
    first = end;
  }
  return declarations + "\n";
}

AdaptedSource adapt(const Source& source, Leniency leniency, SourceHints& hints) {
  AdaptedSource adapted = Adapter(source, leniency).run(hints);
  if (leniency == Leniency::kMended) adapted.text = mend_syntax(adapted.text);
  return adapted;
}

}  // namespace glreel::software::shader::glsl
