// Walks a stage's control flow. It relies on the shapes that glslang writes: blocks come in the
// order of the text, and the only phis are those of && and ||.

#include "replayer/software/shader/glsl/translate/translate.h"

#include <algorithm>
#include <utility>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/spirv.h"
#include "replayer/software/shader/glsl/translate/operations.h"

namespace glreel::software::shader::glsl {
namespace {

// A loop's rounds are written out while their test is known, up to these limits. Indices then
// become constants, and what depends only on uniforms leaves the batches.
constexpr uint32_t kMaxUnrolledRounds = 32;
constexpr size_t kMaxUnrolledWords = 30000;

// As the next block: no lane gets any further.
constexpr Id kNowhere = 0;

class FlowTranslator {
 public:
  explicit FlowTranslator(const Translation& translation)
      : translation_(translation),
        module_(translation.module),
        b_(translation.builder),
        results_(translation) {}

  Values call(Id function, std::span<const Id> arguments) {
    uint32_t at = module_.position(function);
    const uint32_t result_words = module_.type(function).words;
    at += module_.at(at).size();
    for (const Id argument : arguments) {
      results_.copy(module_.at(at)[1], argument);
      at += module_.at(at).size();
    }

    Call outer = std::exchange(call_, {});
    if (returns_early(at)) {
      for (uint32_t i = 0; i < result_words; ++i) call_.variables.push_back(b_.variable());
      call_.exit = b_.begin_block();
    }
    run(module_.at(at)[0], kNowhere);
    if (call_.exit) {
      b_.end_block();
      for (const Variable variable : call_.variables) call_.result.push_back(b_.load(variable));
    }
    Values result = std::exchange(call_, std::move(outer)).result;
    result.resize(result_words, b_.bits(0));
    return result;
  }

 private:
  struct Call {
    std::optional<Label> exit;  // Only if the function returns from anywhere but its end.
    std::vector<Variable> variables;
    Values result;
  };

  // A block that is reached by leaving constructs.
  struct Jump {
    Id target = kNowhere;
    Label label;
    bool continues = false;
    bool taken = false;
  };

  // How the `if` that has just ended got to its merge block.
  struct Merge {
    Value condition;
    Id from_true = kNowhere;
  };

  bool returns_early(uint32_t at) const {
    bool returned = false;
    for (; module_.at(at).opcode != SpvOpFunctionEnd; at += module_.at(at).size()) {
      if (returned) return true;
      returned = module_.at(at).opcode == SpvOpReturn || module_.at(at).opcode == SpvOpReturnValue;
    }
    return false;
  }

  // Translates from `block` on. True if it gets to `stop`, which is left to the caller.
  bool run(Id block, Id stop) {
    if (++depth_ > kMaxNesting) throw Error("shaders that nest over 4096 deep");
    while (block != stop && block != kNowhere)
      block = jump(block, {}) ? kNowhere : run_block(block);
    --depth_;
    return block != kNowhere;
  }

  // False if the block is not the target of a jump.
  bool jump(Id block, Value condition) {
    const auto found = std::ranges::find(jumps_, block, &Jump::target);
    if (found == jumps_.end()) return false;
    found->taken = true;
    found->continues ? b_.continue_if(found->label, condition)
                     : b_.break_if(found->label, condition);
    return true;
  }

  // Gives the next block.
  Id run_block(Id block) {
    uint32_t at = module_.position(block);
    while (true) {
      at += module_.at(at).size();
      const Operation op = module_.at(at);
      results_.spend(1);
      current_block_ = block;
      switch (op.opcode) {
        case SpvOpBranch: return op[0];
        case SpvOpBranchConditional: return loop_test(op);
        case SpvOpLoopMerge: return loop({block, module_.at(at + op.size())[0], op[1], op[0]});
        case SpvOpSelectionMerge: {
          const Operation choice = module_.at(at + op.size());
          return choice.opcode == SpvOpSwitch ? cases(choice, op[0]) : branches(choice, op[0]);
        }
        case SpvOpReturn:
        case SpvOpReturnValue: return leave_function(op);
        case SpvOpKill:
        case SpvOpTerminateInvocation: return discard();
        case SpvOpUnreachable: return kNowhere;
        case SpvOpPhi: phi(op); break;
        case SpvOpFunctionCall: results_.set(op[1], call(op[2], op.operands.subspan(3))); break;
        default: translate_operation(translation_, results_, op);
      }
    }
  }

  Id discard() {
    if (!module_.variables(StorageKind::kCounter).empty()) {
      throw Error("atomic counters in a shader that discards");
    }
    b_.discard_if();
    return kNowhere;
  }

  Id leave_function(const Operation& op) {
    const Values result = op.opcode == SpvOpReturnValue ? results_.values(op[0]) : Values();
    if (!call_.exit) {
      call_.result = result;
      return kNowhere;
    }
    for (size_t i = 0; i < result.size(); ++i) b_.store(call_.variables.at(i), result[i]);
    b_.break_if(*call_.exit);
    return kNowhere;
  }

  Id branches(const Operation& op, Id merge) {
    const Value condition = results_.scalar(op[0]);
    const Id header = current_block_;
    const std::optional<uint32_t> known = b_.known(condition);
    bool arrives = false;
    b_.begin_if(condition);
    if (!known || *known != 0) arrives = run(op[1], merge);
    const Id from_true = std::exchange(current_block_, header);
    if (op[2] != merge) b_.begin_else();
    if (!known || *known == 0) arrives |= run(op[2], merge);
    b_.end_if();
    merge_ = {condition, from_true};
    return arrives ? merge : kNowhere;
  }

  // && and || branch straight to the merge block when their condition is false.
  void phi(const Operation& op) {
    const bool true_first = op[3] == merge_.from_true;
    if (b_.known(merge_.condition) == 0U) {
      // No code was run, so `from_true` is the header.
      return results_.copy(op[1], op[true_first ? 2 : 4]);
    }
    results_.set(op[1], {b_.select(merge_.condition, results_.scalar(op[true_first ? 2 : 4]),
                                   results_.scalar(op[true_first ? 4 : 2]))});
  }

  Id cases(const Operation& op, Id merge) {
    // Labels are numbered in the order of the text, which is the order of falling through.
    std::map<Id, Value> entered_at{{op[1], b_.boolean(false)}};
    Value any = b_.boolean(false);
    for (size_t i = 2; i < op.operands.size(); i += 2) {
      const Value matches = b_.op(Op::kIEq, results_.scalar(op[0]), b_.bits(op[i]));
      Value& entered = entered_at.try_emplace(op[i + 1], b_.boolean(false)).first->second;
      entered = b_.op(Op::kOr, entered, matches);
      any = b_.op(Op::kOr, any, matches);
    }
    entered_at[op[1]] = b_.op(Op::kOr, entered_at[op[1]], b_.bit_not(any));
    entered_at.erase(merge);

    jumps_.push_back({merge, b_.begin_block()});
    Value falling = b_.boolean(false);
    for (auto entry = entered_at.begin(); entry != entered_at.end(); ++entry) {
      falling = b_.op(Op::kOr, falling, entry->second);
      if (b_.known(falling) == 0U) continue;
      const auto next = std::next(entry);
      b_.begin_if(falling);
      if (!run(entry->first, next == entered_at.end() ? merge : next->first)) {
        falling = b_.boolean(false);
      }
      b_.end_if();
    }
    close_block();
    return merge;
  }

  // Ends the innermost block. True if anything jumped to its end.
  bool close_block() {
    const bool taken = jumps_.back().taken;
    jumps_.pop_back();
    b_.end_block();
    return taken;
  }

  struct Loop {
    Id header;
    Id body;  // It starts with the test, unless this is a do-while.
    Id step;  // The target of `continue`.
    Id merge;
  };

  // A branch with no merge block of its own goes on with the loop, or else leaves it.
  Id loop_test(const Operation& op) {
    const Value goes_on = results_.scalar(op[0]);
    if (const std::optional<uint32_t> known = b_.known(goes_on)) return op[*known != 0 ? 1 : 2];
    jump(op[2], b_.bit_not(goes_on));
    return op[1];
  }

  Id loop(const Loop& loop) {
    const size_t outer_start = unrolling_since_;
    if (unrolling_since_ == 0) unrolling_since_ = results_.spent();
    // Blocks keep the Builder from following variables, so they are only opened where needed.
    const bool breaks = known_test(loop) && jumps_out(loop, loop.merge);
    if (breaks) jumps_.push_back({loop.merge, b_.begin_block()});
    bool arrives = unroll(loop);
    if (breaks) arrives |= close_block();
    unrolling_since_ = outer_start;
    return arrives ? loop.merge : kNowhere;
  }

  // False if no lane comes out at the end.
  bool unroll(const Loop& loop) {
    const bool continues = jumps_out(loop, loop.step);
    for (uint32_t round = 0;; ++round) {
      const std::optional<bool> goes_on = known_test(loop);
      if (goes_on == false) return true;
      if (!goes_on || round == kMaxUnrolledRounds ||
          results_.spent() - unrolling_since_ > kMaxUnrolledWords) {
        repeat(loop);
        return true;
      }
      if (continues) jumps_.push_back({loop.step, b_.begin_block()});
      bool arrives = run(loop.body, loop.step);
      if (continues) arrives |= close_block();
      if (!arrives) return false;
      run(loop.step, loop.header);
    }
  }

  void repeat(const Loop& loop) {
    const Label label = b_.begin_loop();
    // In front, to hide the block that unrolled rounds break out of.
    jumps_.insert(jumps_.begin(), {{loop.step, label, true}, {loop.merge, label}});
    const bool arrives = run(loop.body, loop.step) || jumps_.front().taken;
    jumps_.erase(jumps_.begin());
    b_.continue_target();
    if (arrives) run(loop.step, loop.header);
    jumps_.erase(jumps_.begin());
    b_.end_loop();
  }

  // Whether the body has a `break` or `continue` to that block. Its own end does not count.
  bool jumps_out(const Loop& loop, Id target) const {
    const uint32_t end = module_.position(loop.step);
    for (uint32_t at = module_.position(loop.body); at < end; at += module_.at(at).size()) {
      const Operation op = module_.at(at);
      const bool is_end = target == loop.step && at + op.size() == end;
      if (op.opcode == SpvOpBranch && op[0] == target && !is_end) return true;
    }
    return false;
  }

  // The outcome of the loop's test for the next round, if it has no effects and is known now.
  std::optional<bool> known_test(const Loop& loop) {
    uint32_t at = module_.position(loop.body);
    while (true) {
      at += module_.at(at).size();
      const Operation op = module_.at(at);
      if (op.opcode == SpvOpBranchConditional && module_.constant(op[0]) == nullptr) {
        const std::optional<uint32_t> known = b_.known(results_.scalar(op[0]));
        return known ? std::optional(*known != 0) : std::nullopt;
      }
      const bool is_pure = op.opcode == SpvOpLoad || op.opcode == SpvOpAccessChain ||
                           (op.opcode >= SpvOpConvertFToU && op.opcode <= SpvOpNot);
      if (!is_pure) return std::nullopt;
      translate_operation(translation_, results_, op);
    }
  }

  const Translation& translation_;
  const Module& module_;
  Builder& b_;
  Results results_;
  Call call_;
  std::vector<Jump> jumps_;
  Merge merge_;
  Id current_block_ = kNowhere;
  uint32_t depth_ = 0;
  size_t unrolling_since_ = 0;
};

Stage engine_stage(ShaderKind kind) {
  if (kind == ShaderKind::kVertex) return Stage::kVertex;
  return kind == ShaderKind::kGeometry ? Stage::kGeometry : Stage::kFragment;
}

}  // namespace

StageCode translate(const StageRequest& request) {
  const Module& module = *request.program->module(request.kind);
  if (!module.unsupported.empty()) throw Error(module.unsupported);

  StageCode code;
  Builder builder(engine_stage(request.kind));
  builder.layout() = module.layout;
  for (const StageRequest::Default& output : request.defaults) {
    builder.store_output(output.slot, builder.input(output.input));
  }
  const Translation translation{request, module, builder, code};
  try {
    FlowTranslator(translation).call(module.main, {});
  } catch (const std::out_of_range&) {
    throw Error("a shader that its GLSL compiler gets wrong");
  }
  code.executable = compile(builder.finish());
  return code;
}

}  // namespace glreel::software::shader::glsl
