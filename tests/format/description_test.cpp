#include <gmock/gmock.h>

#include "format/base/error.h"
#include "format/base/number_set.h"
#include "format/call_text.h"
#include "format/registry/data_size.h"
#include "format/trace_reader.h"
#include "tests/support/trace_builder.h"

namespace glreel::format {
namespace {

struct FixedState final : SizeContext {
  PixelStore unpack_store() override { return store; }
  PixelStore pack_store() override { return store; }
  int integer(std::uint32_t /*name*/) override { return 0; }
  // A 3 by 2 texture.
  int level_parameter(GLuint /*texture*/, GLenum /*target*/, int /*level*/, GLenum name) override {
    return name == GL_TEXTURE_WIDTH ? 3 : (name == GL_TEXTURE_HEIGHT ? 2 : 1);
  }
  PixelStore store;
};

// Of the function's first pointer.
std::uint64_t size_in(const char* name, std::vector<std::int64_t> args, PixelStore store = {}) {
  FixedState state;
  state.store = store;
  args.resize(kMaxParameters);
  const auto parameters = find_function(name)->parameters();
  return data_size(*std::ranges::find_if(parameters, &Parameter::is_pointer),
                   reinterpret_cast<const Slot*>(args.data()), state);
}

TEST(DataSize, ArraysFollowTheirCountOrName) {
  EXPECT_EQ(size_in("glUniformMatrix3x2fv", {0, 5}), 5 * 6 * 4);
  EXPECT_EQ(size_in("glViewportArrayvOES", {1, 3}), 3 * 4 * 4);
  EXPECT_EQ(size_in("glDepthRangeArrayv", {0, 2}), 2 * 2 * 8);
  EXPECT_EQ(size_in("glLightfv", {GL_LIGHT0, GL_SPOT_DIRECTION}), 12);
  EXPECT_EQ(size_in("glLightfv", {GL_LIGHT0, GL_SPOT_CUTOFF}), 4);
  EXPECT_EQ(size_in("glGetDoublev", {GL_PROJECTION_MATRIX}), 128);
  EXPECT_EQ(size_in("glGetVertexAttribfv", {0, GL_VERTEX_ATTRIB_ARRAY_SIZE}), 4);
  EXPECT_EQ(size_in("glCallLists", {7, GL_3_BYTES}), 21);
  EXPECT_EQ(size_in("glDrawElementsInstancedBaseInstance", {0, 6, GL_UNSIGNED_SHORT}), 12);
  EXPECT_EQ(size_in("glMultiDrawElementsIndirect", {0, 0, 0, 3, 32}), 2 * 32 + 20);
  EXPECT_EQ(size_in("glMap2f", {GL_MAP2_VERTEX_3, 0, 0, 3, 4, 0, 0, 12, 4}), 4 * 4 * 3 * 4);
}

TEST(DataSize, ACallThatGlRejectsReadsNothing) {
  EXPECT_EQ(size_in("glViewportArrayv", {0, -1}), 0);
  EXPECT_EQ(size_in("glBufferData", {0, -8}), 0);
  EXPECT_EQ(size_in("glDrawElements", {0, 6, GL_FLOAT}), 0);
  EXPECT_EQ(size_in("glDrawPixels", {-2, -2, GL_RGB, GL_FLOAT}), 0);
  EXPECT_EQ(size_in("glTexImage2D", {GL_PROXY_TEXTURE_2D, 0, 0, 9, 9, 0, GL_RGB, GL_FLOAT}), 0);
  EXPECT_EQ(size_in("glReadnPixels", {0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, 15}), 0);
}

TEST(DataSize, AnImageEndsAtItsLastPixel) {
  const std::vector<std::int64_t> rgb_3_by_2 = {3, 2, GL_RGB, GL_UNSIGNED_BYTE};
  EXPECT_EQ(size_in("glDrawPixels", rgb_3_by_2), 12 + 9);
  EXPECT_EQ(size_in("glDrawPixels", rgb_3_by_2, {.alignment = 1}), 9 + 9);
  EXPECT_EQ(size_in("glDrawPixels", rgb_3_by_2,
                    {.row_length = 10, .skip_pixels = 2, .skip_rows = 3, .skip_images = 5}),
            4 * 32 + 15);
  EXPECT_EQ(size_in("glGetTexImage", {GL_TEXTURE_2D, 0, GL_RGB, GL_UNSIGNED_SHORT_5_6_5}), 8 + 6);
  EXPECT_EQ(size_in("glTexImage3D", {GL_TEXTURE_3D, 0, 0, 2, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE},
                    {.image_height = 5, .skip_images = 1}),
            2 * 40 + 16);
  EXPECT_EQ(size_in("glBitmap", {10, 2}, {.skip_pixels = 7}), 4 + 3);
  // Two by two blocks, one block in and one down, in rows of four.
  EXPECT_EQ(size_in("glCompressedTexSubImage2D", {GL_TEXTURE_2D, 0, 0, 0, 8, 8, 0, 32},
                    {.row_length = 16,
                     .skip_pixels = 4,
                     .skip_rows = 4,
                     .block_width = 4,
                     .block_height = 4,
                     .block_size = 8}),
            2 * 32 + 24);
}

TEST(DataSize, AHugeImageDoesNotWrapToASmallOne) {
  constexpr int kBig = 1 << 30;
  EXPECT_GT(size_in("glTexImage3D", {GL_TEXTURE_3D, 0, 0, kBig, kBig, kBig, 0, GL_RGBA, GL_FLOAT}),
            std::uint64_t{1} << 50);
}

std::string text_of(const char* name, std::initializer_list<testing::Arg> args) {
  const testing::ScratchFile file;
  testing::TraceBuilder trace(file.path());
  trace.call(name, args);
  trace.finish();
  return call_text(TraceReader(file.path()).next()->call);
}

TEST(CallText, NamesEnumsByWhatTheParameterMeans) {
  EXPECT_EQ(text_of("glBegin", {1}), "glBegin(mode = GL_LINES)");
  EXPECT_EQ(text_of("glBlendFunc", {1, 0x303}),
            "glBlendFunc(sfactor = GL_ONE, dfactor = GL_ONE_MINUS_SRC_ALPHA)");
  EXPECT_EQ(text_of("glClear", {0x4100}),
            "glClear(mask = GL_DEPTH_BUFFER_BIT | GL_COLOR_BUFFER_BIT)");
  EXPECT_EQ(text_of("glFogf", {0xb65, 0x800}), "glFogf(pname = GL_FOG_MODE, param = GL_EXP)");
  EXPECT_EQ(text_of("glFogf", {0xb64, 0x800}), "glFogf(pname = GL_FOG_END, param = 2048)");
  EXPECT_EQ(text_of("glColor3fv", {std::vector{0.1F, 1.0F, -2.5F}}),
            "glColor3fv(v = {0.1, 1, -2.5})");
}

TEST(CallText, TextCannotControlATerminal) {
  EXPECT_EQ(printable("caf\xc3\xa9\n\x1b[2J\xc2\x9b\xff"), "caf\xc3\xa9\\n\\x1b[2J\\xc2\\x9b\\xff");
}

std::vector<int> members(const char* text, int count) {
  const NumberSet set = NumberSet(text).resolve(count);
  std::vector<int> numbers;
  for (int i = 0; i < 100; ++i) {
    if (set.contains(i)) numbers.push_back(i);
  }
  return numbers;
}

TEST(NumberSet, ReadsEveryForm) {
  EXPECT_EQ(members("7", 10), std::vector({7}));
  EXPECT_EQ(members("2-4, 8-", 10), std::vector({2, 3, 4, 8, 9}));
  EXPECT_EQ(members("all/4,last", 10), std::vector({0, 4, 8, 9}));
  EXPECT_EQ(members("1-99/3", 10), std::vector({1, 4, 7}));
  EXPECT_EQ(members("5-/2", 10), std::vector({5, 7, 9}));
  EXPECT_EQ(members("last,all", 0), std::vector<int>());
}

TEST(NumberSet, RefusesNonsense) {
  for (const char* text : {"", "a", "1,", "5-2", "-3", "1/0", "1-2-3", "99999999999999999999"}) {
    EXPECT_THROW(NumberSet{text}, Error) << text;
  }
}

}  // namespace
}  // namespace glreel::format
