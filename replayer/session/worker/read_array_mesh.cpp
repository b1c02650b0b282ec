#include <bit>
#include <cstring>
#include <unordered_map>
#include "format/call_text.h"
#include "format/registry/draws.h"
#include "format/registry/fixed_arrays.h"
#include "format/registry/packed_types.h"
#include "format/registry/pixel_size.h"
#include "format/registry/size_rules.h"
#include "replayer/player/client_memory.h"
#include "replayer/session/worker/mesh_builder.h"
#include "replayer/session/worker/read_mesh.h"
#include "replayer/software/gl/vertex/fetch_element.h"
#include "replayer/state/buffers.h"
#include "replayer/state/read_program.h"
#include "replayer/state/vertex_arrays.h"

namespace glreel::session {
namespace {

using state::Key;

// One draw of a call that may make several.
struct DrawRun {
  std::int64_t first = 0;
  std::int64_t count = 0;
  std::int64_t base_vertex = 0;
  format::Value indices;
};

class ArrayMesh {
 public:
  ArrayMesh(const format::Call& draw, state::LiveGl& gl)
      : draw_(draw),
        shape_(format::draw_shape(*draw.function)),
        gl_(gl),
        arrays_(state::read_vertex_array(gl, [](GLuint actual) { return actual; })) {}

  Mesh read() {
    if (shape_.mode < 0 || draw_.function->parameters()[shape_.mode].is_pointer() ||
        (shape_.count < 0 && shape_.commands < 0)) {
      return {.missing = std::string("glreel does not follow ") + draw_.function->name +
                         " to its vertices"};
    }
    choose_arrays();
    if (positions_.size == 0)
      return {.missing = has_array_by_vertex() ? "glreel cannot read its array of positions" : ""};
    for (const DrawRun& run : runs()) add(run);
    return unread_ ? Mesh{.missing = "one of its buffers cannot be read"} : std::move(mesh_);
  }

 private:
  using Source = software::raster::VertexAttribute;

  format::Bytes buffer(GLuint actual, std::uint64_t offset) {
    const auto [place, is_new] = buffers_.try_emplace(actual);
    if (is_new) {
      auto bytes = state::read_buffer_bytes(gl_, actual);
      unread_ = unread_ || !bytes;
      if (bytes) place->second = std::move(*bytes);
    }
    return std::span(place->second).subspan(std::min<std::size_t>(offset, place->second.size()));
  }

  // `pointer` is GL's own, for an array in the player's copy of client memory.
  Source source(GLuint actual, std::uint64_t offset, const void* pointer, std::int64_t size,
                GLenum type, std::int64_t stride, bool normalized) {
    const auto known = software::gl::device_attribute_type(type);
    if (!known || size < 1 || (actual == 0 && gl_.owner().recorded_address(pointer) == 0))
      return {};
    const std::int64_t count = size == GL_BGRA ? 4 : size;
    const bool is_packed =
        type == GL_INT_2_10_10_10_REV || format::find_packed_type(type) != nullptr;
    return {.data = actual != 0 ? buffer(actual, offset)
                                : format::Bytes(static_cast<const std::byte*>(pointer),
                                                player::ClientMemory::kLongestArray),
            .stride = static_cast<std::uint32_t>(
                stride != 0 ? stride : format::type_size(type) * (is_packed ? 1 : count)),
            .type = *known,
            .size = static_cast<std::uint8_t>(count),
            .normalized = normalized,
            .bgra = size == GL_BGRA};
  }

  Source fixed_source(GLenum name, int unit) {
    const format::FixedArray& array = format::fixed_array(name);
    const auto ask = [&](GLenum query) { return arrays_.integer({query, unit}); };
    if (ask(name) == 0) return {};
    const GLint active = gl_.integer(GL_CLIENT_ACTIVE_TEXTURE);
    gl_.glClientActiveTexture(GL_TEXTURE0);
    const void* pointer = gl_.first<void*>(gl_.glGetPointerv, array.pointer);
    gl_.glClientActiveTexture(active);
    return source(ask(array.buffer), ask(array.pointer), pointer,
                  array.size != 0 ? ask(array.size) : array.only_size, ask(array.type),
                  ask(array.stride), name == GL_NORMAL_ARRAY);
  }

  Source generic_source(int index) {
    const auto ask = [&](GLenum query) { return arrays_.integer({query, index}); };
    if (ask(GL_VERTEX_ATTRIB_ARRAY_ENABLED) == 0 || ask(GL_VERTEX_ATTRIB_ARRAY_DIVISOR) != 0)
      return {};
    const int binding = static_cast<int>(ask(GL_VERTEX_ATTRIB_BINDING));
    const auto of_binding = [&](GLenum query) { return arrays_.integer({query, binding}); };
    const bool is_bound = of_binding(GL_VERTEX_BINDING_BUFFER) != 0;
    return source(
        is_bound ? of_binding(GL_VERTEX_BINDING_BUFFER)
                 : ask(GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING),
        is_bound ? of_binding(GL_VERTEX_BINDING_OFFSET) + ask(GL_VERTEX_ATTRIB_RELATIVE_OFFSET)
                 : ask(GL_VERTEX_ATTRIB_ARRAY_POINTER),
        gl_.first<void*>(gl_.glGetVertexAttribPointerv, index, GL_VERTEX_ATTRIB_ARRAY_POINTER),
        ask(GL_VERTEX_ATTRIB_ARRAY_SIZE), ask(GL_VERTEX_ATTRIB_ARRAY_TYPE),
        is_bound ? of_binding(GL_VERTEX_BINDING_STRIDE) : ask(GL_VERTEX_ATTRIB_ARRAY_STRIDE),
        ask(GL_VERTEX_ATTRIB_ARRAY_NORMALIZED) != 0);
  }

  bool has_array_by_vertex() const {
    for (int i = 0; i < arrays_.index_count(GL_VERTEX_ATTRIB_ARRAY_ENABLED); ++i) {
      if (arrays_.integer({GL_VERTEX_ATTRIB_ARRAY_ENABLED, i}) != 0 &&
          arrays_.integer({GL_VERTEX_ATTRIB_ARRAY_DIVISOR, i}) == 0)
        return true;
    }
    return arrays_.integer({GL_VERTEX_ARRAY}) != 0;
  }

  // A shader does not say what its inputs are for, so their names have to. Else the position is the
  // first.
  void choose_arrays() {
    positions_ = fixed_source(GL_VERTEX_ARRAY, Key::kNoIndex);
    normals_ = fixed_source(GL_NORMAL_ARRAY, Key::kNoIndex);
    coordinates_ = fixed_source(GL_TEXTURE_COORD_ARRAY, 0);
    const GLuint program = gl_.integer(GL_CURRENT_PROGRAM);
    const std::map<GLint, std::string> names = program != 0
                                                   ? state::read_program(gl_, program).attributes
                                                   : std::map<GLint, std::string>();
    const auto find = [&](Source& found, std::initializer_list<const char*> words) {
      for (const auto& [location, name] : names) {
        const auto has = [&name = name](const char* word) {
          return strcasestr(name.c_str(), word) != nullptr;
        };
        if (found.size == 0 && std::ranges::any_of(words, has)) found = generic_source(location);
      }
    };
    find(positions_, {"pos"});
    find(normals_, {"normal"});
    find(coordinates_, {"texcoord", "tex_coord", "uv"});
    find(positions_, {""});
    for (int i = 0; positions_.size == 0 && i < arrays_.index_count(GL_VERTEX_ATTRIB_ARRAY_ENABLED);
         ++i)
      positions_ = generic_source(i);
  }

  std::int64_t number(int place, std::size_t draw) const {
    if (place < 0) return 0;
    const format::Value& value = draw_.args[place];
    if (value.kind == format::ValueKind::kScalar) return static_cast<std::int64_t>(value.bits);
    return draw < value.data().size() / sizeof(GLint)
               ? static_cast<std::int64_t>(format::element_of(value, format::Type::kInt32, draw))
               : 0;
  }

  std::size_t index_bytes() const {
    return shape_.type >= 0 ? format::SizeRules::index_bytes(number(shape_.type, 0)) : 0;
  }

  // Data that the call has, or else at an offset in the buffer that is bound.
  format::Bytes bytes_at(const format::Value& pointer, GLuint bound) {
    return pointer.kind == format::ValueKind::kOffset ? buffer(bound, pointer.bits)
                                                      : pointer.data();
  }

  std::vector<DrawRun> runs() {
    std::vector<DrawRun> all;
    const std::size_t size = format::DrawCommand::size(shape_.type >= 0);
    const format::Bytes commands =
        shape_.commands >= 0
            ? bytes_at(draw_.args[shape_.commands], gl_.integer(GL_DRAW_INDIRECT_BUFFER_BINDING))
            : format::Bytes();
    const std::size_t step = number(shape_.stride, 0) > 0 ? number(shape_.stride, 0) : size;
    for (std::int64_t i = 0; i < (shape_.is_multiple() ? number(shape_.draws, 0) : 1); ++i) {
      if (shape_.commands >= 0) {
        if (i * step + size > commands.size()) break;
        const auto command = format::DrawCommand::read(&commands[i * step], shape_.type >= 0);
        all.push_back({command.first,
                       command.count,
                       command.base_vertex,
                       {format::ValueKind::kOffset, command.first * index_bytes()}});
        continue;
      }
      DrawRun& run = all.emplace_back(
          DrawRun{number(shape_.first, i), number(shape_.count, i), number(shape_.base_vertex, i)});
      if (shape_.indices < 0) continue;
      const format::Value& indices = draw_.args[shape_.indices];
      run.indices = !shape_.is_multiple()            ? indices
                    : i < std::ssize(indices.list()) ? indices.list()[i]
                                                     : format::Value();
    }
    return all;
  }

  std::uint32_t vertex(std::int64_t element) {
    const auto [place, is_new] = vertices_.try_emplace(element, vertices_.size());
    for (const auto& [from, to] : {std::pair{&positions_, &mesh_.positions},
                                   {&normals_, &mesh_.normals},
                                   {&coordinates_, &mesh_.texture_coordinates}}) {
      if (!is_new || from->size == 0) continue;
      for (const std::uint32_t bits : software::gl::fetch_element(*from, element))
        to->push_back(std::bit_cast<float>(bits));
    }
    return place->second;
  }

  void add(const DrawRun& run) {
    constexpr std::int64_t kMostVertices = 1 << 24;
    if ((total_ += std::max<std::int64_t>(run.count, 0)) > kMostVertices)
      throw Error("the draw has over 16 million vertices, too many to give as a mesh");
    const std::size_t width = index_bytes();
    const format::Bytes indices =
        width != 0 ? bytes_at(run.indices, arrays_.integer({GL_ELEMENT_ARRAY_BUFFER_BINDING}))
                   : format::Bytes();
    const auto restart = format::PrimitiveRestart::ask(
        [&](GLenum name) { return gl_.is_enabled(name).value_or(false); },
        [&](GLenum name) { return gl_.integer(name); });
    const auto mode = static_cast<GLenum>(number(shape_.mode, 0));
    std::vector<std::uint32_t> strip;
    for (std::int64_t i = 0; i < run.count && (width == 0 || (i + 1) * width <= indices.size());
         ++i) {
      GLuint index = 0;
      if (width != 0) std::memcpy(&index, &indices[i * width], width);
      if (width != 0 && index == restart.index_for(width)) {
        add_primitives(mode, std::exchange(strip, {}), mesh_);
      } else {
        strip.push_back(vertex(width != 0 ? index + run.base_vertex : run.first + i));
      }
    }
    add_primitives(mode, strip, mesh_);
  }

  const format::Call& draw_;
  const format::DrawShape& shape_;
  state::LiveGl& gl_;
  state::Values arrays_;  // With GL's own names for buffers.
  std::map<GLuint, std::vector<std::byte>> buffers_;
  bool unread_ = false;
  Source positions_;
  Source normals_;
  Source coordinates_;
  std::unordered_map<std::int64_t, std::uint32_t> vertices_;  // By element of the arrays.
  std::int64_t total_ = 0;
  Mesh mesh_;
};

}  // namespace

Mesh read_array_mesh(const format::Call& draw, state::LiveGl& gl) {
  return ArrayMesh(draw, gl).read();
}

}  // namespace glreel::session
