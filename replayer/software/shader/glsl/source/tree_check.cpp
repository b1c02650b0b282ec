#include "replayer/software/shader/glsl/source/tree_check.h"

#include <glslang/MachineIndependent/localintermediate.h>

#include <algorithm>
#include "replayer/software/shader/glsl/limits.h"

namespace glreel::software::shader::glsl {
namespace {

bool writes_argument(glslang::TIntermAggregate& call, const glslang::TIntermSymbol& variable) {
  const glslang::TQualifierList& qualifiers = call.getQualifierList();
  for (std::size_t i = 0; i < qualifiers.size(); ++i) {
    const glslang::TIntermSymbol* argument = call.getSequence()[i]->getAsSymbolNode();
    const bool is_written = qualifiers[i] == glslang::EvqOut || qualifiers[i] == glslang::EvqInOut;
    if (is_written && argument != nullptr && argument->getId() == variable.getId()) return true;
  }
  return false;
}

// glslang turns f(i, a[i]) into (f(i, t), a[i] = t) if a[i] needs a conversion. That reads i late.
bool stores_by_changed_index(const glslang::TIntermSequence& steps) {
  if (steps.empty()) return false;
  glslang::TIntermBinary* kept_result = steps[0]->getAsBinaryNode();
  glslang::TIntermAggregate* call =
      (kept_result != nullptr ? kept_result->getRight() : steps[0])->getAsAggregate();
  if (call == nullptr || call->getOp() != glslang::EOpFunctionCall) return false;
  return std::any_of(steps.begin() + 1, steps.end(), [&](TIntermNode* step) {
    glslang::TIntermBinary* store = step->getAsBinaryNode();
    glslang::TIntermBinary* element =
        store != nullptr ? store->getLeft()->getAsBinaryNode() : nullptr;
    const auto* index = element != nullptr ? element->getRight()->getAsSymbolNode() : nullptr;
    return index != nullptr && writes_argument(*call, *index);
  });
}

class TreeCheck final : public glslang::TIntermTraverser {
 public:
  bool visitBinary(glslang::TVisit /*visit*/, glslang::TIntermBinary* /*node*/) override {
    return goes_on();
  }

  bool visitAggregate(glslang::TVisit /*visit*/, glslang::TIntermAggregate* node) override {
    // It declares some built-in functions in profiles for which it has no code for them.
    if (node->getOp() == glslang::EOpFunctionCall && !node->isUserDefined()) {
      const std::string_view name = node->getName().c_str();
      problem = "this version has no function " + std::string(name.substr(0, name.find('(')));
    }
    if (node->getOp() == glslang::EOpComma && stores_by_changed_index(node->getSequence())) {
      problem = "an out argument needs a conversion, and the call changes its index";
    }
    return goes_on();
  }

  std::string problem;

 private:
  bool goes_on() {
    if (depth > kMaxExpressionDepth) problem = "an expression has over 100,000 terms";
    return problem.empty();
  }
};

}  // namespace

std::string find_untranslatable(const glslang::TIntermediate& parsed) {
  TreeCheck check;
  if (parsed.getTreeRoot() != nullptr) parsed.getTreeRoot()->traverse(&check);
  return check.problem;
}

}  // namespace glreel::software::shader::glsl
