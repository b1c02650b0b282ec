#pragma once

#include <array>
#include <cstddef>
#include <memory_resource>
#include <span>

#include "format/call.h"
#include "replayer/player/client_memory.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"
#include "replayer/player/programs.h"

namespace glreel::player {

// Turns a recorded call's values into the arguments of a real call: names are mapped, and every
// pointer is checked against the size that the call will read. A trace is untrusted.
class Arguments {
 public:
  Arguments(GlQueries& queries, Programs& programs, ClientMemory& client_memory)
      : queries_(queries), programs_(programs), client_memory_(client_memory) {}

  // False if the call has nothing to do: its only effect is an output that is not wanted, or it
  // passes a null pointer that GL would follow. Throws Error if the trace's values cannot be right.
  bool prepare(const format::Call& call, Context& context);

  // These last until the next prepare().
  format::Slot* slots() { return slots_.data(); }
  // The memory given for an output; empty if it goes to a buffer.
  std::span<std::byte> output() const { return output_; }

 private:
  void map_scalars(const format::Call& call, Context& context);
  bool prepare_pointer(const format::Call& call, std::size_t index, Context& context);
  bool prepare_input(const format::Call& call, std::size_t index, Context& context);
  bool prepare_output(const format::Call& call, std::size_t index, Context& context);
  bool prepare_list(const format::Call& call, std::size_t index);
  bool prepare_string(const format::Call& call, std::size_t index);
  // Null for a null pointer that the call would follow.
  const void* checked_data(const format::Parameter& parameter, const format::Value& value,
                           std::uint64_t size);
  const char* terminated(const format::Value& value);
  template <typename T>
  std::span<T> allocate(std::size_t count);

  GlQueries& queries_;
  Programs& programs_;
  ClientMemory& client_memory_;
  std::array<format::Slot, format::kMaxParameters> slots_{};
  std::span<std::byte> output_;
  bool has_scratch_ = false;
  std::array<std::byte, 64 << 10> scratch_storage_;
  std::pmr::monotonic_buffer_resource scratch_{scratch_storage_.data(), scratch_storage_.size()};
};

}  // namespace glreel::player
