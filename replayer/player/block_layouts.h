#pragma once

#include <string>
#include <vector>

#include "format/function_table.h"
#include "format/records.h"

namespace glreel::player {

// GL leaves the layout of a shared or packed block to the driver, and the trace's buffers were
// filled for the recorded one. Gives the blocks of a linked program that the back end lays out
// otherwise.
std::vector<std::string> blocks_laid_out_otherwise(const format::FunctionTable& gl, GLuint program,
                                                   const format::ProgramInterface& recorded);

}  // namespace glreel::player
