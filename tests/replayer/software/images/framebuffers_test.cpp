#include <array>

#include "replayer/software/software_backend.h"
#include "tests/replayer/software/images/observer.h"

namespace glreel::testing {
namespace {

// A framebuffer whose colour is a texture of random bytes.
GLuint new_noisy_framebuffer(Observer& see, GLenum internal, int width, int height) {
  GLuint framebuffer = 0;
  const GLuint texture = see.new_texture(GL_TEXTURE_2D);
  see.gl.glTexImage2D(GL_TEXTURE_2D, 0, internal, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                      see.random_bytes(4 * width * height).data());
  see.gl.glGenFramebuffers(1, &framebuffer);
  see.gl.glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  see.gl.glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
  return framebuffer;
}

void draw_noise(Observer& see, int width, int height, GLenum format) {
  see.gl.glDrawPixels(width, height, format, GL_UNSIGNED_BYTE,
                      see.random_bytes(4 * width * height).data());
}

void see_all_buffers(Observer& see, int width, int height) {
  see.pixels(width, height, GL_RGBA, kOneStep);
  see.pixels(width, height, GL_DEPTH_COMPONENT, 1e-5);
  see.pixels(width, height, GL_STENCIL_INDEX, 0);
}

TEST(Clear, ObeysMasksAndTheScissorBox) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glClearColor(0.2, 0.4, 0.6, 0.8);
    gl.glClearDepth(0.25);
    gl.glClearStencil(0x1f5);
    gl.glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
    gl.glStencilMask(0x3c);
    gl.glEnable(GL_SCISSOR_TEST);
    gl.glScissor(-2, 3, 7, 99);
    gl.glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    gl.glScissor(2, 1, 5, 4);
    gl.glDepthMask(GL_FALSE);
    gl.glClearBufferfi(GL_DEPTH_STENCIL, 0, 0.75, 0x08);
    see_all_buffers(see, 8, 8);
  });
}

TEST(Clear, ReachesEveryLayerAndOnlyTheChosenDrawBuffer) {
  expect_like_mesa([](Observer& see, Gl gl) {
    std::array<GLuint, 2> cubes{};
    gl.glBindFramebuffer(GL_FRAMEBUFFER, 1);
    for (int i = 0; i < 2; ++i) {
      cubes[i] = see.new_texture(GL_TEXTURE_CUBE_MAP);
      gl.glTexStorage2D(GL_TEXTURE_CUBE_MAP, 1, GL_RGBA8, 2, 2);
      gl.glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT2 + i, cubes[i], 0);
    }
    gl.glDrawBuffers(
        3, std::array<GLenum, 3>{GL_COLOR_ATTACHMENT3, GL_NONE, GL_COLOR_ATTACHMENT2}.data());
    gl.glClearColor(1, 0, 1, 0);
    gl.glClear(GL_COLOR_BUFFER_BIT);
    gl.glClearBufferfv(GL_COLOR, 2, see.random_floats(4).data());
    for (const GLuint cube : cubes) {
      gl.glBindTexture(GL_TEXTURE_CUBE_MAP, cube);
      see.texture(GL_TEXTURE_CUBE_MAP_NEGATIVE_Z, 0, GL_RGBA, kOneStep);
    }
  });
}

TEST(Blit, ScalesMirrorsAndClipsAsOnMesa) {
  constexpr std::array<int, 8> kBlits[] = {
      {0, 0, 8, 8, 2, 3, 10, 11},   {0, 8, 8, 0, 0, 0, 8, 8},   {8, 0, 0, 8, 1, 1, 9, 9},
      {0, 0, 8, 8, 0, 0, 16, 16},   {2, 2, 5, 7, 15, 0, 0, 15}, {-2, -3, 6, 5, 4, 4, 12, 12},
      {0, 0, 8, 8, -8, -8, 24, 24}, {1, 1, 7, 7, 3, 3, 5, 5},   {0, 0, 0, 8, 0, 0, 8, 8}};
  expect_like_mesa([&](Observer& see, Gl gl) {
    for (const GLenum internal : {GL_RGBA8, GL_RGB16F, GL_SRGB8_ALPHA8}) {
      const GLuint source = new_noisy_framebuffer(see, internal, 8, 8);
      const GLuint target = see.new_framebuffer(GL_COLOR_ATTACHMENT0, GL_RGBA8, 16, 16);
      gl.glEnable(GL_FRAMEBUFFER_SRGB);
      for (const GLenum filter : {GL_NEAREST, GL_LINEAR}) {
        for (const auto& b : kBlits) {
          see.subject =
              name_of(internal) + " " + name_of(filter) + " " + std::to_string(&b - kBlits);
          gl.glClear(GL_COLOR_BUFFER_BIT);
          gl.glBlitNamedFramebuffer(source, target, b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7],
                                    GL_COLOR_BUFFER_BIT, filter);
          see.pixels(16, 16, GL_RGBA, 3 * kOneStep);
        }
      }
    }
  });
}

TEST(LargeImages, AreWholeWhenThreadsShareTheirRows) {
  constexpr int kWidth = 300;
  constexpr int kHeight = 260;
  expect_like_mesa([](Observer& see, Gl gl) {
    for (const GLenum internal : {GL_RGBA8, GL_RGBA16F}) {
      const GLuint source = new_noisy_framebuffer(see, internal, kWidth, kHeight);
      gl.glGenerateMipmap(GL_TEXTURE_2D);
      see.texture(GL_TEXTURE_2D, 1, GL_RGBA, 2 * kOneStep);
      for (const int samples : {0, 4}) {
        const GLuint target =
            see.new_framebuffer(GL_COLOR_ATTACHMENT0, internal, kWidth, kHeight, samples);
        gl.glBlitNamedFramebuffer(source, target, 0, 0, kWidth, samples > 0 ? kHeight : kHeight / 2,
                                  0, 0, kWidth, kHeight, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        const GLuint plain = see.new_framebuffer(GL_COLOR_ATTACHMENT0, internal, kWidth, kHeight);
        gl.glBlitNamedFramebuffer(target, plain, 0, 0, kWidth, kHeight, 0, 0, kWidth, kHeight,
                                  GL_COLOR_BUFFER_BIT, GL_NEAREST);
        see.pixels(kWidth, kHeight, GL_RGBA, kOneStep);
      }
    }
    see.new_texture(GL_TEXTURE_2D);
    constexpr int kBytes = kWidth * kHeight / 2;
    gl.glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, kWidth, kHeight,
                              0, kBytes, see.random_bytes(kBytes).data());
    see.texture(GL_TEXTURE_2D, 0, GL_RGBA, 2 * kOneStep);
  });
}

TEST(Blit, CopiesDepthAndStencilApart) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glEnable(GL_DEPTH_TEST);
    draw_noise(see, 8, 8, GL_DEPTH_COMPONENT);
    draw_noise(see, 8, 8, GL_STENCIL_INDEX);
    gl.glBlitFramebuffer(0, 0, 4, 4, 8, 0, 16, 8, GL_DEPTH_BUFFER_BIT, GL_NEAREST);
    gl.glBlitFramebuffer(0, 0, 8, 8, 8, 16, 0, 8, GL_STENCIL_BUFFER_BIT, GL_NEAREST);
    see_all_buffers(see, 16, 16);
  });
}

TEST(Blit, AveragesSamples) {
  expect_like_mesa([](Observer& see, Gl gl) {
    for (const GLenum internal : {GL_RGBA8, GL_RGBA32F}) {
      const GLuint plain = see.new_framebuffer(GL_COLOR_ATTACHMENT0, internal, 4, 4);
      const GLuint samples = see.new_framebuffer(GL_COLOR_ATTACHMENT0, internal, 4, 4, 4);
      gl.glClear(GL_COLOR_BUFFER_BIT);
      gl.glEnable(GL_SAMPLE_MASK);
      gl.glSampleMaski(0, 0b0111);
      gl.glRectf(-1, -1, 0, 1);
      gl.glDisable(GL_SAMPLE_MASK);
      see.pixels(4, 4, GL_RGBA, 0);  // an error
      gl.glBlitNamedFramebuffer(samples, plain, 0, 0, 4, 4, 0, 0, 4, 4, GL_COLOR_BUFFER_BIT,
                                GL_NEAREST);
      gl.glBindFramebuffer(GL_FRAMEBUFFER, plain);
      see.pixels(4, 4, GL_RGBA, kOneStep);
    }
  });
}

TEST(Blending, TakesDestinationAlphaFromTheBaseFormat) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glEnable(GL_BLEND);
    gl.glBlendFunc(GL_DST_ALPHA, GL_ZERO);
    gl.glColor4f(0.8, 0.8, 0.8, 0.4);
    for (const GLenum internal : {GL_RGB4, GL_INTENSITY8, GL_LUMINANCE8_ALPHA8}) {
      see.subject = name_of(internal);
      see.new_framebuffer(GL_COLOR_ATTACHMENT0, internal, 2, 2);
      gl.glClearColor(0.6, 0.6, 0.6, 0.2);
      gl.glClear(GL_COLOR_BUFFER_BIT);
      gl.glRectf(-1, -1, 1, 1);
      see.pixels(2, 2, GL_RGBA, kOneStep);
    }
  });
}

TEST(Window, EncodesSrgbInDesktopGlWithoutBeingAsked) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glEnable(GL_FRAMEBUFFER_SRGB);
    gl.glColor3f(0.2, 0.4, 0.6);
    gl.glRectf(-1, -1, 1, 1);
    see.pixels(1, 1, GL_RGBA, kOneStep);
  });
}

TEST(Completeness, FollowsTheAttachedImages) {
  expect_like_mesa([](Observer& see, Gl gl) {
    const auto status = [&](const std::string& label) {
      see.value(label, gl.glCheckFramebufferStatus(GL_FRAMEBUFFER));
      gl.glClear(GL_COLOR_BUFFER_BIT);
      see.error(label);
    };
    gl.glBindFramebuffer(GL_FRAMEBUFFER, 9);
    status("nothing attached");
    see.new_framebuffer(GL_DEPTH_ATTACHMENT, GL_RGBA8, 4, 4);
    status("colour as depth");
    see.new_framebuffer(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 4, 4, 4);
    const GLuint texture = see.new_texture(GL_TEXTURE_2D_ARRAY);
    gl.glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, 2);
    status("no image");
    gl.glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGB, 2, 2, 3, 0, GL_RGB, GL_FLOAT, nullptr);
    status("mixed samples");
    gl.glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT16, 4, 4);
    status("mixed sizes");
    gl.glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGB, 2, 2, 2, 0, GL_RGB, GL_FLOAT, nullptr);
    status("too few layers");
    gl.glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    status("partly layered");
    gl.glDeleteTextures(1, &texture);
    status("deleted");
  });
}

TEST(ReadPixels, ClipsPacksAndSumsLuminance) {
  expect_like_mesa([](Observer& see, Gl gl) {
    new_noisy_framebuffer(see, GL_RGBA8, 6, 6);
    gl.glPixelStorei(GL_PACK_ROW_LENGTH, 9);
    gl.glPixelStorei(GL_PACK_SKIP_ROWS, 1);
    gl.glPixelStorei(GL_PACK_SKIP_PIXELS, 1);
    for (const GLenum format : {GL_BGR, GL_LUMINANCE_ALPHA, GL_ALPHA}) {
      std::vector<uint8_t> bytes(400, 7);
      gl.glReadPixels(-1, 3, 8, 5, format, GL_UNSIGNED_BYTE, bytes.data());
      see.values(name_of(format), bytes);
    }
  });
}

TEST(PixelRectangles, AreZoomedTransferredAndCopiedAsOnMesa) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glWindowPos2i(1, 14);
    gl.glPixelZoom(2, -3);
    gl.glPixelTransferf(GL_GREEN_SCALE, 0.5);
    gl.glPixelTransferf(GL_BLUE_BIAS, 0.25);
    draw_noise(see, 4, 4, GL_RGBA);
    gl.glPixelZoom(1, 1);
    for (const GLenum map : {GL_PIXEL_MAP_I_TO_R, GL_PIXEL_MAP_I_TO_A, GL_PIXEL_MAP_R_TO_R}) {
      gl.glPixelMapfv(map, 4, see.random_floats(4).data());
    }
    gl.glPixelTransferf(GL_BLUE_BIAS, 0);
    gl.glWindowPos2i(11, 0);
    draw_noise(see, 4, 4, GL_COLOR_INDEX);
    gl.glStencilMask(0x0f);
    draw_noise(see, 4, 4, GL_STENCIL_INDEX);
    gl.glWindowPos2i(5, 6);
    gl.glCopyPixels(3, 2, 10, 6, GL_COLOR);
    gl.glCopyPixels(10, 0, 6, 6, GL_STENCIL);
    gl.glPixelTransferi(GL_INDEX_OFFSET, 1);
    see_all_buffers(see, 16, 16);
    gl.glPixelTransferi(GL_MAP_COLOR, GL_TRUE);
    see.pixels(16, 16, GL_RED, kOneStep);
  });
}

TEST(Bitmap, UnpacksBitsAndMovesTheRasterPosition) {
  expect_like_mesa([](Observer& see, Gl gl) {
    gl.glColor3f(1, 0.5, 0);
    gl.glWindowPos2f(0.5, 2);
    gl.glBitmap(11, 5, 2, 1, 3.5, 7, see.random_bytes(32).data());
    gl.glPixelStorei(GL_UNPACK_LSB_FIRST, GL_TRUE);
    gl.glPixelStorei(GL_UNPACK_SKIP_PIXELS, 3);
    gl.glBitmap(11, 5, 0, 0, 0, 0, see.random_bytes(32).data());
    see.pixels(16, 16, GL_RGBA, kOneStep);
  });
}

std::vector<int> first_pixel(Gl gl, GLenum buffer) {
  uint8_t pixel[4] = {};
  gl.glReadBuffer(buffer);
  gl.glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
  return {pixel, pixel + 4};
}

TEST(Window, ShowsItsBackBufferAtASwapAndHasOnlyTheRecordedBuffers) {
  CanvasSetup setup;
  setup.context.format = {.alpha_bits = 0, .depth_bits = 0};
  Canvas canvas(software::make_backend({}), setup);
  Gl gl = canvas.gl();
  gl.glClearColor(1, 0, 0, 0);
  gl.glClear(GL_COLOR_BUFFER_BIT);
  EXPECT_EQ(first_pixel(gl, GL_FRONT), (std::vector{0, 0, 0, 255}));
  canvas.backend().swap(1);
  gl.glClearColor(0, 1, 0, 0);
  gl.glClear(GL_COLOR_BUFFER_BIT);
  EXPECT_EQ(first_pixel(gl, GL_FRONT), (std::vector{255, 0, 0, 255}));
  gl.glDrawBuffer(GL_FRONT_AND_BACK);
  gl.glClearColor(0, 0, 1, 0);
  gl.glClear(GL_COLOR_BUFFER_BIT);
  EXPECT_EQ(first_pixel(gl, GL_FRONT), (std::vector{0, 0, 255, 255}));
  EXPECT_EQ(first_pixel(gl, GL_BACK), (std::vector{0, 0, 255, 255}));
  float depth = 0;
  gl.glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
  EXPECT_EQ(gl.glGetError(), GL_INVALID_OPERATION);
}

TEST(Window, AccumulatesColors) {
  CanvasSetup setup;
  setup.context.format.accum_bits = 16;
  Canvas canvas(software::make_backend({}), setup);
  Gl gl = canvas.gl();
  gl.glClearAccum(0.1, 0, -0.5, 0);
  gl.glClearColor(1, 0.2, 1, 1);
  gl.glClear(GL_COLOR_BUFFER_BIT | GL_ACCUM_BUFFER_BIT);
  gl.glAccum(GL_ACCUM, 0.5);  // 0.6, 0.1, 0, 0.5
  gl.glAccum(GL_ADD, 0.2);    // 0.8, 0.3, 0.2, 0.7
  gl.glAccum(GL_MULT, 0.5);   // 0.4, 0.15, 0.1, 0.35
  gl.glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_FALSE);
  gl.glAccum(GL_RETURN, 4);
  EXPECT_EQ(first_pixel(gl, GL_BACK), (std::vector{255, 153, 102, 255}));
}

}  // namespace
}  // namespace glreel::testing
