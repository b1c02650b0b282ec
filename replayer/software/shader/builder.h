#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "replayer/software/shader/ir.h"

namespace glreel::software::shader {

struct Variable {
  uint32_t id = 0;
};

struct Array {
  uint32_t id = 0;
};

// An open loop or block, as the target of a jump.
struct Label {
  uint32_t depth = 0;
};

// Writes a Program. Front ends may be naive: the builder folds constants, shares equal expressions
// and forwards stores to loads, and compile() (executable.h) removes what is unused and moves work
// that depends only on uniforms out of the batches.
//
// A Value may be used anywhere after it was made, even after the end of its branch or loop. There
// it holds what it last was for this invocation. A value that changes needs a Variable.
class Builder {
 public:
  explicit Builder(Stage stage);
  ~Builder();
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  Stage stage() const;
  Layout& layout();
  // All branches, loops and blocks must be closed. The builder is spent afterwards.
  Program finish();

  Value constant(float value);
  Value integer(int32_t value);
  Value bits(uint32_t value);
  Value boolean(bool value) { return bits(value ? ~0U : 0U); }
  // The bits of a value that is known now.
  std::optional<uint32_t> known(Value value) const;

  // Any Op up to kFMulAdd. For sin, pow and the like, see functions.h.
  Value op(Op op, Value a, Value b = {}, Value c = {});
  Value add(Value a, Value b) { return op(Op::kFAdd, a, b); }
  Value sub(Value a, Value b) { return op(Op::kFSub, a, b); }
  Value mul(Value a, Value b) { return op(Op::kFMul, a, b); }
  Value div(Value a, Value b) { return op(Op::kFDiv, a, b); }
  Value min(Value a, Value b) { return op(Op::kFMin, a, b); }
  Value max(Value a, Value b) { return op(Op::kFMax, a, b); }
  Value neg(Value a) { return op(Op::kFNeg, a); }
  Value abs(Value a) { return op(Op::kFAbs, a); }
  Value sqrt(Value a) { return op(Op::kSqrt, a); }
  Value saturate(Value a) { return op(Op::kSaturate, a); }
  Value less(Value a, Value b) { return op(Op::kFLt, a, b); }
  Value bit_not(Value a) { return op(Op::kXor, a, bits(~0U)); }  // Also the logical "not".
  Value select(Value condition, Value a, Value b) { return op(Op::kSelect, condition, a, b); }

  // One word of the stage's uniforms or of a uniform block. Beyond the end it is 0.
  Value uniform(uint32_t word) { return uniform(bits(word)); }
  Value uniform(Value word);
  Value block_load(uint32_t block, Value byte_offset);

  Value input(const Input& input);
  Value input(uint32_t slot, Interpolation interpolation = Interpolation::kSmooth) {
    return input(Input{slot, 0, interpolation});
  }
  Value system_value(SystemValue which);
  // The variable behind an output (see slot:: and result::). Asking for it declares the output.
  Variable output(uint32_t slot);
  void store_output(uint32_t slot, Value value) { store(output(slot), value); }

  // Variables and arrays start as 0 and live for the whole invocation.
  Variable variable();
  Value load(Variable variable);
  void store(Variable variable, Value value);
  // Outside an array, loads give 0 and stores do nothing.
  Array array(uint32_t size);
  Value load(Array array, Value index);
  void store(Array array, Value index, Value value);

  Vec4 texture(const Lookup& lookup);

  void begin_if(Value condition);
  void begin_else();
  void end_if();
  // A loop repeats until it is left with break_if. continue_if jumps to continue_target(), which
  // stands directly in the loop's body, or to the end of the body if there is none.
  Label begin_loop();
  void continue_target();
  void end_loop();
  // A block runs once. Leaving it early expresses `switch` and `return`.
  Label begin_block();
  void end_block();
  // Jumps may cross any number of enclosing constructs. An absent condition means "always".
  void break_if(Label loop_or_block, Value condition = {});
  void continue_if(Label loop, Value condition = {});
  void discard_if(Value condition = {});

  void emit_vertex();
  void end_primitive();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace glreel::software::shader
