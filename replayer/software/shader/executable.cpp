#include "replayer/software/shader/executable.h"

#include <algorithm>

#include "replayer/software/shader/bytecode.h"
#include "replayer/software/shader/passes.h"
#include "replayer/software/shader/registers.h"

namespace glreel::software::shader {
namespace {

// Turns an optimised program into steps: uniform values into the table, the rest into registers.
class Lowering {
 public:
  Lowering(const Program& program, Executable& out)
      : program_(program),
        out_(out),
        places_(find_places(program)),
        allocation_(allocate_registers(program, places_)),
        table_index_(program.code.size()),
        first_step_(program.code.size() + 1) {}

  void run() {
    out_.stage = program_.stage;
    out_.layout = program_.layout;
    out_.zeroed_words = allocation_.zeroed_words;
    out_.register_words = allocation_.words;
    out_.system_values.fill(kNoRegister);
    out_.table.push_back(0);  // What absent operands refer to.
    for (uint32_t i = 0; i < program_.code.size(); ++i) {
      first_step_[i] = static_cast<uint32_t>(out_.steps.size());
      spare_ = allocation_.words;
      if (places_[i].uniform) {
        hoist(i);
      } else {
        lower(i);
      }
    }
    first_step_.back() = static_cast<uint32_t>(out_.steps.size());
    for (const uint32_t jump : jumps_) {
      out_.steps[jump].target = first_step_[out_.steps[jump].target];
    }
    lower_outputs();
    out_.steps.push_back({kernel_index(Op::kEnd, 0)});
  }

 private:
  uint32_t table_index(Value value) const { return value ? table_index_[value.id] : 0; }

  void hoist(uint32_t i) {
    const Instruction& instruction = program_.code[i];
    const auto index = static_cast<uint32_t>(out_.table.size());
    table_index_[i] = index;
    out_.table.push_back(instruction.op == Op::kConstant ? instruction.immediate : 0);
    if (instruction.op == Op::kConstant) return;
    const Instruction& first = program_.code[instruction.a.id];
    if (instruction.op == Op::kUniform && first.op == Op::kConstant) {
      out_.uniform_copies.push_back({index, first.immediate});
      return;
    }
    const bool is_block = instruction.op == Op::kBlockLoad;
    out_.table_steps.push_back({instruction.op, index, table_index(instruction.a),
                                is_block ? instruction.immediate : table_index(instruction.b),
                                table_index(instruction.c)});
  }

  Step& emit(Op op, Register target, Value a = {}, Value b = {}, Value c = {}) {
    uint32_t form = 0;
    const auto operand = [&](Value value, uint32_t bit) {
      if (!value) return 0U;
      if (!places_[value.id].uniform) return allocation_.values[value.id];
      form |= bit;
      return table_index(value);
    };
    Step step{0, target, operand(a, 1), operand(b, 2), operand(c, 4)};
    step.kernel = kernel_index(op, form);
    return out_.steps.emplace_back(step);
  }

  // Uniform values are spread over a spare register, which lasts until the next instruction.
  Register in_register(Value value) {
    if (!value) return kNoRegister;
    if (!places_[value.id].uniform) return allocation_.values[value.id];
    const Register spare = spare_;
    spare_ += kRegisterWords;
    out_.register_words = std::max(out_.register_words, spare_);
    emit(Op::kLoad, spare, value);
    return spare;
  }

  void emit_control(uint32_t i, uint32_t depth, uint32_t jump_to) {
    jumps_.push_back(static_cast<uint32_t>(out_.steps.size()));
    emit(program_.code[i].op, jump_to, program_.code[i].a).immediate = depth;
    out_.max_depth = std::max(out_.max_depth, depth + 1);
  }

  void lower(uint32_t i) {
    const auto [op, a, b, c, immediate] = program_.code[i];
    const Place& place = places_[i];
    const Register target = allocation_.values[i];
    switch (op) {
      case Op::kInput: return add_input(program_.inputs[immediate], target);
      case Op::kSystemValue: out_.system_values[immediate] = target; return;
      case Op::kLoad:
        if (target != allocation_.variables[immediate]) {
          emit(op, target).a = allocation_.variables[immediate];
        }
        return;
      case Op::kStore:
        emit(allocation_.initialises[i] ? Op::kLoad : op, allocation_.variables[immediate], a);
        return;
      case Op::kArrayLoad:
      case Op::kArrayStore: {
        Step& step = emit(op, target, a, b);
        step.c = allocation_.arrays[immediate];
        step.immediate = program_.array_sizes[immediate];
        return;
      }
      case Op::kTexture: return lower_lookup(program_.lookups[immediate]);
      case Op::kTextureResult: out_.lookups.back().results[immediate] = target; return;
      case Op::kIf:
      case Op::kLoop:
      case Op::kBlock: return emit_control(i, place.depth, place.scope_end);
      case Op::kElse:
      case Op::kEndIf:
      case Op::kContinueTarget:
      case Op::kEndBlock: return emit_control(i, place.depth - 1, place.scope_end);
      case Op::kEndLoop: return emit_control(i, place.depth - 1, place.construct + 1);
      case Op::kBreak:
      case Op::kContinue: return emit_control(i, immediate, place.scope_end);
      case Op::kUniform: out_.indexes_uniforms = true; break;
      case Op::kBlockLoad: out_.indexed_block_mask |= 1U << (immediate % 32); break;
      case Op::kDiscard: out_.discards = true; break;
      default: break;
    }
    emit(op, target, a, b, c).immediate = immediate;
  }

  void add_input(const Input& input, Register where) {
    out_.inputs.push_back({input, where});
    if (program_.stage == Stage::kVertex) out_.attribute_mask |= 1U << (input.slot / 4);
  }

  void lower_lookup(const Lookup& lookup) {
    LookupStep step{lookup.mode, lookup.kind, lookup.texture, lookup.component};
    for (size_t i = 0; i < 4; ++i) step.coordinates[i] = in_register(lookup.coordinates[i]);
    step.lod = in_register(lookup.lod);
    step.reference = in_register(lookup.reference);
    for (size_t i = 0; i < 3; ++i) {
      step.ddx[i] = in_register(lookup.ddx[i]);
      step.ddy[i] = in_register(lookup.ddy[i]);
      step.offset[i] = in_register(lookup.offset[i]);
    }
    step.results.fill(kNoRegister);
    emit(Op::kTexture, 0).immediate = static_cast<uint32_t>(out_.lookups.size());
    out_.lookups.push_back(step);
    out_.texture_mask |= 1U << lookup.texture;
  }

  void lower_outputs() {
    spare_ = allocation_.words;
    out_.output_index.fill(Executable::kNotWritten);
    for (const Output& output : program_.outputs) {
      out_.output_index[output.slot] = static_cast<uint16_t>(out_.outputs.size());
      out_.outputs.push_back({output.slot, output.value ? in_register(output.value)
                                                        : allocation_.variables[output.variable]});
    }
    std::stable_sort(out_.inputs.begin(), out_.inputs.end(),
                     [](const auto& x, const auto& y) { return x.input.slot < y.input.slot; });
  }

  const Program& program_;
  Executable& out_;
  std::vector<Place> places_;
  Allocation allocation_;
  std::vector<uint32_t> table_index_;
  std::vector<uint32_t> first_step_;  // By position in the program.
  std::vector<uint32_t> jumps_;       // Steps whose target is still a position in the program.
  Register spare_ = 0;
};

}  // namespace

std::shared_ptr<const Executable> compile(Program program) {
  optimise(program);
  auto executable = std::make_shared<Executable>();
  Lowering(program, *executable).run();
  return executable;
}

bool writes_output(const Executable& executable, uint32_t slot) {
  return slot < slot::kCount && executable.output(slot) != kNoRegister;
}

uint32_t attributes_read(const Executable& executable) { return executable.attribute_mask; }
uint32_t textures_read(const Executable& executable) { return executable.texture_mask; }

}  // namespace glreel::software::shader
