#pragma once

// The memory behind a shader's variables, a word at a time.

#include <memory>
#include <vector>

#include "replayer/software/shader/builder.h"
#include "replayer/software/shader/glsl/translate/translate.h"

namespace glreel::software::shader::glsl {

using Values = std::vector<Value>;

// The part of an address that is only known when the shader runs. Each index in it has been
// clamped to its array, so an address never leaves its variable.
struct DynamicOffset {
  struct Index {
    uint32_t count = 0;
    uint32_t stride = 0;
  };

  Value words;  // Absent if there is none.
  std::vector<Index> indices;

  // All the values that `words` can have.
  std::vector<uint32_t> choices() const;
};

class Storage {
 public:
  explicit Storage(Builder& builder) : b_(builder) {}
  virtual ~Storage() = default;

  virtual Value read(uint32_t word) = 0;
  // glslang lets nothing write to inputs and uniforms.
  virtual void write(uint32_t /*word*/, Value /*value*/) {}
  // By default these try each choice in turn.
  virtual Value read_indexed(uint32_t word, const DynamicOffset& offset);
  virtual void write_indexed(uint32_t word, const DynamicOffset& offset, Value value);

  // Null if the words are packed as in a Type.
  virtual const Placement* placement() const { return nullptr; }
  // Whether any word but 0 means "true".
  virtual bool has_api_booleans() const { return false; }
  // Of a uniform: where its first word is in LinkedProgram::values.
  virtual uint32_t program_word() const { return 0; }

 protected:
  Value is_choice(const DynamicOffset& offset, uint32_t choice) {
    return b_.op(Op::kIEq, offset.words, b_.bits(choice));
  }

  Builder& b_;
};

// What the parts of one stage's translation share.
struct Translation {
  const StageRequest& request;
  const Module& module;
  Builder& builder;
  StageCode& code;
};

std::unique_ptr<Storage> make_storage(const Translation& translation, const Declaration& variable);
// For inputs and outputs; make_storage calls them.
std::unique_ptr<Storage> make_input(const Translation& translation, const Declaration& variable);
std::unique_ptr<Storage> make_output(const Translation& translation, const Declaration& variable);

// A variable, or a part of one.
struct Pointer {
  Storage* storage = nullptr;
  const Type* type = nullptr;
  const Placement* placement = nullptr;
  uint32_t word = 0;
  DynamicOffset offset;

  // Steps to a member, an element, a column or a component.
  void descend(Builder& builder, Value index);
  Values load(Builder& builder) const;
  void store(const Values& values) const;
};

}  // namespace glreel::software::shader::glsl
