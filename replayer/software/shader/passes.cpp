#include "replayer/software/shader/passes.h"

#include <utility>

#include "replayer/software/shader/evaluate.h"

namespace glreel::software::shader {
namespace {

bool opens_construct(Op op) { return op == Op::kIf || op == Op::kLoop || op == Op::kBlock; }
bool divides_construct(Op op) { return op == Op::kElse || op == Op::kContinueTarget; }
bool ends_construct(Op op) { return op == Op::kEndIf || op == Op::kEndLoop || op == Op::kEndBlock; }

template <typename Visit>
void for_each_output_value(Program& program, Visit visit) {
  for (Output& output : program.outputs) {
    if (output.value) visit(output.value);
  }
}

// A variable that is stored to once, before its loads and in a scope that holds them all, is just a
// name for that value. The builder cannot know this when it meets a load in a loop.
void forward_single_stores(Program& program) {
  const std::vector<Place> places = find_places(program);
  std::vector<uint32_t> store_count(program.variable_count);
  std::vector<uint32_t> store_at(program.variable_count);
  for (uint32_t i = 0; i < program.code.size(); ++i) {
    if (program.code[i].op != Op::kStore) continue;
    ++store_count[program.code[i].immediate];
    store_at[program.code[i].immediate] = i;
  }
  const auto forward = [&](Value& value) {
    const Instruction& load = program.code[value.id];
    if (load.op != Op::kLoad || store_count[load.immediate] != 1) return;
    const uint32_t store = store_at[load.immediate];
    if (store < value.id && value.id < places[store].scope_end) value = program.code[store].a;
  };
  for (Instruction& instruction : program.code) for_each_operand(program, instruction, forward);
  for_each_output_value(program, forward);
}

// The engine computes values in all lanes, so one that is used beyond its scope could have been
// skipped, or overwritten by a later round of a loop. Such values go through a variable.
void demote_escaping_values(Program& program) {
  const std::vector<Place> places = find_places(program);
  std::vector<Instruction> old_code = std::exchange(program.code, {});
  const auto size = static_cast<uint32_t>(old_code.size());
  uint32_t at = 0;
  const auto escapes = [&](Value value) {
    const Op op = old_code[value.id].op;
    return places[value.id].scope_end < at && !places[value.id].uniform && op != Op::kInput &&
           op != Op::kSystemValue;
  };
  std::vector<uint32_t> variable_of(size, Value::kNone);
  const auto find = [&](Value value) {
    if (escapes(value) && variable_of[value.id] == Value::kNone) {
      variable_of[value.id] = program.variable_count++;
    }
  };
  for (at = 0; at < size; ++at) for_each_operand(program, old_code[at], find);
  for_each_output_value(program, find);

  std::vector<Value> moved(size);
  const auto append = [&](const Instruction& instruction) {
    program.code.push_back(instruction);
    return Value{static_cast<uint32_t>(program.code.size() - 1)};
  };
  const auto rename = [&](Value& value) {
    value =
        escapes(value) ? append({Op::kLoad, {}, {}, {}, variable_of[value.id]}) : moved[value.id];
  };
  for (at = 0; at < size; ++at) {
    for_each_operand(program, old_code[at], rename);
    moved[at] = append(old_code[at]);
    if (variable_of[at] != Value::kNone) append({Op::kStore, moved[at], {}, {}, variable_of[at]});
  }
  for_each_output_value(program, rename);
}

// An instruction is live if an output or an effect depends on it: as an operand, as a store to what
// it loads, as a construct around it, or as a jump to such a construct.
class Liveness {
 public:
  explicit Liveness(Program& program)
      : program_(program),
        places_(find_places(program)),
        live_(program.code.size()),
        stores_(program.variable_count),
        array_stores_(program.array_sizes.size()),
        parts_(program.code.size()) {
    for (uint32_t i = 0; i < program.code.size(); ++i) classify(i);
    for (const Output& output : program.outputs) {
      if (output.value) {
        work_.push_back(output.value.id);
      } else {
        need(stores_[output.variable]);
      }
    }
    while (!work_.empty()) {
      const uint32_t next = work_.back();
      work_.pop_back();
      if (!live_[next]) mark(next);
    }
  }

  bool is_live(uint32_t position) const { return live_[position]; }

 private:
  void classify(uint32_t i) {
    const Instruction& instruction = program_.code[i];
    const Op op = instruction.op;
    if (op == Op::kStore) stores_[instruction.immediate].push_back(i);
    if (op == Op::kArrayStore) array_stores_[instruction.immediate].push_back(i);
    if (op == Op::kDiscard || op == Op::kEmitVertex || op == Op::kEndPrimitive) work_.push_back(i);
    if (divides_construct(op) || ends_construct(op)) parts_[places_[i].construct].push_back(i);
    if (op == Op::kBreak || op == Op::kContinue) {
      uint32_t target = places_[i].construct;
      while (places_[target].depth > instruction.immediate) target = places_[target].construct;
      parts_[target].push_back(i);
    }
  }

  void need(std::vector<uint32_t>& positions) {
    work_.insert(work_.end(), positions.begin(), positions.end());
    positions.clear();
  }

  void mark(uint32_t i) {
    live_[i] = true;
    const Instruction& instruction = program_.code[i];
    for_each_operand(program_, instruction, [&](Value value) { work_.push_back(value.id); });
    if (instruction.op == Op::kLoad) need(stores_[instruction.immediate]);
    if (instruction.op == Op::kArrayLoad) need(array_stores_[instruction.immediate]);
    need(parts_[i]);
    const bool made_up_front =
        places_[i].uniform || instruction.op == Op::kInput || instruction.op == Op::kSystemValue;
    if (!made_up_front && places_[i].construct != Place::kOutside) {
      work_.push_back(places_[i].construct);
    }
  }

  Program& program_;
  std::vector<Place> places_;
  std::vector<bool> live_;
  std::vector<std::vector<uint32_t>> stores_;
  std::vector<std::vector<uint32_t>> array_stores_;
  std::vector<std::vector<uint32_t>> parts_;  // Of a construct: its markers and the jumps to it.
  std::vector<uint32_t> work_;
};

void remove_dead_code(Program& program) {
  const Liveness liveness(program);
  std::vector<Value> moved(program.code.size());
  const auto rename = [&](Value& value) { value = moved[value.id]; };
  uint32_t kept = 0;
  for (uint32_t i = 0; i < program.code.size(); ++i) {
    if (!liveness.is_live(i)) continue;
    for_each_operand(program, program.code[i], rename);
    moved[i] = {kept};
    program.code[kept++] = program.code[i];
  }
  program.code.resize(kept);
  for_each_output_value(program, rename);
}

// A product that only feeds a sum need not go through memory. The rounding does not change.
void fuse_products(Program& program) {
  const std::vector<Place> places = find_places(program);
  std::vector<uint32_t> uses(program.code.size());
  const auto count = [&](Value value) { ++uses[value.id]; };
  for (Instruction& instruction : program.code) for_each_operand(program, instruction, count);
  for_each_output_value(program, count);

  for (uint32_t i = 0; i < program.code.size(); ++i) {
    Instruction& sum = program.code[i];
    if (sum.op != Op::kFAdd) continue;
    const auto is_fusable = [&](Value value) {
      return program.code[value.id].op == Op::kFMul && uses[value.id] == 1 &&
             !places[value.id].uniform && places[value.id].scope_end == places[i].scope_end;
    };
    if (is_fusable(sum.b)) std::swap(sum.a, sum.b);
    if (!is_fusable(sum.a)) continue;
    const Instruction& product = program.code[sum.a.id];
    sum = {Op::kFMulAdd, product.a, product.b, sum.b};
  }
}

}  // namespace

std::vector<Place> find_places(const Program& program) {
  const auto size = static_cast<uint32_t>(program.code.size());
  std::vector<Place> places(size);
  std::vector<uint32_t> open;
  for (uint32_t i = 0; i < size; ++i) {
    const Instruction& instruction = program.code[i];
    const Op op = instruction.op;
    Place& place = places[i];
    place.construct = open.empty() ? Place::kOutside : open.back();
    place.depth = static_cast<uint32_t>(open.size());
    if (opens_construct(op)) open.push_back(i);
    if (ends_construct(op)) {
      places[open.back()].end = i;
      open.pop_back();
    }
    place.uniform =
        is_arithmetic(op) || op == Op::kConstant || op == Op::kUniform || op == Op::kBlockLoad;
    for_each_operand(program, instruction,
                     [&](Value value) { place.uniform &= places[value.id].uniform; });
  }
  // Backwards, so that a marker's scope is the one that follows it.
  std::vector<uint32_t> scope_ends{size};
  for (uint32_t i = size; i-- > 0;) {
    const Op op = program.code[i].op;
    places[i].scope_end = scope_ends.back();
    if (ends_construct(op)) scope_ends.push_back(i);
    if (divides_construct(op)) scope_ends.back() = i;
    if (opens_construct(op)) scope_ends.pop_back();
  }
  return places;
}

void optimise(Program& program) {
  remove_dead_code(program);
  forward_single_stores(program);
  demote_escaping_values(program);
  remove_dead_code(program);
  fuse_products(program);
  remove_dead_code(program);
}

}  // namespace glreel::software::shader
