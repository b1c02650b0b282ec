#include "replayer/state/vertex_arrays.h"

#include <map>

#include "replayer/state/buffers.h"
#include "replayer/state/history.h"

namespace glreel::state {
namespace {

// A setter takes those of size, type and stride that have a query here.
struct FixedArray {
  GLenum name;
  format::FunctionId setter;
  GLenum size, type, stride, buffer, pointer;
};

#define GLREEL_ARRAY(NAME, setter, size, type)                           \
  FixedArray {                                                           \
    GL_##NAME##_ARRAY, id::setter, size, type, GL_##NAME##_ARRAY_STRIDE, \
        GL_##NAME##_ARRAY_BUFFER_BINDING, GL_##NAME##_ARRAY_POINTER      \
  }
constexpr FixedArray kFixedArrays[] = {
    GLREEL_ARRAY(VERTEX, glVertexPointer, GL_VERTEX_ARRAY_SIZE, GL_VERTEX_ARRAY_TYPE),
    GLREEL_ARRAY(NORMAL, glNormalPointer, 0, GL_NORMAL_ARRAY_TYPE),
    GLREEL_ARRAY(COLOR, glColorPointer, GL_COLOR_ARRAY_SIZE, GL_COLOR_ARRAY_TYPE),
    GLREEL_ARRAY(SECONDARY_COLOR, glSecondaryColorPointer, GL_SECONDARY_COLOR_ARRAY_SIZE,
                 GL_SECONDARY_COLOR_ARRAY_TYPE),
    GLREEL_ARRAY(FOG_COORD, glFogCoordPointer, 0, GL_FOG_COORD_ARRAY_TYPE),
    GLREEL_ARRAY(EDGE_FLAG, glEdgeFlagPointer, 0, 0),
    {GL_POINT_SIZE_ARRAY_OES, id::glPointSizePointerOES, 0, GL_POINT_SIZE_ARRAY_TYPE_OES,
     GL_POINT_SIZE_ARRAY_STRIDE_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
     GL_POINT_SIZE_ARRAY_POINTER_OES},
};
constexpr FixedArray kCoordinateArray = GLREEL_ARRAY(
    TEXTURE_COORD, glTexCoordPointer, GL_TEXTURE_COORD_ARRAY_SIZE, GL_TEXTURE_COORD_ARRAY_TYPE);
#undef GLREEL_ARRAY

class ArrayReader {
 public:
  // Gives the trace's name for a buffer of GL's, and adds to the script what makes it.
  using BufferNamer = std::function<GLuint(GLuint actual, Script& script)>;

  ArrayReader(LiveGl& gl, bool only_enabled, BufferNamer namer)
      : gl_(gl), only_enabled_(only_enabled), namer_(std::move(namer)) {}

  State read(const ContextHistory& history) {
    for (const FixedArray& array : kFixedArrays) read_fixed(array, {});
    Script selector;
    if (const GLint unit = gl_.integer(GL_CLIENT_ACTIVE_TEXTURE)) {
      const GLint units =
          std::max(gl_.integer(GL_MAX_TEXTURE_UNITS), gl_.integer(GL_MAX_TEXTURE_COORDS));
      for (GLint i = 0; i < units; ++i) {
        gl_.glClientActiveTexture(GL_TEXTURE0 + i);
        read_fixed(kCoordinateArray, Script().call(id::glClientActiveTexture, {GL_TEXTURE0 + i}));
      }
      gl_.glClientActiveTexture(unit);
      selector.call(id::glClientActiveTexture, {unit});
    }
    state_.add_selector() = selector;
    const GLint attributes = gl_.integer(GL_MAX_VERTEX_ATTRIBS);
    for (GLint i = 0; i < attributes; ++i) read_generic(i);
    bind(GL_ELEMENT_ARRAY_BUFFER, gl_.integer(GL_ELEMENT_ARRAY_BUFFER_BINDING), state_.add());
    if (history.uses_vertex_bindings) read_bindings(attributes, state_.add());
    return std::move(state_);
  }

 private:
  GLuint bind(GLenum target, GLuint buffer, Script& script) {
    const GLuint name = buffer != 0 ? namer_(buffer, script) : 0;
    script.call(id::glBindBuffer, {target, name});
    return name;
  }

  format::Value bind_source(GLuint buffer, const void* pointer, Script& script) {
    if (bind(GL_ARRAY_BUFFER, buffer, script) != 0) {
      return {format::ValueKind::kOffset, format::to_slot(pointer)};
    }
    const std::uint64_t address = gl_.owner().recorded_address(pointer);
    return {address != 0 ? format::ValueKind::kAddress : format::ValueKind::kNull, address};
  }

  void read_fixed(const FixedArray& array, const Script& selector) {
    const std::optional<bool> enabled = gl_.is_enabled(array.name);
    Script& setting = state_.add();
    if (!enabled || (only_enabled_ && !*enabled)) return;
    setting = selector;
    std::vector<Arg> args;
    for (const GLenum name : {array.size, array.type, array.stride}) {
      if (name != 0) args.emplace_back(gl_.integer(name));
    }
    const void* pointer = gl_.first<void*>(gl_.glGetPointerv, array.pointer);
    args.emplace_back(bind_source(gl_.integer(array.buffer), pointer, setting));
    setting.call(array.setter, args);
    setting.call(*enabled ? id::glEnableClientState : id::glDisableClientState, {array.name});
  }

  GLint attribute(GLint index, GLenum name) {
    return gl_.first(gl_.glGetVertexAttribiv, index, name);
  }

  // The call for the attribute's kind of values, with the arguments that all three begin with.
  void set_format(GLint index, const std::array<format::FunctionId, 3>& float_integer_long,
                  std::initializer_list<Arg> rest, Script& script) {
    std::vector<Arg> args{index, attribute(index, GL_VERTEX_ATTRIB_ARRAY_SIZE),
                          attribute(index, GL_VERTEX_ATTRIB_ARRAY_TYPE)};
    const int kind = attribute(index, GL_VERTEX_ATTRIB_ARRAY_INTEGER) != 0 ? 1
                     : attribute(index, GL_VERTEX_ATTRIB_ARRAY_LONG) != 0  ? 2
                                                                           : 0;
    if (kind == 0) args.emplace_back(attribute(index, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED));
    args.insert(args.end(), rest);
    script.call(float_integer_long[kind], args);
  }

  void read_generic(GLint index) {
    const bool enabled = attribute(index, GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0;
    Script& setting = state_.add();
    if (only_enabled_ && !enabled) return;
    const format::Value source = bind_source(
        attribute(index, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING),
        gl_.first<void*>(gl_.glGetVertexAttribPointerv, index, GL_VERTEX_ATTRIB_ARRAY_POINTER),
        setting);
    set_format(index,
               {id::glVertexAttribPointer, id::glVertexAttribIPointer, id::glVertexAttribLPointer},
               {attribute(index, GL_VERTEX_ATTRIB_ARRAY_STRIDE), source}, setting);
    setting.call(enabled ? id::glEnableVertexAttribArray : id::glDisableVertexAttribArray, {index});
    if (only_enabled_ && attribute(index, GL_VERTEX_ATTRIB_ARRAY_DIVISOR) == 0) return;
    state_.add().call(id::glVertexAttribDivisor,
                      {index, attribute(index, GL_VERTEX_ATTRIB_ARRAY_DIVISOR)});
  }

  // ARB_vertex_attrib_binding, over what the older calls have set.
  void read_bindings(GLint attributes, Script& script) {
    for (GLint i = 0; i < attributes; ++i) {
      if (attribute(i, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) == 0 &&
          attribute(i, GL_VERTEX_ATTRIB_BINDING) == i &&
          gl_.first<void*>(gl_.glGetVertexAttribPointerv, i, GL_VERTEX_ATTRIB_ARRAY_POINTER)) {
        continue;
      }
      set_format(i,
                 {id::glVertexAttribFormat, id::glVertexAttribIFormat, id::glVertexAttribLFormat},
                 {attribute(i, GL_VERTEX_ATTRIB_RELATIVE_OFFSET)}, script);
      script.call(id::glVertexAttribBinding, {i, attribute(i, GL_VERTEX_ATTRIB_BINDING)});
    }
    for (GLint i = 0, count = gl_.integer(GL_MAX_VERTEX_ATTRIB_BINDINGS); i < count; ++i) {
      const auto ask = [&](GLenum name) { return gl_.first(gl_.glGetIntegeri_v, name, i); };
      if (const GLuint buffer = ask(GL_VERTEX_BINDING_BUFFER)) {
        const GLuint name = namer_(buffer, script);
        script.call(id::glBindVertexBuffer,
                    {i, name, ask(GL_VERTEX_BINDING_OFFSET), ask(GL_VERTEX_BINDING_STRIDE)});
      }
      script.call(id::glVertexBindingDivisor, {i, ask(GL_VERTEX_BINDING_DIVISOR)});
    }
  }

  LiveGl& gl_;
  bool only_enabled_;
  BufferNamer namer_;
  State state_;
};

}  // namespace

State read_vertex_array(LiveGl& gl, const ContextHistory& history, GLuint name) {
  const auto found = history.vertex_arrays.find(name);
  std::set<GLuint> made;
  const auto name_of = [&](GLuint actual, Script& script) {
    const DeletedBuffer* deleted =
        found != history.vertex_arrays.end() ? found->second.deleted(actual) : nullptr;
    if (deleted == nullptr) return gl.recorded(NameKind::kBuffer, actual);
    if (made.insert(actual).second) script.add(deleted->script);
    return deleted->name;
  };
  return ArrayReader(gl, false, name_of).read(history);
}

Script freeze_enabled_arrays(LiveGl& gl, const ContextHistory& history) {
  std::map<GLuint, GLuint> copies;
  const auto copy = [&](GLuint actual, Script& script) {
    GLuint& name = copies[actual];
    if (name == 0) script.add(read_buffer(gl, actual, name = gl.spare_name(NameKind::kBuffer)));
    return name;
  };
  return changes({}, ArrayReader(gl, true, copy).read(history));
}

}  // namespace glreel::state
