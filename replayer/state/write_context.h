#pragma once

// Turns what read_context.h gives into the calls that set it.

#include "format/records.h"
#include "replayer/state/settings.h"

namespace glreel::state {

// All but the matrices. Its calls need GL's initial unpacking, and an identity model-view matrix.
Settings write_server_state(const Values& values, format::Api api);
Settings write_client_state(const Values& values);

// The parts of write_server_state().
void write_plain_state(const Values& values, format::Api api, Settings& settings);
void write_fixed_function_state(const Values& values, format::Api api, Settings& settings);

// The range bound to one index of a buffer target.
Script write_indexed_buffer(const Values& values, GLenum target, int index);

}  // namespace glreel::state
