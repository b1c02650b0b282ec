#include "tests/replayer/session/state_calls.h"

#include <random>

namespace glreel::session {
namespace {

using format::ResourceKind;
using testing::Arg;
using Choices = std::vector<Arg>;

constexpr char kVertexShader[] = R"(#version 150
uniform mat2 turn;
layout(std140) uniform Place { vec4 shift; };
in vec2 corner;
void main() { gl_Position = vec4(turn * corner, 0, 1) + shift; })";
constexpr char kFragmentShader[] = R"(#version 150
uniform vec4 tint;
uniform sampler2D image;
out vec4 colour;
void main() { colour = tint * texture(image, gl_FragCoord.xy); })";

constexpr char kNamed[] = "$^";  // Only what its arguments name.
constexpr GLenum kBad = GL_VENDOR;

const Choices kBoolean{0, 1};
const Choices kSmall{0, 1, 2};
const Choices kSize{1, 8, 20, -1};
const Choices kReal{0, 0.25, 0.5, 1};
const Choices kWide{-2, 0.5, 3};
const Choices kObject{0, 1, 2};
const Choices kFace{GL_FRONT, GL_BACK, GL_FRONT_AND_BACK};
const Choices kTest{GL_NEVER, GL_LESS, GL_GEQUAL, GL_ALWAYS, kBad};
const Choices kFactor{GL_ZERO, GL_ONE, GL_SRC_ALPHA, GL_DST_COLOR};
const Choices kOperation{GL_KEEP, GL_ZERO, GL_INCR_WRAP};
const Choices kVector{std::vector{0.25F, 0.5F, 1.F, 1.F}, std::vector{1.F, 0.F, 0.75F, 0.F}};
const Choices kCapability{
    GL_BLEND,    GL_CULL_FACE,     GL_DEPTH_TEST,  GL_SCISSOR_TEST,      GL_FOG,
    GL_LIGHT1,   GL_TEXTURE_2D,    GL_DITHER,      GL_CLIP_PLANE2,       GL_STENCIL_TEST,
    GL_LIGHTING, GL_TEXTURE_GEN_S, GL_DEPTH_CLAMP, GL_PRIMITIVE_RESTART, GL_COLOR_MATERIAL,
    kBad};

std::vector<CallKind> fragment_calls() {
  return {
      {"glEnable", "CLIP_|FRONT|BACK", {kCapability}},
      {"glEnable", "CLIP_|FRONT|BACK", {kCapability}},
      {"glDisable", "CLIP_", {kCapability}},
      {"glEnablei", kNamed, {{GL_BLEND, GL_SCISSOR_TEST}, kSmall}},
      {"glViewport", "VIEWPORT", {kSmall, kSmall, kSize, kSize}},
      {"glViewportIndexedf", "VIEWPORT", {kSmall, kReal, kReal, kSize, kSize}},
      {"glScissor", "SCISSOR_BOX", {kSmall, kSmall, kSize, kSize}},
      {"glDepthRange", "DEPTH_RANGE", {kReal, kWide}},
      {"glDepthFunc", "DEPTH_FUNC", {kTest}},
      {"glDepthMask", "DEPTH_WRITEMASK", {kBoolean}},
      {"glAlphaFunc", "ALPHA_TEST_(FUNC|REF)", {kTest, kReal}},
      {"glStencilFuncSeparate", "STENCIL.*(FUNC|REF|VALUE_MASK)", {kFace, kTest, kSmall, kSmall}},
      {"glStencilOp", "STENCIL.*(FAIL|PASS)", {kOperation, kOperation, kOperation}},
      {"glStencilMaskSeparate", "STENCIL.*WRITEMASK", {kFace, kSmall}},
      {"glBlendFunc", "BLEND_(SRC|DST)", {kFactor, kFactor}},
      {"glBlendFuncSeparatei", "BLEND_(SRC|DST)", {kSmall, kFactor, kFactor, kFactor, kFactor}},
      {"glBlendEquation", "BLEND_EQUATION", {{GL_FUNC_ADD, GL_MAX, kBad}}},
      {"glBlendColor", "BLEND_COLOR", {kReal, kReal, kReal, kReal}},
      {"glColorMaski", "COLOR_WRITEMASK", {kSmall, kBoolean, kBoolean, kBoolean, kBoolean}},
      {"glClearColor", "COLOR_CLEAR", {kReal, kReal, kReal, kReal}},
      {"glClearDepth", "DEPTH_CLEAR", {kWide}},
      {"glCullFace", "CULL_FACE_MODE", {kFace}},
      {"glFrontFace", "FRONT_FACE", {{GL_CW, GL_CCW, kBad}}},
      {"glPolygonMode", "POLYGON_MODE", {kFace, {GL_LINE, GL_FILL}}},
      {"glPolygonOffset", "POLYGON_OFFSET_(FACTOR|UNITS|CLAMP)", {kWide, kWide}},
      {"glLineWidth", "LINE_WIDTH", {kWide}},
      {"glPixelStorei", kNamed, {{GL_UNPACK_ALIGNMENT, GL_PACK_ROW_LENGTH}, kSize}},
  };
}

std::vector<CallKind> fixed_function_calls() {
  const Choices groups{GL_ALL_ATTRIB_BITS, GL_ENABLE_BIT, GL_TEXTURE_BIT, GL_LIGHTING_BIT,
                       GL_COLOR_BUFFER_BIT | GL_VIEWPORT_BIT};
  return {
      {"glMatrixMode", "MATRIX_MODE", {{GL_MODELVIEW, GL_PROJECTION, GL_TEXTURE}}},
      {"glTranslatef", "MATRIX|STACK", {kWide, kWide, kReal}},
      {"glRotatef", "MATRIX|STACK", {{30, 90}, kWide, kWide, kWide}},
      {"glLoadIdentity", "MATRIX|STACK", {}},
      {"glPushMatrix", "MATRIX|STACK", {}},
      {"glPopMatrix", "MATRIX|STACK", {}},
      {"glPushAttrib", "STACK", {groups}},
      {"glPopAttrib", "STACK", {}},
      {"glColor4f", "CURRENT_COLOR|FRONT|BACK", {kReal, kReal, kReal, kReal}},
      {"glMultiTexCoord2f", "TEXTURE_COORDS", {{GL_TEXTURE0, GL_TEXTURE1}, kWide, kWide}},
      {"glLightfv", kNamed, {{GL_LIGHT0, GL_LIGHT1}, {GL_DIFFUSE, GL_POSITION}, kVector}},
      {"glMaterialfv", "AMBIENT|DIFFUSE", {kFace, {GL_EMISSION, GL_AMBIENT_AND_DIFFUSE}, kVector}},
      {"glFogf", kNamed, {{GL_FOG_DENSITY, GL_FOG_END}, kWide}},
      {"glShadeModel", "SHADE_MODEL", {{GL_FLAT, GL_SMOOTH}}},
      {"glTexEnvi", kNamed, {{GL_TEXTURE_ENV}, {GL_TEXTURE_ENV_MODE}, {GL_ADD, GL_DECAL, kBad}}},
      {"glCallList", "DEPTH_FUNC|LINE_WIDTH|CULL_FACE", {kObject}},
      {"glEnableClientState", kNamed, {{GL_VERTEX_ARRAY, GL_COLOR_ARRAY}}},
      {"glColorPointer", "COLOR_ARRAY_", {{3, 4}, {GL_FLOAT}, {0, 16}, {Arg::offset(0)}}},
      {"glPushClientAttrib", "STACK", {{GL_CLIENT_PIXEL_STORE_BIT, GL_CLIENT_VERTEX_ARRAY_BIT}}},
      {"glPopClientAttrib", "STACK", {}},
  };
}

std::vector<CallKind> object_calls() {
  const Choices filters{GL_NEAREST, GL_LINEAR, kBad};
  const Choices buffers{GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER, GL_UNIFORM_BUFFER};
  return {
      {"glActiveTexture", "ACTIVE_TEXTURE", {{GL_TEXTURE0, GL_TEXTURE1, GL_TEXTURE2}}},
      {"glBindTexture", "TEXTURE_BINDING_2D", {{GL_TEXTURE_2D}, kObject}},
      {"glTexParameteri",
       kNamed,
       {{GL_TEXTURE_2D}, {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER}, filters}},
      {"glTexImage2D",
       "TEXTURE_(WIDTH|HEIGHT|DEPTH|SAMPLES|INTERNAL_FORMAT|COMPRESSED|FIXED)",
       {{GL_TEXTURE_2D},
        kBoolean,
        {GL_RGBA8, GL_R16F},
        kSize,
        kSize,
        {0},
        {GL_RGBA},
        {GL_UNSIGNED_BYTE},
        {nullptr}}},
      {"glBindSampler", "SAMPLER_BINDING", {kSmall, kBoolean}},
      {"glSamplerParameteri", kNamed, {{1}, {GL_TEXTURE_MAG_FILTER}, filters}},
      {"glBindBuffer", "BUFFER_BINDING", {buffers, kObject}},
      {"glBindBufferBase", "UNIFORM_BUFFER_", {{GL_UNIFORM_BUFFER}, kBoolean, kObject}},
      {"glBufferSubData", "shift", {buffers, {0}, {16}, kVector}},
      {"glBindVertexArray", "VERTEX_ARRAY_BINDING", {kBoolean}},
      {"glEnableVertexAttribArray", "ARRAY_ENABLED", {{1, 2}}},
      {"glVertexAttribPointer",
       "VERTEX_ATTRIB_ARRAY_",
       {{1, 2}, {2, 4, 5}, {GL_FLOAT, GL_SHORT}, kBoolean, {0, 16}, {Arg::offset(0)}}},
      {"glVertexAttribDivisor", "DIVISOR", {{1, 2}, kSmall}},
      {"glVertexAttrib4f", "CURRENT_VERTEX_ATTRIB", {{1, 2}, kWide, kWide, kWide, kWide}},
      {"glUseProgram", "CURRENT_PROGRAM", {{0, 1, 1, 9}}},
      {"glUniform4f", "tint", {{0, 1}, kWide, kWide, kWide, kWide}},
      {"glUniform1i", "image", {{0, 1}, kSmall}},
      {"glProgramUniformMatrix2fv", "turn", {{1}, {2}, {1}, kBoolean, kVector}},
      {"glBindFramebuffer",
       "FRAMEBUFFER_BINDING",
       {{GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER}, kBoolean}},
      {"glFramebufferTexture2D",
       "FRAMEBUFFER_ATTACHMENT_",
       {{GL_FRAMEBUFFER},
        {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1},
        {GL_TEXTURE_2D},
        kObject,
        {0}}},
      {"glDrawBuffer", "DRAW_BUFFER", {{GL_NONE, GL_BACK, GL_COLOR_ATTACHMENT1}}},
      {"glDeleteBuffers", "BINDING|UNIFORM_BUFFER_", {{1}, {std::vector<GLuint>{2}}}},
      {"glDeleteTextures", "TEXTURE_BINDING|ATTACHMENT", {{1}, {std::vector<GLuint>{2}}}},
      {"glObjectLabel", kNamed, {{GL_TEXTURE}, {1}, {3}, {"sky", "sea"}}},
  };
}

void add_program(testing::TraceBuilder& trace) {
  trace.call("glCreateProgram", {}, 1);
  for (const int shader : {2, 3}) {
    trace.call("glCreateShader", {shader == 2 ? GL_VERTEX_SHADER : GL_FRAGMENT_SHADER}, shader);
    trace.call("glShaderSource",
               {shader, 1, Arg::list({shader == 2 ? kVertexShader : kFragmentShader}), nullptr});
    trace.call("glCompileShader", {shader});
    trace.call("glAttachShader", {1, shader});
  }
  trace.call("glLinkProgram", {1});
  trace.add(format::ProgramInterface{1,
                                     {{ResourceKind::kAttribute, "corner", 1},
                                      {ResourceKind::kUniform, "tint", 0},
                                      {ResourceKind::kUniform, "image", 1},
                                      {ResourceKind::kUniform, "turn", 2},
                                      {ResourceKind::kUniformBlock, "Place", 0}}});
  trace.call("glUseProgram", {1});
}

}  // namespace

void add_prelude(testing::TraceBuilder& trace) {
  trace.open_window(32, 24);
  add_program(trace);
  for (const char* function : {"glGenSamplers", "glGenVertexArrays", "glGenFramebuffers"})
    trace.call(function, {1, std::vector<GLuint>{1}});
  trace.call("glGenLists", {2}, 1);
  for (const GLuint name : {1, 2}) {
    trace.call("glGenTextures", {1, std::vector{name}});
    trace.call("glBindTexture", {GL_TEXTURE_2D, name});
    trace.call("glGenBuffers", {1, std::vector{name}});
    trace.call("glBindBuffer", {GL_ARRAY_BUFFER, name});
    trace.call("glBufferData", {GL_ARRAY_BUFFER, 16, std::vector(4, 0.F), GL_STATIC_DRAW});
    trace.call("glNewList", {name, GL_COMPILE});
    trace.call("glLineWidth", {name + 1});
    name == 1 ? trace.call("glDepthFunc", {GL_EQUAL}) : trace.call("glEnable", {GL_CULL_FACE});
    trace.call("glEndList");
  }
  trace.call("glBindBufferBase", {GL_UNIFORM_BUFFER, 0, 1});
}

const CallKind& add_random_call(testing::TraceBuilder& trace, std::uint32_t seed) {
  static const std::vector<CallKind> kGroups[] = {fragment_calls(), fixed_function_calls(),
                                                  object_calls()};
  std::mt19937 random(seed);
  const auto pick = [&](const auto& all) -> const auto& { return all[random() % std::size(all)]; };
  const CallKind& kind = pick(pick(kGroups));
  std::vector<Arg> arguments;
  arguments.reserve(kind.choices.size());
  for (const Choices& each : kind.choices) arguments.push_back(pick(each));
  trace.call(kind.function, arguments);
  return kind;
}

}  // namespace glreel::session
