#pragma once

// Most texture commands come in four forms that differ only in how they name the texture. One
// function serves them all:
//
//   GlError generate_mipmap(Context& context, const TextureCall& call);
//
//   listed_forms<generate_mipmap>(gl.glGenerateMipmap, gl.glGenerateTextureMipmap,
//                                 gl.glGenerateTextureMipmapEXT, gl.glGenerateMultiTexMipmapEXT);

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/textures/texture.h"

namespace glreel::software::gl {

// The texture that a call acts on.
struct TextureCall {
  Texture* texture = nullptr;  // Null if there is none; then the call ends with `error`.
  GlError error = GlError::kNone;
  int face = -1;  // If the target was a face of a cube map.
  bool proxy = false;
  bool by_name = false;  // The call has no target argument.

  const TextureTarget& target() const { return texture->target; }
  int face_or_first() const { return face < 0 ? 0 : face; }
  // Names a texture object, and not a face or a proxy.
  bool is_whole_texture() const { return face < 0 && !proxy; }
  // For a kind of texture that the command does not take.
  GlError wrong_target() const {
    return by_name ? GlError::kInvalidOperation : GlError::kInvalidEnum;
  }
};

TextureCall texture_on_unit(Context& context, unsigned unit, GLenum target);
TextureCall texture_by_name(Context& context, GLuint name);
// EXT_direct_state_access: makes the object at its first use, and 0 is the default texture.
TextureCall texture_by_name(Context& context, GLuint name, GLenum target);

template <auto kFunction>
struct TextureForms;

template <typename... Args, GlError (*kFunction)(Context&, const TextureCall&, Args...)>
struct TextureForms<kFunction> {
  static GlError run(Context& context, const TextureCall& call, Args... args) {
    return call.texture == nullptr ? call.error : kFunction(context, call, args...);
  }
  static GlError bound(Context& context, GLenum target, Args... args) {
    return run(context, texture_on_unit(context, context.active_texture, target), args...);
  }
  static GlError named(Context& context, GLuint name, Args... args) {
    return run(context, texture_by_name(context, name), args...);
  }
  static GlError named_ext(Context& context, GLuint name, GLenum target, Args... args) {
    return run(context, texture_by_name(context, name, target), args...);
  }
  static GlError on_unit(Context& context, GLenum unit, GLenum target, Args... args) {
    return run(context, texture_on_unit(context, unit - GL_TEXTURE0, target), args...);
  }
};

// Stands for a form that a command does not have.
inline constexpr struct NoForm {
} kNoForm;

template <EntryKind kKind, auto kFunction, typename... Args>
void install_form(void (*&entry)(Args...)) {
  EntryPoint<kKind, kFunction, void, Args...>::install(entry);
}
template <EntryKind, auto>
void install_form(NoForm /*absent*/) {}

template <EntryKind kKind, auto kFunction>
void install_forms(auto& bound, auto& named, auto& named_ext, auto& on_unit) {
  install_form<kKind, TextureForms<kFunction>::bound>(bound);
  install_form<kKind, TextureForms<kFunction>::named>(named);
  install_form<kKind, TextureForms<kFunction>::named_ext>(named_ext);
  install_form<kKind, TextureForms<kFunction>::on_unit>(on_unit);
}

template <auto kFunction>
void listed_forms(auto&... entries) {
  install_forms<EntryKind::kListed, kFunction>(entries...);
}

template <auto kFunction>
void unlisted_forms(auto&... entries) {
  install_forms<EntryKind::kUnlisted, kFunction>(entries...);
}

}  // namespace glreel::software::gl
