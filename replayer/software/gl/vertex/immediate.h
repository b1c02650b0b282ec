#pragma once

// Current attribute values, and the primitives of glBegin and glEnd. GL 4.6 compatibility, 10.2 and
// 10.7.

#include <array>
#include <vector>

#include "replayer/software/gl/context/bits.h"
#include "replayer/software/gl/context/context.h"
#include "replayer/software/raster/format.h"

namespace glreel::software::gl {

// Materials can change from vertex to vertex, so they are kept as attributes after the others.
namespace material {
enum Property : unsigned { kAmbient, kDiffuse, kSpecular, kEmission, kShininess, kPropertyCount };
constexpr unsigned kCount = 2 * kPropertyCount;

// `side` is 0 for the front and 1 for the back.
constexpr unsigned number(Property property, unsigned side) { return 2 * property + side; }
constexpr unsigned kFirstCurrent = attribute::kCount;
// Only fixed function reads them, and it has no use for the generic inputs.
constexpr unsigned kFirstInput = 1;
}  // namespace material

// Gathers consecutive primitives of one mode into a batch, which is drawn when a call needs that.
// Each attribute that changed during the batch has a column of values; the others stay constants.
class Immediate {
 public:
  static constexpr unsigned kValueCount = attribute::kCount + material::kCount;

  Immediate();

  const raster::Texel& current(unsigned index) const { return current_[index]; }
  raster::Color current_color(unsigned index) const { return raster::to_color(current_[index]); }

  void set(unsigned index, const raster::Texel& value) {
    if (count_ != 0 && ((varying_ >> index) & 1) == 0 && value != current_[index])
      add_column(index);
    current_[index] = value;
  }

  // A vertex shader sees one material for a whole primitive: changes within it wait for its end.
  void set_material(Context& context, unsigned number, const raster::Texel& value);

  // Only between begin() and end().
  void add_vertex(const raster::Texel& position) {
    if (count_ == capacity_) grow();
    columns_[attribute::kPosition][count_] = position;
    for (const unsigned index : SetBits(varying_)) columns_[index][count_] = current_[index];
    ++count_;
  }

  GLenum mode() const { return mode_; }

 private:
  friend class ImmediateDraw;

  void add_column(unsigned index);
  void grow();

  std::array<raster::Texel, kValueCount> current_;
  std::array<std::vector<raster::Texel>, kValueCount> columns_;  // Those in use hold `capacity_`.
  uint64_t varying_ = 0;                                         // The position is not counted.
  std::array<raster::Texel, material::kCount> later_materials_;
  uint32_t materials_waiting_ = 0;
  uint32_t count_ = 0;
  uint32_t capacity_ = 0;
  uint32_t primitive_start_ = 0;
  GLenum mode_ = GL_POINTS;
  std::vector<uint32_t> indices_;  // For strips, fans, loops and polygons, with restarts between.
};

// As glVertexAttrib: between glBegin and glEnd, attribute 0 makes a vertex.
inline void set_attribute(Context& context, unsigned index, const raster::Texel& value) {
  auto& immediate = context.state<Immediate>();
  if (index != attribute::kPosition) {
    immediate.set(index, value);
  } else if ((context.modes & mode::kInsideBegin) != 0) {
    immediate.add_vertex(value);
  } else {
    flush_vertices(context);
    immediate.set(index, value);
  }
}

}  // namespace glreel::software::gl
