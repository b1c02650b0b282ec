#include "replayer/software/gl/textures/texture_call.h"

namespace glreel::software::gl {
namespace {

// Finds the kind that `name` means, and leaves it to `find` to pick a texture of that kind.
template <typename Find>
TextureCall call_for_target(Context& context, GLenum name, Find find) {
  const int face = cube_face(name);
  if (const TextureTarget* target = find_texture_target(face < 0 ? name : GL_TEXTURE_CUBE_MAP)) {
    return {find(*target), GlError::kInvalidOperation, face};
  }
  if (name == GL_TEXTURE_EXTERNAL_OES) return {nullptr, context.unsupported("external textures")};
  for (const TextureTarget& target : texture_targets()) {
    if (target.proxy != name || name == GL_NONE) continue;
    const auto& proxy = context.state<TextureUnits>().proxies[static_cast<size_t>(target.kind)];
    return {.texture = proxy.get(), .proxy = true};
  }
  return {nullptr, GlError::kInvalidEnum};
}

}  // namespace

TextureCall texture_on_unit(Context& context, unsigned unit, GLenum target) {
  if (unit >= kMaxCombinedTextureUnits) return {nullptr, GlError::kInvalidOperation};
  return call_for_target(context, target, [&](const TextureTarget& found) {
    return context.state<TextureUnits>().texture(unit, found.kind).get();
  });
}

TextureCall texture_by_name(Context& context, GLuint name) {
  return {.texture = context.shared<TextureNames>().find(name).get(),
          .error = GlError::kInvalidOperation,
          .by_name = true};
}

TextureCall texture_by_name(Context& context, GLuint name, GLenum target) {
  return call_for_target(context, target, [&](const TextureTarget& found) {
    if (name != 0) return texture_to_bind(context, name, found).get();
    return context.state<TextureUnits>().defaults[static_cast<size_t>(found.kind)].get();
  });
}

}  // namespace glreel::software::gl
