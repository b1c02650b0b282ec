#include "replayer/state/read_context.h"

#include <algorithm>
#include "format/registry/buffer_targets.h"
#include "format/registry/pixel_store.h"
#include "replayer/state/value_reader.h"
#include "replayer/state/variables.h"

namespace glreel::state {
namespace {

class ContextReader : public ValueReader {
 public:
  ContextReader(LiveGl& gl, const ContextHistory& history) : ValueReader(gl), history_(history) {}

  Values read() {
    add<GLint>({GL_ACTIVE_TEXTURE}, Type::kEnum, gl_.glGetIntegerv, GL_ACTIVE_TEXTURE);
    // EXT_stencil_two_side keeps a back face of its own, behind a selector.
    const bool has_faces = add<GLint>({GL_ACTIVE_STENCIL_FACE_EXT}, Type::kEnum, gl_.glGetIntegerv,
                                      GL_ACTIVE_STENCIL_FACE_EXT);
    with_stencil_buffer([&] {
      if (has_faces) read_second_stencil_face();
      for (const GLenum name : {GL_STENCIL_REF, GL_STENCIL_BACK_REF})
        get(*variables_of({name}), {name});
    });
    for (const Variables& row : all_variables()) read(row);
    if (has_faces) gl_.glActiveStencilFaceEXT(values.integer({GL_ACTIVE_STENCIL_FACE_EXT}));
    gl_.glActiveTexture(values.integer({GL_ACTIVE_TEXTURE}));

    add<GLint>({GL_SAMPLE_MASK_VALUE, 0}, Type::kUnsigned, gl_.glGetIntegeri_v,
               GL_SAMPLE_MASK_VALUE, 0);
    read_buffer_bindings();
    read_window_buffers();
    read_program_inputs();
    if (has_fixed_function_) read_clip_planes();
    if (has_fixed_function_) read_pixel_tables();
    return std::move(values);
  }

 private:
  bool get(const Variables& row, const Key& key) {
    if (row.type == Type::kName) return add_name(key, row.kind, gl_.glGetIntegerv, key.name);
    return by_type(row, key, gl_.glGetIntegerv, gl_.glGetFloatv, gl_.glGetDoublev, key.name);
  }

  bool get_indexed(const Variables& row, const Key& key) {
    if (row.type == Type::kName)
      return add_name(key, row.kind, gl_.glGetIntegeri_v, key.name, key.index);
    return by_type(row, key, gl_.glGetIntegeri_v, gl_.glGetFloati_v, gl_.glGetDoublei_v, key.name,
                   key.index);
  }

  // Asks in the variable's own type, so that nothing is rounded.
  bool by_type(const Variables& row, const Key& key, auto integers, auto floats, auto doubles,
               auto... args) {
    const bool has_doubles = history_.description.api == format::Api::kGl;
    if (row.type == Type::kDouble && has_doubles)
      return add<GLdouble>(key, row.type, doubles, args...);
    if (row.type == Type::kFloat || row.type == Type::kDouble)
      return add<GLfloat>(key, Type::kFloat, floats, args...);
    return add<GLint>(key, row.type, integers, args...);
  }

  int index_count(Query query) {
    switch (query) {
      case Query::kPerViewport:
      case Query::kEnablePerViewport: return std::max(gl_.integer(GL_MAX_VIEWPORTS), 1);
      case Query::kPerDrawBuffer:
      case Query::kEnablePerDrawBuffer: return std::max(gl_.integer(GL_MAX_DRAW_BUFFERS), 1);
      case Query::kPerTextureUnit:
        return std::max(gl_.integer(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS),
                        gl_.integer(GL_MAX_TEXTURE_UNITS));
      case Query::kPerFixedUnit:
      case Query::kEnablePerFixedUnit:
      case Query::kTexEnv:
      case Query::kTexGen: return has_fixed_function_ ? gl_.fixed_texture_units() : 0;
      case Query::kLight: return has_fixed_function_ ? gl_.integer(GL_MAX_LIGHTS) : 0;
      case Query::kMaterial: return has_fixed_function_ ? 2 : 0;
      case Query::kPerImageUnit: return gl_.integer(GL_MAX_IMAGE_UNITS);
      default: return 1;
    }
  }

  void read(const Variables& row) {
    const bool is_per_unit = row.query >= Query::kPerTextureUnit && row.query <= Query::kTexGen;
    for (int index = 0, count = index_count(row.query); index < count; ++index) {
      if (is_per_unit) gl_.glActiveTexture(GL_TEXTURE0 + index);
      for (const GLenum name : row.names) read(row, name, index);
    }
  }

  void read(const Variables& row, GLenum name, int index) {
    const Key key{name, index};
    const auto parameter = [&](const Key& under, auto getter, GLenum of) {
      add<GLfloat>(under, row.type, getter, of, name);
    };
    switch (row.query) {
      case Query::kGet: get(row, {name}); break;
      case Query::kEnable: add_enable({name}); break;
      case Query::kPerViewport:
      case Query::kPerDrawBuffer:
        if (!get_indexed(row, key) && index == 0) get(row, key);
        break;
      case Query::kEnablePerViewport:
      case Query::kEnablePerDrawBuffer:
        add_enable(key, index > 0 ? std::optional<GLuint>(index) : std::nullopt);
        break;
      case Query::kPerTextureUnit:
      case Query::kPerFixedUnit: get(row, key); break;
      case Query::kEnablePerFixedUnit: add_enable(key); break;
      case Query::kTexEnv: parameter(key, gl_.glGetTexEnvfv, texture_environment_of(name)); break;
      case Query::kTexGen:
        for (GLenum axis = GL_S; axis <= GL_Q; ++axis)
          parameter({name, index, axis}, gl_.glGetTexGenfv, axis);
        break;
      case Query::kLight:
        parameter({name, Key::kNoIndex, GLenum(GL_LIGHT0 + index)}, gl_.glGetLightfv,
                  GL_LIGHT0 + index);
        break;
      case Query::kMaterial:
        parameter({name, Key::kNoIndex, GLenum(GL_FRONT + index)}, gl_.glGetMaterialfv,
                  GL_FRONT + index);
        break;
      case Query::kPerImageUnit: get_indexed(row, key); break;
      case Query::kSpecial: break;
    }
  }

  // A query clamps a reference value to the bits of the bound stencil buffer, and there may be
  // none.
  void with_stencil_buffer(auto read) {
    const GLuint framebuffer = gl_.first<GLuint>(gl_.glGenFramebuffers, 1);
    if (framebuffer == 0) return read();
    const GLenum target = gl_.ask<GLint>(gl_.glGetIntegerv, GL_READ_FRAMEBUFFER_BINDING)
                              ? GL_DRAW_FRAMEBUFFER
                              : GL_FRAMEBUFFER;
    const GLuint bound_framebuffer = gl_.integer(GL_DRAW_FRAMEBUFFER_BINDING);
    const GLuint bound_renderbuffer = gl_.integer(GL_RENDERBUFFER_BINDING);
    const GLuint stencil = gl_.first<GLuint>(gl_.glGenRenderbuffers, 1);
    gl_.glBindRenderbuffer(GL_RENDERBUFFER, stencil);
    gl_.glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, 1, 1);
    gl_.glBindFramebuffer(target, framebuffer);
    gl_.glFramebufferRenderbuffer(target, GL_STENCIL_ATTACHMENT, GL_RENDERBUFFER, stencil);
    const bool is_complete = gl_.glCheckFramebufferStatus(target) == GL_FRAMEBUFFER_COMPLETE;
    if (is_complete) read();
    gl_.glBindFramebuffer(target, bound_framebuffer);
    gl_.glBindRenderbuffer(GL_RENDERBUFFER, bound_renderbuffer);
    gl_.glDeleteFramebuffers(1, &framebuffer);
    gl_.glDeleteRenderbuffers(1, &stencil);
    if (!is_complete) read();
  }

  void read_second_stencil_face() {
    gl_.glActiveStencilFaceEXT(GL_BACK);
    for (const GLenum name :
         {GL_STENCIL_FUNC, GL_STENCIL_REF, GL_STENCIL_VALUE_MASK, GL_STENCIL_FAIL,
          GL_STENCIL_PASS_DEPTH_FAIL, GL_STENCIL_PASS_DEPTH_PASS, GL_STENCIL_WRITEMASK}) {
      get(*variables_of({name}), {name, Key::kNoIndex, GL_STENCIL_TEST_TWO_SIDE_EXT});
    }
    gl_.glActiveStencilFaceEXT(GL_FRONT);
  }

  void read_buffer_bindings() {
    const GLuint feedback = gl_.integer(GL_TRANSFORM_FEEDBACK_BINDING);
    for (const format::BufferTarget& each : format::kBufferTargets) {
      if (!is_client_target(each.target))
        add_name({each.query}, NameKind::kBuffer, gl_.glGetIntegerv, each.query);
    }
    if (feedback != 0) gl_.glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0);
    for (const format::BufferTarget& each : format::kBufferTargets)
      values.merge(read_indexed_buffers(gl_, each.target));
    if (feedback != 0) gl_.glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
  }

  void read_window_buffers() {
    if (history_.description.api == format::Api::kGles) return;
    const GLuint draw = gl_.integer(GL_DRAW_FRAMEBUFFER_BINDING);
    const GLuint read = gl_.integer(GL_READ_FRAMEBUFFER_BINDING);
    gl_.glBindFramebuffer(GL_FRAMEBUFFER, 0);
    // Where one buffer stands in for the window's two, its name says nothing.
    const bool is_stand_in =
        history_.description.format.double_buffered && gl_.integer(GL_DOUBLEBUFFER) == GL_FALSE;
    for (const GLenum name : {GL_DRAW_BUFFER, GL_READ_BUFFER}) {
      const Key key{name, Key::kNoIndex, GL_FRAMEBUFFER_DEFAULT};
      add<GLint>(key, Type::kEnum, gl_.glGetIntegerv, name);
      if (is_stand_in && values.integer(key) != GL_NONE) set(key, Type::kEnum, GL_BACK);
    }
    gl_.glBindFramebuffer(GL_FRAMEBUFFER, draw);
    if (read != draw) gl_.glBindFramebuffer(GL_READ_FRAMEBUFFER, read);
  }

  void read_program_inputs() {
    for (GLint i = 0, count = gl_.integer(GL_MAX_VERTEX_ATTRIBS); i < count; ++i) {
      const Key key{GL_CURRENT_VERTEX_ATTRIB, i};
      if (history_.integer_attributes.contains(i)) {
        add<GLint>(key, Type::kInteger, gl_.glGetVertexAttribIiv, i, key.name);
      } else {
        add<GLfloat>(key, Type::kFloat, gl_.glGetVertexAttribfv, i, key.name);
      }
    }
    for (const GLenum target : {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB}) {
      add<GLint>({GL_PROGRAM_BINDING_ARB, Key::kNoIndex, target}, Type::kName,
                 gl_.glGetProgramivARB, target, GL_PROGRAM_BINDING_ARB);
      const GLint count =
          gl_.first(gl_.glGetProgramivARB, target, GL_MAX_PROGRAM_ENV_PARAMETERS_ARB);
      for (GLint i = 0; i < count; ++i) {
        if (const auto four = gl_.ask<GLfloat>(gl_.glGetProgramEnvParameterfvARB, target, i)) {
          values[{GL_PROGRAM_PARAMETER_NV, i, target}] = {Type::kFloat,
                                                          {four->begin(), four->begin() + 4}};
        }
      }
    }
  }

  void read_clip_planes() {
    for (GLint i = 0, count = gl_.integer(GL_MAX_CLIP_PLANES); i < count; ++i) {
      const Key key{GLenum(GL_CLIP_PLANE0 + i), Key::kNoIndex, GL_CLIP_PLANE0};
      if (!add<GLdouble>(key, Type::kDouble, gl_.glGetClipPlane, key.name)) {
        add<GLfloat>(key, Type::kFloat, gl_.glGetClipPlanef, key.name);
      }
    }
  }

  void read_pixel_tables() {
    const InitialPacking packing(gl_);
    std::array<GLubyte, 128> stipple{};
    if (gl_.attempt(gl_.glGetPolygonStipple, stipple.data())) {
      values[{GL_POLYGON_STIPPLE, Key::kNoIndex, GL_BITMAP}] = {Type::kInteger,
                                                                {stipple.begin(), stipple.end()}};
    }
    for (GLenum map = GL_PIXEL_MAP_I_TO_I; map <= GL_PIXEL_MAP_A_TO_A; ++map) {
      std::vector<GLfloat> table(gl_.integer(map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE));
      if (!table.empty() && gl_.attempt(gl_.glGetPixelMapfv, map, table.data())) {
        values[{map}] = {Type::kFloat, {table.begin(), table.end()}};
      }
    }
  }

  // For its lifetime, GL packs pixels into memory as a new context does.
  class InitialPacking {
   public:
    explicit InitialPacking(LiveGl& gl)
        : gl_(gl), buffer_(gl.integer(GL_PIXEL_PACK_BUFFER_BINDING)) {
      if (buffer_ != 0) gl.glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
      format::for_each_store_setting([&](const format::StoreSetting& each) {
        const GLint initial = format::PixelStore().*each.member;
        const GLint value = gl.integer(each.pack);
        if (value == initial) return;
        changed_[each.pack] = value;
        gl.glPixelStorei(each.pack, initial);
      });
    }
    ~InitialPacking() {
      for (const auto& [name, value] : changed_) gl_.glPixelStorei(name, value);
      if (buffer_ != 0) gl_.glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer_);
    }
    InitialPacking(const InitialPacking&) = delete;
    InitialPacking& operator=(const InitialPacking&) = delete;

   private:
    LiveGl& gl_;
    GLuint buffer_;
    std::map<GLenum, GLint> changed_;
  };

  const ContextHistory& history_;
  bool has_fixed_function_ = gl_.integer(GL_MATRIX_MODE) != 0;
};

}  // namespace

GLenum texture_environment_of(GLenum name) {
  if (name == GL_TEXTURE_LOD_BIAS) return GL_TEXTURE_FILTER_CONTROL;
  return name == GL_COORD_REPLACE ? GL_POINT_SPRITE : GL_TEXTURE_ENV;
}

bool is_client_target(GLenum target) {
  return target == GL_ARRAY_BUFFER || target == GL_ELEMENT_ARRAY_BUFFER ||
         target == GL_PIXEL_PACK_BUFFER || target == GL_PIXEL_UNPACK_BUFFER;
}

Values read_indexed_buffers(LiveGl& gl, GLenum target) {
  const format::BufferTarget& names = format::kBufferTargets[format::buffer_target_index(target)];
  ValueReader reader(gl);
  for (GLint i = 0, count = names.count != 0 ? gl.integer(names.count) : 0; i < count; ++i) {
    reader.add_name({names.query, i}, NameKind::kBuffer, gl.glGetIntegeri_v, names.query, i);
    if (reader.values.integer({names.query, i}) == 0) continue;
    for (const GLenum name : {names.start, names.size}) {
      reader.add<GLint64>({name, i}, Type::kInteger, gl.glGetInteger64i_v, name, i);
    }
  }
  return std::move(reader.values);
}

Values read_server_state(LiveGl& gl, const ContextHistory& history) {
  return ContextReader(gl, history).read();
}

Values read_client_state(LiveGl& gl) {
  ValueReader reader(gl);
  format::for_each_store_setting([&](const format::StoreSetting& each) {
    for (const GLenum name : {each.pack, each.unpack}) {
      if (name != 0) reader.add<GLint>({name}, Type::kInteger, gl.glGetIntegerv, name);
    }
  });
  for (const GLenum name :
       {GL_PIXEL_PACK_BUFFER_BINDING, GL_PIXEL_UNPACK_BUFFER_BINDING, GL_ARRAY_BUFFER_BINDING}) {
    reader.add_name({name}, NameKind::kBuffer, gl.glGetIntegerv, name);
  }
  reader.add_name({GL_VERTEX_ARRAY_BINDING}, NameKind::kVertexArray, gl.glGetIntegerv,
                  GL_VERTEX_ARRAY_BINDING);
  reader.add<GLint>({GL_CLIENT_ACTIVE_TEXTURE}, Type::kEnum, gl.glGetIntegerv,
                    GL_CLIENT_ACTIVE_TEXTURE);
  return std::move(reader.values);
}

}  // namespace glreel::state
