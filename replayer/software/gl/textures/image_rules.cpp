#include "replayer/software/gl/textures/image_rules.h"

#include "replayer/software/gl/images/bands.h"
#include "replayer/software/gl/images/compressed_blocks.h"
#include "replayer/software/gl/textures/mipmaps.h"

namespace glreel::software::gl {
namespace {

bool can_hold_blocks(const TextureTarget& target, const BlockCodec& codec) {
  if (target.kind != TextureKind::k3D) return target.scaled_axes == 2 && target.levels > 1;
  return &codec == &kBptcUnorm || &codec == &kBptcFloat || &codec == &kSignedBptcFloat;
}

bool is_whole_cube(const TextureCall& call) { return call.target().faces() > 1 && call.face < 0; }

// Whether a command of so many dimensions can change an image of this texture.
bool takes_sub_images(const TextureCall& call, int dimensions) {
  if (call.proxy || call.target().kind == TextureKind::kBuffer) return false;
  if (dimensions == 0) return true;
  if (is_whole_cube(call)) return call.by_name && dimensions == 3;
  return !call.target().is_multisample() && call.target().dimensions == dimensions;
}

}  // namespace

Offset NewImage::inner_offset(const TextureTarget& target) const {
  return {border, target.scaled_axes >= 2 ? border : 0, target.scaled_axes == 3 ? border : 0};
}

Extent NewImage::inner_size(const TextureTarget& target) const {
  const Offset edge = inner_offset(target);
  return {size.width - 2 * edge.x, size.height - 2 * edge.y, size.depth - 2 * edge.z};
}

GlError choose_format(Context& context, const TextureTarget& target, GLenum name,
                      const InternalFormat*& format) {
  if (is_unsupported_compression(name)) return context.unsupported("texture format", name);
  const InternalFormat* found = find_internal_format(name);
  if (found == nullptr || (context.is_core() && (found->is_legacy() || name <= 4))) {
    return GlError::kInvalidEnum;
  }
  if (!found->is_color() && target.kind == TextureKind::k3D) return GlError::kInvalidOperation;
  if (found->codec != nullptr && !can_hold_blocks(target, *found->codec)) {
    if (!found->has(InternalFormat::kUnsized)) return GlError::kInvalidOperation;
    const GLenum srgb = found->base == GL_RGB ? GL_SRGB : GL_SRGB_ALPHA;
    found = find_internal_format(found->info().srgb ? srgb : found->base);
  }
  format = found;
  return GlError::kNone;
}

GlError check_new_image(Context& context, const TextureCall& call, const NewImage& image,
                        const InternalFormat*& format) {
  const TextureTarget& target = call.target();
  if (target.dimensions != image.dimensions || target.is_multisample()) return call.wrong_target();
  if (is_whole_cube(call) && !call.proxy) return call.wrong_target();
  if (image.level < 0 || image.level >= target.levels) return GlError::kInvalidValue;
  const int widest_border = context.api() == Api::kCompatibility && target.levels > 1 ? 1 : 0;
  if (image.border < 0 || image.border > widest_border) return GlError::kInvalidValue;
  if (image.size.negative()) return GlError::kInvalidValue;
  if (call.texture->is_immutable()) return GlError::kInvalidOperation;
  const GlError error = choose_format(context, target, image.format, format);
  return error == GlError::kInvalidEnum ? GlError::kInvalidValue : error;
}

GlError describe_new_image(const TextureCall& call, const NewImage& image,
                           const InternalFormat& format,
                           std::optional<ImageDescription>& description) {
  const TextureTarget& target = call.target();
  const ImageDescription wanted{.format = &format,
                                .size = image.inner_size(target),
                                .rows_are_layers = target.kind == TextureKind::k1DArray};
  const bool allowed = target.allows(wanted.size, image.level);
  if (call.proxy) {
    const bool possible = allowed && wanted.fits_in_memory();
    call.texture->set_image(image.level, 0, possible ? StoredImage(wanted) : StoredImage());
    return GlError::kNone;
  }
  if (!allowed) return GlError::kInvalidValue;
  if (!wanted.fits_in_memory()) return GlError::kOutOfMemory;
  description = wanted;
  return GlError::kNone;
}

bool can_store(PixelKind kind, const InternalFormat& format) {
  if (format.has_depth()) return kind == PixelKind::kDepth || kind == PixelKind::kDepthStencil;
  return format.kind() == (kind == PixelKind::kColorIndex ? PixelKind::kColor : kind);
}

Extent level_size(const TextureCall& call, int level) {
  Extent size = call.texture->image(level, call.face_or_first()).size;
  if (is_whole_cube(call)) size.depth = kCubeFaces;
  return size;
}

GlError locate_region(const TextureCall& call, const TextureRegion& region, RegionParts& found) {
  if (!takes_sub_images(call, region.dimensions)) return call.wrong_target();
  if (region.level < 0 || region.level >= call.target().levels) return GlError::kInvalidValue;
  const Texture& texture = *call.texture;
  const StoredImage& image = texture.image(region.level, call.face_or_first());
  if (image.format == nullptr) return GlError::kInvalidOperation;
  const ImageDescription level{image.format, level_size(call, region.level)};
  if (!level.contains(region.offset, region.size)) return GlError::kInvalidValue;
  found = {image.format};
  if (region.size.empty()) return GlError::kNone;
  if (!is_whole_cube(call)) {
    found.parts.push_back({&image, call.face_or_first(), region.offset, region.size, 0});
    return GlError::kNone;
  }
  for (int slice = 0; slice < region.size.depth; ++slice) {
    const int face = region.offset.z + slice;
    const StoredImage& side = texture.image(region.level, face);
    if (side.format != image.format || side.size != image.size) return GlError::kInvalidOperation;
    found.parts.push_back({&side,
                           face,
                           {region.offset.x, region.offset.y, 0},
                           {region.size.width, region.size.height, 1},
                           slice});
  }
  return GlError::kNone;
}

GlError locate_writable_region(const TextureCall& call, const TextureRegion& region,
                               RegionParts& found) {
  const GlError error = locate_region(call, region, found);
  if (failed(error) || found.format->codec == nullptr || found.parts.empty()) return error;
  const ImagePart& part = found.parts.front();
  return is_whole_blocks(*part.image, part.offset, part.size) ? error : GlError::kInvalidOperation;
}

RegionParts whole_image(const Texture& texture, int level, int face) {
  const StoredImage& image = texture.image(level, face);
  if (!image.texels) return {image.format};
  return {image.format, {{&image, face, {}, image.size, 0}}};
}

void store_pixels(Context& context, const ImagePart& part, const ConstPixelBox& pixels,
                  PixelKind kind, const PixelStep& step) {
  PixelBox target = part.image->write(context.device()).part(part.offset, part.size);
  if (kind == PixelKind::kDepth) {
    target.layout = storage_layout(part.image->format->storage, GL_DEPTH_COMPONENT);
  }
  convert_pixels(context.device(), pixels, target, step);
  compress_texels(context.device(), *part.image, part.offset, part.size);
}

void texels_changed(Context& context, Texture& texture, int level, const RegionParts& region) {
  if (!texture.parameters.generate_mipmap || level != texture.base_level()) return;
  for (const ImagePart& part : region.parts) generate_face_mipmaps(context, texture, part.face);
}

}  // namespace glreel::software::gl
