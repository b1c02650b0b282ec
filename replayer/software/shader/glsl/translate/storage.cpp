#include "replayer/software/shader/glsl/translate/storage.h"

#include <algorithm>

#include "format/base/error.h"
#include "replayer/software/shader/glsl/limits.h"

namespace glreel::software::shader::glsl {
namespace {

// Up to this size, choosing among all the elements is cheaper than a gather, and the Builder can
// follow values through constant indices.
constexpr uint32_t kMaxScalarisedWords = 64;

class Scalars final : public Storage {
 public:
  Scalars(Builder& builder, uint32_t words) : Storage(builder) {
    for (uint32_t i = 0; i < words; ++i) variables_.push_back(builder.variable());
  }
  Value read(uint32_t word) override { return b_.load(variables_[word]); }
  void write(uint32_t word, Value value) override { b_.store(variables_[word], value); }

 private:
  std::vector<Variable> variables_;
};

class LargeArray final : public Storage {
 public:
  LargeArray(Builder& builder, uint32_t words) : Storage(builder), array_(builder.array(words)) {}
  Value read(uint32_t word) override { return b_.load(array_, b_.bits(word)); }
  void write(uint32_t word, Value value) override { b_.store(array_, b_.bits(word), value); }
  Value read_indexed(uint32_t word, const DynamicOffset& offset) override {
    return b_.load(array_, b_.op(Op::kIAdd, offset.words, b_.bits(word)));
  }
  void write_indexed(uint32_t word, const DynamicOffset& offset, Value value) override {
    b_.store(array_, b_.op(Op::kIAdd, offset.words, b_.bits(word)), value);
  }

 private:
  Array array_;
};

uint32_t reserve_words(StageCode& code, size_t count) {
  const size_t first = code.words.size();
  if (first + count > kMaxTranslatedWords) throw Error("shaders with over 16 MiB of constants");
  code.words.resize(first + count);
  return static_cast<uint32_t>(first);
}

// A local that only ever holds one constant. If it is indexed, it joins the stage's uniforms.
class ConstantTable final : public Storage {
 public:
  ConstantTable(const Translation& translation, const std::vector<uint32_t>& words)
      : Storage(translation.builder), code_(translation.code), words_(words) {}
  Value read(uint32_t word) override { return b_.bits(words_[word]); }
  Value read_indexed(uint32_t word, const DynamicOffset& offset) override {
    if (!first_) {
      first_ = reserve_words(code_, words_.size());
      std::copy(words_.begin(), words_.end(), code_.words.begin() + *first_);
    }
    return b_.uniform(b_.op(Op::kIAdd, offset.words, b_.bits(*first_ + word)));
  }

 private:
  StageCode& code_;
  const std::vector<uint32_t>& words_;
  std::optional<uint32_t> first_;
};

class Uniform final : public Storage {
 public:
  Uniform(const Translation& translation, const Declaration& variable)
      : Storage(translation.builder), code_(translation.code), variable_(variable) {
    const auto& variables = translation.request.program->variables;
    if (!is_state()) program_word_ = variables.at(variable.name).first;
  }
  Value read(uint32_t word) override { return b_.uniform(reach(word + 1) + word); }
  Value read_indexed(uint32_t word, const DynamicOffset& offset) override {
    return b_.uniform(b_.op(Op::kIAdd, offset.words, b_.bits(reach(variable_.type->words) + word)));
  }
  bool has_api_booleans() const override { return true; }
  uint32_t program_word() const override { return program_word_; }

 private:
  bool is_state() const { return variable_.name.starts_with("gl_"); }

  // Has draws fetch the variable's first `count` words, and gives their place.
  uint32_t reach(uint32_t count) {
    if (!first_) {
      first_ = reserve_words(code_, variable_.type->words);
      entry_ = is_state() ? code_.builtins.size() : code_.copies.size();
      if (is_state()) code_.builtins.push_back({variable_.name, *first_});
      if (!is_state()) code_.copies.push_back({program_word_, *first_});
    }
    uint32_t& fetched = is_state() ? code_.builtins[entry_].count : code_.copies[entry_].count;
    fetched = std::max(fetched, count);
    return *first_;
  }

  StageCode& code_;
  const Declaration& variable_;
  uint32_t program_word_ = 0;
  std::optional<uint32_t> first_;
  size_t entry_ = 0;
};

// A uniform block, or an array of them. Instance n is given the addresses from n * kSpan.
class BlockStorage final : public Storage {
 public:
  BlockStorage(const Translation& translation, const Declaration& variable)
      : Storage(translation.builder), code_(translation.code) {
    const std::vector<UniformBlock>& blocks = translation.request.program->blocks;
    const std::string name = block_instance_name(*variable.type, 0);
    while (blocks.at(first_block_).name != name) ++first_block_;
    placement_ = place(*variable.type, blocks[first_block_].placement);
    instances_ = variable.type->words / variable.type->innermost().words;
  }
  Value read(uint32_t word) override { return load(word / kSpan, b_.bits(word % kSpan)); }
  Value read_indexed(uint32_t word, const DynamicOffset& offset) override {
    const Value address = b_.op(Op::kIAdd, offset.words, b_.bits(word));
    if (offset.indices.front().stride < kSpan) {
      return load(word / kSpan, b_.op(Op::kIAdd, offset.words, b_.bits(word % kSpan)));
    }
    const Value within = b_.op(Op::kAnd, address, b_.bits(kSpan - 1));
    Value value = load(0, within);
    for (uint32_t i = 1; i < instances_; ++i) {
      value = b_.select(b_.op(Op::kULe, b_.bits(i * kSpan), address), load(i, within), value);
    }
    return value;
  }
  const Placement* placement() const override { return &placement_; }
  bool has_api_booleans() const override { return true; }

 private:
  static constexpr uint32_t kSpan = 1 << 20;

  static Placement place(const Type& type, const Placement& block) {
    if (type.kind != Type::Kind::kArray) return block;
    Placement array;
    array.stride = kSpan * (type.element->words / type.innermost().words);
    array.parts.push_back(place(*type.element, block));
    return array;
  }

  Value load(uint32_t instance, Value word) {
    std::vector<uint32_t>& used = code_.blocks;
    const uint32_t block = first_block_ + instance;
    const auto index = static_cast<uint32_t>(std::ranges::find(used, block) - used.begin());
    if (index == kMaxUniformBlocks) throw Error("more than 16 uniform blocks in one shader");
    if (index == used.size()) used.push_back(block);
    return b_.block_load(index, b_.op(Op::kShl, word, b_.bits(2)));
  }

  StageCode& code_;
  Placement placement_;
  uint32_t first_block_ = 0;
  uint32_t instances_ = 1;
};

// Atomic counters, as the amounts that this invocation adds to them. Sums do not depend on the
// order of fragments, so this much keeps images the same everywhere; reading a counter would not.
class Counters final : public Storage {
 public:
  Counters(const Translation& translation, const Declaration& variable)
      : Storage(translation.builder) {
    if (b_.stage() != Stage::kFragment) throw Error("atomic counters before the fragment stage");
    std::vector<StageCode::Counter>& counters = translation.code.counters;
    for (uint32_t i = 0; i < variable.type->words; ++i) {
      if (counters.size() == kMaxCounters) throw Error("more than 8 atomic counters in a shader");
      amounts_.push_back(b_.output(result::kCounter + counters.size()));
      counters.push_back({static_cast<uint32_t>(variable.qualifiers.binding),
                          std::max(variable.qualifiers.offset, 0) + 4 * i});
    }
  }
  Value read(uint32_t word) override { return b_.load(amounts_[word]); }
  void write(uint32_t word, Value value) override { b_.store(amounts_[word], value); }

 private:
  std::vector<Variable> amounts_;
};

template <typename Visit>
void for_each_scalar(const Type& type, const Placement* placement, uint32_t word,
                     const Visit& visit) {
  if (type.kind == Type::Kind::kScalar) return visit(word, type.scalar);
  for (size_t i = 0; i < type.members.size(); ++i) {
    const Placement* part = placement ? &placement->parts[i] : nullptr;
    const uint32_t offset = part ? part->offset : type.members[i].first_word;
    for_each_scalar(*type.members[i].type, part, word + offset, visit);
  }
  for (uint32_t i = 0; type.element != nullptr && i < type.count; ++i) {
    const uint32_t stride = placement ? placement->stride : type.element->words;
    for_each_scalar(*type.element, placement ? &placement->parts[0] : nullptr, word + i * stride,
                    visit);
  }
}

bool holds(const Type& type, Scalar scalar) {
  const Type& inner = type.innermost();
  if (inner.kind != Type::Kind::kStruct) return inner.scalar == scalar;
  return std::ranges::any_of(
      inner.members, [scalar](const Type::Member& member) { return holds(*member.type, scalar); });
}

}  // namespace

std::vector<uint32_t> DynamicOffset::choices() const {
  std::vector<uint32_t> all{0};
  for (const Index& index : indices) {
    const size_t before = all.size();
    for (uint32_t i = 1; i < index.count; ++i) {
      for (size_t j = 0; j < before; ++j) all.push_back(all[j] + i * index.stride);
    }
  }
  return all;
}

Value Storage::read_indexed(uint32_t word, const DynamicOffset& offset) {
  Value value;
  for (const uint32_t choice : offset.choices()) {
    const Value candidate = read(word + choice);
    value = value ? b_.select(is_choice(offset, choice), candidate, value) : candidate;
  }
  return value;
}

void Storage::write_indexed(uint32_t word, const DynamicOffset& offset, Value value) {
  for (const uint32_t choice : offset.choices()) {
    write(word + choice, b_.select(is_choice(offset, choice), value, read(word + choice)));
  }
}

std::unique_ptr<Storage> make_storage(const Translation& translation, const Declaration& variable) {
  switch (variable.storage) {
    case StorageKind::kInput: return make_input(translation, variable);
    case StorageKind::kOutput: return make_output(translation, variable);
    case StorageKind::kUniformBlock: return std::make_unique<BlockStorage>(translation, variable);
    case StorageKind::kCounter: return std::make_unique<Counters>(translation, variable);
    case StorageKind::kOther: throw Error("storage buffers and shared variables in shaders");
    case StorageKind::kUniform:
      if (holds(*variable.type, Scalar::kOther)) throw Error("images in shaders");
      return std::make_unique<Uniform>(translation, variable);
    case StorageKind::kLocal: break;
  }
  if (variable.constant != 0) {
    return std::make_unique<ConstantTable>(translation,
                                           *translation.module.constant(variable.constant));
  }
  if (variable.type->words > kMaxScalarisedWords) {
    return std::make_unique<LargeArray>(translation.builder, variable.type->words);
  }
  return std::make_unique<Scalars>(translation.builder, variable.type->words);
}

void Pointer::descend(Builder& builder, Value index) {
  const std::optional<uint32_t> known = builder.known(index);
  if (type->kind == Type::Kind::kStruct) {
    const Type::Member& member = type->members.at(known.value());
    if (placement != nullptr) placement = &placement->parts[*known];
    word += placement != nullptr ? placement->offset : member.first_word;
    type = member.type;
    return;
  }
  if (type->element == nullptr) return;  // A scalar's only component.
  const uint32_t stride = placement != nullptr ? placement->stride : type->element->words;
  if (known) {
    word += std::min(*known, type->count - 1) * stride;
  } else {
    const Value clamped = builder.op(Op::kUMin, index, builder.bits(type->count - 1));
    const Value words = builder.op(Op::kIMul, clamped, builder.bits(stride));
    offset.words = offset.words ? builder.op(Op::kIAdd, offset.words, words) : words;
    offset.indices.push_back({type->count, stride});
  }
  if (placement != nullptr) placement = &placement->parts[0];
  type = type->element;
}

Values Pointer::load(Builder& builder) const {
  Values values;
  values.reserve(type->words);
  for_each_scalar(*type, placement, word, [&](uint32_t at, Scalar scalar) {
    Value value = offset.words ? storage->read_indexed(at, offset) : storage->read(at);
    if (scalar == Scalar::kBool && storage->has_api_booleans()) {
      value = builder.op(Op::kINe, value, builder.bits(0));
    }
    values.push_back(value);
  });
  return values;
}

void Pointer::store(const Values& values) const {
  for (uint32_t i = 0; i < std::min<size_t>(type->words, values.size()); ++i) {
    offset.words ? storage->write_indexed(word + i, offset, values[i])
                 : storage->write(word + i, values[i]);
  }
}

}  // namespace glreel::software::shader::glsl
