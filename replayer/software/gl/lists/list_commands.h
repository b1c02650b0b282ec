#pragma once

// The contents of a display list. A model can be millions of calls, so they are packed tightly, in
// blocks that never move.

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "replayer/software/gl/lists/display_list.h"

namespace glreel::software::gl {

class ListCommands {
 public:
  // Zeroed room that lasts as long as the list, aligned for any type of GL's.
  std::byte* allocate(size_t bytes);
  void add(const format::Function& function, const format::Slot* args);
  void add(ListStep step);
  const ListStep& last_step() const { return steps_.back(); }

  // Calls `call(function, args)` or `run(step)` for each command, for as long as they return true.
  template <typename Call, typename Run>
  void for_each(Call call, Run run) const {
    const format::Function* const functions = format::all_functions().data();
    const ListStep* step = steps_.data();
    format::Slot args[format::kMaxParameters];
    for (const Block& block : commands_) {
      for (const uint32_t* word = block.words.get(); word != block.words.get() + block.used;) {
        const uint32_t head = *word++;
        if (head == kStep) {
          if (!run(*step++)) return;
          continue;
        }
        const format::Function& function = functions[head & kFunctionBits];
        for (size_t i = 0; i < function.parameter_count; ++i) {
          args[i] = *word++;
          if (i >= kNarrowable || (head & kFirstIsWide << i) != 0)
            args[i] |= uint64_t{*word++} << 32;
        }
        if (!call(function, args)) return;
      }
    }
  }

 private:
  // A command is a head and its arguments. The head has the function's id, and a bit for each of
  // the first arguments that says whether it takes two words. Later arguments always do.
  static constexpr uint32_t kFunctionBits = 0xffff;
  static constexpr uint32_t kFirstIsWide = 0x10000;
  static constexpr size_t kNarrowable = 16;
  static constexpr uint32_t kStep = ~0U;

  struct Block {
    std::shared_ptr<uint32_t> words;
    size_t size = 0;
    size_t used = 0;
  };

  // The last of `blocks`, with room for that many more words.
  static Block& with_room(std::vector<Block>& blocks, size_t words);

  std::vector<Block> commands_;
  std::vector<Block> data_;
  std::vector<ListStep> steps_;
};

}  // namespace glreel::software::gl
