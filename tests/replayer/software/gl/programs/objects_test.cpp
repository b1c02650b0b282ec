// Shader, program and pipeline objects. Each script notes what GL tells it, and must be told the
// same by Mesa and by the software back end.

#include <gmock/gmock.h>

#include "tests/support/like_mesa.h"

namespace glreel::testing {
namespace {

using Gl = const format::FunctionTable&;
using Answers = std::vector<double>;

constexpr const char* kPlainVertex = "void main() { gl_Position = gl_Vertex; }";

void expect_answers_like_mesa(const std::function<void(Gl, Answers&)>& script) {
  Canvas mesa(native::make_backend());
  Canvas ours(software::make_backend({}));
  Answers expected;
  Answers actual;
  script(mesa.gl(), expected);
  script(ours.gl(), actual);
  expected.push_back(mesa.gl().glGetError());
  actual.push_back(ours.gl().glGetError());
  EXPECT_THAT(actual, ::testing::ElementsAreArray(expected));
  EXPECT_FALSE(ours.backend().has_unsupported());
}

// Fills the canvas and notes the colour.
void note_drawn(Gl gl, Answers& answers) {
  GLubyte pixel[4] = {};
  gl.glRectf(-1, -1, 1, 1);
  gl.glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
  answers.insert(answers.end(), pixel, pixel + 4);
}

GLint program_integer(Gl gl, GLuint program, GLenum name) {
  GLint value = -1;
  gl.glGetProgramiv(program, name, &value);
  return value;
}

GLuint attach_text(Gl gl, GLuint program, GLenum type, const char* text) {
  const GLuint shader = gl.glCreateShader(type);
  gl.glShaderSource(shader, 1, &text, nullptr);
  gl.glCompileShader(shader);
  gl.glAttachShader(program, shader);
  return shader;
}

TEST(Uniforms, AreCheckedConvertedAndCutToTheirArrays) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const GLuint program = link_program(gl, kPlainVertex, R"(#version 130
      uniform mat2x3 m; uniform bvec2 b; uniform float f[3], after; uniform sampler2D t;
      void main() { gl_FragColor = vec4(m[1] * vec3(b, after), f[2]) + texture(t, vec2(0)); })");
    const auto at = [&](const char* name) { return gl.glGetUniformLocation(program, name); };
    const auto note = [&](const char* name) {
      GLfloat values[6] = {};
      answers.push_back(gl.glGetError());
      gl.glGetUniformfv(program, at(name), values);
      answers.insert(answers.end(), values, values + 6);
    };
    const GLfloat values[] = {1, 2, 3, 4, 5, 6};
    gl.glUniform1f(at("after"), 1);  // No program is in use.
    note("after");
    gl.glUseProgram(program);
    gl.glUniformMatrix2x3fv(at("m"), 1, GL_TRUE, values);
    note("m");
    gl.glUniformMatrix3x2fv(at("m"), 1, GL_FALSE, values);
    note("m");
    gl.glProgramUniform2f(program, at("b"), -0.0F, 0.25F);
    note("b");
    gl.glUniform1fv(at("f[1]"), 6, values);
    note("f[2]");
    note("after");
    gl.glUniform1fv(at("after"), 2, values);
    note("after");
    gl.glUniform1i(at("after"), 1);
    note("after");
    gl.glUniform1i(at("t"), 1 << 20);
    note("t");
    gl.glUniform1f(-1, 1);
    answers.insert(answers.end(), {1.0 * at("f[3]"), 1.0 * at("f[01]")});
  });
}

TEST(UniformBlocks, AreLaidOutAsMesaLaysThemOut) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const GLuint program = link_program(gl, kPlainVertex, R"(#version 150
      struct S { float a; mat3x2 m; bool b; };
      uniform B { vec3 v; float f; vec2 w[2]; layout(row_major) S s[2]; mat2 m; int i; } b[2];
      layout(std140) uniform C { vec2 w[2]; layout(row_major) S s[2]; mat2 m; int i; };
      uniform int n = 1;
      out vec4 color;
      void main() { color = vec4(b[1].s[n].m[2], b[1].w[n].y, b[0].m[n][0]) / 255.0; })");
    for (const char* name :
         {"B.f", "B.w", "B.s[1].m", "B.s[1].b", "B.m", "B.i", "w", "s[1].m", "m", "i"}) {
      GLuint index = 0;
      gl.glGetUniformIndices(program, 1, &name, &index);
      for (const GLenum property : {GL_UNIFORM_TYPE, GL_UNIFORM_OFFSET, GL_UNIFORM_ARRAY_STRIDE,
                                    GL_UNIFORM_MATRIX_STRIDE, GL_UNIFORM_IS_ROW_MAJOR}) {
        GLint value = 0;
        gl.glGetActiveUniformsiv(program, 1, &index, property, &value);
        answers.push_back(value);
      }
    }
    std::vector<float> counting(256);
    for (size_t i = 0; i < counting.size(); ++i) counting[i] = static_cast<float>(i);
    gl.glBindBufferBase(GL_UNIFORM_BUFFER, 0, 1);
    gl.glBufferData(GL_UNIFORM_BUFFER, 1024, counting.data(), GL_STATIC_DRAW);
    gl.glBindBufferRange(GL_UNIFORM_BUFFER, 3, 1, 256, 512);
    gl.glUniformBlockBinding(program, gl.glGetUniformBlockIndex(program, "B[1]"), 3);
    gl.glUseProgram(program);
    note_drawn(gl, answers);
  });
}

TEST(Programs, TakeLocationsFromTheTextThenFromBindings) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const GLuint program = link_program(gl, R"(#version 330
      layout(location = 5) in vec4 a; in mat2 m; in vec4 free;
      void main() { gl_Position = a + m[1].xyxy + free; })",
                                        R"(#version 330
      out vec4 first, second; void main() { first = second = vec4(1); })");
    gl.glBindAttribLocation(program, 2, "a");
    gl.glBindAttribLocation(program, 0, "m");
    gl.glBindFragDataLocationIndexed(program, 0, 1, "first");
    gl.glBindFragDataLocation(program, 0, "second");
    gl.glLinkProgram(program);
    for (const char* name : {"a", "m", "free", "absent"}) {
      answers.push_back(gl.glGetAttribLocation(program, name));
    }
    for (const char* name : {"first", "second"}) {
      answers.push_back(gl.glGetFragDataLocation(program, name));
      answers.push_back(gl.glGetFragDataIndex(program, name));
    }
  });
}

TEST(Programs, JoinSeveralShadersAndOutliveAFailedLinkAndDeletion) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const GLuint program = gl.glCreateProgram();
    attach_text(gl, program, GL_FRAGMENT_SHADER, "vec4 f(); void main() { gl_FragColor = f(); }");
    const GLuint library = attach_text(gl, program, GL_FRAGMENT_SHADER,
                                       "uniform float u; vec4 f() { return vec4(u, 1, 0, 1); }");
    gl.glLinkProgram(program);
    gl.glUseProgram(program);
    gl.glUniform1f(gl.glGetUniformLocation(program, "u"), 1);
    note_drawn(gl, answers);
    gl.glLinkProgram(program);  // This resets the uniforms.
    note_drawn(gl, answers);

    gl.glDeleteShader(library);
    answers.push_back(gl.glIsShader(library));
    gl.glDetachShader(program, library);
    answers.push_back(gl.glIsShader(library));
    gl.glLinkProgram(program);
    answers.push_back(program_integer(gl, program, GL_LINK_STATUS));
    gl.glDeleteProgram(program);
    answers.push_back(program_integer(gl, program, GL_DELETE_STATUS));
    gl.glClear(GL_COLOR_BUFFER_BIT);
    note_drawn(gl, answers);
    gl.glUseProgram(0);
    answers.push_back(gl.glIsProgram(program));
  });
}

TEST(Programs, ShareALayoutAmongShadersAndFallBackOnTheCurrentColour) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const GLuint program =
        link_program(gl, "varying vec4 v; void main() { gl_Position = v = gl_Vertex; }", "");
    gl.glUseProgram(program);
    gl.glColor3f(1, 0.2F, 0);
    note_drawn(gl, answers);
    attach_text(gl, program, GL_GEOMETRY_SHADER, R"(#version 150
      layout(triangles) in; layout(points, max_vertices = 1) out;
      void f(); void main() { f(); })");
    attach_text(gl, program, GL_GEOMETRY_SHADER, R"(#version 150
      in vec4 v[]; void f() { gl_Position = v[1]; EmitVertex(); })");
    gl.glLinkProgram(program);
    answers.push_back(program_integer(gl, program, GL_LINK_STATUS));
  });
}

TEST(Pipelines, MatchVaryingsByLocationAcrossPrograms) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const char* fragment = R"(#version 410
      layout(location = 1) in vec2 y; layout(location = 0) in vec2 x; uniform float u; out vec4 c;
      void main() { c = vec4(x, y * u); })";
    const GLuint last = gl.glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment);
    GLuint pipeline = 0;
    gl.glGenProgramPipelines(1, &pipeline);
    gl.glBindProgramPipeline(pipeline);
    gl.glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, last);
    gl.glActiveShaderProgram(pipeline, last);
    gl.glUniform1f(gl.glGetUniformLocation(last, "u"), 0.2F);
    for (const char* order : {"a = vec2(1, 0); b = vec2(0, 1);", "b = vec2(1); a = vec2(0, 1);"}) {
      const std::string text =
          "#version 410 compatibility\nlayout(location = 0) out vec2 a; layout(location = 1) out"
          " vec2 b; void main() { gl_Position = gl_Vertex; " +
          std::string(order) + " }";
      const char* vertex = text.c_str();
      gl.glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT,
                            gl.glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
      note_drawn(gl, answers);
    }
  });
}

TEST(Feedback, CapturesElementsMembersAndGaps) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    const GLuint program = link_program(gl, R"(#version 150 compatibility
      out vec2 a[2]; out Named { float x; } named; out Bare { float y; };
      void main() { gl_Position = gl_Vertex; a[0] = vec2(1); a[1] = vec2(2, 3); named.x = 4.0;
                    y = 5.0; })",
                                        "");
    const char* names[] = {"y", "a[1]", "gl_SkipComponents1", "Named.x", "gl_Position"};
    gl.glTransformFeedbackVaryings(program, 5, names, GL_INTERLEAVED_ATTRIBS);
    gl.glLinkProgram(program);
    gl.glUseProgram(program);
    float captured[10] = {};
    gl.glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 1);
    gl.glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof captured, captured, GL_STREAM_READ);
    gl.glBeginTransformFeedback(GL_POINTS);
    gl.glBegin(GL_POINTS);
    gl.glVertex3f(6, 7, 8);
    gl.glEnd();
    gl.glEndTransformFeedback();
    gl.glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof captured, captured);
    answers.assign(captured, captured + 10);
  });
}

TEST(Counters, CountFragmentsEvenIfTheyFailTheDepthTest) {
  expect_answers_like_mesa([](Gl gl, Answers& answers) {
    gl.glUseProgram(link_program(gl, kPlainVertex, R"(#version 420
      layout(binding = 1, offset = 4) uniform atomic_uint counts[2];
      void main() { atomicCounterIncrement(counts[gl_FragCoord.x < 5.0 ? 0 : 1]); })"));
    GLuint counts[3] = {1, 2, 3};
    gl.glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 1, 1);
    gl.glBufferData(GL_ATOMIC_COUNTER_BUFFER, sizeof counts, counts, GL_STREAM_READ);
    gl.glEnable(GL_DEPTH_TEST);
    gl.glDepthFunc(GL_NEVER);
    gl.glRectf(-1, -1, 0.1F, 0.1F);
    gl.glFinish();
    gl.glGetBufferSubData(GL_ATOMIC_COUNTER_BUFFER, 0, sizeof counts, counts);
    answers.assign(counts, counts + 3);
  });
}

TEST(Shaders, ClampIndicesToTheirVariables) {
  Canvas canvas(software::make_backend({}));
  canvas.gl().glUseProgram(link_program(canvas.gl(), kPlainVertex, R"(#version 120
    uniform int far = 1000000; uniform float u[2] = float[](0.0, 0.2), next = 1.0;
    void main() { float a[99]; a[98] = 0.0; a[far] = 0.4; vec2 v = vec2(0, 0.6);
                  gl_FragColor = vec4(u[far], a[98], v[-far], next); })"));
  Answers color;
  note_drawn(canvas.gl(), color);
  EXPECT_EQ(color, (Answers{51, 102, 153, 255}));
}

TEST(Shaders, ThatWeCannotRunAreNamedAtTheDraw) {
  constexpr std::pair<const char*, const char*> kCases[] = {
      {"uniform double d; void main() { c = vec4(d); }", "doubles"},
      {"layout(r32f) uniform image1D i; void main() { c = imageLoad(i, 0); }", "images"},
      {"buffer B { vec4 v; }; void main() { c = v; }", "storage buffers"},
      {"uniform sampler2D t; void main() { c.xy = textureQueryLod(t, c.xy); }", "textureQueryLod"},
      {"layout(binding = 0) uniform atomic_uint a; void main() { c.r = atomicCounterIncrement(a); "
       "}",
       "atomic functions"},
      {"void main() { c = vec4(gl_SampleID); }", "per-sample shading"},
  };
  for (const auto& [text, feature] : kCases) {
    Canvas canvas(software::make_backend({}));
    canvas.gl().glUseProgram(
        link_program(canvas.gl(), kPlainVertex, std::string("#version 450\nout vec4 c;") + text));
    EXPECT_FALSE(canvas.backend().has_unsupported());
    Answers color;
    note_drawn(canvas.gl(), color);
    EXPECT_THAT(canvas.backend().take_unsupported(),
                ::testing::Contains(::testing::HasSubstr(feature)));
  }
}

TEST(Shaders, ThatDoNotCompileGiveTheStageLineAndCause) {
  Canvas canvas(software::make_backend({}));
  Gl gl = canvas.gl();
  const GLuint program = gl.glCreateProgram();
  const GLuint shader =
      attach_text(gl, program, GL_VERTEX_SHADER, "#version 120\nvoid main() {\n mistake = 1; }");
  GLint compiled = GL_TRUE;
  gl.glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
  EXPECT_EQ(compiled, GL_FALSE);
  gl.glLinkProgram(program);
  EXPECT_EQ(program_integer(gl, program, GL_LINK_STATUS), GL_FALSE);
  char log[256] = {};
  gl.glGetProgramInfoLog(program, sizeof log, nullptr, log);
  EXPECT_THAT(log, ::testing::ContainsRegex("vertex shader: .*0:3: 'mistake' : undeclared"));
}

}  // namespace
}  // namespace glreel::testing
