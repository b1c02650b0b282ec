// ARB_texture_compression_rgtc and EXT_texture_compression_latc: one block for each channel.

#include "replayer/software/gl/compression/block_codec.h"
#include "replayer/software/gl/compression/channel_block.h"

namespace glreel::software::gl {
namespace {

template <typename T, int kChannels>
void decode_rgtc(const uint8_t* block, uint8_t* texels) {
  for (int c = 0; c < kChannels; ++c) ChannelBlock<T>::decode(block + 8 * c, texels + c, kChannels);
}

template <typename T, int kChannels>
void encode_rgtc(const uint8_t* texels, uint8_t* block) {
  for (int c = 0; c < kChannels; ++c) ChannelBlock<T>::encode(texels + c, kChannels, block + 8 * c);
}

template <typename T, int kChannels>
constexpr BlockCodec rgtc_codec(GLenum format) {
  const GLenum type = std::numeric_limits<T>::is_signed ? GL_BYTE : GL_UNSIGNED_BYTE;
  return {8 * kChannels, format, type, decode_rgtc<T, kChannels>, encode_rgtc<T, kChannels>};
}

}  // namespace

const BlockCodec kRgtc1 = rgtc_codec<uint8_t, 1>(GL_RED);
const BlockCodec kSignedRgtc1 = rgtc_codec<int8_t, 1>(GL_RED);
const BlockCodec kRgtc2 = rgtc_codec<uint8_t, 2>(GL_RG);
const BlockCodec kSignedRgtc2 = rgtc_codec<int8_t, 2>(GL_RG);
const BlockCodec kLatc2 = rgtc_codec<uint8_t, 2>(GL_LUMINANCE_ALPHA);
const BlockCodec kSignedLatc2 = rgtc_codec<int8_t, 2>(GL_LUMINANCE_ALPHA);

}  // namespace glreel::software::gl
