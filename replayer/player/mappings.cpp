#include "replayer/player/mappings.h"

#include <algorithm>

namespace glreel::player {
namespace {

bool takes_a_name(const format::Call& call) {
  return call.function->parameters_begin[0].names == format::NameKind::kBuffer;
}

}  // namespace

GLuint Mappings::buffer_of(const format::Call& call, const format::Slot* args) {
  return takes_a_name(call) ? args[0] : queries_.buffer_at(args[0]);
}

std::size_t Mappings::whole_size(const format::Call& call, const format::Slot* args) const {
  GLint size = 0;
  const auto query =
      takes_a_name(call) ? gl_.glGetNamedBufferParameteriv : gl_.glGetBufferParameteriv;
  if (query != nullptr) query(args[0], GL_BUFFER_SIZE, &size);
  return std::max(size, 0);
}

// The forms are (buffer or target, access) and (buffer or target, offset, length, access bits).
void Mappings::add(const format::Call& call, const format::Slot* args, void* pointer,
                   Context& context) {
  const bool is_range = call.args.size() == 4;
  const bool writable = is_range ? (args[3] & GL_MAP_WRITE_BIT) != 0 : args[1] != GL_READ_ONLY;
  if (!writable) return;
  const std::size_t size = is_range ? args[2] : whole_size(call, args);
  const GLuint buffer = buffer_of(call, args);
  remove(buffer, context);
  mappings_.emplace(call.result.bits, Mapping{{static_cast<std::byte*>(pointer), size},
                                              context.group,
                                              buffer,
                                              is_range && (args[3] & GL_MAP_PERSISTENT_BIT) != 0});
}

void Mappings::remove(const format::Call& call, const format::Slot* args, Context& context,
                      bool even_if_persistent) {
  if (!mappings_.empty()) remove(buffer_of(call, args), context, even_if_persistent);
}

void Mappings::remove(GLuint buffer, const Context& context, bool even_if_persistent) {
  std::erase_if(mappings_, [&](const auto& entry) {
    const Mapping& mapping = entry.second;
    if (mapping.group.expired()) return true;
    return mapping.buffer == buffer && mapping.group.lock() == context.group &&
           (even_if_persistent || !mapping.persistent);
  });
}

bool Mappings::write(std::uint64_t address, format::Bytes data) {
  // Backwards, so that the latest mapping of an address is found first.
  for (auto each = std::make_reverse_iterator(mappings_.upper_bound(address));
       each != mappings_.rend(); ++each) {
    const std::span<std::byte> memory = each->second.memory;
    const std::uint64_t offset = address - each->first;
    if (each->second.group.expired()) continue;
    if (offset > memory.size() || data.size() > memory.size() - offset) continue;
    std::ranges::copy(data, memory.begin() + offset);
    return true;
  }
  return false;
}

}  // namespace glreel::player
