// The shading language, drawn on Mesa and on the software back end.

#include <gmock/gmock.h>

#include "tests/support/like_mesa.h"

namespace glreel::testing {
namespace {

// The fragment shader is `header`, then main with `body`. There `p` runs from -1 to 1 across the
// canvas, `n` is the pixel's column, and `c` becomes the colour.
struct FragmentCase {
  const char* name;
  const char* header;
  const char* body;
};

constexpr FragmentCase kFragmentCases[] = {
    {"ShortCircuitsSkipSideEffects", "",
     "float t = 0.0; if (p.x > 0.0 && (t += 0.5) > p.y || (t += 0.25) > 0.5) c.g = 1.0; c.r = t;"},
    {"ReturnLeavesNestedLoops",
     "float f(int n) { for (int i = 0; i < 6; i++) for (int j = 0; j < n; j++)"
     " if (i * j > 20) return float(i) / 6.0; return 1.0; }",
     "c.r = f(n);"},
    {"ReturnLeavesMain", "", "gl_FragColor = vec4(0.5); if (p.x > p.y) return; c.g = 1.0;"},
    {"BreakAndContinueInUnrolledRounds", "",
     "for (int i = 0; i < 8; i++) { if (i == n) continue; if (i * 4 > n) break; c.r += 0.125; }"},
    {"LoopsGoOnAfterUnrollingStops", "",
     "for (int i = 0; i < 100; i++) { if (i > 3 * n) break; c.r += 0.01; }"},
    {"DoWhileContinueRunsTheTest", "",
     "int i = 0; do { if (i == 2) continue; c.g += 0.03; } while (++i < n);"},
    {"SwitchFallsThroughADefaultInTheMiddle", "#version 130\n",
     "for (int i = 0; i < 2; i++) { switch ((n + i) % 5) { case 0: c.r += 0.3; default: c.g += 0.3;"
     " break; case 2: continue; case 3: case 4: c.b += 0.3; } c.a -= 0.2; }"},
    {"DiscardInAFunction", "void cut(float x) { if (x > 0.3) discard; }", "cut(p.x); c.r = 1.0;"},
    {"OutParametersCopyBack",
     "struct S { vec2 v; float f[2]; }; void g(inout S s, out vec2 o) { o = s.v; s.f[1] = o.y; }",
     "S s; s.v = p; g(s, c.gr); c.b = s.f[1];"},
    {"SmallArraysTakeDynamicIndices", "#version 130\n",
     "mat3 m[2] = mat3[](mat3(0.2), mat3(0.7)); m[n % 2][n % 3][n / 11] = 1.0;"
     " c.rgb = m[n / 16][n / 4 % 3];"},
    {"LargeArraysTakeDynamicIndices", "#version 130\n",
     "vec4 a[32]; for (int i = 0; i < 32; i++) a[i] = vec4(i) / 32.0; a[n].g = 1.0; c = a[n / 2];"},
    {"ConstantTables", "#version 130\nconst vec2 k[3] = vec2[](vec2(0.1), vec2(0.5, 1), vec2(1));",
     "c.rg = k[n % 3];"},
    {"UniformInitialisers",
     "#version 120\nstruct S { bool b; vec2 v; }; uniform S s[2] = S[](S(false, vec2(0.2)),"
     " S(true, vec2(0.4, 0.9)));",
     "if (s[n / 16].b) c.rg = s[1].v; else c.b = s[0].v.x;"},
    {"Matrices", "#version 150 compatibility\n",
     "mat3 m = mat3(2, p.x, 0, p.y, 2, 1, 0, 1, 3); mat2x3 o = outerProduct(m[0], p);"
     " c.rgb = inverse(m) * vec3(1) + 0.1 * (o * p); c.a = determinant(transpose(m)) / 16.0;"},
    {"Integers", "#version 130\n",
     "uint u = uint(n) * 2654435761u; c = vec4(u >> 24, u / 7u & 255u, abs(n - 40) % 9 * 20,"
     " (-n >> 1) ^ -200) / 255.0;"},
    {"Trigonometry", "",
     "c = 0.5 + 0.3 * vec4(sin(9.0 * p.x), tan(p.y), asin(p.x), atan(p.y, p.x));"},
    {"Exponentials", "#version 130\n",
     "c = 0.5 * vec4(pow(p.x + 1.0, p.y + 2.0), log(p.x + 2.0), tanh(40.0 * p.y) + 1.0,"
     " asinh(p.x) + cosh(p.y));"},
    {"CommonFunctions", "#version 130\n",
     "float w; c = vec4(mod(3.0 * p.x, 0.7), smoothstep(-0.5, 0.5, p.y), modf(2.0 * p.x, w),"
     " mix(0.2, 0.9, step(p.x, 0.1))); c.g += 0.1 * w * sign(p.y);"},
    {"Geometry", "",
     "vec3 v = normalize(vec3(p, 0.4)); vec3 z = vec3(0, 0, -1); c.rgb = 0.5 + 0.3 *"
     " (refract(v, z, 1.2) + cross(v, reflect(v, z)) + faceforward(z, v, v.yzx) * distance(v, "
     "z));"},
    {"Derivatives", "", "c.rgb = 0.5 + 4.0 * vec3(dFdx(p.x * p.x), dFdy(p.y * p.y), fwidth(p.x));"},
    {"Packing", "#version 420 compatibility\n",
     "c = vec4(unpackHalf2x16(packHalf2x16(p)), unpackSnorm2x16(packSnorm2x16(-p)))"
     " + 0.2 * unpackUnorm4x8(packUnorm4x8(p.xyyx));"},
    {"BitFunctions", "#version 420 compatibility\n",
     "uint hi, lo; umulExtended(uint(n) << 27, 0xfedcba98u, hi, lo); int e; frexp(float(n), e);"
     " c = vec4(bitCount(hi) * 8, findMSB(n) * 30 + findLSB(n) + e, bitfieldReverse(hi) & 255u,"
     " bitfieldInsert(n, bitfieldExtract(-n, 1, 3), 5, 2) * ldexp(1.0, n & 1)) / 255.0;"},
    {"SamplersInStructsAndParameters",
     "struct S { float f; sampler2D t; }; uniform S s[2];"
     " vec4 get(S x, vec2 at) { return texture2DProj(x.t, vec3(at, 2.0)); }",
     "c = get(s[1], p);"},
    {"ModernLookups", "#version 130\nuniform sampler2D t;",
     "c = 0.5 * texelFetch(t, ivec2(n % 2, 1), 0) + 0.5 * textureLodOffset(t, p, 0.0, ivec2(1, 0));"
     " c.a = float(textureSize(t, 0).y) / 4.0;"},
    {"BuiltInState", "",
     "c = gl_Fog.color + gl_LightSource[0].diffuse * gl_DepthRange.diff * p.x;"},

    // What Mesa accepts and glslang, left to itself, does not.
    {"FragCoordConventionsInAnOldVersion",
     "#extension GL_ARB_fragment_coord_conventions : require\n"
     "layout(origin_upper_left, pixel_center_integer) varying vec4 gl_FragCoord;",
     "c.rg = gl_FragCoord.xy / 16.0;"},
    {"MacrosAreThoseOfTheDeclaredVersion",
     "#version 120\n#extension GL_EXT_texture_array : require\nuniform sampler2DArray unused;\n"
     "#if __VERSION__ == 120 && defined GL_EXT_texture_array && !defined GL_ES &&"
     " !defined GL_compatibility_profile\n#define R 1.0\n#endif\n",
     "c.r = R;"},
    {"LaterKeywordsAsNames",
     "#version 120\n#extension GL_EXT_gpu_shader4 : require\nuniform sampler2D texture;"
     " float sample(float smooth_) { float buffer = smooth_; return buffer; }",
     "unsigned int u = unsigned int(n); c = texture2D(texture, p) * sample(p.x)"
     " + 0.3 * texelFetch2D(texture, ivec2(int(u) & 1), 0);"},
    {"VariablesNamedLikeFunctions",
     "#version 130\n#extension GL_ARB_uniform_buffer_object : require\nuniform sampler2D t;"
     " layout(std140) uniform Unused { float u; }; struct S { vec4 texture; };",
     "S s = S(texture(t, p)); c = s.texture;"},
    {"ConstantsThatGlslangCannotFold",
     "#version 140\nconst mat2 a = inverse(mat2(2, 0, 1, 4)); const vec2 b = a[0] + 0.25;",
     "c.rg = b;"},
    {"ComparisonsOfConstantVectorsCanBeCompared",
     "const vec2 a = vec2(1, 2); const bool same = a == vec2(1, 2), other = a != a;",
     "c.rgb = vec3((a == a) == true, same == true, false == other); c.a = float(true != (a == "
     "a));"},
    {"MatrixFunctionsInSizes",
     "#version 150 compatibility\nconst mat3x2 m = mat3x2(1, 2, 3, 4, 5, 6);"
     " const mat3 r = inverse(mat3(2, 0, 1, 0, 4, 0, 1, 3, 1));",
     "float a[int(transpose(m)[1][2])], b[2]; float[int(matrixCompMult(m, m)[1][0])] d;"
     " float e[int(determinant(mat4(2, 1, 0, 0, 0, 3, 1, 0, 0, 0, 4, 1, 1, 0, 0, 5)))];"
     " c = vec4(a.length(), d.length(), e.length(), 0) / 128.0 + 0.1 * r[n % 3][n / 11] + 0.2;"},
    {"HyperbolicFunctionsInSizes",
     "#version 130\nconst vec3 h = vec3(sinh(2.0), cosh(-2.0), tanh(0.5));"
     " const vec3 back = vec3(asinh(-h.x), acosh(h.y), atanh(h.z));",
     "float a[int(h.x * 10.0)]; c = vec4(0.2 * h * back + 0.5 * p.x, float(a.length()) / 64.0);"},
    {"NoiseIsZero", "", "c.rg = noise2(p) + 0.5;"},
    {"StraySemicolons", "#version 120\n;float half_of(float x) { return x / 2.0; };;",
     "c.r = half_of(p.x + 1.0);"},
    {"StructsInsideStructs", "struct A { struct B { float x; } b; struct { vec2 y; } c; };",
     "A a; a.b = B(0.5); a.c.y = p; c.rgb = vec3(a.b.x, a.c.y);"},
    {"PreprocessorOddities",
     "#version 120\n#pragma debug\n#define SAME(x) x\n#if 0\nit's \"left out\n#endif\n",
     "SAME() c.r = float(4294967297) / 2.0;"},
    {"TrinaryFunctionsInConstants",
     "#version 120\n#extension GL_AMD_shader_trinary_minmax : require\nconst int k = mid3(5, 1, "
     "2);",
     "float a[k]; c.rg = vec2(a.length()) / 4.0 * max3(p, -p, p.yx);"},
};

void bind_checker(const format::FunctionTable& gl) {
  static constexpr GLubyte kTexels[] = {255, 0, 0, 255, 0, 255, 0, 200, 0, 0, 255, 90, 9, 99, 9, 9};
  gl.glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, kTexels);
  gl.glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
}

class FragmentShader : public ::testing::TestWithParam<FragmentCase> {};

TEST_P(FragmentShader, DrawsLikeMesa) {
  const std::string fragment =
      std::string(GetParam().header) +
      "\nvarying vec2 p; void main() { int n = int(gl_FragCoord.x); vec4 c = vec4(0, 0, 0, 1); " +
      GetParam().body + " gl_FragColor = c; }";
  const auto scene = [&](const format::FunctionTable& gl) {
    bind_checker(gl);
    gl.glUseProgram(link_program(
        gl, "varying vec2 p; void main() { p = gl_Vertex.xy; gl_Position = ftransform(); }",
        fragment));
    gl.glRectf(-1, -1, 1, 1);
  };
  EXPECT_TRUE(draws_like_mesa(scene, {32, 32}));
}

INSTANTIATE_TEST_SUITE_P(Language, FragmentShader, ::testing::ValuesIn(kFragmentCases),
                         [](const auto& info) { return info.param.name; });

// An empty source leaves the stage to fixed function.
struct StagesCase {
  const char* name;
  const char* vertex;
  const char* geometry;
  const char* fragment;
};

constexpr StagesCase kStagesCases[] = {
    {"VertexShaderWithFixedFragments",
     "void main() { gl_Position = ftransform(); gl_FrontColor = gl_Color.bgra;"
     " gl_TexCoord[0] = gl_Vertex; gl_FogFragCoord = gl_Vertex.x; gl_ClipVertex = -gl_Vertex; }",
     "", ""},
    {"FragmentShaderWithFixedVertices", "", "",
     "void main() { gl_FragColor = gl_Color + gl_TexCoord[0].qsts * 0.25; }"},
    {"ClipDistances",
     "#version 130\nvoid main() { gl_Position = gl_Vertex; gl_ClipDistance[0] = gl_Vertex.y; }", "",
     "#version 130\nvoid main() { gl_FragColor = vec4(gl_ClipDistance[0], 1, 0, 1); }"},
    {"InterpolationQualifiers",
     "#version 130\nflat out int f; noperspective out float n; out float s; void main() {"
     " gl_Position = gl_Vertex * (2.0 + gl_Vertex.x); f = gl_VertexID; n = s = gl_Color.r;"
     " gl_ClipDistance[0] = 1.0; }",
     "",
     "#version 130\nflat in int f; noperspective in float n; in float s;"
     " void main() { gl_FragColor = vec4(f * 0.3, n, s, 1); }"},
    {"InstancedGeometryWithBlocks",
     "#version 150 compatibility\nout B { vec2 unused; vec4 c[2]; } o;"
     " void main() { gl_Position = gl_Vertex; o.c[1] = gl_Color; }",
     "#version 410\nlayout(triangles, invocations = 2) in;"
     " layout(triangle_strip, max_vertices = 3) out; in B { vec2 unused; vec4 c[2]; } i[];"
     " out C { vec4 c; }; void main() { for (int k = 0; k < 3; k++) { c = i[k].c[1];"
     " gl_Position = gl_in[k].gl_Position; gl_ViewportIndex = gl_InvocationID;"
     " gl_ClipDistance[0] = 1.0; EmitVertex(); } }",
     "#version 430\nin C { vec4 c; } i; out vec4 color;"
     " void main() { color = i.c + 0.4 * gl_ViewportIndex; }"},
    {"CompatibilityGeometry",
     "#version 150 compatibility\nvoid main() { gl_Position = gl_Vertex; gl_BackColor = gl_Color; "
     "}",
     "#version 150 compatibility\nlayout(triangles) in; layout(triangle_strip, max_vertices = 3)"
     " out; void main() { for (int k = 0; k < 3; k++) { gl_Position = gl_in[k].gl_Position;"
     " gl_FrontColor = gl_in[2 - k].gl_BackColor; gl_ClipVertex = gl_Position; gl_TexCoord[0] ="
     " gl_Position; gl_FogFragCoord = 0.0; EmitVertex(); } }",
     ""},
    {"ViewportFromTheVertexStage",
     "#version 150 compatibility\n#extension GL_AMD_vertex_shader_viewport_index : require\n"
     "void main() { gl_Position = gl_Vertex; gl_ViewportIndex = 1; gl_ClipDistance[0] = 1.0; }",
     "", "void main() { gl_FragColor = vec4(1); }"},
    {"ViewportInARedeclaredBlock",
     "#version 150 compatibility\n#extension GL_AMD_vertex_shader_viewport_index : require\n"
     "out gl_PerVertex { vec4 gl_Position; int gl_ViewportIndex; float gl_ClipDistance[1]; };"
     " void main() { gl_Position = gl_Vertex; gl_ViewportIndex = 1; gl_ClipDistance[0] = 1.0; }",
     "", "void main() { gl_FragColor = vec4(1); }"},
};

class Stages : public ::testing::TestWithParam<StagesCase> {};

TEST_P(Stages, DrawLikeMesa) {
  const auto scene = [](const format::FunctionTable& gl) {
    static constexpr GLdouble kPlane[] = {1, 0, 0, 0.5};
    bind_checker(gl);
    gl.glUseProgram(link_program(gl, GetParam().vertex, GetParam().fragment, GetParam().geometry));
    gl.glClipPlane(GL_CLIP_PLANE0, kPlane);
    gl.glFogi(GL_FOG_MODE, GL_LINEAR);
    for (const GLenum feature : {GL_CLIP_PLANE0, GL_FOG, GL_TEXTURE_2D}) gl.glEnable(feature);
    gl.glViewportIndexedf(1, 20, 16, 12, 16);
    gl.glBegin(GL_TRIANGLES);
    gl.glColor3f(1, 0, 0.5F);
    gl.glVertex2f(-1, -1);
    gl.glColor3f(0, 1, 0);
    gl.glVertex2f(1, -0.75F);
    gl.glVertex2f(-0.25F, 1);
    gl.glEnd();
  };
  EXPECT_TRUE(draws_like_mesa(scene, {32, 32}));
}

INSTANTIATE_TEST_SUITE_P(Language, Stages, ::testing::ValuesIn(kStagesCases),
                         [](const auto& info) { return info.param.name; });

void expect_like_mesa(const std::string& fragment) {
  EXPECT_TRUE(draws_like_mesa([&](const format::FunctionTable& gl) {
    bind_checker(gl);
    gl.glUseProgram(link_program(gl, "void main() { gl_Position = gl_Vertex; }", fragment));
    gl.glRectf(-1, -1, 1, 1);
  }));
}

TEST(Leniency, OldLookupsWorkInACoreShader) {
  expect_like_mesa(
      "#version 330 core\nuniform sampler2D t; out vec4 c; void main() { c = texture2D(t, "
      "gl_FragCoord.xy / 32.0); }");
}

TEST(Leniency, AnExpressionMayHaveThousandsOfTerms) {
  std::string sum = "n";
  for (int i = 0; i < 12000; ++i) sum += " + k";
  // Not beside Mesa, which may run out of stack on it.
  Canvas canvas(software::make_backend());
  const format::FunctionTable& gl = canvas.gl();
  gl.glUseProgram(
      link_program(gl, "void main() { gl_Position = gl_Vertex; }",
                   "#version 130\nuniform int n = 7, k = 1; void main() { gl_FragColor = vec4((" +
                       sum + ") % 64) / 255.0; }"));
  gl.glRectf(-1, -1, 1, 1);
  EXPECT_THAT(canvas.read_pixels(), ::testing::Each(12007 % 64));
}

TEST(Leniency, ElseIfMayGoOnForHundredsOfCases) {
  std::string chain;
  for (int i = 0; i < 600; ++i) {
    chain += "if (n == " + std::to_string(i) + ") r = " + std::to_string(i % 16) + "; else ";
  }
  Canvas canvas(software::make_backend());
  const format::FunctionTable& gl = canvas.gl();
  gl.glUseProgram(link_program(gl, "void main() { gl_Position = gl_Vertex; }",
                               "#version 130\nuniform int n = 595; void main() { int r; " + chain +
                                   "r = 0; gl_FragColor = vec4(r) / 255.0; }"));
  gl.glRectf(-1, -1, 1, 1);
  EXPECT_THAT(canvas.read_pixels(), ::testing::Each(595 % 16));
}

TEST(Leniency, ShadersThatWouldCrashTheCompilerFailToCompile) {
  std::string endless = "uniform float k; void main() { gl_FragColor.r = k";
  for (int i = 0; i < 200'000; ++i) endless += "+k";
  Canvas canvas(software::make_backend());
  const format::FunctionTable& gl = canvas.gl();
  for (const std::string& text :
       {endless + "; }",
        std::string(
            "#version 150\nvec4 b() { return vec4(0); } in b { vec4 a; } i; void main() {}")}) {
    const GLuint shader = gl.glCreateShader(GL_FRAGMENT_SHADER);
    const char* source = text.c_str();
    gl.glShaderSource(shader, 1, &source, nullptr);
    gl.glCompileShader(shader);
    GLint status = GL_TRUE;
    gl.glGetShaderiv(shader, GL_COMPILE_STATUS, &status);
    EXPECT_EQ(status, GL_FALSE);
  }
}

}  // namespace
}  // namespace glreel::testing
