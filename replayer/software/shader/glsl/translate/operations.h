#pragma once

// Translates the instructions that do not steer control flow.

#include <algorithm>
#include <memory>
#include <vector>

#include "replayer/software/shader/glsl/translate/storage.h"

namespace glreel::software::shader::glsl {

// What each id stands for. GLSL has no recursion, so one table serves all inlined calls: a later
// call simply overwrites the results of an earlier one.
class Results {
 public:
  explicit Results(const Translation& translation);

  Values values(Id id) const;
  Value scalar(Id id) const { return values(id).at(0); }
  // Samplers count as pointers, loaded or not.
  const Pointer& pointer(Id id);

  // Throws Error once the stage has grown too large.
  void set(Id id, Values values);
  void set(Id id, const Pointer& pointer) { pointers_[id] = pointer; }
  void copy(Id to, Id from);
  // Makes a new instance of a variable.
  void declare(Id id);
  // A measure of the work done so far.
  void spend(size_t words);
  size_t spent() const { return spent_; }

 private:
  const Translation& translation_;
  std::vector<Values> values_;
  std::vector<Pointer> pointers_;
  std::vector<std::unique_ptr<Storage>> storages_;
  size_t spent_ = 0;
};

// Throws Error for an instruction that we do not have.
void translate_operation(const Translation& translation, Results& results, const Operation& op);

// Each gives nothing if the instruction is not of its kind.
// Operators, conversions and derivatives; `type` is that of the first argument.
Values arithmetic(Builder& b, uint32_t opcode, const std::vector<Values>& arguments,
                  const Type& type);
// The two below take instructions of GLSL.std.450.
Values standard_function(Builder& b, uint32_t function, const std::vector<Values>& arguments);
Values bit_function(Builder& b, uint32_t function, const std::vector<Values>& arguments);
// Bit fields, and arithmetic with a double-width result.
Values bit_operation(Builder& b, uint32_t opcode, const std::vector<Values>& arguments);
Values texture_operation(const Translation& translation, Results& results, const Operation& op);
// For shadow2D and its relatives, glslang follows the look-up with a vector that repeats the
// result. Given that instruction, this has the vector follow the depth texture mode instead.
Values old_shadow_result(const Translation& translation, Results& results, const Operation& op);

Value dot(Builder& b, const Values& x, const Values& y);

// Calls `function` for each component, with up to four arguments. Scalars stand for every
// component.
template <typename Function>
Values per_component(const std::vector<Values>& arguments, const Function& function) {
  size_t size = 0;
  for (const Values& argument : arguments) size = std::max(size, argument.size());
  Values results(size);
  for (size_t i = 0; i < size; ++i) {
    Vec4 parts;
    for (size_t n = 0; n < arguments.size() && n < parts.size(); ++n) {
      parts[n] = arguments[n][arguments[n].size() == size ? i : 0];
    }
    results[i] = function(parts);
    if (!results[i]) return {};
  }
  return results;
}

}  // namespace glreel::software::shader::glsl
