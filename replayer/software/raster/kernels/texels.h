#pragma once

// Vectors of texels to and from their stored words. These give the same values as load_texel and
// store_texel, for every format of the table.

#include "replayer/software/raster/format.h"
#include "replayer/software/raster/texture.h"
#include "replayer/software/shader/kernels/vectors.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {

using namespace shader::HWY_NAMESPACE;  // The vector types and their operations.

struct Words {
  Ints at[4];
};

// Floats, or the bits of integers for integer formats.
struct Rgba {
  Floats at[4];
};

// Absent components are (0, 0, 0, 1).
void unpack(const FormatInfo& format, const Words& words, Rgba& out);
void pack(const FormatInfo& format, const Rgba& color, Words& out);

// Where `a compare b` holds.
Mask compare_floats(Compare compare, Floats a, Floats b);

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
