#include "replayer/software/gl/vertex/immediate.h"

#include <algorithm>
#include <utility>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/fixed/lighting.h"
#include "replayer/software/gl/programs/binding.h"

namespace glreel::software::gl {
namespace {

using raster::to_texel;

bool get_current_value(Context& context, GLenum name, StateValue& value) {
  const auto current = [&](unsigned index) {
    return context.state<Immediate>().current_color(index);
  };
  switch (name) {
    case GL_CURRENT_COLOR: return value.set_normalized(current(attribute::kColor));
    case GL_CURRENT_SECONDARY_COLOR:
      return value.set_normalized(current(attribute::kSecondaryColor));
    case GL_CURRENT_NORMAL: {
      const raster::Color normal = current(attribute::kNormal);
      return value.set_normalized(std::span(normal).first(3));
    }
    case GL_CURRENT_FOG_COORD: return value.set(current(attribute::kFogCoord)[0]);
    case GL_CURRENT_INDEX: return value.set(current(attribute::kColorIndex)[0]);
    case GL_EDGE_FLAG: return value.set(current(attribute::kEdgeFlag)[0] != 0);
    case GL_CURRENT_TEXTURE_COORDS:
      if (context.active_texture >= kMaxFixedTextureUnits)
        return value.fail(GlError::kInvalidOperation);
      return value.set_all(current(attribute::kTexCoord + context.active_texture));
    default: return false;
  }
}

void save_current_values(Context& context, unsigned first, unsigned count, SavedStates& saved) {
  std::vector<raster::Texel> values(count);
  for (unsigned i = 0; i < count; ++i) values[i] = context.state<Immediate>().current(first + i);
  on_pop(saved, [first, old = std::move(values)](Context& popping) {
    for (unsigned i = 0; i < old.size(); ++i) popping.state<Immediate>().set(first + i, old[i]);
  });
}

void push_current_values(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_CURRENT_BIT) != 0) save_current_values(context, 0, attribute::kCount, saved);
  if ((mask & GL_LIGHTING_BIT) != 0) {
    keep_tracked_materials(context);
    save_current_values(context, material::kFirstCurrent, material::kCount, saved);
  }
}

}  // namespace

extern const Topic kImmediateTopic{.get = get_current_value, .push_attrib = push_current_values};

Immediate::Immediate() {
  current_.fill(to_texel({0, 0, 0, 1}));
  current_[attribute::kNormal] = to_texel({0, 0, 1, 1});
  for (const unsigned index :
       {attribute::kColor, attribute::kEdgeFlag, attribute::kPointSize, attribute::kColorIndex}) {
    current_[index] = to_texel({1, 1, 1, 1});
  }
  for (unsigned side = 0; side < 2; ++side) {
    auto* materials = &current_[material::kFirstCurrent];
    materials[material::number(material::kAmbient, side)] = to_texel({0.2F, 0.2F, 0.2F, 1});
    materials[material::number(material::kDiffuse, side)] = to_texel({0.8F, 0.8F, 0.8F, 1});
  }
}

// The vertices so far had the value that is about to be replaced.
void Immediate::add_column(unsigned index) {
  varying_ |= uint64_t{1} << index;
  columns_[index].resize(capacity_);
  std::fill_n(columns_[index].begin(), count_, current_[index]);
}

void Immediate::grow() {
  capacity_ = std::max(2 * capacity_, 256U);
  for (const unsigned index : SetBits(varying_ | 1U << attribute::kPosition))
    columns_[index].resize(capacity_);
}

void Immediate::set_material(Context& context, unsigned number, const raster::Texel& value) {
  if ((context.modes & mode::kInsideBegin) == 0) {
    // Between primitives, a new draw costs less than a material for each vertex.
    if (value != current_[material::kFirstCurrent + number]) flush_vertices(context);
  } else if (program_in_use(context).has_vertex_stage) {
    later_materials_[number] = value;
    materials_waiting_ |= 1U << number;
    return;
  }
  set(material::kFirstCurrent + number, value);
}

}  // namespace glreel::software::gl
