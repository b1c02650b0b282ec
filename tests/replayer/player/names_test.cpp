#include "replayer/player/name_map.h"
#include "tests/replayer/player/player_fixture.h"
#include "tests/replayer/player/renumbering_backend.h"

namespace glreel::player {
namespace {

using format::ResourceKind;
using testing::Arg;

constexpr const char* kVertexShader = R"(#version 140
in vec2 corner;
void main() { gl_Position = vec4(corner, 0, 1); })";

constexpr const char* kFragmentShader = R"(#version 140
uniform sampler2D image;
uniform float reds[2];
uniform Blues { float blue; };
out vec4 colour;
void main() { colour = vec4(reds[0] - reds[1], texture(image, vec2(0.5)).g, blue, 1); })";

// Every object here is called 1, as a real driver would have it.
class Names : public PlayerTest {
 protected:
  void make_program() {
    trace_.call("glCreateProgram", {}, 1);
    for (const bool is_vertex : {true, false}) {
      const int shader = is_vertex ? 2 : 3;
      const Arg source = Arg::list({is_vertex ? kVertexShader : kFragmentShader});
      trace_.call("glCreateShader", {is_vertex ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER}, shader);
      trace_.call("glShaderSource", {shader, 1, source, nullptr});
      trace_.call("glCompileShader", {shader});
      trace_.call("glAttachShader", {1, shader});
    }
    trace_.call("glLinkProgram", {1});
  }

  void set_inputs(double red, float blue) {
    trace_.add(format::ProgramInterface{1,
                                        {{ResourceKind::kAttribute, "corner", 3},
                                         {ResourceKind::kUniform, "reds[0]", 4},
                                         {ResourceKind::kUniform, "reds[1]", 5},
                                         {ResourceKind::kUniformBlock, "Blues", 0}}});
    trace_.call("glProgramUniform1f", {1, 4, red + 2});
    trace_.call("glUseProgram", {1});
    trace_.call("glUniform1f", {4 + 1, 2});
    trace_.call("glGenBuffers", {2, std::vector<GLuint>{1, 2}});
    trace_.call("glUniformBlockBinding", {1, 0, 6});
    trace_.call("glBindBufferBase", {GL_UNIFORM_BUFFER, 6, 2});
    trace_.call("glBufferData", {GL_UNIFORM_BUFFER, 16, std::vector(4, blue), GL_STATIC_DRAW});
    trace_.call("glBindBuffer", {GL_ARRAY_BUFFER, 1});
    trace_.call("glBufferData", {GL_ARRAY_BUFFER, 24, corners_, GL_STATIC_DRAW});
    trace_.call("glGenSamplers", {1, one_});
    trace_.call("glSamplerParameteri", {1, GL_TEXTURE_MIN_FILTER, GL_NEAREST});
  }

  void make_texture(double green) {
    trace_.call("glGenTextures", {1, one_});
    trace_.call("glBindTexture", {GL_TEXTURE_2D, 1});
    trace_.call("glTexImage2D", {GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_FLOAT, nullptr});
    trace_.call("glGenFramebuffers", {1, one_});
    trace_.call("glBindFramebuffer", {GL_FRAMEBUFFER, 1});
    trace_.call("glFramebufferTexture", {GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 1, 0});
    clear_to(0, green, 0);
    trace_.call("glBindFramebuffer", {GL_FRAMEBUFFER, 0});
  }

  void draw() {
    trace_.call("glGenVertexArrays", {1, one_});
    trace_.call("glBindVertexArray", {1});
    trace_.call("glBindBuffer", {GL_ARRAY_BUFFER, 1});
    trace_.call("glVertexAttribPointer", {3, 2, GL_FLOAT, 0, 0, Arg::offset(0)});
    trace_.call("glEnableVertexAttribArray", {3});
    trace_.call("glBindBufferBase", {GL_UNIFORM_BUFFER, 6, 2});
    trace_.call("glBindTexture", {GL_TEXTURE_2D, 1});
    trace_.call("glBindSampler", {0, 1});
    trace_.call("glUseProgram", {1});
    trace_.call("glDrawArrays", {GL_TRIANGLES, 0, 3});
  }

  void start_thread(format::ThreadId id, format::ContextId share_with) {
    trace_.writer().set_thread(id);
    trace_.add(format::ContextCreated{id, share_with});
    trace_.add(format::MakeCurrent{id, {1, 4, 4}, {1, 4, 4}});
  }

  const std::vector<GLuint> one_ = {1};
};

TEST_F(Names, AreMappedForEachShareGroupOnABackEndThatNumbersThemDifferently) {
  make_program();
  set_inputs(0.2, 0.6F);
  make_texture(0.4);
  start_thread(2, /*share_with=*/0);
  make_program();
  set_inputs(1, 0);
  make_texture(0.8);
  draw();
  trace_.expect_colour(255, 204, 0);
  start_thread(3, /*share_with=*/1);
  draw();
  trace_.expect_colour(51, 102, 153);
  replay_on(*testing::make_renumbering_backend());
  expect_verified(2);
}

TEST_F(Names, AttributesKeepTheirLocationsWhenAnotherThreadRunsDuringTheLink) {
  make_program();
  start_thread(2, /*share_with=*/0);
  trace_.writer().set_thread(1);
  set_inputs(0.2, 0.6F);
  make_texture(0.4);
  draw();
  trace_.expect_colour(51, 102, 153);
  replay_on(*testing::make_renumbering_backend());
  expect_verified(1);
}

TEST(NameMap, AMadeUpNameNeverMeetsAGeneratedOne) {
  NameMap names;
  names.add(1, 7);
  EXPECT_EQ(names(5), 5);
  EXPECT_THAT(names(7), ::testing::Not(::testing::AnyOf(0, 5, 7)));
  // The back end generating 5 shows that the made-up 5 never became an object.
  names.add(2, 5);
  EXPECT_EQ(names(2), 5);
  EXPECT_NE(names(5), 5);
}

}  // namespace
}  // namespace glreel::player
