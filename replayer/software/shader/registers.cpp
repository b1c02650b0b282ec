#include "replayer/software/shader/registers.h"

#include <algorithm>
#include <string>

#include "format/base/error.h"
#include "replayer/software/shader/evaluate.h"

namespace glreel::software::shader {
namespace {

struct VariableUse {
  uint32_t first = Value::kNone;
  uint32_t last = 0;
  std::vector<uint32_t> stores;
};

// Finds the variables that some lane may load before it has stored to them. Lanes that are not
// running count too: their values reach their neighbours through derivatives.
std::vector<bool> find_unset_loads(const Program& program, std::span<const Place> places) {
  using Set = std::vector<bool>;
  struct Open {
    Set other;  // What was stored on entry; after an else, at the end of the first branch.
    bool splits_lanes;
  };
  Set unset(program.variable_count);
  Set stored(program.variable_count);  // In the running lanes.
  Set stored_in_all(program.variable_count);
  std::vector<Open> open;
  size_t splits = 0;
  for (const Instruction& instruction : program.code) {
    const Op op = instruction.op;
    if (op == Op::kStore) {
      stored[instruction.immediate] = true;
    } else if (op == Op::kLoad) {
      if (!(splits == 0 ? stored : stored_in_all)[instruction.immediate])
        unset[instruction.immediate] = true;
    } else if (op == Op::kIf || op == Op::kLoop || op == Op::kBlock) {
      if (splits == 0) stored_in_all = stored;
      open.push_back({stored, op != Op::kIf || !places[instruction.a.id].uniform});
      splits += open.back().splits_lanes ? 1 : 0;
    } else if (op == Op::kElse) {
      std::swap(stored, open.back().other);
    } else if (op == Op::kEndIf || op == Op::kEndLoop || op == Op::kEndBlock) {
      for (size_t i = 0; i < stored.size(); ++i) stored[i] = stored[i] && open.back().other[i];
      splits -= open.back().splits_lanes ? 1 : 0;
      open.pop_back();
    }
  }
  return unset;
}

class Allocator {
 public:
  Allocator(const Program& program, std::span<const Place> places)
      : program_(program),
        places_(places),
        size_(static_cast<uint32_t>(program.code.size())),
        last_use_(size_),
        aliases_(size_),
        uses_(program.variable_count),
        released_at_(size_ + 1) {
    result_.values.assign(size_, kNoRegister);
    result_.variables.assign(program.variable_count, kNoRegister);
    result_.arrays.assign(program.array_sizes.size(), kNoRegister);
    result_.initialises.resize(size_);
  }

  Allocation run() {
    find_lifetimes();
    find_aliases();
    place_zeroed();
    for (uint32_t i = 0; i < size_; ++i) {
      if (is_input(i)) result_.values[i] = take_until(last_use_[i]);
    }
    for (uint32_t i = 0; i < size_; ++i) place(i);
    return std::move(result_);
  }

 private:
  bool is_input(uint32_t i) const {
    return program_.code[i].op == Op::kInput || program_.code[i].op == Op::kSystemValue;
  }

  // What is made before a loop and used in it must last to the loop's end. `born` is the position
  // after the one that makes it.
  uint32_t across_loops(uint32_t born, uint32_t use) const {
    for (uint32_t at = use < size_ ? places_[use].construct : Place::kOutside;
         at != Place::kOutside && at >= born; at = places_[at].construct) {
      if (program_.code[at].op == Op::kLoop) use = places_[at].end;
    }
    return use;
  }

  void find_lifetimes() {
    for (uint32_t i = 0; i < size_; ++i) {
      const Instruction& instruction = program_.code[i];
      for_each_operand(program_, instruction, [&](Value value) {
        const uint32_t born = is_input(value.id) ? 0 : value.id + 1;
        last_use_[value.id] = std::max(last_use_[value.id], across_loops(born, i));
      });
      if (instruction.op != Op::kLoad && instruction.op != Op::kStore) continue;
      VariableUse& use = uses_[instruction.immediate];
      use.first = std::min(use.first, i);
      use.last = i;
      if (instruction.op == Op::kStore) use.stores.push_back(i);
    }
    for (const Output& output : program_.outputs) {
      if (output.value) {
        last_use_[output.value.id] = size_;
      } else {
        uses_[output.variable].first = uses_[output.variable].last = size_;
      }
    }
  }

  // A load needs no copy if its variable does not change while the loaded value is in use.
  void find_aliases() {
    for (uint32_t i = 0; i < size_; ++i) {
      if (program_.code[i].op != Op::kLoad) continue;
      VariableUse& use = uses_[program_.code[i].immediate];
      const auto next_store = std::upper_bound(use.stores.begin(), use.stores.end(), i);
      aliases_[i] = next_store == use.stores.end() || *next_store >= last_use_[i];
      if (aliases_[i]) use.last = std::max(use.last, last_use_[i]);
    }
  }

  void place_zeroed() {
    for (const Instruction& instruction : program_.code) {
      if (instruction.op != Op::kArrayLoad) continue;
      Register& array = result_.arrays[instruction.immediate];
      if (array == kNoRegister) array = grow(program_.array_sizes[instruction.immediate]);
    }
    const std::vector<bool> unset = find_unset_loads(program_, places_);
    std::vector<uint32_t> set_in_branches;
    for (uint32_t variable = 0; variable < uses_.size(); ++variable) {
      const VariableUse& use = uses_[variable];
      if (use.first == Value::kNone) continue;
      if (use.first < size_ && program_.code[use.first].op == Op::kStore &&
          use.last <= places_[use.first].scope_end) {
        result_.initialises[use.first] = true;
      } else if (unset[variable] || use.first == size_) {
        result_.variables[variable] = take_until(across_loops(0, use.last));
      } else {
        set_in_branches.push_back(variable);
      }
    }
    result_.zeroed_words = result_.words;
    for (const uint32_t variable : set_in_branches)
      result_.variables[variable] = take_until(across_loops(0, uses_[variable].last));
  }

  void place(uint32_t i) {
    const Instruction& instruction = program_.code[i];
    const Op op = instruction.op;
    // A look-up's results are placed before its operands are freed. Other steps go lane by lane, so
    // they may overwrite an operand.
    if (op == Op::kTexture) {
      for (uint32_t j = i + 1; j <= last_use_[i]; ++j) {
        if (program_.code[j].op == Op::kTextureResult) result_.values[j] = take_until(last_use_[j]);
      }
    }
    free_.insert(free_.end(), released_at_[i].begin(), released_at_[i].end());
    if (result_.initialises[i]) {
      const uint32_t last = uses_[instruction.immediate].last;
      result_.variables[instruction.immediate] = take_until(across_loops(i + 1, last));
    } else if (aliases_[i]) {
      result_.values[i] = result_.variables[instruction.immediate];
    } else if (!places_[i].uniform &&
               (is_arithmetic(op) || op == Op::kUniform || op == Op::kBlockLoad ||
                op == Op::kLoad || op == Op::kArrayLoad)) {
      result_.values[i] = take_until(last_use_[i]);
    }
  }

  Register grow(uint32_t count) {
    if (count > kMaxRegisters - result_.words / kRegisterWords) {
      throw Error("a shader needs more than " + std::to_string(kMaxRegisters) +
                  " scalar variables and array elements at once");
    }
    result_.words += count * kRegisterWords;
    return result_.words - count * kRegisterWords;
  }

  Register take_until(uint32_t last) {
    if (free_.empty()) free_.push_back(grow(1));
    released_at_[last].push_back(free_.back());
    free_.pop_back();
    return released_at_[last].back();
  }

  const Program& program_;
  std::span<const Place> places_;
  uint32_t size_;
  std::vector<uint32_t> last_use_;
  std::vector<bool> aliases_;
  std::vector<VariableUse> uses_;
  std::vector<std::vector<Register>> released_at_;
  std::vector<Register> free_;
  Allocation result_;
};

}  // namespace

Allocation allocate_registers(const Program& program, std::span<const Place> places) {
  return Allocator(program, places).run();
}

}  // namespace glreel::software::shader
