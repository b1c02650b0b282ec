#include "replayer/software/shader/glsl/translate/operations.h"

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"
#include "replayer/software/shader/glsl/spirv.h"

namespace glreel::software::shader::glsl {
namespace {

[[noreturn]] void refuse(uint32_t opcode) {
  if (opcode >= SpvOpAtomicLoad && opcode <= SpvOpAtomicXor) {
    throw Error("atomic functions, but for atomicCounterIncrement with its result unused");
  }
  struct Feature {
    uint32_t first_opcode;
    uint32_t last_opcode;
    const char* name;
  };
  static constexpr Feature kFeatures[] = {
      {SpvOpImageTexelPointer, SpvOpImageTexelPointer, "atomic functions on images"},
      {SpvOpArrayLength, SpvOpArrayLength, "storage buffers in shaders"},
      {SpvOpImageRead, SpvOpImageWrite, "images in shaders"},
      {SpvOpControlBarrier, SpvOpControlBarrier, "barrier() in shaders"},
      {SpvOpImageSparseSampleImplicitLod, SpvOpImageSparseRead, "sparse texture functions"},
      {SpvOpGroupAll, SpvOpGroupSMax, "vote functions in shaders"},
      {SpvOpGroupNonUniformElect, SpvOpGroupNonUniformQuadSwap, "subgroup functions in shaders"},
      {SpvOpSubgroupBallotKHR, SpvOpSubgroupReadInvocationKHR,
       "ballot and vote functions in shaders"},
      {SpvOpReadClockKHR, SpvOpReadClockKHR, "clock functions in shaders"},
      {SpvOpBeginInvocationInterlockEXT, SpvOpEndInvocationInterlockEXT,
       "fragment shader interlocks"},
      {SpvOpDemoteToHelperInvocation, SpvOpIsHelperInvocationEXT,
       "demote and helperInvocationEXT"}};
  for (const auto& [first, last, name] : kFeatures) {
    if (opcode >= first && opcode <= last) throw Error(name);
  }
  throw Error("a built-in GLSL function of an extension");
}

std::vector<Values> argument_values(const Results& results, std::span<const Id> ids) {
  std::vector<Values> arguments;
  arguments.reserve(ids.size());
  for (const Id id : ids) arguments.push_back(results.values(id));
  return arguments;
}

// The first word of the part of a composite that literal indices select.
uint32_t part_offset(const Type* type, std::span<const uint32_t> indices) {
  uint32_t word = 0;
  for (const uint32_t index : indices) {
    if (type->kind == Type::Kind::kStruct) {
      word += type->members.at(index).first_word;
      type = type->members[index].type;
    } else if (type->element != nullptr) {
      word += std::min(index, type->count - 1) * type->element->words;
      type = type->element;
    }
  }
  return word;
}

Values joined(const Results& results, std::span<const Id> ids) {
  Values all;
  for (const Id id : ids) {
    const Values part = results.values(id);
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

Values composite(const Translation& translation, Results& results, const Operation& op) {
  const Module& module = translation.module;
  Builder& b = translation.builder;
  Values values;
  switch (op.opcode) {
    case SpvOpCompositeConstruct:
      if (Values texel = old_shadow_result(translation, results, op); !texel.empty()) return texel;
      return joined(results, op.operands.subspan(2));
    case SpvOpCompositeExtract: {
      const Values whole = results.values(op[2]);
      const auto first = whole.begin() + part_offset(&module.type(op[2]), op.operands.subspan(3));
      return {first, first + module.type(op[0]).words};
    }
    case SpvOpCompositeInsert:
      values = results.values(op[3]);
      std::ranges::copy(results.values(op[2]),
                        values.begin() + part_offset(&module.type(op[3]), op.operands.subspan(4)));
      return values;
    case SpvOpVectorShuffle: {
      const Values both = joined(results, op.operands.subspan(2, 2));
      for (const uint32_t index : op.operands.subspan(4)) values.push_back(both.at(index));
      return values;
    }
    case SpvOpVectorExtractDynamic: {
      values = results.values(op[2]);
      const Value index = results.scalar(op[3]);
      Value chosen = values.back();
      for (uint32_t i = 0; i + 1 < values.size(); ++i) {
        chosen = b.select(b.op(Op::kIEq, index, b.bits(i)), values[i], chosen);
      }
      return {chosen};
    }
    default: return {};
  }
}

Values extended_instruction(const Translation& translation, Results& results, const Operation& op) {
  Builder& b = translation.builder;
  const uint32_t function = op[3];
  if (op[2] != translation.module.standard_functions) throw Error("vendors' GLSL functions");
  if (function >= GLSLstd450InterpolateAtCentroid && function <= GLSLstd450InterpolateAtOffset) {
    throw Error("interpolateAt functions in shaders");
  }
  if (function == GLSLstd450Modf) {
    const std::vector<Values> x{results.values(op[4])};
    const Values whole = standard_function(b, GLSLstd450Trunc, x);
    results.pointer(op[5]).store(whole);
    return per_component({x[0], whole}, [&](const Vec4& v) { return b.sub(v[0], v[1]); });
  }
  const std::vector<Values> arguments = argument_values(results, op.operands.subspan(4));
  Values values = standard_function(b, function, arguments);
  return values.empty() ? bit_function(b, function, arguments) : values;
}

bool takes_only_values(uint32_t opcode) {
  return opcode == SpvOpTranspose || (opcode >= SpvOpConvertFToU && opcode <= SpvOpFwidthCoarse);
}

Values compute(const Translation& translation, Results& results, const Operation& op) {
  if (op.opcode == SpvOpExtInst) return extended_instruction(translation, results, op);
  if (op.opcode >= SpvOpImageSampleImplicitLod && op.opcode <= SpvOpImageQuerySamples) {
    return texture_operation(translation, results, op);
  }
  if (!takes_only_values(op.opcode)) return composite(translation, results, op);
  const std::vector<Values> arguments = argument_values(results, op.operands.subspan(2));
  Builder& b = translation.builder;
  Values values = arithmetic(b, op.opcode, arguments, translation.module.type(op[2]));
  return values.empty() ? bit_operation(b, op.opcode, arguments) : values;
}

}  // namespace

Results::Results(const Translation& translation)
    : translation_(translation),
      values_(translation.module.id_count()),
      pointers_(translation.module.id_count()) {}

Values Results::values(Id id) const {
  if (!values_[id].empty()) return values_[id];
  const std::vector<uint32_t>* constant = translation_.module.constant(id);
  if (constant == nullptr) refuse(translation_.module.at(translation_.module.position(id)).opcode);
  Values values;
  values.reserve(constant->size());
  for (const uint32_t bits : *constant) values.push_back(translation_.builder.bits(bits));
  return values;
}

const Pointer& Results::pointer(Id id) {
  if (pointers_[id].storage == nullptr) declare(id);
  return pointers_[id];
}

void Results::set(Id id, Values values) {
  spend(values.size());
  values_[id] = std::move(values);
}

void Results::copy(Id to, Id from) {
  if (translation_.module.variable(from) != nullptr || pointers_[from].storage != nullptr) {
    set(to, pointer(from));
  } else {
    pointers_[to] = {};
    set(to, values(from));
  }
}

void Results::declare(Id id) {
  const Declaration* variable = translation_.module.variable(id);
  if (variable == nullptr) throw Error("a use of samplers as values in a shader");
  spend(variable->type->words);
  Storage* storage = storages_.emplace_back(make_storage(translation_, *variable)).get();
  pointers_[id] = {storage, variable->type, storage->placement()};
}

void Results::spend(size_t words) {
  spent_ += words;
  if (spent_ > kMaxTranslatedWords) throw Error("shaders of over 4 million operations");
}

void translate_operation(const Translation& translation, Results& results, const Operation& op) {
  Builder& b = translation.builder;
  switch (op.opcode) {
    case SpvOpLine:
    case SpvOpNoLine:
    case SpvOpUndef:
    case SpvOpMemoryBarrier: return;
    case SpvOpVariable: return results.declare(op[1]);
    case SpvOpAccessChain: {
      Pointer pointer = results.pointer(op[2]);
      for (const Id index : op.operands.subspan(3)) pointer.descend(b, results.scalar(index));
      return results.set(op[1], pointer);
    }
    case SpvOpLoad: {
      const Pointer& pointer = results.pointer(op[2]);
      if (pointer.type->scalar == Scalar::kSampler) return results.set(op[1], pointer);
      return results.set(op[1], pointer.load(b));
    }
    case SpvOpStore:
      results.spend(results.pointer(op[0]).type->words);
      return results.pointer(op[0]).store(results.values(op[1]));
    case SpvOpImage:
    case SpvOpCopyObject:
    case SpvOpCopyLogical: return results.copy(op[1], op[2]);
    case SpvOpEmitStreamVertex:
    case SpvOpEndStreamPrimitive:
      if (b.known(results.scalar(op[0])) != 0U) throw Error("several vertex streams");
      return op.opcode == SpvOpEmitStreamVertex ? b.emit_vertex() : b.end_primitive();
    case SpvOpAtomicIIncrement: {
      // The result stays unset, so a shader that uses it is refused.
      const Pointer& counter = results.pointer(op[2]);
      return counter.store({b.op(Op::kIAdd, counter.load(b)[0], b.bits(1))});
    }
    case SpvOpEmitVertex: return b.emit_vertex();
    case SpvOpEndPrimitive: return b.end_primitive();
    default: break;
  }
  Values values = compute(translation, results, op);
  if (values.empty()) refuse(op.opcode);
  results.set(op[1], std::move(values));
}

}  // namespace glreel::software::shader::glsl
