// Clearing, invalidating and copying the texels of images. GL 4.6, 8.20, 8.21 and 18.3.2.

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/framebuffers/framebuffer.h"
#include "replayer/software/gl/images/compressed_blocks.h"
#include "replayer/software/gl/textures/image_rules.h"

namespace glreel::software::gl {
namespace {

GlError clear_tex_sub_image(Context& context, const TextureCall& call, GLint level, GLint x,
                            GLint y, GLint z, GLsizei width, GLsizei height, GLsizei depth,
                            GLenum format, GLenum type, const void* data) {
  RegionParts region;
  const GlError error = locate_region(call, {0, level, {x, y, z}, {width, height, depth}}, region);
  if (failed(error)) return GlError::kInvalidOperation;
  const ClientFormat client{format, type};
  if (const auto invalid = GlError{client.check()}; failed(invalid)) return invalid;
  if (region.format->codec != nullptr || !can_store(client.kind(), *region.format)) {
    return GlError::kInvalidOperation;
  }
  if (!context.device().draws_pixels()) return GlError::kNone;
  Pixel value{};
  if (data != nullptr) client.layout().decode(static_cast<const std::byte*>(data), {&value, 1});
  for (const ImagePart& part : region.parts) {
    for (int sample = 0; sample < part.image->planes(); ++sample) {
      fill_pixels(value, part.image->write(context.device(), sample).part(part.offset, part.size));
    }
  }
  return GlError::kNone;
}

GlError clear_tex_image(Context& context, const TextureCall& call, GLint level, GLenum format,
                        GLenum type, const void* data) {
  const Extent size = level_size(call, level);
  return clear_tex_sub_image(context, call, level, 0, 0, 0, size.width, size.height, size.depth,
                             format, type, data);
}

// Texels that become undefined may as well stay, which keeps replays repeatable.
GlError invalidate_tex_image(Context& context, GLuint name, GLint level) {
  const Texture* texture = context.shared<TextureNames>().find(name).get();
  const bool valid = texture != nullptr && level >= 0 && level < texture->target.levels;
  return valid ? GlError::kNone : GlError::kInvalidValue;
}

GlError invalidate_tex_sub_image(Context& context, GLuint name, GLint level, GLint /*x*/,
                                 GLint /*y*/, GLint /*z*/, GLsizei width, GLsizei height,
                                 GLsizei depth) {
  if (Extent{width, height, depth}.negative()) return GlError::kInvalidValue;
  return invalidate_tex_image(context, name, level);
}

// One end of glCopyImageSubData. Its z counts faces and all kinds of layers.
struct CopyEnd {
  GLuint name;
  GLenum target;
  int level;
  Offset offset;

  // Empty if there is no such slice.
  ImageLayer slice(Context& context, int index) const {
    const int64_t z = int64_t{offset.z} + index;
    const StoredImage* image = nullptr;
    int64_t layer = z;
    if (target == GL_RENDERBUFFER) {
      const auto& renderbuffer = context.shared<RenderbufferNames>().find(name);
      if (renderbuffer && level == 0) image = &renderbuffer->image;
    } else if (const auto& texture = context.shared<TextureNames>().find(name)) {
      const bool cube = texture->target.faces() > 1;
      if (texture->target.name == target) image = &texture->image(level, cube ? z : 0);
      if (cube) layer = 0;
    }
    if (image == nullptr || !image->texels) return {};
    if (layer < 0 || layer >= image->texels->shape().layers) return {};
    return {image, static_cast<int>(layer)};
  }
};

int unit_side(const ImageLayer& layer) { return layer.format().codec != nullptr ? kBlockSide : 1; }

// The texels that `units` blocks or texels cover from `offset`; empty if they do not fit.
std::optional<raster::Rect> copied_rect(const ImageLayer& layer, Offset offset, Extent units) {
  const int side = unit_side(layer);
  const raster::Rect bounds = layer.bounds();
  const Extent size{bounds.width, bounds.height};
  const ImageDescription grid{nullptr, side > 1 ? block_extent(size) : size};
  if (offset.x < 0 || offset.y < 0 || offset.x % side != 0 || offset.y % side != 0) return {};
  if (!grid.contains({offset.x / side, offset.y / side}, units)) return {};
  return intersect({offset.x, offset.y, units.width * side, units.height * side}, bounds);
}

void copy_slice(raster::Device& device, const ImageLayer& from, const raster::Rect& source,
                const ImageLayer& to, const raster::Rect& target) {
  const Offset to_offset{target.x, target.y, to.layer};
  const Extent to_size{target.width, target.height};
  // Both slices may share one store of blocks, which moves when it grows. It must do that first.
  if (unit_side(from) > 1) blocks_of(*from.image, {}, {});
  for (int sample = 0; sample < to.image->planes(); ++sample) {
    const PixelBox out = unit_side(to) > 1 ? blocks_of(*to.image, to_offset, to_size)
                                           : to.write(device, target, sample);
    const Offset from_offset{source.x, source.y, from.layer};
    copy_pixels(unit_side(from) > 1
                    ? blocks_of(*from.image, from_offset, {source.width, source.height}).constant()
                    : from.read(device, source, sample),
                out);
  }
  if (unit_side(to) > 1) decode_blocks(device, *to.image, to_offset, to_size);
}

GlError copy_image(Context& context, const CopyEnd& from, const CopyEnd& to, Extent size) {
  if (size.negative()) return GlError::kInvalidValue;
  if (size.empty()) return GlError::kNone;
  if (!from.slice(context, 0) || !to.slice(context, 0)) return GlError::kInvalidValue;
  if (!from.slice(context, size.depth - 1) || !to.slice(context, size.depth - 1)) {
    return GlError::kInvalidValue;
  }
  for (int z = 0; z < size.depth; ++z) {
    const ImageLayer source = from.slice(context, z);
    const ImageLayer target = to.slice(context, z);
    if (!source || !target || source.format().bytes() != target.format().bytes() ||
        source.image->samples != target.image->samples) {
      return GlError::kInvalidOperation;
    }
    const Extent plane{size.width, size.height};
    const Extent units = unit_side(source) > 1 ? block_extent(plane) : plane;
    const auto source_rect = copied_rect(source, from.offset, units);
    const auto target_rect = copied_rect(target, to.offset, units);
    if (!source_rect || !target_rect) return GlError::kInvalidValue;
    if (!context.device().draws_pixels()) continue;
    if (unit_side(source) > 1 && !has_blocks(*source.image)) {
      return context.unsupported("compressing to", source.format().name);
    }
    copy_slice(context.device(), source, *source_rect, target, *target_rect);
  }
  return GlError::kNone;
}

GlError copy_image_sub_data(Context& context, GLuint from, GLenum from_target, GLint from_level,
                            GLint from_x, GLint from_y, GLint from_z, GLuint to, GLenum to_target,
                            GLint to_level, GLint to_x, GLint to_y, GLint to_z, GLsizei width,
                            GLsizei height, GLsizei depth) {
  return copy_image(context, {from, from_target, from_level, {from_x, from_y, from_z}},
                    {to, to_target, to_level, {to_x, to_y, to_z}}, {width, height, depth});
}

void install_clear_and_copy(format::FunctionTable& gl) {
  listed<TextureForms<clear_tex_image>::named>(gl.glClearTexImage);
  listed<TextureForms<clear_tex_sub_image>::named>(gl.glClearTexSubImage);
  unlisted<invalidate_tex_image>(gl.glInvalidateTexImage);
  unlisted<invalidate_tex_sub_image>(gl.glInvalidateTexSubImage);
  unlisted<copy_image_sub_data>(gl.glCopyImageSubData);
  gl.glCopyImageSubDataNV = gl.glCopyImageSubData;
}

}  // namespace

extern const Topic kClearAndCopyTopic{.install = install_clear_and_copy};

}  // namespace glreel::software::gl
