#include "replayer/software/raster/bound_texture.h"

#include <algorithm>
#include <bit>

namespace glreel::software::raster {
namespace {

// GL's least limit is 65536 texels; this one keeps byte offsets within 31 bits.
constexpr size_t kMaxBufferTexels = (size_t{1} << 27) - 1;

FormatInfo sampled_format(const TextureView& view) {
  FormatInfo info = format_info(view.format);
  if (info.stencil.bits != 0 && (view.stencil || info.depth.bits == 0)) {
    info.color[0] = info.stencil;
    info.kind = NumberKind::kUint;
    info.depth = {};
  } else if (info.depth.bits != 0) {
    info.color[0] = info.depth;
  }
  return info;
}

bool is_level(const Image* image, const BoundTexture& texture, int level) {
  if (image == nullptr) return false;
  const ImageShape& shape = image->shape();
  const int layers =
      texture.kind == TextureKind::k3D ? std::max(texture.layers >> level, 1) : texture.layers;
  return format_info(shape.format).bytes == texture.format.bytes &&
         shape.width == std::max(texture.width >> level, 1) &&
         shape.height == std::max(texture.height >> level, 1) && shape.layers == layers &&
         shape.samples == texture.samples;
}

void bind_images(const TextureView& view, BoundTexture& texture, Arena& arena) {
  if (view.images.empty() || !view.images[0]) return;
  const ImageShape& base = view.images[0]->shape();
  if (base.layers < (view.kind == TextureKind::kCubeArray ? 6 : 1)) return;
  texture.width = base.width;
  texture.height = base.height;
  texture.layers = base.layers;
  texture.samples = base.samples;
  texture.faces = view.kind == TextureKind::kCube ? 6 : 1;
  const int limit = std::min(static_cast<int>(view.images.size()), kMaxLevels * texture.faces);
  auto* const images = arena.allocate<const std::byte*>(limit);
  int count = 0;
  for (; count < limit && is_level(view.images[count].get(), texture, count / texture.faces);
       ++count) {
    images[count] = view.images[count]->pixels().data;
  }
  texture.images = images;
  texture.level_count = count / texture.faces;
}

void bind_buffer(std::span<const std::byte> buffer, BoundTexture& texture, Arena& arena) {
  static constexpr std::array<std::byte, 16> kNoTexels{};
  texture.width =
      static_cast<int>(std::min(buffer.size() >> texture.texel_shift, kMaxBufferTexels));
  texture.height = texture.layers = texture.level_count = 1;
  texture.images = arena.make(texture.width == 0 ? kNoTexels.data() : buffer.data());
}

void fit_sampler(BoundTexture& texture) {
  Sampler& sampler = texture.sampler;
  const FormatInfo& format = texture.format;
  if (format.is_integer()) {
    sampler.mag_filter = sampler.min_filter = Filter::kNearest;
    sampler.mip_filter = std::min(sampler.mip_filter, MipFilter::kNearest);
    sampler.max_anisotropy = 1;
  }
  if (texture.level_count == 1) sampler.mip_filter = MipFilter::kNone;
  if (sampler.min_filter == Filter::kNearest || !(sampler.max_anisotropy > 1))
    sampler.max_anisotropy = 1;
  sampler.max_anisotropy = std::min(sampler.max_anisotropy, kMaxAnisotropy);
  sampler.compare_enabled &= format.depth.bits != 0;
  const bool is_cube =
      texture.kind == TextureKind::kCube || texture.kind == TextureKind::kCubeArray;
  sampler.seamless_cube &= is_cube;
  if (sampler.seamless_cube) sampler.wrap.fill(Wrap::kClampToEdge);

  for (size_t i = 0; i < 4; ++i) {
    uint32_t& word = sampler.border[i];
    const uint32_t max = format.color[i].max();
    if (format.kind == NumberKind::kUint) {
      word = std::min(word, max);
    } else if (format.kind == NumberKind::kSint) {
      const auto signed_max = static_cast<int32_t>(max >> 1);
      word = std::clamp(static_cast<int32_t>(word), -signed_max - 1, signed_max);
    } else if (format.kind != NumberKind::kFloat) {
      const float low = format.kind == NumberKind::kSnorm ? -1 : 0;
      word = std::bit_cast<uint32_t>(std::clamp(std::bit_cast<float>(word), low, 1.0F));
    }
  }
}

void classify(BoundTexture& texture) {
  const Sampler& sampler = texture.sampler;
  const TextureKind kind = texture.kind;
  texture.is_simple =
      (kind == TextureKind::k2D || kind == TextureKind::kCube || kind == TextureKind::kRectangle) &&
      sampler.max_anisotropy == 1 && std::max(sampler.wrap[0], sampler.wrap[1]) <= Wrap::kClamp;
  texture.has_byte_components = texture.format.kind == NumberKind::kUnorm &&
                                texture.format.color[0].bits == 8 && !texture.format.srgb;
  const bool filters =
      sampler.min_filter == Filter::kLinear || sampler.mag_filter == Filter::kLinear;
  for (size_t axis = 0; axis < 2; ++axis) {
    texture.looks_beyond_edge[axis] =
        sampler.wrap[axis] == Wrap::kClampToBorder ||
        (filters && (sampler.wrap[axis] == Wrap::kClamp || sampler.seamless_cube));
  }
}

}  // namespace

const BoundTexture* bind_texture(const TextureBinding& binding, Arena& arena) {
  if (!binding.view) return nullptr;
  const TextureView& view = *binding.view;
  BoundTexture texture{view.kind, sampled_format(view)};
  texture.texel_shift = std::countr_zero(texture.format.bytes);
  if (view.kind == TextureKind::kBuffer) {
    bind_buffer(binding.buffer, texture, arena);
  } else {
    bind_images(view, texture, arena);
  }
  if (texture.level_count == 0) return nullptr;

  texture.swizzle = view.swizzle;
  for (Swizzle& source : texture.swizzle) {
    if (source <= Swizzle::kAlpha && texture.format.color[static_cast<size_t>(source)].bits == 0) {
      source = source == Swizzle::kAlpha ? Swizzle::kOne : Swizzle::kZero;
    }
  }
  texture.sampler = binding.sampler;
  fit_sampler(texture);
  classify(texture);
  return arena.make(texture);
}

}  // namespace glreel::software::raster
