#include "replayer/state/vertex_arrays.h"

#include <map>
#include "format/registry/fixed_arrays.h"
#include "replayer/state/buffers.h"
#include "replayer/state/value_reader.h"

namespace glreel::state {
namespace {

class ArrayReader : public ValueReader {
 public:
  ArrayReader(LiveGl& gl, const BufferNamer& name_of) : ValueReader(gl), name_of_(name_of) {}

  Values read() {
    const format::FixedArray& coordinates = format::fixed_array(GL_TEXTURE_COORD_ARRAY);
    for (const format::FixedArray& array : format::kFixedArrays) {
      if (&array != &coordinates) read_fixed(array, Key::kNoIndex);
    }
    if (const GLint active = gl_.integer(GL_CLIENT_ACTIVE_TEXTURE)) {
      for (GLint unit = 0, count = gl_.fixed_texture_units(); unit < count; ++unit) {
        gl_.glClientActiveTexture(GL_TEXTURE0 + unit);
        read_fixed(coordinates, unit);
      }
      gl_.glClientActiveTexture(active);
      set({GL_CLIENT_ACTIVE_TEXTURE}, Type::kInternal, active);
    }
    for (GLint i = 0, count = gl_.integer(GL_MAX_VERTEX_ATTRIBS); i < count; ++i) read_generic(i);
    for (GLint i = 0, count = gl_.integer(GL_MAX_VERTEX_ATTRIB_BINDINGS); i < count; ++i) {
      set_buffer({GL_VERTEX_BINDING_BUFFER, i},
                 gl_.first(gl_.glGetIntegeri_v, GL_VERTEX_BINDING_BUFFER, i));
      for (const GLenum name :
           {GL_VERTEX_BINDING_OFFSET, GL_VERTEX_BINDING_STRIDE, GL_VERTEX_BINDING_DIVISOR}) {
        add<GLint>({name, i}, Type::kInteger, gl_.glGetIntegeri_v, name, i);
      }
    }
    set_buffer({GL_ELEMENT_ARRAY_BUFFER_BINDING}, gl_.integer(GL_ELEMENT_ARRAY_BUFFER_BINDING));
    return std::move(values);
  }

 private:
  void set_buffer(const Key& key, GLuint actual) {
    set(key, Type::kName, actual != 0 ? name_of_(actual) : 0);
  }

  void set_pointer(const Key& key, const Key& buffer, const void* pointer) {
    const bool is_offset = values.integer(buffer) != 0;
    set(key, Type::kInteger,
        static_cast<double>(is_offset ? format::to_slot(pointer)
                                      : gl_.owner().recorded_address(pointer)));
  }

  void read_fixed(const format::FixedArray& array, int unit) {
    if (!add_enable({array.name, unit})) return;
    for (const GLenum name : {array.size, array.type, array.stride}) {
      if (name != 0)
        set({name, unit}, name == array.type ? Type::kEnum : Type::kInteger, gl_.integer(name));
    }
    set_buffer({array.buffer, unit}, gl_.integer(array.buffer));
    set_pointer({array.pointer, unit}, {array.buffer, unit},
                gl_.first<void*>(gl_.glGetPointerv, array.pointer));
  }

  void read_generic(GLint index) {
    const auto ask = [&](Type type, std::initializer_list<GLenum> names) {
      for (const GLenum name : names)
        add<GLint>({name, index}, type, gl_.glGetVertexAttribiv, index, name);
    };
    ask(Type::kBoolean, {GL_VERTEX_ATTRIB_ARRAY_ENABLED, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED,
                         GL_VERTEX_ATTRIB_ARRAY_INTEGER, GL_VERTEX_ATTRIB_ARRAY_LONG});
    ask(Type::kInteger,
        {GL_VERTEX_ATTRIB_ARRAY_SIZE, GL_VERTEX_ATTRIB_ARRAY_STRIDE, GL_VERTEX_ATTRIB_ARRAY_DIVISOR,
         GL_VERTEX_ATTRIB_BINDING, GL_VERTEX_ATTRIB_RELATIVE_OFFSET});
    ask(Type::kEnum, {GL_VERTEX_ATTRIB_ARRAY_TYPE});
    const Key buffer{GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, index};
    set_buffer(buffer, gl_.first(gl_.glGetVertexAttribiv, index, buffer.name));
    set_pointer(
        {GL_VERTEX_ATTRIB_ARRAY_POINTER, index}, buffer,
        gl_.first<void*>(gl_.glGetVertexAttribPointerv, index, GL_VERTEX_ATTRIB_ARRAY_POINTER));
  }

  const BufferNamer& name_of_;
};

class ArrayWriter {
 public:
  // Adds to the script what makes a buffer, if that is still to be done.
  using BufferMaker = std::function<void(GLuint name, Script& script)>;

  ArrayWriter(const Values& values, bool only_enabled, BufferMaker make)
      : values_(values), only_enabled_(only_enabled), make_(std::move(make)) {}

  Settings write(bool uses_vertex_bindings) {
    for (const format::FixedArray& array : format::kFixedArrays) {
      write_fixed(array, Key::kNoIndex);
      for (int unit = 0; unit < values_.index_count(array.name); ++unit) write_fixed(array, unit);
    }
    settings_.add_selector() =
        call_with(id::glClientActiveTexture, {}, values_, {{GL_CLIENT_ACTIVE_TEXTURE}});
    const int attributes = values_.index_count(GL_VERTEX_ATTRIB_ARRAY_ENABLED);
    for (int i = 0; i < attributes; ++i) write_generic(i);
    bind(GL_ELEMENT_ARRAY_BUFFER, {GL_ELEMENT_ARRAY_BUFFER_BINDING}, settings_.add());
    if (uses_vertex_bindings) write_bindings(attributes, settings_.add());
    return std::move(settings_);
  }

 private:
  GLuint made_buffer(const Key& key, Script& script) {
    const GLuint name = values_.integer(key);
    if (name != 0) make_(name, script);
    return name;
  }

  GLuint bind(GLenum target, const Key& buffer, Script& script) {
    const GLuint name = made_buffer(buffer, script);
    script.call(id::glBindBuffer, {target, name});
    return name;
  }

  format::Value bind_source(const Key& buffer, const Key& pointer, Script& script) {
    const std::uint64_t place = values_.integer(pointer);
    if (bind(GL_ARRAY_BUFFER, buffer, script) != 0) return {format::ValueKind::kOffset, place};
    return {place != 0 ? format::ValueKind::kAddress : format::ValueKind::kNull, place};
  }

  void write_fixed(const format::FixedArray& array, int unit) {
    const bool enabled = values_.integer({array.name, unit}) != 0;
    Script& setting = settings_.add();
    if (!values_.contains({array.name, unit}) || (only_enabled_ && !enabled)) return;
    if (unit != Key::kNoIndex) setting.call(id::glClientActiveTexture, {GL_TEXTURE0 + unit});
    std::vector<Arg> args;
    for (const GLenum name : {array.size, array.type, array.stride}) {
      if (name != 0) args.emplace_back(values_.integer({name, unit}));
    }
    args.emplace_back(bind_source({array.buffer, unit}, {array.pointer, unit}, setting));
    setting.call(array.setter, args);
    setting.call(enabled ? id::glEnableClientState : id::glDisableClientState, {array.name});
  }

  std::int64_t attribute(int index, GLenum name) const { return values_.integer({name, index}); }

  // The call for the attribute's kind of values, with the arguments that all three begin with.
  void set_format(int index, const std::array<format::FunctionId, 3>& float_integer_long,
                  std::initializer_list<Arg> rest, Script& script) const {
    std::vector<Arg> args{index, attribute(index, GL_VERTEX_ATTRIB_ARRAY_SIZE),
                          attribute(index, GL_VERTEX_ATTRIB_ARRAY_TYPE)};
    const int kind = attribute(index, GL_VERTEX_ATTRIB_ARRAY_INTEGER) != 0 ? 1
                     : attribute(index, GL_VERTEX_ATTRIB_ARRAY_LONG) != 0  ? 2
                                                                           : 0;
    if (kind == 0) args.emplace_back(attribute(index, GL_VERTEX_ATTRIB_ARRAY_NORMALIZED));
    args.insert(args.end(), rest);
    script.call(float_integer_long[kind], args);
  }

  void write_generic(int index) {
    const bool enabled = attribute(index, GL_VERTEX_ATTRIB_ARRAY_ENABLED) != 0;
    Script& setting = settings_.add();
    if (only_enabled_ && !enabled) return;
    const format::Value source = bind_source({GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, index},
                                             {GL_VERTEX_ATTRIB_ARRAY_POINTER, index}, setting);
    set_format(index,
               {id::glVertexAttribPointer, id::glVertexAttribIPointer, id::glVertexAttribLPointer},
               {attribute(index, GL_VERTEX_ATTRIB_ARRAY_STRIDE), source}, setting);
    setting.call(enabled ? id::glEnableVertexAttribArray : id::glDisableVertexAttribArray, {index});
    if (only_enabled_ && attribute(index, GL_VERTEX_ATTRIB_ARRAY_DIVISOR) == 0) return;
    settings_.add().call(id::glVertexAttribDivisor,
                         {index, attribute(index, GL_VERTEX_ATTRIB_ARRAY_DIVISOR)});
  }

  // ARB_vertex_attrib_binding, over what the older calls have set.
  void write_bindings(int attributes, Script& script) {
    for (int i = 0; i < attributes; ++i) {
      if (attribute(i, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING) == 0 &&
          attribute(i, GL_VERTEX_ATTRIB_BINDING) == i &&
          attribute(i, GL_VERTEX_ATTRIB_ARRAY_POINTER) != 0) {
        continue;
      }
      set_format(i,
                 {id::glVertexAttribFormat, id::glVertexAttribIFormat, id::glVertexAttribLFormat},
                 {attribute(i, GL_VERTEX_ATTRIB_RELATIVE_OFFSET)}, script);
      script.call(id::glVertexAttribBinding, {i, attribute(i, GL_VERTEX_ATTRIB_BINDING)});
    }
    for (int i = 0; i < values_.index_count(GL_VERTEX_BINDING_BUFFER); ++i) {
      if (const GLuint name = made_buffer({GL_VERTEX_BINDING_BUFFER, i}, script)) {
        script.call(id::glBindVertexBuffer, {i, name, attribute(i, GL_VERTEX_BINDING_OFFSET),
                                             attribute(i, GL_VERTEX_BINDING_STRIDE)});
      }
      script.call(id::glVertexBindingDivisor, {i, attribute(i, GL_VERTEX_BINDING_DIVISOR)});
    }
  }

  const Values& values_;
  bool only_enabled_;
  BufferMaker make_;
  Settings settings_;
};

}  // namespace

Values read_vertex_array(LiveGl& gl, const BufferNamer& name_of) {
  return ArrayReader(gl, name_of).read();
}

Settings vertex_array_settings(LiveGl& gl, const ContextHistory& history, GLuint name) {
  const auto found = history.vertex_arrays.find(name);
  std::map<GLuint, const DeletedBuffer*> unmade;
  const Values values = read_vertex_array(gl, [&](GLuint actual) {
    const DeletedBuffer* deleted =
        found != history.vertex_arrays.end() ? found->second.deleted(actual) : nullptr;
    if (deleted == nullptr) return gl.recorded(NameKind::kBuffer, actual);
    unmade[deleted->name] = deleted;
    return deleted->name;
  });
  const auto make = [&](GLuint buffer, Script& script) {
    if (const auto node = unmade.extract(buffer)) script.add(node.mapped()->script);
  };
  return ArrayWriter(values, false, make).write(history.uses_vertex_bindings);
}

Script freeze_enabled_arrays(LiveGl& gl, const ContextHistory& history) {
  std::map<GLuint, GLuint> copies;  // By GL's name.
  std::map<GLuint, GLuint> unmade;  // The other way round.
  const Values values = read_vertex_array(gl, [&](GLuint actual) {
    GLuint& name = copies[actual];
    if (name == 0) unmade[name = gl.spare_name(NameKind::kBuffer)] = actual;
    return name;
  });
  const auto make = [&](GLuint name, Script& script) {
    if (const auto node = unmade.extract(name)) script.add(read_buffer(gl, node.mapped(), name));
  };
  return changes({}, ArrayWriter(values, true, make).write(history.uses_vertex_bindings));
}

}  // namespace glreel::state
