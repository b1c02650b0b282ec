// Fixed function, compared pixel by pixel with Mesa.

#include "tests/replayer/software/state/shapes.h"

namespace glreel::testing {
namespace {

void set_up_lights(const Gl& gl) {
  gl.glEnable(GL_LIGHTING);
  gl.glEnable(GL_LIGHT0);
  gl.glLightfv(GL_LIGHT0, GL_POSITION, Floats{1, 1, 1, 0}.data());
  gl.glEnable(GL_LIGHT3);
  gl.glLightfv(GL_LIGHT3, GL_POSITION, Floats{-4, 0, 1, 2}.data());
  gl.glLightfv(GL_LIGHT3, GL_DIFFUSE, Floats{1, 0.5F, 0, 1}.data());
  gl.glLightfv(GL_LIGHT3, GL_AMBIENT, Floats{0, 0.3F, 0.6F, 1}.data());
  gl.glLightfv(GL_LIGHT3, GL_SPECULAR, Floats{0, 1, 1, 1}.data());
  gl.glMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, Floats{0.6F, 0.6F, 0.3F, 1}.data());
  gl.glMaterialfv(GL_BACK, GL_EMISSION, Floats{0.3F, 0, 0.2F, 1}.data());
  gl.glMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, 5);
}

struct Variation {
  const char* name;
  void (*change)(const Gl& gl);
};

const Variation kLightingVariations[] = {
    {"plain", [](const Gl&) {}},
    {"normalize", [](const Gl& gl) { gl.glEnable(GL_NORMALIZE); }},
    {"rescale", [](const Gl& gl) { gl.glEnable(GL_RESCALE_NORMAL); }},
    {"flat", [](const Gl& gl) { gl.glShadeModel(GL_FLAT); }},
    {"local viewer", [](const Gl& gl) { gl.glLightModeli(GL_LIGHT_MODEL_LOCAL_VIEWER, 1); }},
    {"two sides", [](const Gl& gl) { gl.glLightModeli(GL_LIGHT_MODEL_TWO_SIDE, 1); }},
    {"attenuation", [](const Gl& gl) { gl.glLightf(GL_LIGHT3, GL_QUADRATIC_ATTENUATION, 0.1F); }},
    {"colour material", [](const Gl& gl) { gl.glEnable(GL_COLOR_MATERIAL); }},
    {"spot",
     [](const Gl& gl) {
       gl.glLightfv(GL_LIGHT3, GL_SPOT_DIRECTION, Floats{1, 0, -3}.data());
       gl.glLightf(GL_LIGHT3, GL_SPOT_CUTOFF, 25);
       gl.glLightf(GL_LIGHT3, GL_SPOT_EXPONENT, 8);
     }},
    {"separate specular",
     [](const Gl& gl) {
       use_texture(gl);
       gl.glLightModeli(GL_LIGHT_MODEL_COLOR_CONTROL, GL_SEPARATE_SPECULAR_COLOR);
     }},
    {"clip plane",
     [](const Gl& gl) {
       gl.glClipPlane(GL_CLIP_PLANE2, std::array{1.0, 0.5, -0.2, -0.6}.data());
       gl.glEnable(GL_CLIP_PLANE2);
     }},
};

TEST(FixedFunction, LightsLikeMesa) {
  for (const Variation& variation : kLightingVariations) {
    EXPECT_TRUE(draws_like_mesa(
        [&](const Gl& gl) {
          set_up_lights(gl);
          variation.change(gl);
          draw_ball(gl);
        },
        {}, kCurved))
        << variation.name;
  }
}

TEST(FixedFunction, MaterialsChangeFromVertexToVertexAndKeepTheLastTrackedColour) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    set_up_lights(gl);
    gl.glEnable(GL_COLOR_MATERIAL);
    gl.glColor3f(0, 1, 0);
    gl.glDisable(GL_COLOR_MATERIAL);
    gl.glColor3f(1, 0, 0);
    gl.glBegin(GL_TRIANGLES);
    gl.glVertex2f(-1, -1);
    gl.glMaterialfv(GL_FRONT, GL_DIFFUSE, Floats{0, 0, 1, 0.5F}.data());
    gl.glVertex2f(1, -1);
    gl.glMaterialf(GL_FRONT, GL_SHININESS, 40);
    gl.glVertex2f(-1, 1);
    gl.glEnd();
  }));
}

TEST(FixedFunction, GeneratesTextureCoordinatesLikeMesa) {
  for (const GLenum mode :
       {GL_OBJECT_LINEAR, GL_EYE_LINEAR, GL_SPHERE_MAP, GL_NORMAL_MAP, GL_REFLECTION_MAP}) {
    EXPECT_TRUE(draws_like_mesa(
        [&](const Gl& gl) {
          use_texture(gl);
          for (const GLenum i : {0, 1}) {
            gl.glTexGeni(GL_S + i, GL_TEXTURE_GEN_MODE, mode);
            gl.glEnable(GL_TEXTURE_GEN_S + i);
          }
          gl.glRotatef(20, 0, 0, 1);
          gl.glTexGenfv(GL_S, GL_EYE_PLANE, Floats{0.4F, 0.2F, 0.1F, 0.3F}.data());
          gl.glMatrixMode(GL_TEXTURE);
          gl.glLoadMatrixf(
              std::array<float, 16>{1, 0, 0, 0.1F, 0, 1, 0, 0, 0, 0, 1, 0, 0.2F, 0, 0, 2}.data());
          draw_ball(gl);
        },
        {}, kCurved))
        << std::hex << mode;
  }
}

TEST(FixedFunction, AppliesEachEnvironmentModeToEachBaseFormat) {
  constexpr GLenum kModes[] = {GL_REPLACE, GL_MODULATE, GL_DECAL, GL_BLEND, GL_ADD};
  constexpr GLenum kFormats[] = {GL_ALPHA,     GL_LUMINANCE, GL_LUMINANCE_ALPHA,
                                 GL_INTENSITY, GL_RGB,       GL_RGBA};
  EXPECT_TRUE(draws_like_mesa([&](const Gl& gl) {
    for_each_cell(gl, 30, [&](int i) {
      use_texture(gl, kFormats[i % 6]);
      gl.glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, kModes[i / 6]);
      gl.glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, Floats{0.9F, 0.1F, 0.4F, 0.2F}.data());
      draw_card(gl);
    });
  }));
}

TEST(FixedFunction, CombinesTwoTexturesLikeMesa) {
  constexpr GLenum kFunctions[] = {GL_REPLACE,     GL_MODULATE, GL_ADD,      GL_ADD_SIGNED,
                                   GL_INTERPOLATE, GL_SUBTRACT, GL_DOT3_RGB, GL_DOT3_RGBA};
  constexpr GLenum kSources[] = {GL_TEXTURE, GL_TEXTURE0, GL_CONSTANT, GL_PRIMARY_COLOR,
                                 GL_PREVIOUS};
  const Scene scene = [&](const Gl& gl) {
    use_texture(gl);
    gl.glActiveTexture(GL_TEXTURE1);
    use_texture(gl);
    gl.glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_COMBINE);
    gl.glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, Floats{0.9F, 0.1F, 0.4F, 0.2F}.data());
    for_each_cell(gl, 16, [&](int i) {
      gl.glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, kFunctions[i % 8]);
      gl.glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_ALPHA, kFunctions[i % 6]);
      gl.glTexEnvi(GL_TEXTURE_ENV, i % 3 == 0 ? GL_RGB_SCALE : GL_ALPHA_SCALE, 1 + i / 8);
      for (int argument = 0; argument < 3; ++argument) {
        gl.glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_RGB + argument, kSources[(i + argument) % 5]);
        gl.glTexEnvi(GL_TEXTURE_ENV, GL_SRC0_ALPHA + argument, kSources[(i + 2 * argument) % 5]);
        gl.glTexEnvi(GL_TEXTURE_ENV, GL_OPERAND0_RGB + argument,
                     GL_SRC_COLOR + (i / 2 + argument) % 4);
      }
      draw_card(gl);
    });
  };
  // Scales and dot products magnify the rounding of Mesa's 8-bit filter.
  EXPECT_TRUE(draws_like_mesa(scene, {}, {8, 0}));
}

TEST(FixedFunction, FogsAndSumsColoursLikeMesa) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    gl.glEnable(GL_FOG);
    gl.glFogfv(GL_FOG_COLOR, Floats{0, 0.2F, 2, 0}.data());
    gl.glFogf(GL_FOG_START, 0.2F);
    for_each_cell(gl, 9, [&](int i) {
      gl.glFogi(GL_FOG_MODE, std::array{GL_LINEAR, GL_EXP, GL_EXP2}[i % 3]);
      if (i >= 3) gl.glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
      if (i >= 6) gl.glEnable(GL_COLOR_SUM);
      draw_card(gl);
    });
  }));
}

TEST(FixedFunction, MixesWithOneGlslStage) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    use_texture(gl);
    gl.glUseProgram(link_program(gl, R"(void main() {
      gl_Position = ftransform();
      gl_FrontColor = gl_Color.bgra * gl_LightSource[0].diffuse + gl_FrontMaterial.ambient;
      gl_TexCoord[0] = gl_MultiTexCoord1;
    })",
                                 ""));
    draw_card(gl, -1, -1, 1);
    gl.glUseProgram(link_program(
        gl, "", "void main() { gl_FragColor = gl_Color * gl_TexCoord[1] + gl_FogFragCoord; }"));
    draw_card(gl, 0, 0, 1);
    gl.glUseProgram(link_program(gl, "void main() { gl_Position = gl_Vertex; }", ""));
    gl.glRectf(0, -1, 1, 0);
  }));
}

TEST(FixedFunction, AttenuatesPointsAndTexturesSprites) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    use_texture(gl);
    gl.glEnable(GL_POINT_SPRITE);
    gl.glTexEnvi(GL_POINT_SPRITE, GL_COORD_REPLACE, GL_TRUE);
    gl.glPointSize(16);
    gl.glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, Floats{1, 0, 12}.data());
    gl.glBegin(GL_POINTS);
    gl.glVertex3f(-0.5F, -0.5F, 0);
    gl.glVertex3f(0.5F, 0.5F, 0.5F);
    gl.glEnd();
  }));
}

TEST(FixedFunction, EvaluatesALitSurface) {
  std::vector<float> points;
  for (int v = 0; v < 3; ++v) {
    for (int u = 0; u < 3; ++u)
      points.insert(points.end(), {0.9F * (u - 1), 0.9F * (v - 1), u == 1 ? 0.4F * v : 0});
  }
  EXPECT_TRUE(draws_like_mesa(
      [&](const Gl& gl) {
        set_up_lights(gl);
        gl.glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 3, 0, 2, 9, 3, points.data());
        gl.glEnable(GL_MAP2_VERTEX_3);
        gl.glEnable(GL_AUTO_NORMAL);
        gl.glMapGrid2f(5, 0, 1, 4, 0, 2);
        gl.glEvalMesh2(GL_FILL, 0, 5, 0, 4);
      },
      {}, kCurved));
}

TEST(FixedFunction, BlendsAndTestsFragmentsLikeMesa) {
  constexpr GLenum kFactors[] = {GL_ONE, GL_SRC_ALPHA, GL_ONE_MINUS_DST_COLOR, GL_CONSTANT_COLOR,
                                 GL_SRC_ALPHA_SATURATE};
  EXPECT_TRUE(draws_like_mesa([&](const Gl& gl) {
    draw_card(gl);
    gl.glBlendColor(0.2F, 0.4F, 0.6F, 0.8F);
    for_each_cell(gl, 16, [&](int i) {
      gl.glEnable(std::array{GL_BLEND, GL_BLEND, GL_ALPHA_TEST, GL_STENCIL_TEST}[i / 4]);
      gl.glBlendFuncSeparate(kFactors[i % 5], kFactors[(i + 1) % 4], GL_ONE, GL_SRC_ALPHA);
      gl.glBlendEquation(std::array{GL_FUNC_ADD, GL_FUNC_REVERSE_SUBTRACT, GL_MAX}[i % 3]);
      gl.glAlphaFunc(i % 2 == 0 ? GL_LESS : GL_GEQUAL, 0.59F);
      gl.glStencilFuncSeparate(GL_FRONT, GL_EQUAL, i % 2, 0xff);
      gl.glStencilOp(GL_INCR, GL_KEEP, GL_INVERT);
      gl.glColorMask(i != 1, true, i != 14, true);
      draw_card(gl, -1, -1, 1.5F);
      draw_card(gl);
    });
  }));
}

TEST(FixedFunction, BitmapsTakeTheLitColourOfTheRasterPosition) {
  EXPECT_TRUE(draws_like_mesa([](const Gl& gl) {
    const std::vector<GLubyte> bits(32, 0xb7);
    set_up_lights(gl);
    gl.glViewport(8, 8, 32, 48);
    gl.glRasterPos2f(0.25F, -0.5F);
    gl.glBitmap(8, 8, 0, 0, 9, 0, bits.data());
    gl.glBitmap(8, 8, 0, 0, 9, 0, bits.data());
    gl.glRasterPos2f(-1.1F, 0);  // Clipped.
    gl.glBitmap(8, 8, 0, 0, 0, 0, bits.data());
    gl.glWindowPos2i(2, 50);
    gl.glBitmap(8, 8, 0, 0, 0, 0, bits.data());
  }));
}

TEST(FixedFunction, Gles1TakesFixedPointArguments) {
  const Scene scene = [](const Gl& gl) {
    const GLfixed corners[] = {0, 0, 0x10000, 0, 0, 0x10000};
    gl.glOrthox(-0x10000, 0x20000, -0x10000, 0x20000, -0x10000, 0x10000);
    gl.glScalex(0x18000, 0x18000, 0x10000);
    gl.glColor4x(0x8000, 0x4000, 0x10000, 0x10000);
    gl.glVertexPointer(2, GL_FIXED, 0, corners);
    gl.glEnableClientState(GL_VERTEX_ARRAY);
    gl.glDrawArrays(GL_TRIANGLES, 0, 3);
  };
  EXPECT_TRUE(draws_like_mesa(
      scene, {.context = {.api = format::Api::kGles, .major = 1, .minor = 1}}, kCurved));
}

}  // namespace
}  // namespace glreel::testing
