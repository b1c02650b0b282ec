#include "replayer/software/shader/builder.h"

#include <algorithm>
#include <bit>
#include <map>
#include <unordered_map>
#include <utility>

#include "format/base/error.h"
#include "replayer/software/shader/evaluate.h"

namespace glreel::software::shader {
namespace {

constexpr uint32_t kFloatOne = 0x3f800000;
constexpr size_t kMaxInstructions = 1 << 22;

bool is_commutative(Op op) {
  return op == Op::kFAdd || op == Op::kFMul || op == Op::kIAdd || op == Op::kIMul ||
         op == Op::kAnd || op == Op::kOr || op == Op::kXor;
}

// The result of `a op constant` where it needs no instruction.
Value apply_identity(Op op, Value a, Value constant, uint32_t bits) {
  switch (op) {
    case Op::kFMul: return bits == kFloatOne ? a : bits == 0 ? constant : Value{};
    case Op::kFDiv: return bits == kFloatOne ? a : Value{};
    case Op::kIMul: return bits == 1 ? a : bits == 0 ? constant : Value{};
    case Op::kAnd: return bits == ~0U ? a : bits == 0 ? constant : Value{};
    case Op::kOr: return bits == 0 ? a : bits == ~0U ? constant : Value{};
    case Op::kFAdd:
    case Op::kFSub:
    case Op::kIAdd:
    case Op::kISub:
    case Op::kXor:
    case Op::kShl:
    case Op::kShrLogical:
    case Op::kShrArithmetic: return bits == 0 ? a : Value{};
    default: return {};
  }
}

void require(bool condition, const char* what) {
  if (!condition) throw Error(std::string("a shader cannot be compiled: ") + what);
}

}  // namespace

struct Builder::State {
  struct InstructionHash {
    size_t operator()(const Instruction& instruction) const {
      auto hash = static_cast<uint64_t>(instruction.op);
      for (const uint32_t word :
           {instruction.a.id, instruction.b.id, instruction.c.id, instruction.immediate}) {
        hash = (hash ^ word) * 0x9e3779b97f4a7c15U;
      }
      return hash ^ (hash >> 32);
    }
  };

  // What variables are known to hold, in the lanes that are running.
  using Contents = std::map<uint32_t, Value>;

  struct Construct {
    Op kind = Op::kIf;
    std::optional<bool> decided;  // For an `if` on a constant, which leaves no trace in the code.
    bool continued = false;
    bool has_continue_target = false;
    size_t shared_mark = 0;  // The sizes of State::scoped and State::stored on entry.
    size_t stored_mark = 0;
    Contents on_entry;
  };

  Program program;
  std::unordered_map<Instruction, Value, InstructionHash> shared;
  std::vector<Instruction> scoped;  // Keys of `shared` to forget when their construct ends.
  std::vector<uint32_t> stored;     // Every variable stored to, in order.
  Contents contents;
  std::vector<Construct> open;
  uint32_t depth = 0;       // Open constructs that are in the code.
  uint32_t dead_depth = 0;  // Open branches that are never taken.

  Value append(const Instruction& instruction) {
    require(program.code.size() < kMaxInstructions, "it has more than 4 million operations");
    program.code.push_back(instruction);
    return {static_cast<uint32_t>(program.code.size() - 1)};
  }

  void append_effect(const Instruction& instruction) {
    if (dead_depth == 0) append(instruction);
  }

  Value share(const Instruction& instruction) {
    const auto [entry, is_new] = shared.try_emplace(instruction);
    if (!is_new) return entry->second;
    if (instruction.a) scoped.push_back(instruction);
    return entry->second = append(instruction);
  }

  void enter(Op kind, Value condition = {}) {
    append({kind, condition});
    open.push_back({kind, {}, false, false, scoped.size(), stored.size(), contents});
    ++depth;
  }

  Construct& innermost(Op kind) {
    require(!open.empty() && open.back().kind == kind, "its control flow is not nested");
    return open.back();
  }

  // Forgets the values made since the construct began: other lanes run from here on.
  void rewind(const Construct& construct) {
    for (; scoped.size() > construct.shared_mark; scoped.pop_back()) shared.erase(scoped.back());
    contents = construct.on_entry;
  }

  void leave(Op kind, Op end) {
    const Construct& construct = innermost(kind);
    rewind(construct);
    for (size_t i = construct.stored_mark; i < stored.size(); ++i) contents.erase(stored[i]);
    append({end});
    open.pop_back();
    --depth;
  }

  Construct& target_of(Label label) {
    uint32_t at = 0;
    for (Construct& construct : open) {
      if (!construct.decided && at++ == label.depth && construct.kind != Op::kIf) return construct;
    }
    throw Error("a shader cannot be compiled: it jumps to a loop or block that is not open");
  }
};

Builder::Builder(Stage stage) : state_(std::make_unique<State>()) { state_->program.stage = stage; }
Builder::~Builder() = default;

Stage Builder::stage() const { return state_->program.stage; }
Layout& Builder::layout() { return state_->program.layout; }

Program Builder::finish() {
  require(state_->open.empty(), "a branch or loop is not closed");
  if (stage() != Stage::kGeometry) {
    for (Output& output : state_->program.outputs) output.value = load(Variable{output.variable});
  }
  return std::move(state_->program);
}

Value Builder::constant(float value) { return bits(std::bit_cast<uint32_t>(value)); }
Value Builder::integer(int32_t value) { return bits(static_cast<uint32_t>(value)); }
Value Builder::bits(uint32_t value) { return state_->share({Op::kConstant, {}, {}, {}, value}); }

std::optional<uint32_t> Builder::known(Value value) const {
  if (!value || state_->program.code[value.id].op != Op::kConstant) return std::nullopt;
  return state_->program.code[value.id].immediate;
}

Value Builder::op(Op op, Value a, Value b, Value c) {
  const int count = operand_count(op);
  require(is_arithmetic(op) && a && (count < 2 || b) && (count < 3 || c), "an operand is missing");
  if (count < 3) c = {};
  if (count < 2) b = {};
  if (known(a) && (!b || known(b)) && (!c || known(c))) {
    return bits(evaluate(op, *known(a), known(b).value_or(0), known(c).value_or(0)));
  }
  if ((op == Op::kDdx || op == Op::kDdy) && stage() != Stage::kFragment) return bits(0);
  if (op == Op::kSelect && known(a)) return *known(a) != 0 ? b : c;
  if (op == Op::kSelect && b == c) return b;
  if (is_commutative(op) && (known(a) || (!known(b) && a.id > b.id))) std::swap(a, b);
  if (count == 2 && known(b)) {
    if (const Value same = apply_identity(op, a, b, *known(b))) return same;
  }
  const Instruction source = state_->program.code[a.id];
  if (op == Op::kSaturate && source.op == Op::kSaturate) return a;
  if (op == Op::kFMin && known(b) == kFloatOne && source.op == Op::kFMax && known(source.b) == 0U) {
    return saturate(source.a);
  }
  return state_->share({op, a, b, c});
}

Value Builder::uniform(Value word) { return state_->share({Op::kUniform, word}); }

Value Builder::block_load(uint32_t block, Value byte_offset) {
  return state_->share({Op::kBlockLoad, byte_offset, {}, {}, block});
}

Value Builder::input(const Input& input) {
  const uint32_t limit = stage() == Stage::kVertex ? 4 * kMaxAttributes : slot::kCount;
  require(input.slot < limit, "it has too many inputs");
  std::vector<Input>& inputs = state_->program.inputs;
  const auto index =
      static_cast<uint32_t>(std::find(inputs.begin(), inputs.end(), input) - inputs.begin());
  if (index == inputs.size()) inputs.push_back(input);
  return state_->share({Op::kInput, {}, {}, {}, index});
}

Value Builder::system_value(SystemValue which) {
  return state_->share({Op::kSystemValue, {}, {}, {}, static_cast<uint32_t>(which)});
}

Variable Builder::output(uint32_t slot) {
  require(slot < (stage() == Stage::kFragment ? result::kCount : slot::kCount),
          "it has too many outputs");
  for (const Output& output : state_->program.outputs) {
    if (output.slot == slot) return {output.variable};
  }
  const Variable made = variable();
  state_->program.outputs.push_back({slot, made.id});
  return made;
}

Variable Builder::variable() { return {state_->program.variable_count++}; }

Value Builder::load(Variable variable) {
  Value& content = state_->contents[variable.id];
  if (!content) content = state_->append({Op::kLoad, {}, {}, {}, variable.id});
  return content;
}

void Builder::store(Variable variable, Value value) {
  require(static_cast<bool>(value), "an operand is missing");
  if (state_->dead_depth > 0) return;
  state_->append({Op::kStore, value, {}, {}, variable.id});
  state_->contents[variable.id] = value;
  state_->stored.push_back(variable.id);
}

Array Builder::array(uint32_t size) {
  state_->program.array_sizes.push_back(size);
  return {static_cast<uint32_t>(state_->program.array_sizes.size() - 1)};
}

Value Builder::load(Array array, Value index) {
  return state_->append({Op::kArrayLoad, index, {}, {}, array.id});
}

void Builder::store(Array array, Value index, Value value) {
  state_->append_effect({Op::kArrayStore, index, value, {}, array.id});
}

Vec4 Builder::texture(const Lookup& lookup) {
  require(lookup.texture < kMaxTextures, "it uses too many textures");
  std::vector<Lookup>& lookups = state_->program.lookups;
  lookups.push_back(lookup);
  Lookup& added = lookups.back();
  if (known(added.lod) == 0U) added.lod = {};
  if (added.mode == LookupMode::kSample && stage() != Stage::kFragment) {
    added.mode = LookupMode::kLod;
  }
  const Value call =
      state_->append({Op::kTexture, {}, {}, {}, static_cast<uint32_t>(lookups.size() - 1)});
  Vec4 results;
  for (uint32_t i = 0; i < 4; ++i)
    results[i] = state_->append({Op::kTextureResult, call, {}, {}, i});
  return results;
}

void Builder::begin_if(Value condition) {
  const std::optional<uint32_t> decided = known(condition);
  if (!decided) return state_->enter(Op::kIf, condition);
  state_->open.push_back({Op::kIf, *decided != 0});
  if (*decided == 0) ++state_->dead_depth;
}

void Builder::begin_else() {
  State::Construct& branch = state_->innermost(Op::kIf);
  if (branch.decided) {
    state_->dead_depth += *branch.decided ? 1 : -1;
    branch.decided = !*branch.decided;
    return;
  }
  state_->rewind(branch);
  state_->append({Op::kElse});
}

void Builder::end_if() {
  const std::optional<bool> decided = state_->innermost(Op::kIf).decided;
  if (!decided) return state_->leave(Op::kIf, Op::kEndIf);
  if (!*decided) --state_->dead_depth;
  state_->open.pop_back();
}

Label Builder::begin_loop() {
  state_->enter(Op::kLoop);
  state_->contents.clear();  // The body may yet store to any of them.
  return {state_->depth - 1};
}

void Builder::continue_target() {
  State::Construct& loop = state_->innermost(Op::kLoop);
  if (std::exchange(loop.has_continue_target, true) || !loop.continued) return;
  state_->rewind(loop);
  state_->contents.clear();
  state_->append({Op::kContinueTarget});
}

void Builder::end_loop() {
  continue_target();
  state_->leave(Op::kLoop, Op::kEndLoop);
}

Label Builder::begin_block() {
  state_->enter(Op::kBlock);
  return {state_->depth - 1};
}

void Builder::end_block() { state_->leave(Op::kBlock, Op::kEndBlock); }

void Builder::break_if(Label loop_or_block, Value condition) {
  state_->target_of(loop_or_block);
  if (known(condition) == 0U) return;
  state_->append_effect(
      {Op::kBreak, condition ? condition : boolean(true), {}, {}, loop_or_block.depth});
}

void Builder::continue_if(Label loop, Value condition) {
  State::Construct& target = state_->target_of(loop);
  require(target.kind == Op::kLoop && !target.has_continue_target, "a `continue` has no target");
  if (known(condition) == 0U) return;
  target.continued = true;
  state_->append_effect({Op::kContinue, condition ? condition : boolean(true), {}, {}, loop.depth});
}

void Builder::discard_if(Value condition) {
  if (known(condition) == 0U) return;
  state_->append_effect({Op::kDiscard, condition ? condition : boolean(true)});
}

void Builder::emit_vertex() { state_->append_effect({Op::kEmitVertex}); }
void Builder::end_primitive() { state_->append_effect({Op::kEndPrimitive}); }

}  // namespace glreel::software::shader
