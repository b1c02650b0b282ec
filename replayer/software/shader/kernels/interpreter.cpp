// The engine's steps. Each is a function that returns the step to run next.
//
// Arithmetic runs in all lanes; only stores and effects obey `running`. A lane that stops running
// waits at the construct where it will join again, so a jump across several constructs is no more
// work than a jump out of one.

#include <array>
#include <utility>

#include "replayer/software/shader/kernels/arithmetic.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::shader::HWY_NAMESPACE {
namespace {

using Kernel = const Step* (*)(const Step* step, Batch& batch);

// A register, or an entry of the table if bit kBit of kForm is set.
template <uint32_t kForm, uint32_t kBit>
struct Operand {
  static constexpr bool kInTable = (kForm >> kBit & 1) != 0;

  HWY_INLINE Operand(const Batch& batch, uint32_t index)
      : words(kInTable ? nullptr : batch.words(index)),
        word(kInTable ? batch.constants.table[index] : 0) {}

  HWY_INLINE Ints at(size_t lane) const {
    return kInTable ? ints(static_cast<int32_t>(word)) : load_ints(words + lane);
  }
  HWY_INLINE uint32_t scalar(size_t lane) const { return kInTable ? word : words[lane]; }

  const uint32_t* words;
  uint32_t word;
};

template <Op kOp, uint32_t kForm>
const Step* arithmetic(const Step* step, Batch& batch) {
  const Operand<kForm, 0> a(batch, step->a);
  const Operand<kForm, 1> b(batch, step->b);
  const Operand<kForm, 2> c(batch, step->c);
  uint32_t* const target = batch.words(step->target);
  const size_t count = batch.count;
  const auto compute = [&](size_t i) HWY_ATTR {
    if constexpr (kOp == Op::kLoad || operand_count(kOp) == 1) {
      store(compute_unary(kOp, a.at(i)), target + i);
    } else if constexpr (operand_count(kOp) == 2) {
      store(compute_binary(kOp, a.at(i), b.at(i)), target + i);
    } else {
      store(compute_ternary(kOp, a.at(i), b.at(i), c.at(i)), target + i);
    }
  };
  // Registers have room for the second vector, and lanes beyond the count do no harm.
  constexpr size_t kStep = kEmulated ? kLanes : 2 * kLanes;
  size_t i = 0;
  do {
    compute(i);
    if (!kEmulated) compute(i + kLanes);
    i += kStep;
  } while (i < count);
  return step + 1;
}

template <typename Source>
HWY_INLINE void store_running(const Source& source, uint32_t* target, const Batch& batch) {
  for (uint32_t i = 0, count = batch.count; i < count; i += kLanes) {
    store(select(lanes_at(batch.running, i), source.at(i), load_ints(target + i)), target + i);
  }
}

template <uint32_t kForm>
const Step* store_variable(const Step* step, Batch& batch) {
  if (batch.running == first_lanes(batch.count)) return arithmetic<Op::kLoad, kForm>(step, batch);
  store_running(Operand<kForm, 0>(batch, step->a), batch.words(step->target), batch);
  return step + 1;
}

// The lanes of a vector usually agree on an index, such as a loop's counter.
HWY_INLINE bool all_equal(Ints value) {
  return hn::AllTrue(kInts, value == ints(hn::GetLane(value)));
}

template <Op kOp>
const Step* load_indexed_constant(const Step* step, Batch& batch) {
  const uint32_t* const index = batch.words(step->a);
  uint32_t* const target = batch.words(step->target);
  const auto word_at = [&](uint32_t at) {
    return kOp == Op::kUniform ? batch.constants.uniform(at)
                               : batch.constants.block_word(step->immediate, at);
  };
  for (uint32_t i = 0; i < batch.count; i += kLanes) {
    if (all_equal(load_ints(index + i))) {
      store(ints(static_cast<int32_t>(word_at(index[i]))), target + i);
      continue;
    }
    for (uint32_t lane = i; lane < i + kLanes; ++lane) target[lane] = word_at(index[lane]);
  }
  return step + 1;
}

template <uint32_t kForm>
const Step* load_element(const Step* step, Batch& batch) {
  const Operand<kForm, 0> index(batch, step->a);
  const uint32_t* const array = batch.words(step->c);
  uint32_t* const target = batch.words(step->target);
  const uint32_t size = step->immediate;
  for (uint32_t i = 0; i < batch.count; i += kLanes) {
    if (index.scalar(i) < size && all_equal(index.at(i))) {
      store(load_ints(array + index.scalar(i) * kRegisterWords + i), target + i);
      continue;
    }
    for (uint32_t lane = i; lane < i + kLanes; ++lane) {
      const uint32_t element = index.scalar(lane);
      target[lane] = element < size ? array[element * kRegisterWords + lane] : 0;
    }
  }
  return step + 1;
}

template <uint32_t kForm>
const Step* store_element(const Step* step, Batch& batch) {
  const Operand<kForm, 0> index(batch, step->a);
  const Operand<kForm, 1> value(batch, step->b);
  uint32_t* const array = batch.words(step->c);
  if constexpr (index.kInTable) {
    if (index.word < step->immediate)
      store_running(value, array + index.word * kRegisterWords, batch);
    return step + 1;
  }
  for (uint32_t lane = 0; lane < batch.count; ++lane) {
    const uint32_t element = index.scalar(lane);
    if (element < step->immediate && (batch.running >> lane & 1) != 0) {
      array[element * kRegisterWords + lane] = value.scalar(lane);
    }
  }
  return step + 1;
}

// The running lanes in which the step's condition holds.
template <uint32_t kForm>
HWY_INLINE LaneMask lanes_where(const Step* step, const Batch& batch) {
  const Operand<kForm, 0> condition(batch, step->a);
  if constexpr (condition.kInTable) return condition.word != 0 ? batch.running : 0;
  std::array<uint64_t, 2> halves{};
  for (uint32_t i = 0; i < batch.count; i += kLanes) {
    halves[i / 64] |= uint64_t{to_bits(condition.at(i) != ints(0))} << (i % 64);
  }
  return (LaneMask{halves[1]} << 64 | halves[0]) & batch.running;
}

// All four lanes of each quad that has one in `lanes`.
LaneMask whole_quads(LaneMask lanes) {
  constexpr LaneMask kFirstOfEachQuad = ~LaneMask{0} / 15;
  lanes |= lanes >> 2;
  lanes |= lanes >> 1;
  return (lanes & kFirstOfEachQuad) * 15;
}

const Step* end_loop(const Step* step, Batch& batch) {
  Batch::Waiting& waiting = batch.waiting[step->immediate];
  // Lanes that only serve derivatives must not keep a loop going.
  LaneMask going_on = batch.running & whole_quads(batch.running & batch.live);
  if (going_on != 0 && ++batch.iterations >= batch.most_iterations) {
    batch.hit_loop_limit = true;
    // A loop that never ends would take this long again in each batch, and the picture is lost.
    constexpr uint64_t kRoundsOnceCut = 64 << 10;
    batch.most_iterations = std::min(batch.most_iterations, kRoundsOnceCut);
    going_on = 0;
  }
  waiting.at_end |= batch.running & ~going_on;
  batch.running = going_on != 0 ? going_on : waiting.at_end;
  return going_on != 0 ? batch.program->steps.data() + step->target : step + 1;
}

template <Op kOp, uint32_t kForm>
const Step* control(const Step* step, Batch& batch) {
  Batch::Waiting& waiting = batch.waiting[step->immediate];
  if constexpr (kOp == Op::kIf) {
    const LaneMask taken = lanes_where<kForm>(step, batch);
    waiting.at_end = batch.running & ~taken;
    batch.running = taken;
  } else if constexpr (kOp == Op::kElse) {
    std::swap(batch.running, waiting.at_end);
  } else if constexpr (kOp == Op::kLoop || kOp == Op::kBlock) {
    waiting = {};
  } else if constexpr (kOp == Op::kContinueTarget) {
    batch.running |= std::exchange(waiting.at_continue, 0);
  } else if constexpr (kOp == Op::kBreak || kOp == Op::kContinue) {
    const LaneMask leaving = lanes_where<kForm>(step, batch);
    (kOp == Op::kBreak ? waiting.at_end : waiting.at_continue) |= leaving;
    batch.running &= ~leaving;
  } else {
    batch.running |= waiting.at_end;
  }
  return batch.running != 0 ? step + 1 : batch.program->steps.data() + step->target;
}

template <uint32_t kForm>
const Step* discard(const Step* step, Batch& batch) {
  batch.live &= ~lanes_where<kForm>(step, batch);
  return batch.live != 0 ? step + 1 : nullptr;
}

template <Op kOp>
const Step* leave_shader(const Step* step, Batch& batch) {
  if (kOp == Op::kTexture) batch.callbacks->look_up(batch.program->lookups[step->immediate], batch);
  if (kOp == Op::kEmitVertex) batch.callbacks->emit_vertex(batch.running, batch);
  if (kOp == Op::kEndPrimitive) batch.callbacks->end_primitive(batch.running);
  return kOp == Op::kEnd ? nullptr : step + 1;
}

// Null for the forms that compile() never makes.
template <Op kOp, uint32_t kForm>
constexpr Kernel kernel_for() {
  constexpr bool kHasCondition = kOp == Op::kIf || kOp == Op::kBreak || kOp == Op::kContinue;
  if constexpr (is_arithmetic(kOp)) {
    if constexpr (kForm + 1 < 1U << operand_count(kOp)) return arithmetic<kOp, kForm>;
  } else if constexpr (kOp == Op::kArrayStore && kForm < 4) {
    return store_element<kForm>;
  } else if constexpr (kForm < 2) {
    if constexpr (kOp == Op::kLoad) return arithmetic<kOp, kForm>;
    if constexpr (kOp == Op::kStore) return store_variable<kForm>;
    if constexpr (kOp == Op::kArrayLoad) return load_element<kForm>;
    if constexpr (kOp == Op::kDiscard) return discard<kForm>;
    if constexpr (kOp == Op::kUniform || kOp == Op::kBlockLoad) return load_indexed_constant<kOp>;
    if constexpr (leaves_shader(kOp)) return leave_shader<kOp>;
    if constexpr (kOp == Op::kEndLoop) {
      return end_loop;
    } else if constexpr (is_control_flow(kOp)) {
      return control < kOp, kHasCondition ? kForm : 0 > ;
    }
  }
  return nullptr;
}

template <size_t... kIndex>
constexpr std::array<Kernel, kKernelCount> make_kernels(std::index_sequence<kIndex...> /*all*/) {
  return {kernel_for<static_cast<Op>(kIndex / kOperandForms), kIndex % kOperandForms>()...};
}

constexpr auto kKernels = make_kernels(std::make_index_sequence<kKernelCount>());

}  // namespace

void run(Batch& batch) {
  uint32_t* const registers = batch.registers;
  for (size_t first = 0, end = batch.program->zeroed_words; first < end; first += kRegisterWords) {
    for (size_t i = 0; i < kBatchLanes; i += kLanes) store(ints(0), registers + first + i);
  }
  batch.running = first_lanes(batch.count);
  batch.iterations = 0;
  for (const Step* step = batch.program->steps.data(); step != nullptr;) {
    step = kKernels[step->kernel](step, batch);
  }
}

}  // namespace glreel::software::shader::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
