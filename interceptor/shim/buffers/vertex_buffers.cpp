#include "interceptor/shim/buffers/vertex_buffers.h"

#include "interceptor/shim/buffers/buffer_table.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"

namespace glreel::shim {
namespace {

std::uint64_t binding_state(GLenum name, GLuint binding) {
  GLint64 value = 0;
  GLREEL_GL(glGetInteger64i_v)(name, binding, &value);
  return value;
}

// GLES 1.1 has the first three and the point size. Desktop GL has all but that.
bool has_fixed_array(const Features& features, int number) {
  if (number >= kFirstUnitArray) return number - kFirstUnitArray < features.texture_coordinates;
  if (number == kPointSizeArray) return features.es;
  return number < 3 || !features.es;
}

}  // namespace

void VertexBuffers::add_source(std::size_t first, const Source& source) {
  for (Source& other : std::span(sources_.begin() + first, sources_.end())) {
    const Range both = other.element.joined(source.element);
    if (other.buffer == source.buffer && other.divisor == source.divisor &&
        other.stride == source.stride && both.size() <= source.stride) {
      other.element = both;
      return;
    }
  }
  sources_.push_back(source);
}

// GL 4.6, 10.3.
void VertexBuffers::ask_driver(const Context& context) {
  const Features& features = context.features;
  const std::size_t first = sources_.size();
  const int end = std::min(kFirstGenericArray + features.vertex_attributes, kArrayCount);
  for (int number = context.arrays.has_fixed_pointers() ? 0 : kFirstGenericArray; number < end;
       ++number) {
    const bool is_generic = number >= kFirstGenericArray;
    if (!is_generic && !has_fixed_array(features, number)) continue;
    const ArrayQuery query(features, number, context.arrays.active_unit());
    if (!query.is_enabled()) continue;
    const ArrayPointer pointer = query.pointer();
    if (pointer.buffer == 0) continue;
    const std::uint64_t bytes = pointer.element_bytes();
    std::uint64_t offset = format::to_slot(pointer.address);
    Source source{pointer.buffer, 0, pointer.stride != 0 ? pointer.stride : bytes};
    if (is_generic && features.attribute_bindings) {
      const GLuint binding = query.attribute(GL_VERTEX_ATTRIB_BINDING);
      offset = binding_state(GL_VERTEX_BINDING_OFFSET, binding) +
               query.attribute(GL_VERTEX_ATTRIB_RELATIVE_OFFSET);
      source.stride = binding_state(GL_VERTEX_BINDING_STRIDE, binding);
    }
    if (is_generic && features.divisors) {
      source.divisor = query.attribute(GL_VERTEX_ATTRIB_ARRAY_DIVISOR);
    }
    source.element = {offset, offset + bytes};
    add_source(first, source);
  }
}

std::span<const VertexBuffers::Source> VertexBuffers::sources_of_bound_object(Context& context) {
  constexpr GLuint kMaxRemembered = 1 << 16;
  const GLuint name = context.buffers.vertex_array(context.features.vertex_array_objects);
  const bool is_remembered = name < kMaxRemembered;
  if (!is_remembered) context.arrays.forget();
  if (changes_ != context.arrays.changes()) sources_.clear();
  changes_ = context.arrays.changes();
  while (is_remembered && objects_.size() <= name) objects_.push_back({});
  Object passing;
  Object& object = is_remembered ? objects_[name] : passing;
  if (object.changes != changes_) {
    object = {changes_, sources_.size()};
    ask_driver(context);
    object.count = sources_.size() - object.first;
  }
  return {sources_.begin() + object.first, object.count};
}

bool VertexBuffers::find_mapped(Context& context) {
  if (!BufferTable::has_mapped_shadows()) {
    mapped_.clear();
    cost_of_search_ = 0;
    return false;
  }
  if (context.inside_begin) return !mapped_.empty();
  const std::span<const Source> sources = sources_of_bound_object(context);
  mapped_.clear();
  cost_of_search_ = 0;
  const BufferTable table(context.share_group);
  for (const Source& source : sources) {
    const Shadow* shadow = table.mapped_shadow(source.buffer);
    if (shadow == nullptr) continue;
    mapped_.push_back(source);
    cost_of_search_ += shadow->cost_of_search();
  }
  return !mapped_.empty();
}

void VertexBuffers::send(const Context& context, const Reach& reach) const {
  if (reach.empty()) return;
  const BufferTable table(context.share_group);
  for (const Source& source : mapped_) {
    Shadow* const shadow = table.mapped_shadow(source.buffer);
    if (shadow == nullptr) continue;
    Range range =
        reach.bytes_of(source.element.begin, source.stride, source.element.size(), source.divisor);
    // A negative base vertex can lead to before the buffer's start.
    if (static_cast<std::int64_t>(range.begin) < 0) range.begin = 0;
    shadow->send(range);
  }
}

void VertexBuffers::send_all(const Context& context) const {
  const BufferTable table(context.share_group);
  for (const Source& source : mapped_) {
    if (Shadow* shadow = table.mapped_shadow(source.buffer)) shadow->send(kWholeBuffer);
  }
}

}  // namespace glreel::shim
