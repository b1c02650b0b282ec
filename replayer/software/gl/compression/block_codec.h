#pragma once

#include <cstdint>

#include "format/gl_api.h"

namespace glreel::software::gl {

inline constexpr int kBlockSide = 4;
inline constexpr int kBlockTexels = kBlockSide * kBlockSide;
inline constexpr int kMaxDecodedTexelBytes = 8;

// Turns 4 x 4 blocks into texels and back. The 16 texels are tightly packed rows of an ordinary
// client format and type, so that they can take the path of any other upload.
struct BlockCodec {
  int block_bytes;
  GLenum format;
  GLenum type;
  void (*decode)(const uint8_t* block, uint8_t* texels);
  void (*encode)(const uint8_t* texels, uint8_t* block);  // null: cannot be compressed here
};

// s3tc.cpp
extern const BlockCodec kDxt1, kDxt1Alpha, kDxt3, kDxt5;
// rgtc.cpp. LATC is RGTC whose channels have other names.
extern const BlockCodec kRgtc1, kSignedRgtc1, kRgtc2, kSignedRgtc2;
extern const BlockCodec kLatc2, kSignedLatc2;
// etc.cpp. ETC1 is a subset of ETC2.
extern const BlockCodec kEtc2, kEtc2Punchthrough, kEtc2Alpha;
extern const BlockCodec kEacR, kSignedEacR, kEacRg, kSignedEacRg;
// bptc_unorm.cpp, bptc_float.cpp
extern const BlockCodec kBptcUnorm, kBptcFloat, kSignedBptcFloat;

}  // namespace glreel::software::gl
