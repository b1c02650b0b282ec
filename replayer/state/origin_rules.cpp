// What each rule of overlay/setters.toml means.

#include <algorithm>
#include "format/call_text.h"
#include "format/list_names.h"
#include "format/registry/buffer_targets.h"
#include "format/registry/fixed_arrays.h"
#include "format/registry/pixel_store.h"
#include "format/registry/texture_targets.h"
#include "format/state_setters.h"
#include "replayer/state/origins.h"
#include "replayer/state/variables.h"

namespace glreel::state {
namespace {

using format::SetRule;

constexpr int kNoIndex = Key::kNoIndex;

bool is_per_vertex(SetRule rule) {
  return rule == SetRule::kCurrent || rule == SetRule::kTexCoord ||
         rule == SetRule::kCurrentAttribute || rule == SetRule::kMaterial;
}

NameKind kind_labelled(GLenum identifier) {
  switch (identifier) {
    case GL_BUFFER:
    case GL_BUFFER_OBJECT_EXT: return NameKind::kBuffer;
    case GL_SHADER:
    case GL_SHADER_OBJECT_EXT:
    case GL_PROGRAM:
    case GL_PROGRAM_OBJECT_EXT: return NameKind::kProgram;
    case GL_VERTEX_ARRAY:
    case GL_VERTEX_ARRAY_OBJECT_EXT: return NameKind::kVertexArray;
    case GL_QUERY:
    case GL_QUERY_OBJECT_EXT: return NameKind::kQuery;
    case GL_PROGRAM_PIPELINE:
    case GL_PROGRAM_PIPELINE_OBJECT_EXT: return NameKind::kPipeline;
    case GL_TRANSFORM_FEEDBACK: return NameKind::kTransformFeedback;
    case GL_SAMPLER: return NameKind::kSampler;
    case GL_TEXTURE: return NameKind::kTexture;
    case GL_RENDERBUFFER: return NameKind::kRenderbuffer;
    case GL_FRAMEBUFFER: return NameKind::kFramebuffer;
    default: return NameKind::kNone;
  }
}

// The bits of glPushAttrib, or of glPushClientAttrib, that save a context's value.
GLbitfield groups_of(const Key& key, bool of_client) {
  if (of_client) {
    bool is_storage =
        key.name == GL_PIXEL_PACK_BUFFER_BINDING || key.name == GL_PIXEL_UNPACK_BUFFER_BINDING;
    format::for_each_store_setting([&](const format::StoreSetting& each) {
      is_storage |= each.pack == key.name || each.unpack == key.name;
    });
    const bool is_of_arrays = key.name == GL_ARRAY_BUFFER_BINDING ||
                              key.name == GL_VERTEX_ARRAY_BINDING ||
                              key.name == GL_CLIENT_ACTIVE_TEXTURE;
    return is_storage ? GL_CLIENT_PIXEL_STORE_BIT : is_of_arrays ? GL_CLIENT_VERTEX_ARRAY_BIT : 0;
  }
  if (key.of == GL_CLIP_PLANE0) return GL_TRANSFORM_BIT;
  if (key.of == GL_BITMAP) return GL_POLYGON_STIPPLE_BIT;
  const Variables* row = variables_of(key);
  return row != nullptr ? row->groups : 0;
}

}  // namespace

// Notes what one call sets, by its rule in overlay/setters.toml.
class Origins::Setter {
 public:
  Setter(Group& group, ContextOrigins& context, const format::Call& call, std::uint64_t number,
         int depth)
      : group_(group), context_(context), call_(call), number_(number), depth_(depth) {}

  void run() {
    const format::StateSetter& setter = format::state_setter(*call_.function);
    if (context_.is_inside_begin && !is_per_vertex(setter.rule) &&
        setter.rule != SetRule::kCallLists)
      return;
    if (call_.function->is(format::kDeletes)) return forget_objects();
    names_ = setter.state;
    if (!set_context_state(setter.rule) && !set_binding(setter.rule)) set_object_state(setter.rule);
  }

 private:
  GLuint arg(std::size_t place) const { return call_.args[place].bits; }
  // Bounded, for an argument of a call in a display list, which no one has checked.
  int index_arg(std::size_t place) const {
    return static_cast<int>(std::min<GLuint>(arg(place), 1 << 20));
  }
  bool has(std::string_view parameter) const { return find_argument(call_, parameter) != nullptr; }
  GLuint arg(std::string_view parameter) const { return number_argument(call_, parameter); }

  static GLuint value_of(const Table& table, const Key& key, GLuint initial = 0) {
    const auto found = table.find(key);
    return found != table.end() ? found->second.value : initial;
  }
  GLuint current(const Key& key, GLuint initial = 0) const {
    return value_of(context_.values, key, initial);
  }
  int unit() const {
    return static_cast<int>(
        (has("texunit") ? arg("texunit") : current({GL_ACTIVE_TEXTURE}, GL_TEXTURE0)) -
        GL_TEXTURE0);
  }

  ObjectOrigins& object(NameKind kind, GLuint name) {
    return (is_shared(kind) ? group_.objects : context_.objects)[{kind, name}];
  }
  // The one that the call names, or else the one that is bound.
  ObjectOrigins& subject(NameKind kind, std::string_view parameter, const Key& binding) {
    return object(kind, has(parameter) ? arg(parameter) : current(binding));
  }

  void set(const Key& key, std::uint64_t value = 0, NameKind kind = NameKind::kNone) {
    context_.values[key] = {number_, value, kind};
  }
  void set(ObjectOrigins& of, const Key& key, std::uint64_t value = 0,
           NameKind kind = NameKind::kNone) const {
    of.values[key] = {number_, value, kind};
  }
  void set_names(int index) {
    const bool has_args = !call_.args.empty();
    for (const GLenum name : names_) {
      set({name, index}, has_args ? call_.args.back().bits : 0,
          has_args ? call_.function->parameters().back().names : NameKind::kNone);
    }
  }

  bool set_context_state(SetRule rule) {
    switch (rule) {
      case SetRule::kPlain: set_names(kNoIndex); break;
      case SetRule::kCurrent: set_current(); break;
      case SetRule::kNamed: set({arg(0)}); break;
      case SetRule::kAllIndices: set_names(kEveryIndex); break;
      case SetRule::kIndexed: set_names(index_arg(0)); break;
      case SetRule::kIndexRange:
        for (int i = 0; i < std::min(index_arg(1), 256); ++i) set_names(index_arg(0) + i);
        break;
      case SetRule::kStencil: set_stencil(); break;
      case SetRule::kTexCoord:
        set({GL_CURRENT_TEXTURE_COORDS,
             call_.function->parameters()[0].type == format::Type::kEnum &&
                     arg(0) - GL_TEXTURE0 < 32
                 ? int(arg(0) - GL_TEXTURE0)
                 : 0});
        break;
      case SetRule::kCurrentAttribute: set({GL_CURRENT_VERTEX_ATTRIB, index_arg(0)}); break;
      case SetRule::kMaterial: set_material(arg(0), arg(1)); break;
      case SetRule::kEnable: set_enable(); break;
      case SetRule::kEnableIndexed: set({arg(0), index_arg(1)}); break;
      case SetRule::kLight: set({arg(1), kNoIndex, arg(0)}); break;
      case SetRule::kTexEnv: set({arg("pname"), unit()}); break;
      case SetRule::kTexGen: set({arg("pname"), unit(), arg("coord")}); break;
      case SetRule::kClipPlane: set({arg(0), kNoIndex, GL_CLIP_PLANE0}); break;
      case SetRule::kPolygonStipple: set({GL_POLYGON_STIPPLE, kNoIndex, GL_BITMAP}); break;
      case SetRule::kAssemblyParameter: set({GL_PROGRAM_PARAMETER_NV, index_arg(1), arg(0)}); break;
      case SetRule::kMatrix: set_matrix(); break;
      case SetRule::kPush: push(); break;
      case SetRule::kPop: pop(); break;
      case SetRule::kCallLists: call_lists(); break;
      default: return false;
    }
    if (call_.function->canonical == id::glColorMaterial) {
      set({GL_COLOR_MATERIAL_FACE}, arg(0));
      track_color();
    }
    return true;
  }

  void set_current() {
    set({names_[0]});
    if (names_[0] == GL_CURRENT_COLOR) track_color();
  }

  void track_color() {
    if (current({GL_COLOR_MATERIAL}) == 0) return;
    set_material(current({GL_COLOR_MATERIAL_FACE}, GL_FRONT_AND_BACK),
                 current({GL_COLOR_MATERIAL_PARAMETER}, GL_AMBIENT_AND_DIFFUSE));
  }

  void set_material(GLenum faces, GLenum name) {
    for (const GLenum face : {GL_FRONT, GL_BACK}) {
      if (faces != face && faces != GL_FRONT_AND_BACK) continue;
      set({name == GL_AMBIENT_AND_DIFFUSE ? GL_AMBIENT : name, kNoIndex, face});
      if (name == GL_AMBIENT_AND_DIFFUSE) set({GL_DIFFUSE, kNoIndex, face});
    }
  }

  // The first half of the names are the front face's.
  void set_stencil() {
    const GLenum faces = has("face") ? arg(0) : GL_FRONT_AND_BACK;
    const bool is_second_face = !has("face") && current({GL_ACTIVE_STENCIL_FACE_EXT}) == GL_BACK;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      const GLenum face = i < names_.size() / 2 ? GL_FRONT : GL_BACK;
      if (faces == face || faces == GL_FRONT_AND_BACK)
        set({names_[i], kNoIndex, GLenum(is_second_face ? GL_STENCIL_TEST_TWO_SIDE_EXT : 0)});
    }
  }

  void set_enable() {
    const Variables* row = variables_of({arg(0)});
    const Query query = row != nullptr ? row->query : Query::kEnable;
    const int index = query == Query::kEnable               ? kNoIndex
                      : query == Query::kEnablePerFixedUnit ? unit()
                                                            : kEveryIndex;
    set({arg(0), index}, call_.function->canonical == id::glEnable ? 1 : 0);
    if (arg(0) == GL_COLOR_MATERIAL) track_color();
  }

  void set_matrix() {
    const GLenum mode = has("mode") ? arg(0) : current({GL_MATRIX_MODE}, GL_MODELVIEW);
    const format::FunctionId function = call_.function->canonical;
    const bool pushes = function == id::glPushMatrix || function == id::glMatrixPushEXT;
    if (pushes || function == id::glPopMatrix || function == id::glMatrixPopEXT) {
      if (mode == GL_MODELVIEW) set({GL_MODELVIEW_STACK_DEPTH});
      if (mode == GL_PROJECTION) set({GL_PROJECTION_STACK_DEPTH});
    }
    if (pushes) return;
    if (mode == GL_MODELVIEW) return set({GL_MODELVIEW_MATRIX});
    if (mode == GL_PROJECTION) return set({GL_PROJECTION_MATRIX});
    set({GL_TEXTURE_MATRIX, mode == GL_TEXTURE ? unit() : static_cast<int>(mode - GL_TEXTURE0)});
  }

  ObjectOrigins& vertex_array() {
    return subject(NameKind::kVertexArray, "vaobj", {GL_VERTEX_ARRAY_BINDING});
  }

  void push() {
    constexpr std::size_t kDeepest = 16;
    const bool of_client = call_.function->canonical == id::glPushClientAttrib;
    std::vector<Pushed>& stack = of_client ? context_.client_stack : context_.server_stack;
    if (stack.size() < kDeepest)
      stack.push_back({arg(0), context_.values, of_client ? vertex_array().values : Table()});
  }

  void pop() {
    const bool of_client = call_.function->canonical == id::glPopClientAttrib;
    std::vector<Pushed>& stack = of_client ? context_.client_stack : context_.server_stack;
    if (stack.empty()) return;
    Pushed& pushed = stack.back();
    const auto is_restored = [&](const auto& each) {
      return (groups_of(each.first, of_client) & pushed.groups) != 0;
    };
    std::erase_if(context_.values, is_restored);
    std::erase_if(pushed.values, std::not_fn(is_restored));
    context_.values.merge(pushed.values);
    if (of_client && (pushed.groups & GL_CLIENT_VERTEX_ARRAY_BIT) != 0)
      vertex_array().values = pushed.arrays;
    stack.pop_back();
  }

  void call_lists() {
    constexpr int kDeepest = 64;
    const bool is_one = call_.function->canonical == id::glCallList;
    const GLuint base = is_one ? 0 : current({GL_LIST_BASE});
    for (const GLuint offset : is_one ? std::vector{arg(0)} : format::list_offsets(call_)) {
      const auto list = group_.lists.find(base + offset);
      if (list == group_.lists.end() || depth_ == kDeepest) continue;
      for (const format::StoredEvent& event : list->second.events())
        Setter(group_, context_, event->call, number_, depth_ + 1).run();
    }
  }

  bool set_binding(SetRule rule) {
    switch (rule) {
      case SetRule::kBindTexture: bind_texture(unit(), arg("target"), arg("texture")); break;
      case SetRule::kBindTextureUnits: bind_texture_units(); break;
      case SetRule::kCreateTextures:
        for_each_name(call_, [&](NameKind kind, GLuint name) {
          set(object(kind, name), {GL_TEXTURE_TARGET}, arg(0));
        });
        break;
      case SetRule::kBindBuffer:
        if (arg(0) == GL_ELEMENT_ARRAY_BUFFER)
          set(vertex_array(), {GL_ELEMENT_ARRAY_BUFFER_BINDING}, arg(1), NameKind::kBuffer);
        if (arg(0) != GL_ELEMENT_ARRAY_BUFFER)
          set({format::binding_query_of(arg(0))}, arg(1), NameKind::kBuffer);
        break;
      case SetRule::kBindBufferRanges: bind_buffer_ranges(); break;
      case SetRule::kBindFramebuffer:
        if (arg(0) != GL_READ_FRAMEBUFFER)
          set({GL_DRAW_FRAMEBUFFER_BINDING}, arg(1), NameKind::kFramebuffer);
        if (arg(0) != GL_DRAW_FRAMEBUFFER)
          set({GL_READ_FRAMEBUFFER_BINDING}, arg(1), NameKind::kFramebuffer);
        break;
      case SetRule::kBindAssemblyProgram: set({GL_PROGRAM_BINDING_ARB, kNoIndex, arg(0)}); break;
      default: return false;
    }
    return true;
  }

  void bind_texture(int at, GLenum target, GLuint name) {
    set({format::texture_query_of(target), at}, name, NameKind::kTexture);
    if (name != 0)
      object(NameKind::kTexture, name)
          .values.try_emplace({GL_TEXTURE_TARGET}, Origin{number_, target});
  }

  // Item `i` of a list of names, which may be null.
  static GLuint name_in(const format::Value& names, std::size_t i) {
    return i < names.data().size() / sizeof(GLuint)
               ? format::element_of(names, format::Type::kUint32, i)
               : 0;
  }

  void bind_texture_units() {
    const bool is_one = call_.args.size() == 2;
    for (int i = 0; i < (is_one ? 1 : std::min(index_arg(1), 256)); ++i) {
      const GLuint name = is_one ? arg(1) : name_in(call_.args[2], i);
      for (const format::TextureTarget& each : format::kTextureTargets) {
        if (name == 0 ||
            value_of(object(NameKind::kTexture, name).values, {GL_TEXTURE_TARGET}) == each.target)
          bind_texture(index_arg(0) + i, each.target, name);
      }
    }
  }

  void bind_buffer_ranges() {
    const int place = format::buffer_target_index(arg(0));
    if (place < 0) return;
    const format::BufferTarget& names = format::kBufferTargets[place];
    const bool is_one = !has("count");
    if (is_one) set({names.query}, arg(2), NameKind::kBuffer);
    for (int i = 0; i < (is_one ? 1 : std::min(index_arg(2), 256)); ++i) {
      const GLuint buffer = is_one ? arg(2) : name_in(call_.args[3], i);
      for (const GLenum name : {names.query, names.start, names.size})
        set({name, index_arg(1) + i}, buffer, NameKind::kBuffer);
    }
  }

  ObjectOrigins& texture() {
    const GLenum target = format::texture_target_of(arg("target"));
    return subject(NameKind::kTexture, "texture", {format::texture_query_of(target), unit()});
  }

  ObjectOrigins& framebuffer(bool for_reading) {
    return subject(
        NameKind::kFramebuffer, "framebuffer",
        {GLenum(for_reading ? GL_READ_FRAMEBUFFER_BINDING : GL_DRAW_FRAMEBUFFER_BINDING)});
  }

  // Images, attachments and storage have one origin for all of their values, under name 0.
  void set_object_state(SetRule rule) {
    switch (rule) {
      case SetRule::kTextureParameter: {
        const bool is_swizzle = arg("pname") == GL_TEXTURE_SWIZZLE_RGBA;
        for (GLenum i = 0; i < (is_swizzle ? 4 : 1); ++i)
          set(texture(), {is_swizzle ? GL_TEXTURE_SWIZZLE_R + i : arg("pname")});
        break;
      }
      case SetRule::kTextureImage: return set_texture_image();
      case SetRule::kSamplerParameter: return set(object(NameKind::kSampler, arg(0)), {arg(1)});
      case SetRule::kRenderbufferStorage:
        return set(subject(NameKind::kRenderbuffer, "renderbuffer", {GL_RENDERBUFFER_BINDING}), {});
      case SetRule::kAttachment: return attach();
      case SetRule::kFramebufferBuffers: {
        const format::FunctionId function = call_.function->canonical;
        const bool reads = function == id::glReadBuffer ||
                           function == id::glNamedFramebufferReadBuffer ||
                           function == id::glFramebufferReadBufferEXT;
        return set(framebuffer(reads), {GLenum(reads ? GL_READ_BUFFER : GL_DRAW_BUFFER)});
      }
      case SetRule::kUniform: return set_uniforms();
      case SetRule::kBlockBinding:
        return set(object(NameKind::kProgram, arg(0)),
                   {GLenum(call_.function->canonical == id::glUniformBlockBinding
                               ? GL_UNIFORM_BLOCK_BINDING
                               : GL_BUFFER_BINDING),
                    index_arg(1)});
      case SetRule::kLink:
        object(NameKind::kProgram, arg(0)).values = {{{GL_LINK_STATUS}, {number_}}};
        break;
      case SetRule::kActiveProgram:
        return set(object(NameKind::kPipeline, arg(0)), {GL_ACTIVE_PROGRAM}, arg(1));
      case SetRule::kBufferWrite: return write_buffer();
      case SetRule::kLabel: {
        const format::Bytes text = call_.args[3].data();
        object(kind_labelled(arg(0)), arg(1))
            .label.assign(reinterpret_cast<const char*>(text.data()), text.size());
        break;
      }
      case SetRule::kEnableArray: return set(vertex_array(), {arg(0), array_unit(arg(0))});
      case SetRule::kFixedArray: return set_fixed_arrays();
      case SetRule::kAttribute: return set_attributes();
      default: break;
    }
  }

  void attach() {
    ObjectOrigins& attached_to = framebuffer(arg("target") == GL_READ_FRAMEBUFFER);
    const NameKind kind = has("texture") ? NameKind::kTexture : NameKind::kRenderbuffer;
    const GLuint image = arg(has("texture") ? "texture" : "renderbuffer");
    const bool is_both = arg("attachment") == GL_DEPTH_STENCIL_ATTACHMENT;
    set(attached_to, {0, kNoIndex, is_both ? GL_DEPTH_ATTACHMENT : arg("attachment")}, image, kind);
    if (is_both) set(attached_to, {0, kNoIndex, GL_STENCIL_ATTACHMENT}, image, kind);
  }

  void set_texture_image() {
    ObjectOrigins& image = texture();
    if (has("level") || has("width"))
      return set(image, {0, has("level") ? static_cast<int>(arg("level")) : kEveryIndex});
    for (int level = 1; level < 16; ++level) set(image, {0, level});
  }

  void set_uniforms() {
    const bool names_program = call_.function->parameters()[0].names == NameKind::kProgram;
    GLuint program = names_program ? arg(0) : current({GL_CURRENT_PROGRAM});
    if (program == 0)
      program = value_of(object(NameKind::kPipeline, current({GL_PROGRAM_PIPELINE_BINDING})).values,
                         {GL_ACTIVE_PROGRAM});
    const std::size_t place = names_program ? 1 : 0;
    const auto location = static_cast<GLint>(arg(place));
    if (location < 0 || location > 1 << 30) return;
    const bool is_array = call_.function->parameters().back().is_pointer();
    ObjectOrigins& uniforms = object(NameKind::kProgram, program);
    for (int i = 0; i < (is_array ? std::min(index_arg(place + 1), 1 << 14) : 1); ++i)
      set(uniforms, {0, location + i});
  }

  void write_buffer() {
    const bool copies = has("readOffset");
    const bool is_named = call_.function->parameters()[0].names == NameKind::kBuffer;
    const GLuint given = arg(copies ? 1 : 0);
    const GLuint name = is_named ? given
                        : given == GL_ELEMENT_ARRAY_BUFFER
                            ? value_of(vertex_array().values, {GL_ELEMENT_ARRAY_BUFFER_BINDING})
                            : current({format::binding_query_of(given)});
    const bool only_reads =
        has("length") ? (arg("access") & GL_MAP_WRITE_BIT) == 0 : arg("access") == GL_READ_ONLY;
    if (only_reads) return;
    std::map<std::uint64_t, SetBy>& writes = object(NameKind::kBuffer, name).writes;
    if (!copies && !has("offset")) {
      writes = {{0, number_}};
      return;
    }
    const std::uint64_t start = number_argument(call_, copies ? "writeOffset" : "offset");
    const std::uint64_t end = start + number_argument(call_, has("length") ? "length" : "size");
    if (end <= start) return;
    const auto after = writes.upper_bound(end);
    const SetBy beyond = after != writes.begin() ? std::prev(after)->second : SetBy();
    writes.erase(writes.lower_bound(start), after);
    writes[start] = number_;
    writes[end] = beyond;
  }

  int array_unit(GLenum array) const {
    return array == GL_TEXTURE_COORD_ARRAY
               ? static_cast<int>(current({GL_CLIENT_ACTIVE_TEXTURE}, GL_TEXTURE0) - GL_TEXTURE0)
               : kNoIndex;
  }

  void set_fixed_arrays() {
    const bool sets_all = call_.function->canonical == id::glInterleavedArrays;
    for (const format::FixedArray& array : format::kFixedArrays) {
      if (!sets_all && array.setter != call_.function->canonical) continue;
      for (const GLenum name :
           {array.size, array.type, array.stride, array.pointer, sets_all ? array.name : 0}) {
        if (name != 0) set(vertex_array(), {name, array_unit(array.name)});
      }
      set(vertex_array(), {array.buffer, array_unit(array.name)},
          current({GL_ARRAY_BUFFER_BINDING}), NameKind::kBuffer);
    }
  }

  void set_attributes() {
    const std::size_t place = has("vaobj") ? 1 : 0;
    ObjectOrigins& array = vertex_array();
    if (names_[0] == GL_ELEMENT_ARRAY_BUFFER_BINDING)
      return set(array, {names_[0]}, arg(1), NameKind::kBuffer);
    for (int i = 0; i < (has("count") ? std::min(index_arg(place + 1), 256) : 1); ++i) {
      const GLuint buffer = has("buffers")  ? name_in(*find_argument(call_, "buffers"), i)
                            : has("buffer") ? arg("buffer")
                                            : current({GL_ARRAY_BUFFER_BINDING});
      for (const GLenum name : names_) {
        const bool is_buffer =
            name == GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING || name == GL_VERTEX_BINDING_BUFFER;
        set(array, {name, index_arg(place) + i}, buffer,
            is_buffer ? NameKind::kBuffer : NameKind::kNone);
      }
    }
  }

  // GL unbinds a deleted object, from the bound vertex array and framebuffers too, but keeps a
  // program while it is in use.
  void forget_objects() {
    for_each_name(call_, [&](NameKind kind, GLuint name) {
      if (kind == NameKind::kProgram || name == 0) return;
      (is_shared(kind) ? group_.objects : context_.objects).erase({kind, name});
      for (Table* table : {&vertex_array().values, &framebuffer(false).values,
                           &framebuffer(true).values, &context_.values}) {
        for (auto& [key, origin] : *table) {
          if (origin.kind == kind && origin.value == name) origin = {number_};
        }
      }
    });
  }

  Group& group_;
  ContextOrigins& context_;
  const format::Call& call_;
  std::uint64_t number_;
  int depth_;
  std::span<const GLenum> names_;
};

void Origins::note_settings(const format::Call& call, std::uint64_t number,
                            ContextOrigins& context) {
  Setter(groups_[context.group], context, call, number, 0).run();
}

}  // namespace glreel::state
