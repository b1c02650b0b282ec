// Programs run as fragment programs on a row of pixels, whose x is their only varying input.

#include <gmock/gmock.h>

#include <bit>
#include <cmath>

#include "replayer/software/shader/evaluate.h"
#include "replayer/software/shader/functions.h"
#include "tests/replayer/software/raster/rig.h"

namespace glreel::software::raster {
namespace {

using shader::Builder;
using shader::Op;
using shader::Value;
using shader::Variable;
using Words = std::vector<uint32_t>;

constexpr uint32_t bits_of(float value) { return std::bit_cast<uint32_t>(value); }

struct Outcome {
  Words words;
  std::vector<std::string> warnings;
};

// `write` gets the lane's number and returns its result.
Outcome run_lanes(int lanes, const std::function<Value(Builder&, Value)>& write,
                  const Words& uniforms = {}, SimdLevel level = SimdLevel::kAvx512) {
  Rig rig({Format::kR32Uint, lanes, 1}, {1, level});
  rig.state.fragment.uniforms = uniforms;
  rig.state.fragment.program = make_program(shader::Stage::kFragment, [&](Builder& b) {
    b.store_output(shader::result::kColor,
                   write(b, b.op(Op::kFToI, b.system_value(shader::SystemValue::kFragCoordX))));
  });
  rig.fill();
  Outcome outcome;
  for (int x = 0; x < lanes; ++x) outcome.words.push_back(rig.texel(x, 0)[0]);
  outcome.warnings = rig.device->take_warnings();
  return outcome;
}

void increase(Builder& b, Variable variable, Value by) {
  b.store(variable, b.op(Op::kIAdd, b.load(variable), by));
}

TEST(Engine, OperationsGiveHandCalculatedValues) {
  const std::vector<std::tuple<Op, uint32_t, uint32_t, uint32_t>> cases{
      {Op::kRound, bits_of(2.5F), 0, bits_of(2)},
      {Op::kFloor, bits_of(-0.25F), 0, bits_of(-1)},
      {Op::kCeil, bits_of(-0.25F), 0, bits_of(-0.0F)},
      {Op::kFract, bits_of(-0.25F), 0, bits_of(0.75F)},
      {Op::kSaturate, bits_of(NAN), 0, 0},
      {Op::kFToI, bits_of(-2.9F), 0, -2U},
      {Op::kFToI, bits_of(1e20F), 0, 0x7fffffff},
      {Op::kFToU, bits_of(3e9F), 0, 3000000000},
      {Op::kUToF, 0xffffffff, 0, bits_of(0x1p32F)},
      {Op::kFDiv, bits_of(1), bits_of(-0.0F), bits_of(-INFINITY)},
      {Op::kFNe, bits_of(NAN), bits_of(NAN), ~0U},
      {Op::kIDiv, -7U, 2, -3U},
      {Op::kIDiv, 0x80000000, -1U, 0x80000000},
      {Op::kUDiv, 7, 0, ~0U},
      {Op::kIRem, -7U, 2, -1U},
      {Op::kULt, 1, -1U, ~0U},
      {Op::kShrArithmetic, -8U, 33, -4U},
  };
  for (const auto& [op, a, b, expected] : cases) {
    EXPECT_EQ(shader::evaluate(op, a, b, 0), expected) << "operation " << static_cast<int>(op);
  }
}

TEST(Engine, EveryLevelMatchesTheScalarDefinition) {
  const Words values{0,
                     1,
                     31,
                     33,
                     0x7fffffff,
                     0x80000000,
                     0xfffffffe,
                     bits_of(0.49999997F),
                     bits_of(-0.5F),
                     bits_of(2.5F),
                     bits_of(-3.75F),
                     bits_of(8388607.5F),
                     bits_of(3e9F),
                     bits_of(-INFINITY),
                     bits_of(0x1p32F)};
  const auto count = static_cast<uint32_t>(values.size());
  for (const SimdLevel level : kSimdLevels) {
    for (auto op = Op::kFNeg; op <= Op::kSelect; op = static_cast<Op>(static_cast<int>(op) + 1)) {
      if (op == Op::kDdx || op == Op::kDdy) continue;
      const auto write = [&](Builder& b, Value lane) {
        return b.op(op, b.uniform(b.op(Op::kUDiv, lane, b.bits(count))),
                    b.uniform(b.op(Op::kURem, lane, b.bits(count))), b.bits(5));
      };
      const Words results = run_lanes(static_cast<int>(count * count), write, values, level).words;
      for (uint32_t i = 0; i < results.size(); ++i) {
        const uint32_t expected = shader::evaluate(op, values[i / count], values[i % count], 5);
        // Which NaN comes out of arithmetic is left open.
        const bool is_float = op <= Op::kSqrt || (op >= Op::kFAdd && op <= Op::kFDiv);
        if (is_float && std::isnan(std::bit_cast<float>(expected)) &&
            std::isnan(std::bit_cast<float>(results[i])))
          continue;
        ASSERT_EQ(results[i], expected) << "level " << static_cast<int>(level) << ", operation "
                                        << static_cast<int>(op) << ", lane " << i;
      }
    }
  }
}

TEST(Engine, FunctionsAreCloseToTheCLibrary) {
  struct Case {
    Value (*ours)(Builder&, Value);
    double (*exact)(double);
    float from, step;
  };
  const Case cases[] = {
      {shader::exp2, std::exp2, -20, 0.41F}, {shader::log2, std::log2, 0.001F, 0.37F},
      {shader::sin, std::sin, -40, 0.83F},   {shader::cos, std::cos, -40, 0.83F},
      {shader::atan, std::atan, -5, 0.11F},  {shader::asin, std::asin, -1, 0.02F},
      {shader::acos, std::acos, -1, 0.02F},  {shader::exp, std::exp, -3, 0.06F}};
  for (const Case& c : cases) {
    const Words results = run_lanes(100, [&](Builder& b, Value lane) {
                            return c.ours(b, b.add(b.mul(b.op(Op::kIToF, lane), b.constant(c.step)),
                                                   b.constant(c.from)));
                          }).words;
    for (int i = 0; i < 100; ++i) {
      const double expected = c.exact(static_cast<float>(i) * c.step + c.from);
      EXPECT_NEAR(std::bit_cast<float>(results[i]), expected,
                  1e-6 * std::max(1.0, std::abs(expected)))
          << "case " << &c - cases;
    }
  }
}

// for (i = 0; i < lane; ++i) { if (i == 1) continue; if (i == 4) return sum + 100; sum += i; }
TEST(Engine, LanesLeaveLoopsAndBlocksOnTheirOwn) {
  const auto write = [](Builder& b, Value lane) {
    const Variable i = b.variable();
    const Variable sum = b.variable();
    const shader::Label function = b.begin_block();
    const shader::Label loop = b.begin_loop();
    b.break_if(loop, b.op(Op::kILe, lane, b.load(i)));
    b.continue_if(loop, b.op(Op::kIEq, b.load(i), b.bits(1)));
    b.begin_if(b.op(Op::kIEq, b.load(i), b.bits(4)));
    increase(b, sum, b.bits(100));
    b.break_if(function);
    b.begin_else();
    increase(b, sum, b.load(i));
    b.end_if();
    b.continue_target();
    increase(b, i, b.bits(1));
    b.end_loop();
    increase(b, sum, b.bits(1000));
    b.end_block();
    return b.load(sum);
  };
  EXPECT_EQ(run_lanes(7, write).words, (Words{1000, 1000, 1000, 1002, 1005, 105, 105}));
}

TEST(Engine, AValueFromALoopKeepsItsOwnLanesLastRound) {
  const auto write = [](Builder& b, Value lane) {
    const Variable i = b.variable();
    const shader::Label loop = b.begin_loop();
    increase(b, i, b.bits(1));
    const Value square = b.op(Op::kIMul, b.load(i), b.load(i));
    b.break_if(loop, b.op(Op::kILt, lane, b.load(i)));
    b.end_loop();
    return square;
  };
  EXPECT_EQ(run_lanes(4, write).words, (Words{1, 4, 9, 16}));
}

TEST(Engine, IndicesOutsideArraysUniformsAndBlocksReadZeroAndWriteNothing) {
  const auto write = [](Builder& b, Value lane) {
    const Value index = b.op(Op::kISub, lane, b.bits(2));
    const shader::Array first = b.array(2);
    const shader::Array second = b.array(2);
    b.store(first, index, b.bits(7));
    Value sum = b.op(Op::kIAdd, b.load(first, index), b.load(second, b.bits(0)));
    sum = b.op(Op::kIAdd, sum, b.block_load(3, index));
    return b.op(Op::kIAdd, sum, b.uniform(index));
  };
  EXPECT_EQ(run_lanes(6, write, {10, 20, 30}).words, (Words{0, 0, 17, 27, 30, 0}));
}

TEST(Engine, AnEndlessLoopStopsAtTheLimitWithAMessage) {
  const Outcome outcome = run_lanes(1, [](Builder& b, Value) {
    const Variable rounds = b.variable();
    b.begin_loop();
    increase(b, rounds, b.bits(1));
    b.end_loop();
    return b.load(rounds);
  });
  EXPECT_EQ(outcome.words, Words{16 << 20});
  EXPECT_THAT(outcome.warnings, testing::ElementsAre(testing::HasSubstr("loop-steps=16M")));
}

TEST(Engine, ADiscardedLaneStillServesDerivatives) {
  const auto write = [](Builder& b, Value lane) {
    b.discard_if(b.op(Op::kIEq, lane, b.bits(2)));
    return b.op(Op::kFToI, b.op(Op::kDdx, b.op(Op::kIToF, b.op(Op::kIMul, lane, lane))));
  };
  EXPECT_EQ(run_lanes(4, write).words, (Words{1, 1, 0, 5}));
}

}  // namespace
}  // namespace glreel::software::raster
