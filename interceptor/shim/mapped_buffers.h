#pragma once

// What the program writes into mapped buffers.
//
// An ordinary mapping is recorded when it is flushed or unmapped. A persistent one can be written
// at any time, so it is compared with a shadow copy wherever GL may read it. Page protection would
// be quicker, but breaks programs that have their own SIGSEGV handler or read() into a mapping.

#include <cstdint>

#include "interceptor/shim/context.h"

namespace glreel::shim {

// Records what has changed in the persistent mappings of the context's share group.
void record_persistent_writes(const Context& context);

// Copies part of the buffer that is bound to `target`. False if GL would not allow it.
bool read_buffer(const Context& context, GLenum target, std::uint64_t offset, std::uint64_t size,
                 Vector<char>& copy);

// The share group is gone, and its memory with it.
void drop_mappings(format::ContextId share_group);
// In the child of a fork.
void forget_mappings();

}  // namespace glreel::shim
