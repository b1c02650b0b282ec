#include "replayer/software/shader/glsl/source/vocabulary.h"

#include <initializer_list>
#include <unordered_set>
#include <utility>

#include "replayer/software/shader/glsl/source/tokens.h"

namespace glreel::software::shader::glsl {
namespace {

std::unordered_set<std::string_view> word_set(std::string_view list) {
  std::unordered_set<std::string_view> words;
  const Tokens tokens(list);
  for (size_t i = 0; i + 1 < tokens.size(); ++i) words.insert(tokens[i].text);
  return words;
}

bool strip_prefix(std::string_view& word, std::initializer_list<std::string_view> prefixes) {
  for (const std::string_view prefix : prefixes) {
    if (!word.starts_with(prefix)) continue;
    word.remove_prefix(prefix.size());
    return true;
  }
  return false;
}

bool strip_dimensions(std::string_view& word) {
  return strip_prefix(word, {"1DArray", "2DArray", "2DRect", "1D", "2D", "3D", "Cube", "Buffer"});
}

// Old look-ups are named for their sampler, as in texture2DProjLodEXT; new ones are overloaded.
std::optional<ModernName> modern_lookup(std::string_view word) {
  static constexpr std::string_view kLookups[] = {
      "texture",          "textureProj",       "textureLod",           "textureProjLod",
      "textureGrad",      "textureProjGrad",   "textureOffset",        "textureProjOffset",
      "textureLodOffset", "textureGradOffset", "textureProjLodOffset", "textureProjGradOffset",
      "textureSize",      "texelFetch",        "texelFetchOffset"};
  const bool shadow = word.starts_with("shadow");
  std::string_view rest = word;
  if (!strip_prefix(rest, {"textureSize", "texelFetch", "texture", "shadow"})) return {};
  const std::string_view stem = shadow ? "texture" : word.substr(0, word.size() - rest.size());
  if (!strip_dimensions(rest)) return {};
  if (rest.ends_with("EXT") || rest.ends_with("ARB")) rest.remove_suffix(3);
  for (const std::string_view name : kLookups) {
    if (!name.starts_with(stem) || name.substr(stem.size()) != rest) continue;
    // Those of EXT_shadow_samplers give a float already.
    return ModernName{name, shadow && !word.ends_with("EXT")};
  }
  return {};
}

}  // namespace

std::string_view supported_extensions() {
  return "GL_AMD_conservative_depth GL_AMD_vertex_shader_layer GL_AMD_vertex_shader_viewport_index "
         "GL_ARB_arrays_of_arrays GL_ARB_compatibility GL_ARB_conservative_depth "
         "GL_ARB_derivative_control GL_ARB_draw_buffers GL_ARB_draw_instanced "
         "GL_ARB_enhanced_layouts GL_ARB_explicit_attrib_location GL_ARB_explicit_uniform_location "
         "GL_ARB_fragment_coord_conventions GL_ARB_fragment_layer_viewport GL_ARB_gpu_shader5 "
         "GL_ARB_separate_shader_objects GL_ARB_shader_bit_encoding GL_ARB_shader_texture_lod "
         "GL_ARB_shader_viewport_layer_array GL_ARB_shading_language_420pack "
         "GL_ARB_shading_language_packing GL_ARB_texture_cube_map_array GL_ARB_texture_gather "
         "GL_ARB_texture_multisample GL_ARB_texture_query_levels GL_ARB_texture_rectangle "
         "GL_ARB_uniform_buffer_object GL_ARB_viewport_array GL_EXT_blend_func_extended "
         "GL_EXT_draw_buffers GL_EXT_draw_instanced GL_EXT_frag_depth GL_EXT_geometry_shader "
         "GL_EXT_gpu_shader4 GL_EXT_separate_shader_objects GL_EXT_shader_integer_mix "
         "GL_EXT_shader_io_blocks GL_EXT_shader_texture_lod GL_EXT_shadow_samplers "
         "GL_EXT_texture_array GL_MESA_shader_integer_functions GL_OES_geometry_shader "
         "GL_OES_shader_io_blocks GL_OES_standard_derivatives GL_OES_texture_3D "
         "GL_OES_viewport_array";
}

bool is_type_name(std::string_view word) {
  if (is_listed("float int uint bool void double", word)) return true;
  if (strip_prefix(word, {"vec", "ivec", "uvec", "bvec", "mat", "dvec", "dmat"})) {
    return !word.empty() && word.find_first_not_of("234x") == std::string_view::npos;
  }
  return strip_prefix(word, {"sampler", "isampler", "usampler"}) && strip_dimensions(word);
}

bool is_contested(std::string_view word) {
  static const std::unordered_set<std::string_view> kWords = word_set(
      "active atomic_uint buffer case centroid coherent common dmat2 dmat3 dmat4 double dvec2 "
      "dvec3 dvec4 filter flat image1D image2D image3D imageBuffer imageCube invariant layout "
      "mat2x2 mat2x3 mat2x4 mat3x2 mat3x3 mat3x4 mat4x2 mat4x3 mat4x4 noperspective packed "
      "partition patch precise precision readonly resource restrict row_major sample "
      "samplerBuffer shared smooth subroutine superp texelFetch texture textureGrad textureLod "
      "textureOffset textureProj textureSize uint uvec2 uvec3 uvec4 writeonly");
  return kWords.contains(word);
}

std::optional<ModernName> modern_name(std::string_view word) {
  static constexpr std::pair<std::string_view, std::string_view> kNames[] = {
      {"gl_InstanceIDARB", "gl_InstanceID"},
      {"gl_InstanceIDEXT", "gl_InstanceID"},
      {"gl_FragDepthEXT", "gl_FragDepth"},
      {"gl_MaxDualSourceDrawBuffersEXT", "1"},
      {"gl_MaxVertexUniformVectors", "(gl_MaxVertexUniformComponents / 4)"},
      {"gl_MaxFragmentUniformVectors", "(gl_MaxFragmentUniformComponents / 4)"},
      {"gl_MaxVaryingVectors", "(gl_MaxVaryingFloats / 4)"},
      {"gl_MaxVertexOutputVectors", "(gl_MaxVertexOutputComponents / 4)"},
      {"gl_MaxFragmentInputVectors", "(gl_MaxFragmentInputComponents / 4)"},
      {"truncate", "trunc"},
      {"textureQueryLOD", "textureQueryLod"},
  };
  for (const auto& [old_name, name] : kNames) {
    if (word == old_name) return ModernName{name};
  }
  return modern_lookup(word);
}

bool is_never_folded(std::string_view word) {
  static const std::unordered_set<std::string_view> kWords = word_set(
      "acosh asinh atanh bitCount bitfieldExtract bitfieldInsert bitfieldReverse cosh determinant "
      "findLSB findMSB floatBitsToInt floatBitsToUint fma intBitsToFloat inverse ldexp "
      "matrixCompMult packHalf2x16 packSnorm2x16 packSnorm4x8 packUnorm2x16 packUnorm4x8 sinh tanh "
      "transpose uintBitsToFloat unpackHalf2x16 unpackSnorm2x16 unpackSnorm4x8 unpackUnorm2x16 "
      "unpackUnorm4x8");
  return kWords.contains(word);
}

bool is_old_shadow_lookup(std::string_view word) {
  if (!word.starts_with("shadow")) return false;
  const std::optional<ModernName> modern = modern_lookup(word);
  return modern && modern->widen;
}

}  // namespace glreel::software::shader::glsl
