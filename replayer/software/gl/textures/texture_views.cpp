// GL 4.6, 8.18.

#include <algorithm>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/textures/texture_call.h"

namespace glreel::software::gl {
namespace {

// Table 8.21.
bool can_view_as(const TextureTarget& original, const TextureTarget& view) {
  const auto is_rectangle = [](const TextureTarget& t) {
    return t.kind == TextureKind::kRectangle;
  };
  if (view.is_cube() && original.kind == TextureKind::k2D) return false;
  if (view.kind == TextureKind::kBuffer) return false;
  return original.scaled_axes == view.scaled_axes && is_rectangle(original) == is_rectangle(view) &&
         original.is_multisample() == view.is_multisample();
}

// Table 8.22.
bool can_view_as(const InternalFormat& original, const InternalFormat& view) {
  if (&original == &view) return true;
  if (view.has(InternalFormat::kUnsized) || original.bytes() != view.bytes()) return false;
  if (original.codec != nullptr || view.codec != nullptr) {
    return original.codec != nullptr && view.codec != nullptr && original.base == view.base &&
           original.info().bytes == view.info().bytes;
  }
  return original.is_color() && view.is_color() && !original.is_legacy() && !view.is_legacy();
}

bool allows_layers(const TextureTarget& target, GLuint layers) {
  if (target.kind == TextureKind::kCubeArray) return layers % kCubeFaces == 0;
  const bool array = target.dimensions > target.scaled_axes;
  return array || layers == static_cast<GLuint>(target.faces());
}

GlError texture_view(Context& context, GLuint name, GLenum target_name, GLuint original_name,
                     GLenum format_name, GLuint first_level, GLuint levels, GLuint first_layer,
                     GLuint layers) {
  TextureNames& names = context.shared<TextureNames>();
  const std::shared_ptr<Texture> original = names.find(original_name);
  if (name == 0 || !original) return GlError::kInvalidValue;
  const TextureTarget* target = find_texture_target(target_name);
  const InternalFormat* format = find_internal_format(format_name);
  if (!original->is_immutable() || !names.is_used(name) || names.find(name) || target == nullptr ||
      format == nullptr || !can_view_as(original->target, *target) ||
      !can_view_as(*original->image(0).format, *format)) {
    return GlError::kInvalidOperation;
  }
  const StorageRange& all = original->range;
  if (first_level >= GLuint(all.levels) || first_layer >= GLuint(all.layers)) {
    return GlError::kInvalidValue;
  }
  levels = std::min(levels, all.levels - first_level);
  layers = std::min(layers, all.layers - first_layer);
  if (!allows_layers(*target, layers)) return GlError::kInvalidValue;

  const Extent size = original->image(0).size;
  if (target->is_cube() && size.width != size.height) return GlError::kInvalidOperation;
  if (format->codec != original->image(0).format->codec) {
    return context.unsupported("texture views with another compression");
  }
  Texture& view = *texture_to_bind(context, name, *target);
  view.range = {all.first_level + static_cast<int>(first_level), static_cast<int>(levels),
                all.first_layer + static_cast<int>(first_layer), static_cast<int>(layers)};
  for (int level = 0; level < view.range.levels; ++level) {
    for (int face = 0; face < target->faces(); ++face) {
      StoredImage image = original->image(first_level + level);
      image.format = format;
      image.rows_are_layers = target->scaled_axes == 1;
      if (target->kind != TextureKind::k3D) {
        image = image.view(first_layer + face, layers / target->faces());
      }
      view.set_image(level, face, std::move(image));
    }
  }
  return GlError::kNone;
}

void install_texture_views(format::FunctionTable& gl) { unlisted<texture_view>(gl.glTextureView); }

}  // namespace

extern const Topic kTextureViewTopic{.install = install_texture_views};

}  // namespace glreel::software::gl
