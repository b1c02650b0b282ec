#include "tests/replayer/software/images/observer.h"

namespace glreel::testing {
namespace {

struct Shape {
  GLenum target;
  int width, height, depth;
};

void upload(Observer& see, const Shape& shape, GLenum internal, int level = 0, int border = 0) {
  const auto [target, width, height, depth] = shape;
  const auto bytes = see.random_bytes(4 * width * height * std::max(depth, 1));
  const GLenum format = internal == GL_DEPTH_COMPONENT16 ? GL_DEPTH_COMPONENT : GL_RGBA;
  if (target == GL_TEXTURE_1D) {
    see.gl.glTexImage1D(target, level, internal, width, border, format, GL_UNSIGNED_BYTE,
                        bytes.data());
  } else if (depth == 0) {
    see.gl.glTexImage2D(target, level, internal, width, height, border, format, GL_UNSIGNED_BYTE,
                        bytes.data());
  } else {
    see.gl.glTexImage3D(target, level, internal, width, height, depth, border, format,
                        GL_UNSIGNED_BYTE, bytes.data());
  }
}

constexpr Shape kShapes[] = {{GL_TEXTURE_1D, 16, 1, 0},
                             {GL_TEXTURE_2D, 16, 4, 0},
                             {GL_TEXTURE_2D, 13, 7, 0},
                             {GL_TEXTURE_3D, 8, 4, 6},
                             {GL_TEXTURE_1D_ARRAY, 8, 5, 0},
                             {GL_TEXTURE_2D_ARRAY, 8, 8, 3},
                             {GL_TEXTURE_CUBE_MAP_ARRAY, 4, 4, 12}};

TEST(Mipmaps, AreFilteredAsOnMesaForEveryTarget) {
  expect_like_mesa([](Observer& see, Gl gl) {
    for (const Shape& shape : kShapes) {
      for (const GLenum internal : {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RGBA16F, GL_LUMINANCE8, GL_RG8}) {
        see.subject = name_of(shape.target) + " " + name_of(internal);
        see.new_texture(shape.target);
        upload(see, shape, internal);
        gl.glGenerateMipmap(shape.target);
        for (int level = 1; level < 6; ++level)
          see.texture(shape.target, level, GL_RGBA, 3 * kOneStep);
      }
    }
  });
}

TEST(Mipmaps, OfCommonTexturesAreExactlyMesas) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glTexParameteri(GL_TEXTURE_2D, GL_GENERATE_MIPMAP, GL_TRUE);
    upload(see, {GL_TEXTURE_2D, 64, 16, 0}, GL_RGB);
    gl.glTexSubImage2D(GL_TEXTURE_2D, 0, 3, 2, 9, 5, GL_BGR, GL_UNSIGNED_BYTE,
                       see.random_bytes(200).data());
    for (int level = 0; level < 7; ++level) see.texture(GL_TEXTURE_2D, level, GL_RGBA, 1e-6);
  });
}

TEST(TexImage, FollowsEveryUnpackModeFromMemoryAndFromABuffer) {
  expect_like_mesa([](Observer& see, Gl gl) {
    const std::pair<GLenum, int> modes[] = {
        {GL_UNPACK_SWAP_BYTES, 1},   {GL_UNPACK_SWAP_BYTES, 0},  {GL_UNPACK_ALIGNMENT, 8},
        {GL_UNPACK_ROW_LENGTH, 7},   {GL_UNPACK_SKIP_PIXELS, 2}, {GL_UNPACK_SKIP_ROWS, 1},
        {GL_UNPACK_IMAGE_HEIGHT, 6}, {GL_UNPACK_SKIP_IMAGES, 1}};
    const auto bytes = see.random_bytes(2048);
    for (const auto& [mode, value] : modes) {
      see.subject = name_of(mode);
      gl.glPixelStorei(mode, value);
      gl.glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB16, 3, 4, 2, 0, GL_RGB, GL_UNSIGNED_SHORT,
                      bytes.data());
      see.texture(GL_TEXTURE_3D, 0, GL_RGBA, 1e-6);
      gl.glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1);
      gl.glBufferData(GL_PIXEL_UNPACK_BUFFER, bytes.size(), bytes.data(), GL_STATIC_DRAW);
      for (const uintptr_t offset : {10, 2040, 11}) {  // good, too far, misaligned
        gl.glTexSubImage3D(GL_TEXTURE_3D, 0, 1, 1, 0, 2, 2, 2, GL_RGB, GL_UNSIGNED_SHORT,
                           reinterpret_cast<void*>(offset));
        see.error("from the buffer");
      }
      gl.glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
      see.texture(GL_TEXTURE_3D, 0, GL_RGBA, 1e-6);
    }
  });
}

TEST(TexImage, DropsBorders) {
  expect_like_mesa([](Observer& see, Gl /*gl*/) {
    for (const Shape& shape :
         {Shape{GL_TEXTURE_1D, 6, 1, 0}, Shape{GL_TEXTURE_2D, 6, 4, 0},
          Shape{GL_TEXTURE_3D, 4, 4, 4}, Shape{GL_TEXTURE_2D_ARRAY, 4, 4, 3}}) {
      see.subject = name_of(shape.target);
      upload(see, shape, GL_RGBA8, 0, 1);
      see.texture(shape.target, 0, GL_RGBA, 1e-6);
    }
  });
}

TEST(CopyTexImage, ClipsToTheFramebufferAndConverts) {
  expect_like_mesa([](Observer& see, Gl gl) {
    const GLuint source = see.new_texture(GL_TEXTURE_2D);
    upload(see, {GL_TEXTURE_2D, 8, 8, 0}, GL_RGBA8);
    gl.glBindFramebuffer(GL_FRAMEBUFFER, 1);
    gl.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, source, 0);
    for (const GLenum target : {GL_TEXTURE_2D, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_RECTANGLE}) {
      for (const GLenum internal : {GL_RGB, GL_ALPHA, GL_LUMINANCE_ALPHA, GL_INTENSITY16}) {
        see.subject = name_of(target) + " " + name_of(internal);
        see.new_texture(target);
        gl.glCopyTexImage2D(target, 0, internal, 1, 2, 6, 5, 0);
        gl.glCopyTexSubImage2D(target, 0, 1, 1, -2, 6, 4, 4);
        see.texture(target, 0, GL_RGBA, kOneStep);
      }
    }
  });
}

TEST(DirectStateAccess, ReachesCubeFacesViewsClearsAndCopies) {
  expect_like_mesa([](Observer& see, Gl gl) {
    GLuint cube = 0;
    gl.glCreateTextures(GL_TEXTURE_CUBE_MAP, 1, &cube);
    gl.glTextureStorage2D(cube, 2, GL_RGBA8, 8, 8);
    gl.glClearTexImage(cube, 0, GL_RGB, GL_FLOAT, see.random_floats(3).data());
    gl.glTextureSubImage3D(cube, 0, 1, 2, 3, 4, 4, 2, GL_BGRA, GL_UNSIGNED_BYTE,
                           see.random_bytes(128).data());
    gl.glCopyImageSubData(cube, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 3, cube, GL_TEXTURE_CUBE_MAP, 0, 2, 1,
                          0, 5, 5, 2);
    gl.glGenerateTextureMipmap(cube);
    std::vector<uint8_t> faces(4 * 8 * 8 * 6);
    gl.glGetTextureImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, faces.size(), faces.data());
    see.values("faces", faces);
    gl.glGetTextureImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, faces.size() - 1, faces.data());
    see.error("too little room");

    GLuint view = 0;
    gl.glGenTextures(1, &view);
    gl.glTextureView(view, GL_TEXTURE_2D, cube, GL_RGBA8UI, 1, 1, 4, 1);
    gl.glBindTextures(0, 1, &view);
    see.texture(GL_TEXTURE_2D, 0, GL_RGBA_INTEGER, 0);

    gl.glGenTextures(1, &view);
    gl.glTextureView(view, GL_TEXTURE_2D_ARRAY, cube, GL_R32UI, 0, 1, 2, 3);
    gl.glBindFramebuffer(GL_FRAMEBUFFER, 1);
    gl.glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, view, 0, 1);
    gl.glClearBufferuiv(GL_COLOR, 0, std::vector<GLuint>(4, 0x12345678).data());
    gl.glGetTextureImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, faces.size(), faces.data());
    see.values("faces after drawing to a view", faces);

    const GLuint blocks = see.new_texture(GL_TEXTURE_2D);
    gl.glTexStorage2D(GL_TEXTURE_2D, 1, GL_COMPRESSED_RED_RGTC1, 8, 8);
    const GLuint words = see.new_texture(GL_TEXTURE_2D);
    gl.glTexStorage2D(GL_TEXTURE_2D, 1, GL_RG32UI, 2, 2);
    gl.glTextureSubImage2D(words, 0, 0, 0, 2, 2, GL_RG_INTEGER, GL_UNSIGNED_INT,
                           see.random_bytes(32).data());
    gl.glCopyImageSubData(words, GL_TEXTURE_2D, 0, 0, 0, 0, blocks, GL_TEXTURE_2D, 0, 0, 0, 0, 2, 2,
                          1);
    gl.glBindTextureUnit(0, blocks);
    see.texture(GL_TEXTURE_2D, 0, GL_RED, kOneStep);
  });
}

void draw_textured(Observer& see, const std::string& subject) {
  see.subject = subject;
  see.gl.glColor3f(1, 0.5, 1);
  see.gl.glBegin(GL_QUADS);
  for (const int corner : {0, 1, 3, 2}) {
    see.gl.glTexCoord2i(corner % 2, corner / 2);
    see.gl.glVertex2i(corner % 2 * 2 - 1, corner / 2 * 2 - 1);
  }
  see.gl.glEnd();
  see.pixels(4, 4, GL_RGBA, 2 * kOneStep);
}

TEST(Sampling, FollowsCompletenessLevelsSwizzlesAndSamplers) {
  expect_like_mesa(
      [](Observer& see, Gl gl) {
        gl.glEnable(GL_TEXTURE_2D);
        see.new_texture(GL_TEXTURE_2D);
        upload(see, {GL_TEXTURE_2D, 4, 4, 0}, GL_RGBA8);
        draw_textured(see, "no mipmaps");
        upload(see, {GL_TEXTURE_2D, 2, 2, 0}, GL_RGBA8, 1);
        gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, 1);
        draw_textured(see, "enough mipmaps");
        upload(see, {GL_TEXTURE_2D, 2, 2, 0}, GL_ALPHA8, 1);
        draw_textured(see, "mixed formats");
        gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
        draw_textured(see, "base level");
        gl.glPushAttrib(GL_TEXTURE_BIT);
        gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 0);
        GLuint sampler = 0;
        gl.glGenSamplers(1, &sampler);
        gl.glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        gl.glBindSampler(0, sampler);
        gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SWIZZLE_R, GL_ALPHA);
        draw_textured(see, "sampler and swizzle");
        gl.glDeleteSamplers(1, &sampler);
        gl.glBindTexture(GL_TEXTURE_2D, 0);
        gl.glPopAttrib();
        draw_textured(see, "restored");
        for (const GLenum internal : {GL_LUMINANCE, GL_LUMINANCE_ALPHA, GL_INTENSITY, GL_SRGB8,
                                      GL_RGB5, GL_DEPTH_COMPONENT16}) {
          upload(see, {GL_TEXTURE_2D, 4, 4, 0}, internal, 1);
          draw_textured(see, name_of(internal));
        }
      },
      {4, 4});
}

TEST(TextureParameters, ReadBackAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    const std::pair<GLenum, float> settings[] = {{GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_NEAREST},
                                                 {GL_TEXTURE_MAG_FILTER, GL_NEAREST},
                                                 {GL_TEXTURE_MAG_FILTER, GL_LINEAR_MIPMAP_LINEAR},
                                                 {GL_TEXTURE_WRAP_R, GL_MIRRORED_REPEAT},
                                                 {GL_TEXTURE_WRAP_S, GL_CLAMP},
                                                 {GL_TEXTURE_MIN_LOD, -2.25},
                                                 {GL_TEXTURE_BASE_LEVEL, 2},
                                                 {GL_TEXTURE_MAX_LEVEL, -1},
                                                 {GL_TEXTURE_COMPARE_FUNC, GL_GREATER},
                                                 {GL_TEXTURE_COMPARE_MODE, GL_RED},
                                                 {GL_TEXTURE_MAX_ANISOTROPY, 0.5},
                                                 {GL_TEXTURE_MAX_ANISOTROPY, 99},
                                                 {GL_TEXTURE_SWIZZLE_G, GL_ONE},
                                                 {GL_DEPTH_TEXTURE_MODE, GL_ALPHA},
                                                 {GL_TEXTURE_BORDER_COLOR, 1},
                                                 {GL_TEXTURE_WIDTH, 1}};
    for (const GLenum target : {GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE}) {
      for (const auto& [name, value] : settings) {
        see.subject = name_of(target) + " " + name_of(name);
        gl.glTexParameterf(target, name, value);
        see.error("set");
        std::vector<float> values(4, 7);
        gl.glGetTexParameterfv(target, name, values.data());
        see.error("get");
        see.values("value", values);
      }
    }
  });
}

TEST(TextureParameters, OfOldVersionsAreRefusedInTheCoreProfile) {
  CanvasSetup core;
  core.context = {.major = 3, .minor = 3, .profile = format::Profile::kCore};
  expect_like_mesa(
      [](Observer& see, Gl gl) {
        for (const GLenum name : {GL_DEPTH_TEXTURE_MODE, GL_GENERATE_MIPMAP, GL_TEXTURE_PRIORITY}) {
          gl.glTexParameteri(GL_TEXTURE_2D, name, GL_ALPHA);
          see.error(name_of(name));
        }
      },
      core);
}

TEST(CopyImage, MovesBlocksBetweenTheFacesOfOneCube) {
  expect_like_mesa([](Observer& see, Gl gl) {
    const GLuint cube = see.new_texture(GL_TEXTURE_CUBE_MAP);
    constexpr GLenum kFormat = GL_COMPRESSED_RGBA_S3TC_DXT3_EXT;
    gl.glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, kFormat, 4, 4);
    gl.glCompressedTextureSubImage3D(cube, 0, 0, 0, 4, 4, 4, 1, kFormat, 16,
                                     see.random_bytes(16).data());
    gl.glCopyImageSubData(cube, GL_TEXTURE_CUBE_MAP, 0, 0, 0, 4, cube, GL_TEXTURE_CUBE_MAP, 0, 0, 0,
                          0, 4, 4, 1);
    see.texture(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_RGBA, kOneStep);
  });
}

TEST(TextureErrors, AreMesas) {
  expect_like_mesa([](Observer& see, Gl gl) {
    const auto image = [&](GLenum target, int level, GLenum internal, int width, int height,
                           GLenum format) {
      see.subject = name_of(target) + " " + name_of(internal) + " " + std::to_string(width);
      gl.glTexImage2D(target, level, internal, width, height, 0, format, GL_UNSIGNED_BYTE, nullptr);
      see.error("glTexImage2D");
    };
    image(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, GL_RGBA);
    image(GL_TEXTURE_CUBE_MAP, 0, GL_RGBA, 1, 1, GL_RGBA);
    image(GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_RGBA, 2, 1, GL_RGBA);
    image(GL_TEXTURE_RECTANGLE, 1, GL_RGBA, 1, 1, GL_RGBA);
    image(GL_TEXTURE_2D, 15, GL_RGBA, 1, 1, GL_RGBA);
    image(GL_TEXTURE_2D, 1, GL_RGBA, 8193, 1, GL_RGBA);
    image(GL_TEXTURE_2D, 0, GL_RGBA, -1, 1, GL_RGBA);
    image(GL_TEXTURE_2D, 0, GL_FLOAT, 1, 1, GL_RGBA);
    image(GL_TEXTURE_2D, 0, GL_RGBA8UI, 1, 1, GL_RGBA);
    image(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, GL_DEPTH_COMPONENT);
    for (const int width : {64, 20000}) {
      image(GL_PROXY_TEXTURE_2D, 0, GL_RGBA, width, 1, GL_RGBA);
      GLint taken = -1;
      gl.glGetTexLevelParameteriv(GL_PROXY_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &taken);
      see.value("width", taken);
    }
    const auto bytes = see.random_bytes(256);
    image(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8, 8, GL_RGBA);
    for (const int x : {-1, 2, 4, 8, INT32_MAX}) {
      gl.glTexSubImage2D(GL_TEXTURE_2D, 0, x, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE, bytes.data());
      const GLenum error = gl.glGetError();
      see.value("rejects x = " + std::to_string(x), error != GL_NO_ERROR);
    }
    gl.glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RED_RGTC1, 8, 8, 0, 31, bytes.data());
    see.error("short compressed data");
    gl.glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4);
    see.error("storage for the default texture");
    const GLuint texture = see.new_texture(GL_TEXTURE_2D);
    for (const int levels : {0, 4, 3, 3}) {
      gl.glTexStorage2D(GL_TEXTURE_2D, levels, GL_RGBA8, 4, 4);
      see.error("storage of " + std::to_string(levels) + " levels");
    }
    image(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, GL_RGBA);
    gl.glBindTexture(GL_TEXTURE_1D, texture);
    see.error("another target");
  });
}

}  // namespace
}  // namespace glreel::testing
