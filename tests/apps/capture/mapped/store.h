#pragma once

// Buffers that are mapped in every way that GL has, each with a model of what it should hold.

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

#include <array>
#include <span>
#include <vector>

namespace glreel::apps {

using Words = std::array<GLuint, 4>;

// 0 to `count` - 1, from the program's one seeded generator.
std::size_t pick(std::size_t count);
void seed_picks(unsigned seed);

enum class MapKind {
  kCoherent,
  kCoherentReadable,
  kPartlyMapped,  // Coherent, with first contents, and mapped from an odd place.
  kFlushed,
  kAfterBarrier,
  kWhole,  // These are mapped again for each write.
  kRange,
  kOrphaned,
  kCount
};

// A buffer of slots. Each is four words and room for a fifth, at the start of kSlotBytes.
class Store {
 public:
  static constexpr std::size_t kSlotBytes = 64;

  Store(MapKind kind, std::size_t slots);

  GLuint name() const { return name_; }
  std::size_t slots() const { return is_defined_.size(); }
  // Most come from a few places, so that they are written again and again.
  std::size_t pick_slot() const;
  bool is_defined(std::size_t slot) const { return is_defined_[slot]; }
  Words words(std::size_t slot) const;

  // Through a mapping: by this thread, another one, or read().
  void write(std::size_t slot, std::span<const GLuint> words);
  void write_byte(std::size_t slot);
  void write_many(std::size_t first_slot, std::size_t count);
  // Waits if a command may still be using one of these slots.
  void wait_until_idle(std::size_t first_slot, std::size_t count = 1) const;
  // Tells the model of a command that is about to read the slot, or has been given to write it.
  void gl_reads(std::size_t slot);
  void gl_wrote(std::size_t slot, const Words& words);
  // Compares the slot with what the program can read back.
  void check(std::size_t slot);

  // In one of the ways that a program can. Afterwards no slot of any store is in use.
  static void wait_for_gl();

 private:
  bool is_persistent() const { return kind_ < MapKind::kWhole; }
  void put(std::size_t offset, std::span<const char> bytes);
  char* map_for(std::size_t offset, std::size_t size, bool& needs_flush);

  MapKind kind_;
  GLuint name_ = 0;
  std::size_t map_start_ = 0;
  char* map_ = nullptr;
  std::vector<char> model_;
  std::vector<bool> is_defined_;
  std::vector<unsigned> used_at_wait_;  // The number of waits before a command last used it.
};

}  // namespace glreel::apps
