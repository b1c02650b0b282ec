#include "replayer/session/worker/describe_objects.h"

#include <algorithm>
#include "format/record_text.h"
#include "format/registry/buffer_targets.h"
#include "format/registry/fixed_arrays.h"
#include "format/registry/texture_targets.h"
#include "replayer/state/buffers.h"
#include "replayer/state/read_objects.h"
#include "replayer/state/read_program.h"
#include "replayer/state/vertex_arrays.h"

namespace glreel::session {
namespace {

using format::NameKind;
using state::Key;
using state::Type;
using state::Values;

ObjectKind kind_of(NameKind kind) {
  switch (kind) {
    case NameKind::kTexture: return ObjectKind::kTexture;
    case NameKind::kRenderbuffer: return ObjectKind::kRenderbuffer;
    case NameKind::kSampler: return ObjectKind::kSampler;
    case NameKind::kProgram: return ObjectKind::kProgram;
    case NameKind::kFramebuffer: return ObjectKind::kFramebuffer;
    case NameKind::kVertexArray: return ObjectKind::kVertexArray;
    case NameKind::kQuery: return ObjectKind::kQuery;
    case NameKind::kTransformFeedback: return ObjectKind::kTransformFeedback;
    case NameKind::kPipeline: return ObjectKind::kPipeline;
    default: return ObjectKind::kBuffer;
  }
}

// The text of a call that gives a shader its source.
std::string source_in(const state::Script& script) {
  std::string text;
  for (const format::StoredEvent& event : script.events()) {
    const format::Value* strings = state::find_argument(event->call, "string");
    if (strings == nullptr) strings = state::find_argument(event->call, "strings");
    if (strings == nullptr) continue;
    for (const format::Value& each :
         strings->list().empty() ? std::span(strings, 1) : strings->list()) {
      text.append(reinterpret_cast<const char*>(each.data().data()), each.data().size());
    }
  }
  return text;
}

// Reading changes bindings, and each function puts back those that it has changed.
class ObjectDescriber {
 public:
  ObjectDescriber(const ReadState& question, const Values& values, Cursor& cursor, State& answer)
      : question_(question),
        values_(values),
        gl_(cursor.history().gl()),
        origins_(cursor.origins()),
        history_(cursor.history().contexts().at(answer.context)),
        answer_(answer),
        window_(cursor.player().drawable(cursor.player().threads().at(answer.thread).draw)) {}

  void run() {
    const bool has_fragment_shader = describe_programs();
    if (!has_fragment_shader) describe_fixed_textures();
    describe_arrays();
    describe_framebuffer();
    for (const auto& [kind, name] : origins_.labelled(answer_.context))
      answer_.labelled.push_back(object(kind, name));
  }

 private:
  Object object(NameKind kind, GLuint name, std::string use = "",
                std::optional<int> index = {}) const {
    const bool is_shader =
        kind == NameKind::kProgram && history_.group->programs.shaders.contains(name);
    return {is_shader ? ObjectKind::kShader : kind_of(kind), name,
            origins_.label(answer_.context, {kind, name}), std::move(use), index};
  }

  state::SetBy origin(const Key& key, NameKind kind = NameKind::kNone, GLuint name = 0) const {
    return origins_.find(answer_.context, key, {kind, name});
  }

  // Leaves out those that have the same value in `defaults`, unless they are asked for.
  void add_values(Object& to, NameKind kind, const Values& values, const Values& defaults) const {
    for (const auto& [key, value] : values) {
      const bool is_default = defaults.contains(key) && defaults.at(key) == value;
      if (value.type == Type::kInternal || (is_default && !question_.with_defaults)) continue;
      to.values.push_back({state::key_text(key), value, origin(key, kind, to.name)});
    }
  }

  // Says whether one of them shades fragments.
  bool describe_programs() {
    std::set<GLuint> names{static_cast<GLuint>(values_.integer({GL_CURRENT_PROGRAM}))};
    if (const GLuint pipeline = values_.integer({GL_PROGRAM_PIPELINE_BINDING});
        pipeline != 0 && names.contains(0)) {
      const Values stages = state::read_pipeline(gl_, gl_.actual(NameKind::kPipeline, pipeline));
      for (const auto& [stage, bit] : state::kShaderStages) names.insert(stages.integer({stage}));
    }
    names.erase(0);
    for (const GLuint name : names) describe_program(name);
    for (const GLenum target : {GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB}) {
      const GLuint name = values_.integer({GL_PROGRAM_BINDING_ARB, Key::kNoIndex, target});
      const auto& all = history_.group->programs.assembly_programs;
      if (!names.empty() || values_.integer({target}) == 0 || !all.contains(name)) continue;
      Object& program = answer_.programs.emplace_back(
          Object{ObjectKind::kAssemblyProgram, name, "", format::enum_text(target)});
      if (question_.with_sources) program.source = source_in(all.at(name).source);
    }
    return std::ranges::any_of(answer_.programs, [](const Object& program) {
      return std::ranges::count(program.parts, GLenum{GL_FRAGMENT_SHADER}, &Object::target) > 0;
    });
  }

  void describe_program(GLuint name) {
    Object& program = answer_.programs.emplace_back(object(NameKind::kProgram, name));
    const GLuint actual = gl_.actual(NameKind::kProgram, name);
    const double is_linked = gl_.first(gl_.glGetProgramiv, actual, GL_LINK_STATUS);
    add_values(program, NameKind::kProgram,
               Values{{{{GL_LINK_STATUS}, {Type::kBoolean, {is_linked}}}}}, {});
    const auto known = history_.group->programs.programs.find(name);
    if (known == history_.group->programs.programs.end() || !known->second.link) return;
    const state::ProgramHistories::Link& link = *known->second.link;
    const auto add_shader = [&](GLuint shader, GLenum stage, const state::Script& script) {
      Object& part =
          program.parts.emplace_back(object(NameKind::kProgram, shader, format::enum_text(stage)));
      part.kind = ObjectKind::kShader;
      part.target = stage;
      if (question_.with_sources) part.source = source_in(script);
    };
    for (const state::ProgramHistories::Shader& each : link.shaders)
      add_shader(each.name, each.type, each.compiled);
    if (!link.one_call.empty())
      add_shader(0, link.one_call.events()[0]->call.args[0].bits, link.one_call);

    state::ProgramValues values = state::read_program(gl_, actual);
    attribute_names_.merge(values.attributes);
    std::map<std::pair<format::ResourceKind, std::string>, int> recorded;
    for (const format::ProgramResource& each : link.interface.resources)
      recorded[{each.kind, each.name}] = each.location;
    for (const state::Uniform& uniform : values.uniforms) {
      const auto found = recorded.find({format::ResourceKind::kUniform, uniform.name});
      // One that the recorded driver did without cannot have been set.
      if (found == recorded.end() && !link.interface.is_partial) continue;
      const Key location{0, found != recorded.end() ? found->second : uniform.place};
      answer_.uniforms.push_back(
          {uniform.name, uniform.value, origin(location, NameKind::kProgram, name), uniform.type});
      const auto unit = [&] { return static_cast<int>(uniform.value.numbers[0]); };
      if (const GLenum target = format::target_sampled_by(uniform.type))
        describe_texture(unit(), target, uniform.name);
      if (format::is_image_type(uniform.type)) describe_image_unit(unit(), uniform.name);
    }
    for (const state::Block& block : values.blocks) describe_block(actual, block);
    for (const format::ProgramResource& each : link.interface.resources) {
      if (each.kind == format::ResourceKind::kStorageBlock &&
          std::ranges::count(values.blocks, each.name, &state::Block::name) == 0)
        gl_.leave_out("storage block " + each.name + ", which this back end does not have");
    }
    std::ranges::stable_sort(answer_.uniforms, {}, [](const Variable& each) {
      return std::pair(each.block, each.name.substr(0, each.name.find('[')));
    });
  }

  void describe_block(GLuint program, const state::Block& block) {
    const bool is_uniform = block.kind == format::ResourceKind::kUniformBlock;
    const format::BufferTarget& names = format::kBufferTargets[format::buffer_target_index(
        is_uniform ? GL_UNIFORM_BUFFER : GL_SHADER_STORAGE_BUFFER)];
    const GLuint name = values_.integer({names.query, block.binding});
    Object& buffer =
        answer_.buffers.emplace_back(object(NameKind::kBuffer, name, block.name, block.binding));
    buffer.target = names.target;
    for (const GLenum each : {names.start, names.size}) {
      const Key key{each, block.binding};
      if (values_.contains(key))
        buffer.values.push_back({state::key_text({each}), values_.at(key), origin(key)});
    }
    if (!is_uniform || name == 0) return;
    const auto bytes = state::read_buffer_bytes(gl_, gl_.actual(NameKind::kBuffer, name));
    if (!bytes)
      return gl_.leave_out("the values of block " + block.name + ", whose buffer cannot be read");
    const std::size_t start =
        std::min<std::size_t>(values_.integer({names.start, block.binding}), bytes->size());
    format::Bytes range = std::span(*bytes).subspan(start);
    if (const std::size_t size = values_.integer({names.size, block.binding});
        size > 0 && size < range.size())
      range = range.first(size);
    for (const state::Uniform& member : state::decode_block(gl_, program, block, range)) {
      answer_.uniforms.push_back({member.name, member.value,
                                  origins_.find_write(answer_.context, name, start + member.place),
                                  member.type, block.name});
    }
  }

  // GL 4.6 compatibility, 16.2: of the targets that are enabled, the first of these counts.
  void describe_fixed_textures() {
    for (int unit = 0; unit < values_.index_count(GL_TEXTURE_2D); ++unit) {
      for (const GLenum target : {GL_TEXTURE_CUBE_MAP, GL_TEXTURE_3D, GL_TEXTURE_RECTANGLE,
                                  GL_TEXTURE_2D, GL_TEXTURE_1D}) {
        if (values_.integer({target, unit}) == 0) continue;
        describe_texture(unit, target, "");
        break;
      }
    }
  }

  // Calls `read` with a texture of GL's bound to the active unit.
  template <typename Read>
  Values with_texture(GLenum target, GLuint actual, Read read) {
    const GLuint before = gl_.integer(format::texture_query_of(target));
    gl_.glBindTexture(target, actual);
    Values values = read(gl_, target);
    gl_.glBindTexture(target, before);
    return values;
  }

  void add_levels(Object& texture, GLenum target, std::optional<int> only_level) {
    for (const auto& [key, value] : with_texture(
             target, gl_.actual(NameKind::kTexture, texture.name), state::read_texture_levels)) {
      if (only_level && key.index != only_level) continue;
      const bool is_plain = (key.name == GL_TEXTURE_SAMPLES && value.numbers[0] == 0) ||
                            (key.name == GL_TEXTURE_DEPTH && value.numbers[0] <= 1);
      if (is_plain && !question_.with_defaults) continue;
      texture.values.push_back({state::key_text(only_level ? Key{key.name} : key), value,
                                origin({0, key.index}, NameKind::kTexture, texture.name)});
    }
  }

  void describe_texture(int unit, GLenum target, const std::string& uniform) {
    const GLuint name = values_.integer({format::texture_query_of(target), unit});
    Object& texture =
        answer_.textures.emplace_back(object(NameKind::kTexture, name, uniform, unit));
    texture.target = target;
    add_levels(texture, target, {});
    if (target == GL_TEXTURE_BUFFER) return describe_buffer_texture(texture);
    // Filters and wrapping are shown even at their defaults, which are a common mistake.
    Values defaults = default_parameters(target);
    for (const GLenum each :
         {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER, GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T})
      defaults.erase({each});
    add_values(
        texture, NameKind::kTexture,
        with_texture(target, gl_.actual(NameKind::kTexture, name), state::read_texture_parameters),
        defaults);
    if (const GLuint sampler = values_.integer({GL_SAMPLER_BINDING, unit})) {
      add_values(
          texture.parts.emplace_back(object(NameKind::kSampler, sampler)), NameKind::kSampler,
          state::read_sampler_parameters(gl_, gl_.actual(NameKind::kSampler, sampler)), defaults);
    }
  }

  GLenum target_of_texture(GLuint name) const {
    const auto known = history_.group->textures.named.find(name);
    return known != history_.group->textures.named.end() ? known->second.target : GL_TEXTURE_2D;
  }

  void describe_image_unit(int unit, const std::string& uniform) {
    const GLuint name = values_.integer({GL_IMAGE_BINDING_NAME, unit});
    Object& texture =
        answer_.textures.emplace_back(object(NameKind::kTexture, name, uniform, unit));
    for (const GLenum each :
         {GL_IMAGE_BINDING_ACCESS, GL_IMAGE_BINDING_FORMAT, GL_IMAGE_BINDING_LEVEL,
          GL_IMAGE_BINDING_LAYERED, GL_IMAGE_BINDING_LAYER}) {
      const Key key{each, unit};
      if (values_.contains(key))
        texture.values.push_back({state::key_text({each}), values_.at(key), origin(key)});
    }
    if (name == 0) return;
    texture.target = target_of_texture(name);
    add_levels(texture, texture.target, {});
    if (texture.target == GL_TEXTURE_BUFFER) describe_buffer_texture(texture);
  }

  void describe_buffer_texture(Object& texture) {
    const Key key{GL_TEXTURE_BUFFER_DATA_STORE_BINDING};
    const auto read = [&](state::LiveGl& gl, GLenum target) {
      const GLuint buffer = gl.first(gl.glGetTexLevelParameteriv, target, 0, key.name);
      return Values{{{key, {Type::kName, {1.0 * gl.recorded(NameKind::kBuffer, buffer)}}}}};
    };
    texture.values.push_back(
        {state::key_text(key),
         with_texture(texture.target, gl_.actual(NameKind::kTexture, texture.name), read).at(key),
         origin({0, 0}, NameKind::kTexture, texture.name)});
  }

  Values default_parameters(GLenum target) {
    const GLuint fresh = gl_.first<GLuint>(gl_.glGenTextures, 1);
    Values values = with_texture(target, fresh, state::read_texture_parameters);
    gl_.glDeleteTextures(1, &fresh);
    return values;
  }

  void describe_arrays() {
    const GLuint name = values_.integer({GL_VERTEX_ARRAY_BINDING});
    const Values arrays = state::read_vertex_array(
        gl_, [&](GLuint actual) { return gl_.recorded(NameKind::kBuffer, actual); });
    const auto add = [&](const Key& buffer, std::string use,
                         std::initializer_list<GLenum> names) -> Object& {
      Object& array = answer_.attributes.emplace_back(
          object(NameKind::kBuffer, arrays.integer(buffer), std::move(use)));
      if (array.name == 0) array.kind = ObjectKind::kClientMemory;
      if (buffer.index != Key::kNoIndex) array.index = buffer.index;
      for (const GLenum each : names) {
        const Key key{each, buffer.index};
        if (arrays.contains(key))
          array.values.push_back(
              {state::key_text({each}), arrays.at(key), origin(key, NameKind::kVertexArray, name)});
      }
      return array;
    };
    for (const format::FixedArray& each : format::kFixedArrays) {
      for (int unit = Key::kNoIndex; unit < arrays.index_count(each.name); ++unit) {
        if (arrays.integer({each.name, unit}) != 0)
          add({each.buffer, unit}, format::enum_text(each.name),
              {each.name, each.size, each.type, each.stride, each.pointer, each.buffer});
      }
    }
    for (int i = 0; i < arrays.index_count(GL_VERTEX_ATTRIB_ARRAY_ENABLED); ++i) {
      if (arrays.integer({GL_VERTEX_ATTRIB_ARRAY_ENABLED, i}) == 0) continue;
      Object& array = add(
          {GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING, i}, attribute_names_[i],
          {GL_VERTEX_ATTRIB_ARRAY_ENABLED, GL_VERTEX_ATTRIB_ARRAY_SIZE, GL_VERTEX_ATTRIB_ARRAY_TYPE,
           GL_VERTEX_ATTRIB_ARRAY_NORMALIZED, GL_VERTEX_ATTRIB_ARRAY_INTEGER,
           GL_VERTEX_ATTRIB_ARRAY_STRIDE, GL_VERTEX_ATTRIB_ARRAY_POINTER,
           GL_VERTEX_ATTRIB_ARRAY_DIVISOR, GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING});
      if (!history_.uses_vertex_bindings) continue;
      const int binding = static_cast<int>(arrays.integer({GL_VERTEX_ATTRIB_BINDING, i}));
      for (const Key key : {Key{GL_VERTEX_ATTRIB_BINDING, i},
                            {GL_VERTEX_ATTRIB_RELATIVE_OFFSET, i},
                            {GL_VERTEX_BINDING_OFFSET, binding},
                            {GL_VERTEX_BINDING_STRIDE, binding}}) {
        if (arrays.contains(key))
          array.values.push_back({state::key_text({key.name}), arrays.at(key),
                                  origin(key, NameKind::kVertexArray, name)});
      }
    }
    const Key elements{GL_ELEMENT_ARRAY_BUFFER_BINDING};
    if (const GLuint indices = arrays.integer(elements); indices != 0 || question_.with_defaults) {
      const auto place = std::ranges::lower_bound(answer_.variables, state::key_text(elements), {},
                                                  &Variable::name);
      answer_.variables.insert(place, {state::key_text(elements), arrays.at(elements),
                                       origin(elements, NameKind::kVertexArray, name)});
      if (indices != 0)
        answer_.buffers.emplace_back(object(NameKind::kBuffer, indices, "indices")).target =
            GL_ELEMENT_ARRAY_BUFFER;
    }
  }

  void describe_window() {
    Object& window = answer_.framebuffer = {ObjectKind::kWindow, window_.id};
    const format::PixelFormat& format = window_.format;
    for (const auto& [name, number] : {std::pair{"width", window_.width},
                                       {"height", window_.height},
                                       {"GL_SAMPLES", format.samples},
                                       {"GL_DEPTH_BITS", format.depth_bits},
                                       {"GL_STENCIL_BITS", format.stencil_bits}}) {
      window.values.push_back({name, {Type::kInteger, {1.0 * number}}});
    }
    for (const GLenum name : {GL_DRAW_BUFFER, GL_READ_BUFFER}) {
      const Key key{name, Key::kNoIndex, GL_FRAMEBUFFER_DEFAULT};
      if (values_.contains(key))
        window.values.push_back(
            {state::key_text({name}), values_.at(key), origin({name}, NameKind::kFramebuffer)});
    }
  }

  void describe_framebuffer() {
    const GLuint name = values_.integer({GL_DRAW_FRAMEBUFFER_BINDING});
    if (name == 0) return describe_window();
    Object& framebuffer = answer_.framebuffer = object(NameKind::kFramebuffer, name);
    const GLuint read = gl_.integer(GL_READ_FRAMEBUFFER_BINDING);
    const GLuint actual = gl_.actual(NameKind::kFramebuffer, name);
    if (read != actual) gl_.glBindFramebuffer(GL_READ_FRAMEBUFFER, actual);
    const Values values = state::read_framebuffer(gl_);
    if (read != actual) gl_.glBindFramebuffer(GL_READ_FRAMEBUFFER, read);
    framebuffer.values.push_back(
        {"status", {Type::kEnum, {1.0 * gl_.glCheckFramebufferStatus(GL_FRAMEBUFFER)}}});
    for (const auto& [key, value] : values) {
      if (key.of == 0)
        framebuffer.values.push_back(
            {state::key_text(key), value, origin(key, NameKind::kFramebuffer, name)});
    }
    for (const GLenum point : state::attachment_points(values))
      framebuffer.parts.push_back(describe_attachment(values, point, name));
  }

  Object describe_attachment(const Values& values, GLenum point, GLuint framebuffer) {
    const auto ask = [&](GLenum name) { return values.integer({name, Key::kNoIndex, point}); };
    const bool is_texture = ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) == GL_TEXTURE;
    const NameKind kind = is_texture ? NameKind::kTexture : NameKind::kRenderbuffer;
    Object image =
        object(kind, ask(GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME), format::enum_text(point));
    image.attachment = point;
    for (const auto& [key, value] : values) {
      const bool is_plain =
          key.name == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE || value.numbers[0] == 0;
      if (key.of != point || (is_plain && !question_.with_defaults)) continue;
      image.values.push_back(
          {state::key_text({key.name}), value,
           origin({0, Key::kNoIndex, point}, NameKind::kFramebuffer, framebuffer)});
    }
    if (image.name == 0) return image;
    if (is_texture) {
      const GLenum target = target_of_texture(image.name);
      add_levels(image, target, ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL));
      const GLenum face = ask(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE);
      image.target = target == GL_TEXTURE_CUBE_MAP && ask(GL_FRAMEBUFFER_ATTACHMENT_LAYERED) == 0
                         ? face
                         : target;
      return image;
    }
    const GLuint before = gl_.integer(GL_RENDERBUFFER_BINDING);
    gl_.glBindRenderbuffer(GL_RENDERBUFFER, gl_.actual(kind, image.name));
    for (const auto& [key, value] : state::read_renderbuffer(gl_))
      image.values.push_back({state::key_text(key), value, origin({}, kind, image.name)});
    gl_.glBindRenderbuffer(GL_RENDERBUFFER, before);
    return image;
  }

  const ReadState& question_;
  const Values& values_;
  state::LiveGl& gl_;
  const state::Origins& origins_;
  const state::ContextHistory& history_;
  State& answer_;
  format::Drawable window_;
  std::map<GLint, std::string> attribute_names_;
};

}  // namespace

void describe_objects(const ReadState& question, const state::Values& values, Cursor& cursor,
                      State& answer) {
  ObjectDescriber(question, values, cursor, answer).run();
}

}  // namespace glreel::session
