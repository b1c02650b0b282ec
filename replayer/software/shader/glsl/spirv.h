#pragma once

// The numbers of the SPIR-V specification and of its GLSL.std.450 instruction set.

#define SPV_ENABLE_UTILITY_CODE
#include <spirv/unified1/GLSL.std.450.h>
#include <spirv/unified1/spirv.h>
