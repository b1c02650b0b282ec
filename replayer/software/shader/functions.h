#pragma once

// Transcendental functions, written in the IR's own arithmetic so that they give the same bits
// everywhere. Errors are a few units in the last place over the ranges that shaders use.

#include "replayer/software/shader/builder.h"

namespace glreel::software::shader {

Value exp2(Builder& b, Value x);
Value log2(Builder& b, Value x);  // Of |x|; minus infinity for 0.
Value exp(Builder& b, Value x);
Value log(Builder& b, Value x);
Value pow(Builder& b, Value x, Value y);  // pow(0, y) is 0, except that pow(x, 0) is always 1.
Value inverse_sqrt(Builder& b, Value x);
Value sin(Builder& b, Value x);
Value cos(Builder& b, Value x);
Value tan(Builder& b, Value x);
Value asin(Builder& b, Value x);
Value acos(Builder& b, Value x);
Value atan(Builder& b, Value x);
Value atan2(Builder& b, Value y, Value x);

// Between a float and the 16 bits of a half float, in the low bits of the value.
Value float_to_half(Builder& b, Value x);
Value half_to_float(Builder& b, Value half);

}  // namespace glreel::software::shader
