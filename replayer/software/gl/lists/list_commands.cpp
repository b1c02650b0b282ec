#include "replayer/software/gl/lists/list_commands.h"

#include <new>
#include <utility>

#include "replayer/software/raster/zeroed_memory.h"

namespace glreel::software::gl {

ListCommands::Block& ListCommands::with_room(std::vector<Block>& blocks, size_t words) {
  if (!blocks.empty() && words <= blocks.back().size - blocks.back().used) return blocks.back();
  // A font is many tiny lists, and a model one huge one.
  constexpr size_t kSmallest = 64;
  constexpr size_t kDoublings = 12;
  const size_t size = std::max(words, kSmallest << std::min(blocks.size(), kDoublings));
  const std::shared_ptr<std::byte> memory = raster::allocate_zeroed(size * sizeof(uint32_t));
  if (!memory) throw std::bad_alloc();
  return blocks.emplace_back(Block{std::reinterpret_pointer_cast<uint32_t>(memory), size});
}

std::byte* ListCommands::allocate(size_t bytes) {
  const size_t words = (bytes + 7) / 8 * 2;
  Block& block = with_room(data_, words);
  return reinterpret_cast<std::byte*>(block.words.get() +
                                      std::exchange(block.used, block.used + words));
}

void ListCommands::add(const format::Function& function, const format::Slot* args) {
  Block& block = with_room(commands_, 1 + 2 * size_t{function.parameter_count});
  uint32_t* const head = block.words.get() + block.used;
  uint32_t* word = head + 1;
  *head = function.id;
  for (size_t i = 0; i < function.parameter_count; ++i) {
    *word++ = static_cast<uint32_t>(args[i]);
    if (i < kNarrowable && args[i] >> 32 == 0) continue;
    if (i < kNarrowable) *head |= kFirstIsWide << i;
    *word++ = args[i] >> 32;
  }
  block.used += word - head;
}

void ListCommands::add(ListStep step) {
  Block& block = with_room(commands_, 1);
  steps_.push_back(std::move(step));
  block.words.get()[block.used++] = kStep;
}

}  // namespace glreel::software::gl
