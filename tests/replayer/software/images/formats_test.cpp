#include <array>

#include "replayer/software/gl/formats/internal_format.h"
#include "tests/replayer/software/images/observer.h"

namespace glreel::testing {
namespace {

using software::gl::internal_formats;
using software::gl::InternalFormat;

// Those that Mesa's desktop GL does not take.
bool is_foreign(const InternalFormat& format) {
  return format.name == GL_BGRA || format.name == GL_BGRA8_EXT || format.name == GL_ETC1_RGB8_OES ||
         format.name == GL_DEPTH_COMPONENT32F_NV || format.name == GL_DEPTH32F_STENCIL8_NV;
}

GLenum natural_format(const InternalFormat& format) {
  if (format.has_depth()) return GL_DEPTH_COMPONENT;
  if (format.has_stencil()) return GL_STENCIL_INDEX;
  return format.is_integer() ? GL_RGBA_INTEGER : GL_RGBA;
}

// Mesa rounds small floats, and narrow channels by way of bytes, in its own ways.
double tolerance_of(const InternalFormat& format) {
  const auto& info = format.info();
  if (info.kind == software::raster::NumberKind::kFloat && format.is_color()) {
    return info.color[0].bits == 32 ? 0 : info.color[0].bits == 16 ? 1e-3 : 1.0 / 32;
  }
  return info.depth.bits == 16 ? 2e-5 : 1e-6;
}

void upload_random(Observer& see, const InternalFormat& format, int width, int height) {
  const GLenum client = natural_format(format);
  const bool integers = client == GL_RGBA_INTEGER || client == GL_STENCIL_INDEX;
  const auto bytes = see.random_bytes(8 * width * height);
  const auto floats = see.random_floats(4 * width * height, -1.25, 1.25);
  see.gl.glTexImage2D(GL_TEXTURE_2D, 0, format.name, width, height, 0, client,
                      integers ? GL_SHORT : GL_FLOAT,
                      integers ? static_cast<const void*>(bytes.data()) : floats.data());
}

TEST(InternalFormats, HaveMesasPrecisionAndRange) {
  expect_like_mesa([](Observer& see, Gl gl) {
    for (const InternalFormat& format : internal_formats()) {
      if (format.codec != nullptr || is_foreign(format)) continue;
      see.subject = name_of(format.name);
      see.new_texture(GL_TEXTURE_2D);
      upload_random(see, format, 6, 3);
      see.texture(GL_TEXTURE_2D, 0, natural_format(format), tolerance_of(format));
      for (const GLenum name : {GL_TEXTURE_RED_SIZE, GL_TEXTURE_GREEN_SIZE, GL_TEXTURE_ALPHA_SIZE,
                                GL_TEXTURE_LUMINANCE_SIZE, GL_TEXTURE_INTENSITY_SIZE,
                                GL_TEXTURE_DEPTH_SIZE, GL_TEXTURE_STENCIL_SIZE, GL_TEXTURE_RED_TYPE,
                                GL_TEXTURE_ALPHA_TYPE, GL_TEXTURE_DEPTH_TYPE}) {
        GLint value = -1;
        gl.glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, name, &value);
        see.value(name_of(name), value);
      }
    }
  });
}

TEST(InternalFormats, AreRenderableAndClearAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glBindFramebuffer(GL_FRAMEBUFFER, 1);
    gl.glClearColor(0.2, -0.4, 1.6, 0.72);
    for (const InternalFormat& format : internal_formats()) {
      if (format.codec != nullptr || !format.is_color() || is_foreign(format)) continue;
      see.subject = name_of(format.name);
      const GLuint texture = see.new_texture(GL_TEXTURE_2D);
      upload_random(see, format, 2, 2);
      gl.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
      const bool complete = gl.glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
      see.value("complete", complete);
      if (!complete) continue;
      see.pixels(2, 2, natural_format(format), tolerance_of(format));
      const GLint integers[] = {1, 2, 3, 1};
      format.is_integer() ? gl.glClearBufferiv(GL_COLOR, 0, integers)
                          : gl.glClear(GL_COLOR_BUFFER_BIT);
      see.texture(GL_TEXTURE_2D, 0, natural_format(format),
                  std::max(tolerance_of(format), 2 * kOneStep));
    }
  });
}

constexpr GLenum kClientFormats[] = {GL_RED,  GL_GREEN,    GL_BLUE,      GL_ALPHA,
                                     GL_RG,   GL_RGB,      GL_BGR,       GL_RGBA,
                                     GL_BGRA, GL_ABGR_EXT, GL_LUMINANCE, GL_LUMINANCE_ALPHA};
// clang-format off
constexpr GLenum kClientTypes[] = {
    GL_UNSIGNED_BYTE, GL_BYTE, GL_UNSIGNED_SHORT, GL_SHORT, GL_UNSIGNED_INT, GL_INT,
    GL_UNSIGNED_BYTE_3_3_2, GL_UNSIGNED_BYTE_2_3_3_REV, GL_UNSIGNED_SHORT_5_6_5,
    GL_UNSIGNED_SHORT_5_6_5_REV, GL_UNSIGNED_SHORT_4_4_4_4, GL_UNSIGNED_SHORT_4_4_4_4_REV,
    GL_UNSIGNED_SHORT_5_5_5_1, GL_UNSIGNED_SHORT_1_5_5_5_REV, GL_UNSIGNED_INT_8_8_8_8,
    GL_UNSIGNED_INT_8_8_8_8_REV, GL_UNSIGNED_INT_10_10_10_2, GL_UNSIGNED_INT_2_10_10_10_REV,
    GL_UNSIGNED_INT_5_9_9_9_REV};
// clang-format on

TEST(ClientFormats, UnpackAndPackAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    see.new_texture(GL_TEXTURE_2D);
    for (const GLenum format : kClientFormats) {
      for (const GLenum type : kClientTypes) {
        // We also take GLES's pairs, and Mesa has errors of its own for some.
        if (format == GL_RGB && type == GL_UNSIGNED_INT_2_10_10_10_REV) continue;
        if (format == GL_ABGR_EXT && type > GL_FLOAT) continue;
        if (format != GL_RGB && type == GL_UNSIGNED_INT_5_9_9_9_REV) continue;
        see.subject = name_of(format) + " " + name_of(type);
        std::vector<uint8_t> bytes = see.random_bytes(256);
        for (const GLenum internal : {GL_RGBA8, GL_RGBA32F}) {
          gl.glTexImage2D(GL_TEXTURE_2D, 0, internal, 5, 3, 0, format, type, bytes.data());
          if (see.error("upload") != GL_NO_ERROR) break;
          see.texture(GL_TEXTURE_2D, 0, GL_RGBA, internal == GL_RGBA8 ? kOneStep : 1e-6);
        }
        if (type == GL_INT || type == GL_UNSIGNED_INT) continue;  // beyond a float's precision
        gl.glGetTexImage(GL_TEXTURE_2D, 0, format, type, bytes.data());
        if (see.error("read") == GL_NO_ERROR) see.values("bytes", bytes);
      }
    }
  });
}

TEST(CompressedFormats, DecodeRandomBlocksAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    for (const InternalFormat& format : internal_formats()) {
      if (format.codec == nullptr || format.has(InternalFormat::kUnsized) || is_foreign(format))
        continue;
      see.subject = name_of(format.name);
      see.new_texture(GL_TEXTURE_2D);
      std::vector<uint8_t> blocks = see.random_bytes(24 * 16 * format.bytes());
      // Makes all modes of BPTC common; one is chosen by the lowest bit that is set.
      if (format.codec == &software::gl::kBptcUnorm) {
        for (size_t i = 0; i < blocks.size(); i += 16) blocks[i] = (blocks[i] | 1) << (i / 16 % 8);
      }
      gl.glCompressedTexImage2D(GL_TEXTURE_2D, 0, format.name, 94, 61, 0, blocks.size(),
                                blocks.data());
      // Mesa interpolates single channels with 8-bit weights, which is off by up to two steps.
      const bool is_signed = format.component_type() == GL_SIGNED_NORMALIZED;
      see.texture(GL_TEXTURE_2D, 0, GL_RGBA, (is_signed ? 4 : 2) * kOneStep);
      gl.glCompressedTexSubImage2D(GL_TEXTURE_2D, 0, 88, 8, 6, 4, format.name, 2 * format.bytes(),
                                   blocks.data());
      gl.glGetCompressedTexImage(GL_TEXTURE_2D, 0, blocks.data());
      see.values("blocks", blocks);
    }
  });
}

TEST(CompressedFormats, TakeFlatColorsAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    for (const InternalFormat& format : internal_formats()) {
      if (format.codec == nullptr || format.codec->encode == nullptr) continue;
      see.subject = name_of(format.name);
      see.new_texture(GL_TEXTURE_2D);
      const std::vector<uint8_t> colors = see.random_bytes(4 * 6);
      std::vector<uint8_t> texels(4 * 10 * 7);
      for (size_t i = 0; i < texels.size(); ++i) {
        texels[i] = colors[4 * (i / 160 * 3 + i % 40 / 16) + i % 4];
      }
      gl.glTexImage2D(GL_TEXTURE_2D, 0, format.name, 10, 7, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                      texels.data());
      see.texture(GL_TEXTURE_2D, 0, GL_RGBA, 2.01 * kOneStep);
    }
  });
}

TEST(CompressedFormats, CompressColorsAsMesaDoes) {
  expect_like_mesa([](Observer& see, Gl gl) {
    std::vector<uint8_t> texels = see.random_bytes(4 * 32 * 32);
    // From nearly flat in the first rows to pure noise in the last.
    for (size_t i = 0; i < texels.size(); ++i)
      texels[i] = 128 + (texels[i] - 128) / (32 - int(i) / 128);
    for (const GLenum format :
         {GL_COMPRESSED_RGB, GL_COMPRESSED_RGBA, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT}) {
      see.subject = name_of(format);
      gl.glTexImage2D(GL_TEXTURE_2D, 0, format, 32, 32, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                      texels.data());
      see.texture(GL_TEXTURE_2D, 0, GL_RGB, kOneStep);
      see.texture(GL_TEXTURE_2D, 0, GL_ALPHA, 40 * kOneStep);
    }
  });
}

TEST(BufferFormats, FillBuffersAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glBindBuffer(GL_ARRAY_BUFFER, 1);
    for (const GLenum format : {GL_RGB32F, GL_RG16, GL_LUMINANCE8_ALPHA8, GL_RGB8, GL_R8UI}) {
      see.subject = name_of(format);
      std::vector<uint8_t> bytes = see.random_bytes(60);
      gl.glBufferData(GL_ARRAY_BUFFER, bytes.size(), bytes.data(), GL_STATIC_DRAW);
      gl.glClearBufferSubData(GL_ARRAY_BUFFER, format, 12, 36, GL_BGRA, GL_FLOAT,
                              see.random_floats(4).data());
      see.error("clear");
      gl.glGetBufferSubData(GL_ARRAY_BUFFER, 0, bytes.size(), bytes.data());
      see.values("bytes", bytes);
    }
  });
}

TEST(PalettedTextures, ExpandAllTheirLevelsAsOnMesa) {
  CanvasSetup es1;
  es1.context.api = format::Api::kGles;
  expect_like_mesa(
      [](Observer& see, Gl gl) {
        for (const auto [format, size] : {std::array{GL_PALETTE4_RGBA8_OES, 16 * 4 + 8 + 2 + 1},
                                          std::array{GL_PALETTE8_RGB8_OES, 256 * 3 + 16 + 4 + 1}}) {
          const GLuint texture = see.new_texture(GL_TEXTURE_2D);
          gl.glCompressedTexImage2D(GL_TEXTURE_2D, -2, format, 4, 4, 0, size,
                                    see.random_bytes(size).data());
          gl.glBindFramebuffer(GL_FRAMEBUFFER, 1);
          for (int level = 0; level < 3; ++level) {
            gl.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture,
                                      level);
            std::vector<uint8_t> pixels(64);
            gl.glReadPixels(0, 0, 4 >> level, 4 >> level, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
            see.values(name_of(format), pixels);
          }
        }
      },
      es1);
}

}  // namespace
}  // namespace glreel::testing
