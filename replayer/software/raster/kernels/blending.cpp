// Blending, logic operations and write masks (GL 4.6, 17.3.6 to 17.4.2).

#include "replayer/software/raster/kernels/tile.h"

HWY_BEFORE_NAMESPACE();
namespace glreel::software::raster::HWY_NAMESPACE {
namespace {

using enum BlendFactor;

// Each factor up to kOneMinusSrc1Alpha is followed by one minus itself.
constexpr bool is_inverted(BlendFactor factor) { return static_cast<uint8_t>(factor) % 2 != 0; }
constexpr BlendFactor uninverted(BlendFactor factor) {
  return static_cast<BlendFactor>(static_cast<uint8_t>(factor) & ~1);
}

// Four bytes to a pixel.

constexpr hn::Repartition<uint8_t, decltype(kInts)> kBytes;
constexpr hn::Repartition<uint16_t, decltype(kInts)> kShorts;
constexpr int32_t kAlphaByte = static_cast<int32_t>(0xff000000);

HWY_INLINE Ints pack_bytes(Floats red, Floats green, Floats blue, Floats alpha) {
  // Adding 2^23 rounds, and leaves the byte in the lowest bits.
  const Floats scale = floats(255);
  const Floats shifter = floats(0x1p23F);
  return (as_ints(saturate(red) * scale + shifter) & ints(255)) |
         as_ints(hn::ShiftLeft<8>(as_uints(as_ints(saturate(green) * scale + shifter)))) |
         as_ints(hn::ShiftLeft<16>(as_uints(as_ints(saturate(blue) * scale + shifter)))) |
         as_ints(hn::ShiftLeft<24>(as_uints(as_ints(saturate(alpha) * scale + shifter))));
}

HWY_INLINE Ints spread_alpha(Ints pixels) {
  alignas(16) static constexpr uint8_t kAlphas[16] = {3,  3,  3,  3,  7,  7,  7,  7,
                                                      11, 11, 11, 11, 15, 15, 15, 15};
  return as_ints(
      hn::TableLookupBytes(hn::BitCast(kBytes, pixels), hn::LoadDup128(kBytes, kAlphas)));
}

// a * b / 255 in each byte, rounded to nearest: that is (a * b + 128) * 257 / 65536.
HWY_INLINE Ints multiply_bytes(Ints a, Ints b) {
  const auto x = hn::BitCast(kShorts, a);
  const auto y = hn::BitCast(kShorts, b);
  const auto low = hn::Set(kShorts, 255);
  const auto half = hn::Set(kShorts, 128);
  const auto even = hn::MulHigh((x & low) * (y & low) + half, hn::Set(kShorts, 257));
  const auto odd =
      hn::MulHigh(hn::ShiftRight<8>(x) * hn::ShiftRight<8>(y) + half, hn::Set(kShorts, 257));
  return as_ints(even | hn::ShiftLeft<8>(odd));
}

struct BytePixels {
  Ints source, destination, constant;
};

HWY_INLINE Ints weigh_bytes(Ints value, BlendFactor factor, const BytePixels& pixels) {
  Ints weight;
  switch (uninverted(factor)) {
    case kZero: return factor == kOne ? value : ints(0);
    case kSrcColor: weight = pixels.source; break;
    case kSrcAlpha: weight = spread_alpha(pixels.source); break;
    case kDstAlpha: weight = spread_alpha(pixels.destination); break;
    case kDstColor: weight = pixels.destination; break;
    case kConstantColor: weight = pixels.constant; break;
    case kConstantAlpha: weight = spread_alpha(pixels.constant); break;
    default:
      weight = spread_alpha(as_ints(
                   hn::Min(as_uints(pixels.source), as_uints(hn::Not(pixels.destination))))) |
               ints(kAlphaByte);
  }
  return multiply_bytes(value, is_inverted(factor) ? hn::Not(weight) : weight);
}

HWY_INLINE Ints blend_bytes(const BlendEquation& equation, const BytePixels& pixels) {
  const bool weighs = equation.op < BlendOp::kMin;
  const auto a = hn::BitCast(
      kBytes, weighs ? weigh_bytes(pixels.source, equation.source, pixels) : pixels.source);
  const auto b =
      hn::BitCast(kBytes, weighs ? weigh_bytes(pixels.destination, equation.destination, pixels)
                                 : pixels.destination);
  switch (equation.op) {
    case BlendOp::kAdd: return as_ints(hn::SaturatedAdd(a, b));
    case BlendOp::kSubtract: return as_ints(hn::SaturatedSub(a, b));
    case BlendOp::kReverseSubtract: return as_ints(hn::SaturatedSub(b, a));
    case BlendOp::kMin: return as_ints(hn::Min(a, b));
    case BlendOp::kMax: break;
  }
  return as_ints(hn::Max(a, b));
}

// One sample of the batch's pixels.
struct Merge {
  const uint32_t* const* source;
  const uint32_t* covered;
  uint32_t count;
  std::array<uint32_t*, 4> words;  // Of the destination, which is replaced where covered.
};

// The equation that most blending uses is known when this is compiled.
template <BlendFactor kSource, BlendFactor kDestination>
struct FixedBlend {
  explicit FixedBlend(const ColorRecord& /*color*/) {}
  HWY_INLINE Ints operator()(const BytePixels& pixels) const {
    return blend_bytes({BlendOp::kAdd, kSource, kDestination}, pixels);
  }
};

struct AnyBlend {
  explicit AnyBlend(const ColorRecord& record) : color(record.color), alpha(record.alpha) {}
  HWY_INLINE Ints operator()(const BytePixels& pixels) const {
    const Ints made = blend_bytes(color, pixels);
    if (color == alpha) return made;
    return hn::AndNot(ints(kAlphaByte), made) | (blend_bytes(alpha, pixels) & ints(kAlphaByte));
  }

  BlendEquation color, alpha;
};

template <typename Blend>
void merge_bytes(const DrawRecord& draw, const ColorRecord& color, const Merge merge) {
  const auto [red, green, blue, alpha] =
      std::array{merge.source[0], merge.source[1], merge.source[2], merge.source[3]};
  const Ints writable = ints(static_cast<int32_t>(color.writable[0]));
  const Ints padding = ints(color.format.color[3].bits == 0 ? kAlphaByte : 0);
  const Color& k = draw.blend_color;
  const Ints constant = pack_bytes(floats(k[0]), floats(k[1]), floats(k[2]), floats(k[3]));
  const Blend blend(color);
  for (size_t i = 0; i < merge.count; i += kLanes) {
    const Ints old = load_ints(merge.words[0] + i);
    const Ints source = pack_bytes(load_floats(red + i), load_floats(green + i),
                                   load_floats(blue + i), load_floats(alpha + i));
    const Ints made = blend({source, old | padding, constant}) | padding;
    store(old ^ ((made ^ old) & writable & load_ints(merge.covered + i)), merge.words[0] + i);
  }
}

auto byte_merger(const ColorRecord& color) {
  const auto is = [&](BlendFactor source, BlendFactor destination) {
    const bool keeps_alpha = color.format.color[3].bits == 0 || color.alpha == color.color;
    return keeps_alpha && color.color == BlendEquation{BlendOp::kAdd, source, destination};
  };
  if (!color.blend) return &merge_bytes<FixedBlend<kOne, kZero>>;
  if (is(kSrcAlpha, kOneMinusSrcAlpha))
    return &merge_bytes<FixedBlend<kSrcAlpha, kOneMinusSrcAlpha>>;
  if (is(kOne, kOneMinusSrcAlpha)) return &merge_bytes<FixedBlend<kOne, kOneMinusSrcAlpha>>;
  if (is(kOne, kOne)) return &merge_bytes<FixedBlend<kOne, kOne>>;
  return &merge_bytes<AnyBlend>;
}

// Any format, in floats.

struct FloatPixels {
  Rgba source, second, destination, constant;
};

HWY_INLINE Floats weigh_floats(Floats value, BlendFactor factor, size_t c,
                               const FloatPixels& pixels) {
  Floats weight;
  switch (uninverted(factor)) {
    case kZero: return factor == kOne ? value : floats(0);
    case kSrcColor: weight = pixels.source.at[c]; break;
    case kSrcAlpha: weight = pixels.source.at[3]; break;
    case kDstAlpha: weight = pixels.destination.at[3]; break;
    case kDstColor: weight = pixels.destination.at[c]; break;
    case kConstantColor: weight = pixels.constant.at[c]; break;
    case kConstantAlpha: weight = pixels.constant.at[3]; break;
    case kSrc1Color: weight = pixels.second.at[c]; break;
    case kSrc1Alpha: weight = pixels.second.at[3]; break;
    default:
      weight =
          c == 3 ? floats(1) : lesser(pixels.source.at[3], floats(1) - pixels.destination.at[3]);
  }
  return value * (is_inverted(factor) ? floats(1) - weight : weight);
}

Floats blend_floats(const BlendEquation& equation, size_t c, const FloatPixels& pixels) {
  if (equation.op == BlendOp::kMin) return lesser(pixels.source.at[c], pixels.destination.at[c]);
  if (equation.op == BlendOp::kMax) return greater(pixels.source.at[c], pixels.destination.at[c]);
  const Floats a = weigh_floats(pixels.source.at[c], equation.source, c, pixels);
  const Floats b = weigh_floats(pixels.destination.at[c], equation.destination, c, pixels);
  return equation.op == BlendOp::kAdd ? a + b : equation.op == BlendOp::kSubtract ? a - b : b - a;
}

HWY_INLINE Floats limit_for(const DrawRecord& draw, const FormatInfo& format, Floats value) {
  if (format.is_integer()) return value;
  if (draw.clamp_color || format.kind == NumberKind::kUnorm) return saturate(value);
  return format.kind == NumberKind::kSnorm ? clamp(value, floats(-1), floats(1)) : value;
}

HWY_INLINE Ints apply_logic_op(uint8_t table, Ints source, Ints destination) {
  const auto all_if = [&](int bit) { return -(table >> bit & 1); };
  return (source & destination & ints(all_if(0))) |
         (hn::AndNot(destination, source) & ints(all_if(1))) |
         (hn::AndNot(source, destination) & ints(all_if(2))) |
         hn::AndNot(source | destination, ints(all_if(3)));
}

void merge_any(const DrawRecord& draw, const ColorRecord& color, const Merge merge) {
  const auto& [source, covered, count, words] = merge;
  const FormatInfo& format = color.format;
  const uint32_t word_count = color.surface->words;
  for (uint32_t i = 0; i < count; i += kLanes) {
    FloatPixels pixels;
    Words old;
    for (uint32_t w = 0; w < word_count; ++w) old.at[w] = load_ints(words[w] + i);
    for (size_t c = 0; c < 4; ++c)
      pixels.source.at[c] = limit_for(draw, format, load_floats(source[c] + i));
    Rgba result = pixels.source;
    if (color.blend) {
      unpack(format, old, pixels.destination);
      if (color.surface->opaque) pixels.destination.at[3] = floats(1);
      for (size_t c = 0; c < 4; ++c) {
        pixels.second.at[c] = limit_for(draw, format, load_floats(source[4 + c] + i));
        pixels.constant.at[c] = limit_for(draw, format, floats(draw.blend_color[c]));
      }
      for (size_t c = 0; c < 4; ++c)
        result.at[c] = blend_floats(c < 3 ? color.color : color.alpha, c, pixels);
    }
    Words made;
    pack(format, result, made);
    for (uint32_t w = 0; w < word_count; ++w) {
      if (color.logic_op) made.at[w] = apply_logic_op(*color.logic_op, made.at[w], old.at[w]);
      const Ints written = ints(static_cast<int32_t>(color.writable[w])) & load_ints(covered + i);
      store(old.at[w] ^ ((made.at[w] ^ old.at[w]) & written), words[w] + i);
    }
  }
}

}  // namespace

void merge_color(const Tile& tile, const Fragments& fragments, const ColorRecord& color,
                 const uint32_t* const* source) {
  const TargetImage& surface = *color.surface;
  const auto merger = color.is_simple ? byte_merger(color) : &merge_any;
  Column gathered[4];
  for (int s = 0; s < tile.target->samples; ++s) {
    const uint32_t first = surface.first_plane + s * surface.words;
    Merge merge{source, fragments.covered[s].at, fragments.count};
    for (uint32_t w = 0; w < surface.words; ++w) {
      merge.words[w] = fragments.contiguous
                           ? tile.plane(first + w) + size_t{quad_index(tile.quads[0])} * 4
                           : gathered[w].at;
      if (!fragments.contiguous && color.reads_destination)
        gather_quads(tile, tile.plane(first + w), gathered[w]);
    }
    merger(*tile.draw, color, merge);
    for (uint32_t w = 0; !fragments.contiguous && w < surface.words; ++w) {
      scatter_quads(tile, tile.plane(first + w), gathered[w], fragments.covered[s]);
    }
  }
}

}  // namespace glreel::software::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
