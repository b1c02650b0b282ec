// Making, binding and deleting textures. GL 4.6, 8.1.

#include <algorithm>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {
namespace {

std::shared_ptr<Texture>& texture_slot(Context& context, unsigned unit, TextureKind kind) {
  return context.state<TextureUnits>().bound[unit][static_cast<size_t>(kind)];
}

GlError gen_textures(Context& context, GLsizei count, GLuint* names) {
  return context.shared<TextureNames>().generate(count, names);
}

GlError create_textures(Context& context, GLenum name, GLsizei count, GLuint* names) {
  const TextureTarget* target = find_texture_target(name);
  if (target == nullptr) return GlError::kInvalidEnum;
  const GlError error = gen_textures(context, count, names);
  for (GLsizei i = 0; i < count; ++i) texture_to_bind(context, names[i], *target);
  return error;
}

GlError delete_textures(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  TextureNames& textures = context.shared<TextureNames>();
  for (const GLuint name : std::span(names, count)) {
    if (const std::shared_ptr<Texture>& texture = textures.find(name)) {
      for (unsigned unit = 0; unit < kMaxCombinedTextureUnits; ++unit) {
        std::shared_ptr<Texture>& slot = texture_slot(context, unit, texture->target.kind);
        if (slot == texture) slot.reset();
      }
      detach_from_bound_framebuffers(context, texture.get());
    }
    textures.erase(name);
  }
  return GlError::kNone;
}

GLboolean is_texture(Context& context, GLuint name) {
  return context.shared<TextureNames>().find(name) ? GL_TRUE : GL_FALSE;
}

GlError bind_multi_texture(Context& context, GLenum unit_name, GLenum target_name, GLuint name) {
  const unsigned unit = unit_name - GL_TEXTURE0;
  if (target_name == GL_TEXTURE_EXTERNAL_OES) {
    return name == 0 ? GlError::kNone : context.unsupported("external textures");
  }
  const TextureTarget* target = find_texture_target(target_name);
  if (target == nullptr) return GlError::kInvalidEnum;
  if (unit >= kMaxCombinedTextureUnits) return GlError::kInvalidOperation;
  std::shared_ptr<Texture> texture = name == 0 ? nullptr : texture_to_bind(context, name, *target);
  if (name != 0 && !texture) return GlError::kInvalidOperation;
  texture_slot(context, unit, target->kind) = std::move(texture);
  return GlError::kNone;
}

GlError bind_texture(Context& context, GLenum target, GLuint name) {
  return bind_multi_texture(context, GL_TEXTURE0 + context.active_texture, target, name);
}

GlError bind_texture_unit(Context& context, GLuint unit, GLuint name) {
  if (unit >= kMaxCombinedTextureUnits) return GlError::kInvalidValue;
  if (name == 0) {
    context.state<TextureUnits>().bound[unit] = {};
    return GlError::kNone;
  }
  const std::shared_ptr<Texture>& texture = context.shared<TextureNames>().find(name);
  if (!texture) return GlError::kInvalidOperation;
  texture_slot(context, unit, texture->target.kind) = texture;
  return GlError::kNone;
}

// A bad name fails only its own unit.
GlError bind_textures(Context& context, GLuint first, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  if (uint64_t{first} + count > kMaxCombinedTextureUnits) return GlError::kInvalidOperation;
  for (GLsizei i = 0; i < count; ++i) {
    context.record(bind_texture_unit(context, first + i, names == nullptr ? 0 : names[i]));
  }
  return GlError::kNone;
}

GlError prioritize_textures(Context& context, GLsizei count, const GLuint* names,
                            const GLfloat* priorities) {
  if (count < 0) return GlError::kInvalidValue;
  for (GLsizei i = 0; i < count; ++i) {
    const std::shared_ptr<Texture>& texture = context.shared<TextureNames>().find(names[i]);
    if (texture) texture->parameters.priority = std::clamp(priorities[i], 0.0F, 1.0F);
  }
  return GlError::kNone;
}

// Every texture is resident.
GLboolean are_textures_resident(Context& context, GLsizei count, const GLuint* names,
                                GLboolean* /*residences*/) {
  const auto exists = [&](GLuint name) { return is_texture(context, name) != GL_FALSE; };
  if (count >= 0 && std::all_of(names, names + count, exists)) return GL_TRUE;
  return context.fail<GLboolean>(GlError::kInvalidValue, GL_FALSE);
}

// Queued draws that sample an image must see what earlier ones drew to it.
void texture_barrier(Context& context) { context.device().finish(); }

bool get_unit_state(Context& context, GLenum name, GLuint unit, StateValue& value) {
  const auto targets = texture_targets();
  const auto target = std::find_if(targets.begin(), targets.end(),
                                   [&](const TextureTarget& row) { return row.binding == name; });
  if (target == targets.end() && name != GL_SAMPLER_BINDING) return false;
  if (unit >= kMaxCombinedTextureUnits) return value.fail(GlError::kInvalidValue);
  const TextureUnits& units = context.state<TextureUnits>();
  if (target != targets.end()) return value.set(units.texture(unit, target->kind)->name);
  return value.set(units.samplers[unit] ? units.samplers[unit]->name : 0);
}

bool get_texture_state(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_MAX_TEXTURE_SIZE:
    case GL_MAX_CUBE_MAP_TEXTURE_SIZE:
    case GL_MAX_RECTANGLE_TEXTURE_SIZE: return value.set(raster::kMaxImageSize);
    case GL_MAX_3D_TEXTURE_SIZE: return value.set(kMax3dTextureSize);
    case GL_MAX_ARRAY_TEXTURE_LAYERS: return value.set(kMaxTextureLayers);
    case GL_MAX_TEXTURE_BUFFER_SIZE: return value.set(kMaxTextureBufferSize);
    case GL_MAX_TEXTURE_LOD_BIAS: return value.set(kMaxLodBias);
    case GL_MAX_TEXTURE_MAX_ANISOTROPY: return value.set(raster::kMaxAnisotropy);
    default: return get_unit_state(context, name, context.active_texture, value);
  }
}

// GL 4.6 compatibility, 22.6: the bindings, and the parameters of the textures that are bound.
void push_textures(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_TEXTURE_BIT) == 0) return;
  const TextureUnits& units = context.state<TextureUnits>();
  std::vector<std::pair<std::shared_ptr<Texture>, TextureParameters>> objects;
  const auto remember = [&](const TextureUnits::ByKind& textures) {
    for (const std::shared_ptr<Texture>& texture : textures) {
      if (texture) objects.emplace_back(texture, texture->parameters);
    }
  };
  remember(units.defaults);
  std::for_each(units.bound.begin(), units.bound.end(), remember);
  on_pop(saved, [bound = units.bound, objects = std::move(objects)](Context& restored) {
    auto& now = restored.state<TextureUnits>().bound;
    now = bound;
    for (const auto& [texture, parameters] : objects) {
      texture->parameters = parameters;
      texture->changed();
      if (restored.shared<TextureNames>().find(texture->name) == texture) continue;
      for (auto& unit : now) std::replace(unit.begin(), unit.end(), texture, {});  // since deleted
    }
  });
}

void install_texture_objects(format::FunctionTable& gl) {
  unlisted<gen_textures>(gl.glGenTextures);
  unlisted<create_textures>(gl.glCreateTextures);
  unlisted<delete_textures>(gl.glDeleteTextures);
  unlisted<is_texture>(gl.glIsTexture);
  listed<bind_texture>(gl.glBindTexture);
  listed<bind_multi_texture>(gl.glBindMultiTextureEXT);
  unlisted<bind_texture_unit>(gl.glBindTextureUnit);
  unlisted<bind_textures>(gl.glBindTextures);
  listed<prioritize_textures>(gl.glPrioritizeTextures);
  unlisted<are_textures_resident>(gl.glAreTexturesResident);
  listed<texture_barrier>(gl.glTextureBarrier);
  gl.glTextureBarrierNV = gl.glTextureBarrier;
}

}  // namespace

extern const Topic kTextureTopic{.install = install_texture_objects,
                                 .get = get_texture_state,
                                 .get_indexed = get_unit_state,
                                 .push_attrib = push_textures};

}  // namespace glreel::software::gl
