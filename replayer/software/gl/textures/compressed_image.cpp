// Giving and reading compressed images as blocks. GL 4.6, 8.7 and 8.11.4.

#include <algorithm>

#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/images/compressed_blocks.h"
#include "replayer/software/gl/pixels/pixel_store.h"
#include "replayer/software/gl/textures/image_rules.h"
#include "replayer/software/gl/textures/paletted_image.h"

namespace glreel::software::gl {
namespace {

bool is_specific_compression(const InternalFormat& format) {
  return format.codec != nullptr && !format.has(InternalFormat::kUnsized);
}

// The blocks of a region in the program's memory or a pixel buffer. The box has no data if there is
// nothing to do. The pixel store counts only where its block modes describe this very format.
GlError locate_client_blocks(Context& context, GLenum target, const BlockCodec& codec,
                             const TextureRegion& region, const void* pointer, PixelBox& box) {
  const PixelStoreState& state = context.state<PixelStoreState>();
  const format::PixelStore& modes = target == GL_PIXEL_PACK_BUFFER ? state.pack : state.unpack;
  const Extent blocks = block_extent(region.size);
  format::PixelStore in_blocks{.alignment = 1};
  if (modes.block_size != 0 && modes.block_width != 0) {
    if (modes.block_size != codec.block_bytes || modes.block_width != kBlockSide ||
        (modes.block_height != 0 && modes.block_height != kBlockSide) || modes.block_depth > 1) {
      return context.unsupported("compressed block modes that differ from the format's");
    }
    const Extent rows = block_extent({modes.row_length, modes.image_height});
    in_blocks.row_length = rows.width;
    in_blocks.skip_pixels = modes.skip_pixels / kBlockSide;
    in_blocks.image_height = modes.block_height != 0 ? rows.height : 0;
    in_blocks.skip_rows = modes.block_height != 0 ? modes.skip_rows / kBlockSide : 0;
    in_blocks.skip_images = modes.block_depth != 0 ? modes.skip_images : 0;
  }
  // Any pixel of a block's size has the same layout as a block.
  const format::ImageLayout place = format::image_layout(
      codec.block_bytes == 8 ? GL_RG : GL_RGBA, GL_FLOAT,
      {region.dimensions, blocks.width, blocks.height, blocks.depth}, in_blocks);
  std::byte* data = nullptr;
  const GlError error = locate_data(context, target, pointer, place.size, data);
  if (!failed(error) && data != nullptr && context.device().draws_pixels()) {
    box = {data + place.first_byte,
           {codec.block_bytes},
           blocks,
           static_cast<ptrdiff_t>(place.row_stride),
           static_cast<ptrdiff_t>(place.image_stride)};
  }
  return error;
}

GlError locate_given_blocks(Context& context, const BlockCodec& codec, const TextureRegion& region,
                            GLsizei size, const void* data, PixelBox& box) {
  if (static_cast<size_t>(size) != compressed_size(codec, region.size))
    return GlError::kInvalidValue;
  return locate_client_blocks(context, GL_PIXEL_UNPACK_BUFFER, codec, region, data, box);
}

void store_blocks(Context& context, const RegionParts& region, const PixelBox& given) {
  if (given.data == nullptr) return;
  for (const ImagePart& part : region.parts) {
    const PixelBox blocks = blocks_of(*part.image, part.offset, part.size);
    copy_pixels(given.part({0, 0, part.first_slice}, blocks.size).constant(), blocks);
    decode_blocks(context.device(), *part.image, part.offset, part.size);
  }
}

GlError compressed_tex_image(Context& context, const TextureCall& call, const NewImage& image,
                             GLsizei size, const void* data) {
  if (is_paletted(image.format)) return paletted_tex_image(context, call, image, size, data);
  const InternalFormat* format = nullptr;
  GlError error = check_new_image(context, call, image, format);
  if (failed(error) || format == nullptr) return error;
  if (!is_specific_compression(*format)) return GlError::kInvalidEnum;
  if (image.border != 0) return GlError::kInvalidOperation;
  std::optional<ImageDescription> description;
  error = describe_new_image(call, image, *format, description);
  if (!description) return error;
  PixelBox given;
  error = locate_given_blocks(context, *format->codec, {image.dimensions, 0, {}, image.size}, size,
                              data, given);
  if (failed(error)) return error;

  call.texture->set_image(image.level, call.face_or_first(), StoredImage(*description));
  const RegionParts region = whole_image(*call.texture, image.level, call.face_or_first());
  store_blocks(context, region, given);
  texels_changed(context, *call.texture, image.level, region);
  return GlError::kNone;
}

GlError compressed_tex_sub_image(Context& context, const TextureCall& call,
                                 const TextureRegion& where, GLenum format_name, GLsizei size,
                                 const void* data) {
  if (is_unsupported_compression(format_name)) {
    return context.unsupported("texture format", format_name);
  }
  RegionParts region;
  GlError error = locate_writable_region(call, where, region);
  if (failed(error)) return error;
  const InternalFormat* format = find_internal_format(format_name);
  if (format == nullptr || !is_specific_compression(*format)) return GlError::kInvalidEnum;
  if (format->codec != region.format->codec || format->storage != region.format->storage) {
    return GlError::kInvalidOperation;
  }
  PixelBox given;
  error = locate_given_blocks(context, *format->codec, where, size, data, given);
  if (failed(error)) return error;
  store_blocks(context, region, given);
  texels_changed(context, *call.texture, where.level, region);
  return GlError::kNone;
}

GlError get_compressed_sub_image(Context& context, const TextureCall& call, GLint level, GLint x,
                                 GLint y, GLint z, GLsizei width, GLsizei height, GLsizei depth,
                                 GLsizei capacity, void* out) {
  const TextureRegion where{0, level, {x, y, z}, {width, height, depth}};
  RegionParts region;
  if (const GlError error = locate_writable_region(call, where, region); failed(error))
    return error;
  if (region.format->codec == nullptr) return GlError::kInvalidOperation;
  PixelBox target;
  const int dimensions = depth > 1 || call.target().dimensions == 3 ? 3 : 2;
  const GlError error = locate_client_blocks(context, GL_PIXEL_PACK_BUFFER, *region.format->codec,
                                             {dimensions, level, {}, where.size}, out, target);
  if (failed(error) || target.data == nullptr || where.size.empty()) return error;
  const std::byte* end = target.at(target.size.width, target.size.height - 1, depth - 1);
  if (!bound_buffer(context, GL_PIXEL_PACK_BUFFER) &&
      end - static_cast<std::byte*>(out) > capacity) {
    return GlError::kInvalidOperation;
  }
  for (const ImagePart& part : region.parts) {
    if (!has_blocks(*part.image)) return context.unsupported("compressing to", region.format->name);
    const PixelBox blocks = blocks_of(*part.image, part.offset, part.size);
    copy_pixels(blocks.constant(), target.part({0, 0, part.first_slice}, blocks.size));
  }
  return GlError::kNone;
}

GlError getn_compressed_image(Context& context, const TextureCall& call, GLint level,
                              GLsizei capacity, void* out) {
  if (call.target().faces() > 1 && call.face < 0 && !call.by_name) return GlError::kInvalidEnum;
  const Extent size = level_size(call, level);
  return get_compressed_sub_image(context, call, level, 0, 0, 0, size.width, size.height,
                                  size.depth, capacity, out);
}

GlError get_compressed_image(Context& context, const TextureCall& call, GLint level, void* out) {
  return getn_compressed_image(context, call, level, INT32_MAX, out);
}

GlError compressed_image_1d(Context& context, const TextureCall& call, GLint level, GLenum format,
                            GLsizei width, GLint border, GLsizei size, const void* data) {
  return compressed_tex_image(context, call, {1, level, format, {width}, border}, size, data);
}

GlError compressed_image_2d(Context& context, const TextureCall& call, GLint level, GLenum format,
                            GLsizei width, GLsizei height, GLint border, GLsizei size,
                            const void* data) {
  return compressed_tex_image(context, call, {2, level, format, {width, height}, border}, size,
                              data);
}

GlError compressed_image_3d(Context& context, const TextureCall& call, GLint level, GLenum format,
                            GLsizei width, GLsizei height, GLsizei depth, GLint border,
                            GLsizei size, const void* data) {
  return compressed_tex_image(context, call, {3, level, format, {width, height, depth}, border},
                              size, data);
}

GlError compressed_sub_image_1d(Context& context, const TextureCall& call, GLint level, GLint x,
                                GLsizei width, GLenum format, GLsizei size, const void* data) {
  return compressed_tex_sub_image(context, call, {1, level, {x}, {width}}, format, size, data);
}

GlError compressed_sub_image_2d(Context& context, const TextureCall& call, GLint level, GLint x,
                                GLint y, GLsizei width, GLsizei height, GLenum format, GLsizei size,
                                const void* data) {
  return compressed_tex_sub_image(context, call, {2, level, {x, y}, {width, height}}, format, size,
                                  data);
}

GlError compressed_sub_image_3d(Context& context, const TextureCall& call, GLint level, GLint x,
                                GLint y, GLint z, GLsizei width, GLsizei height, GLsizei depth,
                                GLenum format, GLsizei size, const void* data) {
  return compressed_tex_sub_image(context, call, {3, level, {x, y, z}, {width, height, depth}},
                                  format, size, data);
}

void install_compressed_images(format::FunctionTable& gl) {
  listed_forms<compressed_image_1d>(gl.glCompressedTexImage1D, kNoForm,
                                    gl.glCompressedTextureImage1DEXT,
                                    gl.glCompressedMultiTexImage1DEXT);
  listed_forms<compressed_image_2d>(gl.glCompressedTexImage2D, kNoForm,
                                    gl.glCompressedTextureImage2DEXT,
                                    gl.glCompressedMultiTexImage2DEXT);
  listed_forms<compressed_image_3d>(gl.glCompressedTexImage3D, kNoForm,
                                    gl.glCompressedTextureImage3DEXT,
                                    gl.glCompressedMultiTexImage3DEXT);
  listed_forms<compressed_sub_image_1d>(
      gl.glCompressedTexSubImage1D, gl.glCompressedTextureSubImage1D,
      gl.glCompressedTextureSubImage1DEXT, gl.glCompressedMultiTexSubImage1DEXT);
  listed_forms<compressed_sub_image_2d>(
      gl.glCompressedTexSubImage2D, gl.glCompressedTextureSubImage2D,
      gl.glCompressedTextureSubImage2DEXT, gl.glCompressedMultiTexSubImage2DEXT);
  listed_forms<compressed_sub_image_3d>(
      gl.glCompressedTexSubImage3D, gl.glCompressedTextureSubImage3D,
      gl.glCompressedTextureSubImage3DEXT, gl.glCompressedMultiTexSubImage3DEXT);
  unlisted_forms<get_compressed_image>(gl.glGetCompressedTexImage, kNoForm,
                                       gl.glGetCompressedTextureImageEXT,
                                       gl.glGetCompressedMultiTexImageEXT);
  unlisted_forms<getn_compressed_image>(gl.glGetnCompressedTexImage, gl.glGetCompressedTextureImage,
                                        kNoForm, kNoForm);
  unlisted<TextureForms<get_compressed_sub_image>::named>(gl.glGetCompressedTextureSubImage);
  gl.glGetnCompressedTexImageARB = gl.glGetnCompressedTexImage;
}

bool get_compressed_formats(Context& /*context*/, GLenum name, StateValue& value) {
  if (name != GL_COMPRESSED_TEXTURE_FORMATS && name != GL_NUM_COMPRESSED_TEXTURE_FORMATS)
    return false;
  std::vector<GLenum> names;
  for (const InternalFormat& format : internal_formats()) {
    if (is_specific_compression(format)) names.push_back(format.name);
  }
  return name == GL_COMPRESSED_TEXTURE_FORMATS ? value.set_all(names) : value.set(names.size());
}

}  // namespace

extern const Topic kCompressedImageTopic{.install = install_compressed_images,
                                         .get = get_compressed_formats};

}  // namespace glreel::software::gl
