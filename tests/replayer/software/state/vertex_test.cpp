// Immediate mode, arrays, buffers, lists, feedback and queries, compared with Mesa.

#include <gmock/gmock.h>

#include <cstring>
#include <numeric>

#include "tests/replayer/software/state/shapes.h"

namespace glreel::testing {
namespace {

struct Corner {
  std::array<GLubyte, 4> color;
  std::array<float, 3> position;
};

// Two squares, each a fan, in the layout of GL_C4UB_V3F.
constexpr std::array<Corner, 8> kCorners{{{{255, 0, 0, 255}, {-1, -1}},
                                          {{0, 255, 0, 255}, {0, -1}},
                                          {{0, 0, 255, 255}, {0, 0}},
                                          {{90, 90, 0, 255}, {-1, 0}},
                                          {{0, 90, 90, 255}, {0, 0}},
                                          {{90, 0, 90, 255}, {1, 0}},
                                          {{9, 9, 9, 255}, {1, 1}},
                                          {{200, 200, 0, 255}, {0, 1}}}};
constexpr GLushort kFans[] = {0, 1, 2, 3, 0xffff, 4, 5, 6, 7};

GLuint filled_buffer(const Gl& gl, GLenum target, GLsizeiptr size, const void* data) {
  GLuint name = 0;
  gl.glGenBuffers(1, &name);
  gl.glBindBuffer(target, name);
  gl.glBufferData(target, size, data, GL_STATIC_DRAW);
  return name;
}

// Runs the calls on both back ends, and compares the numbers that they give.
void expect_answers_like_mesa(const std::function<std::vector<double>(const Gl&)>& ask) {
  const Canvas mesa(native::make_backend());
  const Canvas ours(software::make_backend());
  EXPECT_THAT(ask(ours.gl()), ::testing::Pointwise(::testing::DoubleNear(1e-5), ask(mesa.gl())));
}

TEST(Immediate, BatchedPrimitivesStayApartAndKeepTheirOwnAttributes) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    constexpr GLenum kModes[] = {GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN,
                                 GL_QUADS,     GL_QUAD_STRIP,     GL_POLYGON};
    gl.glShadeModel(GL_FLAT);
    for_each_cell(gl, 6, [&](int cell) {
      for (const float left : {-1.0F, 0.1F}) {
        gl.glBegin(kModes[cell]);
        for (const auto& [x, y] :
             {std::array{0.0F, -0.9F}, {0.7F, -0.9F}, {0.8F, 0}, {0.7F, 0.9F}, {0, 0.9F}}) {
          if (left > 0) gl.glColor3f(x, y, 1);
          gl.glVertex2f(left + x, y);
        }
        gl.glEnd();
      }
    });
  }));
}

TEST(Immediate, EdgeFlagsHideOutlines) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    gl.glPolygonMode(GL_FRONT_AND_BACK, GL_POINT);
    gl.glPointSize(4);
    gl.glBegin(GL_QUADS);
    for (int i = 0; i < 4; ++i) {
      gl.glEdgeFlag(i != 1);
      gl.glVertex2f(kCorners[i].position[0] + 0.5F, kCorners[i].position[1] + 0.5F);
    }
    gl.glEnd();
  }));
}

TEST(Arrays, EveryWayToDrawGivesMesasPixels) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    gl.glInterleavedArrays(GL_C4UB_V3F, 0, kCorners.data());
    gl.glEnable(GL_PRIMITIVE_RESTART);
    gl.glPrimitiveRestartIndex(0xffff);
    for_each_cell(gl, 6, [&](int cell) {
      const void* starts[] = {&kFans[0], &kFans[5]};
      switch (cell) {
        case 0: return gl.glDrawArrays(GL_QUADS, 4, 4);
        case 1: return gl.glDrawElements(GL_TRIANGLE_FAN, 9, GL_UNSIGNED_SHORT, kFans);
        case 2:
          return gl.glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, &kFans[5], -4);
        case 3:
          return gl.glMultiDrawArrays(GL_POLYGON, std::array{0, 5}.data(), std::array{4, 3}.data(),
                                      2);
        case 4:
          return gl.glMultiDrawElements(GL_POLYGON, std::array{3, 4}.data(), GL_UNSIGNED_SHORT,
                                        starts, 2);
        default:
          gl.glBegin(GL_TRIANGLES);
          for (const int i : {1, 5, 7}) gl.glArrayElement(i);
          gl.glEnd();
      }
    });
  }));
}

TEST(Arrays, DirectStateAccessDrawsInstancesFromMappedAndCopiedBuffers) {
  const Scene scene = [](const Gl& gl) {
    std::array<GLuint, 2> buffers{};
    GLuint array = 0;
    gl.glCreateBuffers(2, buffers.data());
    gl.glNamedBufferStorage(buffers[0], sizeof kCorners, nullptr, GL_MAP_WRITE_BIT);
    std::memcpy(gl.glMapNamedBufferRange(buffers[0], 0, sizeof kCorners, GL_MAP_WRITE_BIT),
                &kCorners, sizeof kCorners);
    gl.glUnmapNamedBuffer(buffers[0]);
    gl.glNamedBufferData(buffers[1], sizeof kCorners, nullptr, GL_STATIC_DRAW);
    gl.glCopyNamedBufferSubData(buffers[0], buffers[1], 16, 0, 64);
    gl.glCreateVertexArrays(1, &array);
    gl.glVertexArrayAttribFormat(array, 0, 2, GL_FLOAT, false, 4);
    gl.glVertexArrayAttribFormat(array, 3, GL_BGRA, GL_UNSIGNED_BYTE, true, 0);
    gl.glVertexArrayAttribBinding(array, 3, 1);
    gl.glVertexArrayBindingDivisor(array, 1, 1);
    gl.glVertexArrayVertexBuffer(array, 0, buffers[0], 0, sizeof(Corner));
    gl.glVertexArrayVertexBuffer(array, 1, buffers[1], 0, sizeof(Corner));
    gl.glEnableVertexArrayAttrib(array, 0);
    gl.glEnableVertexArrayAttrib(array, 3);
    gl.glBindVertexArray(array);
    gl.glUseProgram(link_program(
        gl, R"(#version 330
      layout(location = 0) in vec2 corner; layout(location = 3) in vec4 tint; out vec4 color;
      void main() { gl_Position = vec4(corner + 0.5 * gl_InstanceID, 0, 1); color = tint; })",
        "#version 330\n in vec4 color; out vec4 result; void main() { result = color; }"));
    filled_buffer(gl, GL_DRAW_INDIRECT_BUFFER, 16, std::array{4, 3, 0, 1}.data());
    gl.glDrawArraysIndirect(GL_TRIANGLE_FAN, nullptr);
  };
  EXPECT_TRUE(draws_like_mesa(
      scene, {.context = {.major = 3, .minor = 3, .profile = format::Profile::kCore}}));
}

TEST(Arrays, TheOffsetOfADeletedBufferIsNeverReadAsAnAddress) {
  const Canvas canvas(software::make_backend());
  const Gl& gl = canvas.gl();
  const GLuint buffer = filled_buffer(gl, GL_ARRAY_BUFFER, sizeof kCorners, &kCorners);
  gl.glInterleavedArrays(GL_C4UB_V3F, 0, nullptr);
  gl.glDeleteBuffers(1, &buffer);
  gl.glDrawArrays(GL_QUADS, 0, 8);
  EXPECT_THAT(canvas.read_pixels(), ::testing::Each(0));
}

TEST(DisplayList, KeepsCopiesOfArraysParametersAndPixels) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    auto corners = kCorners;
    std::array<float, 16> matrix{0.5F, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0.25F, 0, 0, 1};
    std::vector<GLubyte> pattern(129, 0xf1);
    pattern[0] = 0;
    gl.glInterleavedArrays(GL_C4UB_V3F, 0, corners.data());
    gl.glPixelStorei(GL_UNPACK_LSB_FIRST, 1);
    gl.glNewList(5, GL_COMPILE_AND_EXECUTE);
    gl.glDrawElements(GL_TRIANGLE_FAN, 4, GL_UNSIGNED_SHORT, &kFans[5]);
    gl.glMultMatrixf(matrix.data());
    gl.glPolygonStipple(pattern.data());
    gl.glEndList();
    gl.glNewList(6, GL_COMPILE);
    gl.glRotatef(90, 0, 0, 1);
    gl.glEnable(GL_POLYGON_STIPPLE);
    gl.glCallList(5);
    gl.glEndList();
    corners = {};
    matrix = {};
    pattern.assign(129, 0);
    gl.glPixelStorei(GL_UNPACK_LSB_FIRST, 0);
    gl.glListBase(4);
    gl.glCallLists(2, GL_2_BYTES, std::array<GLubyte, 4>{0, 2, 0, 2}.data());
  }));
}

TEST(DisplayList, ALongOneKeepsArgumentsOfEveryWidthInOrder) {
  expect_answers_like_mesa([](const Gl& gl) {
    gl.glNewList(1, GL_COMPILE);
    for (int i = 0; i < 20'000; ++i) {
      const std::array<double, 16> shift{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, i % 3 - 0.5, 1};
      gl.glTranslatef(static_cast<float>(i % 5), 0, 0);
      gl.glTranslated(0, i % 7 == 0 ? 0 : -0.25, 0);
      gl.glMultMatrixd(shift.data());
      gl.glScissor(-i, i, 3, 4);
    }
    gl.glEndList();
    gl.glCallList(1);
    std::vector<double> answers(20);
    gl.glGetDoublev(GL_MODELVIEW_MATRIX, answers.data());
    gl.glGetDoublev(GL_SCISSOR_BOX, &answers[16]);
    return answers;
  });
}

TEST(DisplayList, RecursionStopsAtTheNestingLimit) {
  expect_answers_like_mesa([](const Gl& gl) {
    gl.glNewList(1, GL_COMPILE);
    gl.glTranslatef(1, 0, 0);
    gl.glCallList(1);
    gl.glEndList();
    gl.glCallList(1);
    std::vector<double> matrix(16);
    gl.glGetDoublev(GL_MODELVIEW_MATRIX, matrix.data());
    return matrix;
  });
}

TEST(TransformFeedback, CapturesWholePrimitivesUntilTheBufferIsFull) {
  expect_answers_like_mesa([](const Gl& gl) {
    const GLuint program = link_program(
        gl,
        "varying vec2 twice; void main() { gl_Position = gl_Vertex; twice = 2.0 * gl_Vertex.xy; }",
        "");
    const char* varying = "twice";
    gl.glTransformFeedbackVaryings(program, 1, &varying, GL_INTERLEAVED_ATTRIBS);
    gl.glLinkProgram(program);
    gl.glUseProgram(program);
    std::array<float, 16> captured{};
    gl.glBindBufferBase(
        GL_TRANSFORM_FEEDBACK_BUFFER, 0,
        filled_buffer(gl, GL_TRANSFORM_FEEDBACK_BUFFER, sizeof captured, &captured));
    gl.glInterleavedArrays(GL_C4UB_V3F, 0, kCorners.data());
    gl.glBeginQuery(GL_PRIMITIVES_GENERATED, 1);
    gl.glBeginQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, 2);
    gl.glBeginTransformFeedback(GL_TRIANGLES);
    gl.glDrawArrays(GL_TRIANGLES, 0, 3);
    gl.glDrawArrays(GL_TRIANGLE_FAN, 4, 4);
    gl.glDrawArrays(GL_POINTS, 0, 1);
    gl.glEndTransformFeedback();
    gl.glEndQuery(GL_PRIMITIVES_GENERATED);
    gl.glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    gl.glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof captured, &captured);
    std::vector<double> answers(captured.begin(), captured.end());
    for (const GLuint query : {1, 2}) {
      GLint count = 0;
      gl.glGetQueryObjectiv(query, GL_QUERY_RESULT, &count);
      answers.push_back(count);
    }
    answers.push_back(gl.glGetError());
    return answers;
  });
}

TEST(Query, OcclusionDecidesConditionalRendering) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    for (const GLuint query : {1, 2}) {
      gl.glBeginQuery(GL_SAMPLES_PASSED, query);
      draw_card(gl, query == 1 ? -1 : 5, -1, 0.5F);
      gl.glEndQuery(GL_SAMPLES_PASSED);
    }
    for_each_cell(gl, 4, [&](int i) {
      gl.glBeginConditionalRender(1 + i % 2, i < 2 ? GL_QUERY_WAIT : GL_QUERY_WAIT_INVERTED);
      draw_card(gl, 0, 0, 1);
      gl.glEndConditionalRender();
    });
  }));
}

TEST(Selection, RecordsTheDepthsOfWhatClippingAndCullingLeave) {
  expect_answers_like_mesa([](const Gl& gl) {
    std::array<GLuint, 16> records{};
    gl.glSelectBuffer(records.size(), records.data());
    gl.glRenderMode(GL_SELECT);
    gl.glPushName(1);
    draw_card(gl, 0, -1);  // Half inside.
    gl.glLoadName(2);
    draw_card(gl, 2, 2);
    gl.glEnable(GL_CULL_FACE);
    gl.glRectf(0.5F, 0, 0, 0.5F);
    gl.glPushName(3);
    gl.glBegin(GL_LINES);
    gl.glVertex3f(0, 0, 0.5F);
    gl.glVertex3f(4, 0, 0.9F);
    gl.glEnd();
    std::vector<double> answers{static_cast<double>(gl.glRenderMode(GL_RENDER))};
    for (const GLuint word : records) answers.push_back(word < 4 ? word : word / 0x1p32);
    return answers;
  });
}

TEST(Stipple, IsUnpackedAndPackedAsABitmap) {
  expect_answers_like_mesa([](const Gl& gl) {
    std::array<GLubyte, 256> bytes{};
    std::iota(bytes.begin(), bytes.end(), 0);
    gl.glPixelStorei(GL_UNPACK_ROW_LENGTH, 64);
    gl.glPixelStorei(GL_UNPACK_SKIP_PIXELS, 8);
    gl.glPolygonStipple(bytes.data());
    gl.glPixelStorei(GL_PACK_LSB_FIRST, 1);
    gl.glGetPolygonStipple(bytes.data());
    return std::vector<double>(bytes.begin(), bytes.end());
  });
}

TEST(Errors, InvalidCallsRaiseWhatMesaRaises) {
  expect_answers_like_mesa([](const Gl& gl) {
    std::vector<double> errors;
    const auto call = [&](auto function, auto... args) {
      function(args...);
      errors.push_back(gl.glGetError());
    };
    call(gl.glEnable, GL_RGB);
    call(gl.glEnablei, GL_BLEND, 8);
    call(gl.glEnd);
    call(gl.glBegin, 99);
    call(gl.glEndList);
    call(gl.glNewList, 0, GL_COMPILE);
    call(gl.glPopMatrix);
    call(gl.glPopAttrib);
    call(gl.glFrustum, -1, 1, -1, 1, 0, 1);
    call(gl.glLightf, GL_LIGHT0, GL_SPOT_CUTOFF, 91);
    call(gl.glTexGeni, GL_R, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
    call(gl.glTexEnvi, GL_TEXTURE_ENV, GL_RGB_SCALE, 3);
    call(gl.glLineWidth, 0);
    call(gl.glBlendFunc, GL_ONE, GL_RGB);
    call(gl.glVertexPointer, 1, GL_FLOAT, 0, nullptr);
    call(gl.glColorPointer, GL_BGRA, GL_FLOAT, 0, nullptr);
    call(gl.glVertexAttrib1f, 16, 0);
    call(gl.glDrawElements, GL_POINTS, 1, GL_FLOAT, kFans);
    call(gl.glBufferData, GL_ARRAY_BUFFER, 4, nullptr, GL_STATIC_DRAW);
    filled_buffer(gl, GL_ARRAY_BUFFER, 16, nullptr);
    call(gl.glBufferSubData, GL_ARRAY_BUFFER, 12, 8, kFans);
    call(gl.glCopyBufferSubData, GL_ARRAY_BUFFER, GL_ARRAY_BUFFER, 0, 4, 8);
    call(gl.glUnmapBuffer, GL_ARRAY_BUFFER);
    call(gl.glMapBufferRange, GL_ARRAY_BUFFER, 0, 4, GL_MAP_READ_BIT | GL_MAP_UNSYNCHRONIZED_BIT);
    call(gl.glMapBufferRange, GL_ARRAY_BUFFER, 0, 4, GL_MAP_WRITE_BIT);
    call(gl.glBufferSubData, GL_ARRAY_BUFFER, 0, 8, kFans);
    call(gl.glBindVertexArray, 9);
    call(gl.glBeginTransformFeedback, GL_POINTS);
    call(gl.glEndQuery, GL_SAMPLES_PASSED);
    call(gl.glFenceSync, GL_SYNC_GPU_COMMANDS_COMPLETE, 1);
    return errors;
  });
}

TEST(Unsupported, FeaturesAreNamedAndRaiseNoError) {
  Canvas canvas(software::make_backend());
  const Gl& gl = canvas.gl();
  gl.glDisable(GL_VERTEX_PROGRAM_ARB);
  gl.glEnable(GL_FRAGMENT_PROGRAM_ARB);
  gl.glRenderMode(GL_FEEDBACK);
  draw_card(gl);
  EXPECT_THAT(canvas.backend().take_unsupported(),
              ::testing::ElementsAre("assembly programs", "feedback mode"));
  EXPECT_EQ(gl.glGetError(), GLenum{GL_NO_ERROR});
  EXPECT_THAT(canvas.read_pixels(), ::testing::Each(0));
}

}  // namespace
}  // namespace glreel::testing
