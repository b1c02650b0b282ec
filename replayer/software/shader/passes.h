#pragma once

// Analyses and rewrites of a Program, for compile().

#include <cstdint>
#include <vector>

#include "replayer/software/shader/ir.h"

namespace glreel::software::shader {

// Where an instruction stands in the control flow, as positions in Program::code.
struct Place {
  static constexpr uint32_t kOutside = ~0U;
  // The if, loop or block around it. The markers of a construct count as inside it, but for the one
  // that opens it.
  uint32_t construct = kOutside;
  // The next place where other lanes join: an else, a continue target or an end marker.
  uint32_t scope_end = 0;
  uint32_t end = 0;  // For an instruction that opens a construct: its end marker.
  uint32_t depth = 0;
  bool uniform = false;  // It depends only on constants and uniforms.
};

std::vector<Place> find_places(const Program& program);

// Calls `visit` with a reference to every operand of a look-up, present or not.
template <typename LookupType, typename Visit>
void for_each_lookup_operand(LookupType& lookup, Visit visit) {
  for (auto& value : lookup.coordinates) visit(value);
  visit(lookup.lod);
  visit(lookup.reference);
  for (auto* group : {&lookup.ddx, &lookup.ddy, &lookup.offset}) {
    for (auto& value : *group) visit(value);
  }
}

// Calls `visit` with a reference to every operand that is present.
template <typename ProgramType, typename InstructionType, typename Visit>
void for_each_operand(ProgramType& program, InstructionType& instruction, Visit visit) {
  const auto visit_present = [&](auto& value) {
    if (value) visit(value);
  };
  visit_present(instruction.a);
  visit_present(instruction.b);
  visit_present(instruction.c);
  if (instruction.op == Op::kTexture) {
    for_each_lookup_operand(program.lookups[instruction.immediate], visit_present);
  }
}

// Afterwards nothing is dead, and every value that is not uniform or an input is used only before
// the end of its scope.
void optimise(Program& program);

}  // namespace glreel::software::shader
