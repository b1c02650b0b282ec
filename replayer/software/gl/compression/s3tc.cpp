// EXT_texture_compression_s3tc. A colour block is two 5-6-5 end points and a 2-bit palette index
// for each texel. DXT3 and DXT5 put 8 bytes of alpha before it.

#include <cstring>

#include "replayer/software/gl/compression/block_codec.h"
#include "replayer/software/gl/compression/channel_block.h"
#include "replayer/software/gl/compression/s3tc_colors.h"

namespace glreel::software::gl {
namespace {

DxtColor from_565(unsigned bits) {
  const unsigned r = bits >> 11;
  const unsigned g = bits >> 5 & 63;
  const unsigned b = bits & 31;
  return {static_cast<uint8_t>(r << 3 | r >> 2), static_cast<uint8_t>(g << 2 | g >> 4),
          static_cast<uint8_t>(b << 3 | b >> 2), 255};
}

DxtPalette dxt_palette(const DxtColorBlock& block, DxtReversed reversed) {
  const DxtColor a = from_565(block.first);
  const DxtColor b = from_565(block.second);
  if (block.first > block.second || reversed == DxtReversed::kFourColors) {
    return {a, b, dxt_mix(a, 2, b, 1), dxt_mix(a, 1, b, 2)};
  }
  const uint8_t alpha = reversed == DxtReversed::kThreeAndHole ? 0 : 255;
  return {a, b, dxt_mix(a, 1, b, 1), DxtColor{0, 0, 0, alpha}};
}

template <DxtReversed kReversed>
void decode_dxt_colors(const uint8_t* bytes, uint8_t* texels) {
  DxtColorBlock block;
  std::memcpy(&block, bytes, sizeof block);
  const DxtPalette palette = dxt_palette(block, kReversed);
  for (int i = 0; i < kBlockTexels; ++i) {
    std::memcpy(texels + 4 * i, &palette[block.indices >> (2 * i) & 3], 4);
  }
}

template <DxtReversed kReversed>
void encode_dxt1(const uint8_t* texels, uint8_t* block) {
  encode_dxt_colors(texels, kReversed, block);
}

void decode_dxt3(const uint8_t* block, uint8_t* texels) {
  decode_dxt_colors<DxtReversed::kFourColors>(block + 8, texels);
  for (int i = 0; i < kBlockTexels; ++i)
    texels[4 * i + 3] = (block[i / 2] >> (i % 2 * 4) & 15) * 17;
}

void encode_dxt3(const uint8_t* texels, uint8_t* block) {
  encode_dxt_colors(texels, DxtReversed::kFourColors, block + 8);
  for (int i = 0; i < 8; ++i) block[i] = texels[8 * i + 3] >> 4 | (texels[8 * i + 7] & 0xf0);
}

void decode_dxt5(const uint8_t* block, uint8_t* texels) {
  decode_dxt_colors<DxtReversed::kFourColors>(block + 8, texels);
  ChannelBlock<uint8_t>::decode(block, texels + 3, 4);
}

void encode_dxt5(const uint8_t* texels, uint8_t* block) {
  encode_dxt_colors(texels, DxtReversed::kFourColors, block + 8);
  ChannelBlock<uint8_t>::encode(texels + 3, 4, block);
}

}  // namespace

const BlockCodec kDxt1{8, GL_RGBA, GL_UNSIGNED_BYTE, decode_dxt_colors<DxtReversed::kThreeAndBlack>,
                       encode_dxt1<DxtReversed::kThreeAndBlack>};
const BlockCodec kDxt1Alpha{8, GL_RGBA, GL_UNSIGNED_BYTE,
                            decode_dxt_colors<DxtReversed::kThreeAndHole>,
                            encode_dxt1<DxtReversed::kThreeAndHole>};
const BlockCodec kDxt3{16, GL_RGBA, GL_UNSIGNED_BYTE, decode_dxt3, encode_dxt3};
const BlockCodec kDxt5{16, GL_RGBA, GL_UNSIGNED_BYTE, decode_dxt5, encode_dxt5};

}  // namespace glreel::software::gl
