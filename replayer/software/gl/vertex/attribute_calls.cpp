// The several hundred forms of glVertex, glColor, glVertexAttrib and the rest. GL 4.6
// compatibility, 10.2.

#include <algorithm>
#include <limits>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/vertex/fetch_element.h"
#include "replayer/software/gl/vertex/immediate.h"

namespace glreel::software::gl {
namespace {

using raster::Texel;

enum class Conversion : uint8_t { kPlain, kNormalized, kFixedPoint, kInteger };

template <Conversion kConversion, typename T>
uint32_t converted(T value) {
  if constexpr (kConversion == Conversion::kInteger) {
    return static_cast<uint32_t>(int64_t{value});
  } else if constexpr (kConversion == Conversion::kFixedPoint) {
    return std::bit_cast<uint32_t>(from_fixed(value));
  } else if constexpr (kConversion == Conversion::kNormalized && std::is_integral_v<T>) {
    // Signed values follow GL 2.1, table 2.9, as drivers still do for these calls.
    constexpr double kRange = std::numeric_limits<std::make_unsigned_t<T>>::max();
    const double numerator = std::is_signed_v<T> ? 2.0 * value + 1 : value;
    return std::bit_cast<uint32_t>(static_cast<float>(numerator / kRange));
  } else {
    return std::bit_cast<uint32_t>(static_cast<float>(value));
  }
}

template <int kSize, Conversion kConversion, typename T>
Texel gather(const T* values) {
  Texel texel{0, 0, 0, kConversion == Conversion::kInteger ? 1 : std::bit_cast<uint32_t>(1.0F)};
  for (int i = 0; i < kSize; ++i) texel[i] = converted<kConversion>(values[i]);
  return texel;
}

template <int kSize, Conversion kConversion, typename T, typename... Rest>
requires std::is_arithmetic_v<T> Texel gather(T first, Rest... rest) {
  const T values[kSize] = {first, rest...};
  return gather<kSize, kConversion>(&values[0]);
}

// Where values go. These are out of line, so that each form only converts and jumps.

// A Texel would come in two halves, and loading as one what was just stored as two is slow.
using WholeTexel [[gnu::vector_size(sizeof(Texel))]] = uint32_t;

[[gnu::noinline]] void set_fixed_attribute(Context& context, unsigned index, WholeTexel value) {
  if (index != attribute::kPosition) {
    context.state<Immediate>().set(index, std::bit_cast<Texel>(value));
  } else if ((context.modes & mode::kInsideBegin) != 0) {
    context.state<Immediate>().add_vertex(std::bit_cast<Texel>(value));
  }
}

GlError to_fixed_attribute(Context& context, unsigned index, Texel value) {
  set_fixed_attribute(context, index, WholeTexel{value[0], value[1], value[2], value[3]});
  return GlError::kNone;
}

[[gnu::noinline]] GlError to_texture_unit(Context& context, GLenum texture, Texel value) {
  // There is no error for a bad unit; drivers keep its low bits.
  return to_fixed_attribute(context, attribute::kTexCoord + texture % kMaxFixedTextureUnits, value);
}

[[gnu::noinline]] GlError to_generic_attribute(Context& context, GLuint index, Texel value) {
  if (index >= kMaxVertexAttributes) return GlError::kInvalidValue;
  set_attribute(context, index, value);
  return GlError::kNone;
}

// Each of these takes kSize values, or a pointer to them.

template <unsigned kAttribute, int kSize, Conversion kConversion = Conversion::kPlain>
struct SetFixed {
  template <typename... Args>
  void operator()(Context& context, Args... args) const {
    to_fixed_attribute(context, kAttribute, gather<kSize, kConversion>(args...));
  }
};

template <auto kDestination, int kSize, Conversion kConversion = Conversion::kPlain>
struct SetNumbered {
  template <typename... Args>
  GlError operator()(Context& context, GLuint number, Args... args) const {
    return kDestination(context, number, gather<kSize, kConversion>(args...));
  }
};

template <auto kDestination>
GlError set_packed(Context& context, GLuint number, int size, GLenum type, bool normalized,
                   GLuint word) {
  raster::VertexAttribute source{.data = std::as_bytes(std::span(&word, 1)),
                                 .size = static_cast<uint8_t>(size),
                                 .normalized = normalized};
  if (type == GL_INT_2_10_10_10_REV) {
    source.type = raster::AttributeType::kInt2101010;
  } else if (type == GL_UNSIGNED_INT_2_10_10_10_REV) {
    source.type = raster::AttributeType::kUint2101010;
  } else if (type == GL_UNSIGNED_INT_10F_11F_11F_REV && size < 4) {
    source.type = raster::AttributeType::kFloat111110;
  } else {
    return GlError::kInvalidEnum;
  }
  return kDestination(context, number, fetch_element(source, 0));
}

GLuint packed_word(GLuint word) { return word; }
GLuint packed_word(const GLuint* word) { return *word; }

// The forms for glColorP, glMultiTexCoordP and glVertexAttribP, in this order.
template <int kSize, unsigned kAttribute = 0, bool kNormalized = false>
struct SetPacked {
  template <typename Word>
  GlError operator()(Context& context, GLenum type, Word word) const {
    return set_packed<to_fixed_attribute>(context, kAttribute, kSize, type, kNormalized,
                                          packed_word(word));
  }
  template <typename Word>
  GlError operator()(Context& context, GLenum texture, GLenum type, Word word) const {
    return set_packed<to_texture_unit>(context, texture, kSize, type, false, packed_word(word));
  }
  template <typename Word>
  GlError operator()(Context& context, GLuint index, GLenum type, bool normalized,
                     Word word) const {
    return set_packed<to_generic_attribute>(context, index, kSize, type, normalized,
                                            packed_word(word));
  }
};

template <typename Setter, typename... Entries>
void install_forms(Entries&... entries) {
  (per_vertex<Setter{}>(entries), ...);
}

// The table's entries for a family of calls, each with its vector form.
#define GLREEL_PAIR(name) gl.name, gl.name##v
#define GLREEL_SFD(name) GLREEL_PAIR(name##s), GLREEL_PAIR(name##f), GLREEL_PAIR(name##d)
#define GLREEL_SIFD(name) GLREEL_SFD(name), GLREEL_PAIR(name##i)
#define GLREEL_ALL_TYPES(name)                                                           \
  GLREEL_SIFD(name), GLREEL_PAIR(name##b), GLREEL_PAIR(name##ub), GLREEL_PAIR(name##us), \
      GLREEL_PAIR(name##ui)

constexpr Conversion kNormalized = Conversion::kNormalized;

void install_fixed_attributes(format::FunctionTable& gl) {
  using namespace attribute;
  install_forms<SetFixed<kPosition, 2>>(GLREEL_SIFD(glVertex2));
  install_forms<SetFixed<kPosition, 3>>(GLREEL_SIFD(glVertex3));
  install_forms<SetFixed<kPosition, 4>>(GLREEL_SIFD(glVertex4));
  install_forms<SetFixed<kNormal, 3, kNormalized>>(GLREEL_SIFD(glNormal3), GLREEL_PAIR(glNormal3b));
  install_forms<SetFixed<kColor, 3, kNormalized>>(GLREEL_ALL_TYPES(glColor3));
  install_forms<SetFixed<kColor, 4, kNormalized>>(GLREEL_ALL_TYPES(glColor4));
  install_forms<SetFixed<kSecondaryColor, 3, kNormalized>>(GLREEL_ALL_TYPES(glSecondaryColor3));
  install_forms<SetFixed<kFogCoord, 1>>(GLREEL_PAIR(glFogCoordf), GLREEL_PAIR(glFogCoordd));
  install_forms<SetFixed<kEdgeFlag, 1>>(GLREEL_PAIR(glEdgeFlag));
  install_forms<SetFixed<kColorIndex, 1>>(GLREEL_SIFD(glIndex), GLREEL_PAIR(glIndexub));
  install_forms<SetFixed<kTexCoord, 1>>(GLREEL_SIFD(glTexCoord1));
  install_forms<SetFixed<kTexCoord, 2>>(GLREEL_SIFD(glTexCoord2));
  install_forms<SetFixed<kTexCoord, 3>>(GLREEL_SIFD(glTexCoord3));
  install_forms<SetFixed<kTexCoord, 4>>(GLREEL_SIFD(glTexCoord4));
  install_forms<SetNumbered<to_texture_unit, 1>>(GLREEL_SIFD(glMultiTexCoord1));
  install_forms<SetNumbered<to_texture_unit, 2>>(GLREEL_SIFD(glMultiTexCoord2));
  install_forms<SetNumbered<to_texture_unit, 3>>(GLREEL_SIFD(glMultiTexCoord3));
  install_forms<SetNumbered<to_texture_unit, 4>>(GLREEL_SIFD(glMultiTexCoord4));
  install_forms<SetFixed<kColor, 4, Conversion::kFixedPoint>>(gl.glColor4x);
  install_forms<SetFixed<kNormal, 3, Conversion::kFixedPoint>>(gl.glNormal3x);
  install_forms<SetNumbered<to_texture_unit, 4, Conversion::kFixedPoint>>(gl.glMultiTexCoord4x);
}

template <int kSize, Conversion kConversion = Conversion::kPlain>
using SetGeneric = SetNumbered<to_generic_attribute, kSize, kConversion>;

void install_generic_attributes(format::FunctionTable& gl) {
  constexpr Conversion kInteger = Conversion::kInteger;
  install_forms<SetGeneric<1>>(GLREEL_SFD(glVertexAttrib1));
  install_forms<SetGeneric<2>>(GLREEL_SFD(glVertexAttrib2));
  install_forms<SetGeneric<3>>(GLREEL_SFD(glVertexAttrib3));
  install_forms<SetGeneric<4>>(GLREEL_SFD(glVertexAttrib4), gl.glVertexAttrib4bv,
                               gl.glVertexAttrib4iv, gl.glVertexAttrib4ubv, gl.glVertexAttrib4usv,
                               gl.glVertexAttrib4uiv);
  install_forms<SetGeneric<4, kNormalized>>(GLREEL_PAIR(glVertexAttrib4Nub), gl.glVertexAttrib4Nbv,
                                            gl.glVertexAttrib4Nsv, gl.glVertexAttrib4Niv,
                                            gl.glVertexAttrib4Nusv, gl.glVertexAttrib4Nuiv);
  install_forms<SetGeneric<1, kInteger>>(GLREEL_PAIR(glVertexAttribI1i),
                                         GLREEL_PAIR(glVertexAttribI1ui));
  install_forms<SetGeneric<2, kInteger>>(GLREEL_PAIR(glVertexAttribI2i),
                                         GLREEL_PAIR(glVertexAttribI2ui));
  install_forms<SetGeneric<3, kInteger>>(GLREEL_PAIR(glVertexAttribI3i),
                                         GLREEL_PAIR(glVertexAttribI3ui));
  install_forms<SetGeneric<4, kInteger>>(
      GLREEL_PAIR(glVertexAttribI4i), GLREEL_PAIR(glVertexAttribI4ui), gl.glVertexAttribI4bv,
      gl.glVertexAttribI4sv, gl.glVertexAttribI4ubv, gl.glVertexAttribI4usv);
}

void install_packed_attributes(format::FunctionTable& gl) {
  using namespace attribute;
  install_forms<SetPacked<2, kPosition>>(GLREEL_PAIR(glVertexP2ui),
                                         GLREEL_PAIR(glVertexAttribP2ui));
  install_forms<SetPacked<3, kPosition>>(GLREEL_PAIR(glVertexP3ui),
                                         GLREEL_PAIR(glVertexAttribP3ui));
  install_forms<SetPacked<4, kPosition>>(GLREEL_PAIR(glVertexP4ui),
                                         GLREEL_PAIR(glVertexAttribP4ui));
  install_forms<SetPacked<1>>(GLREEL_PAIR(glVertexAttribP1ui));
  install_forms<SetPacked<3, kNormal, true>>(GLREEL_PAIR(glNormalP3ui));
  install_forms<SetPacked<3, kColor, true>>(GLREEL_PAIR(glColorP3ui));
  install_forms<SetPacked<4, kColor, true>>(GLREEL_PAIR(glColorP4ui));
  install_forms<SetPacked<3, kSecondaryColor, true>>(GLREEL_PAIR(glSecondaryColorP3ui));
  install_forms<SetPacked<1, kTexCoord>>(GLREEL_PAIR(glTexCoordP1ui),
                                         GLREEL_PAIR(glMultiTexCoordP1ui));
  install_forms<SetPacked<2, kTexCoord>>(GLREEL_PAIR(glTexCoordP2ui),
                                         GLREEL_PAIR(glMultiTexCoordP2ui));
  install_forms<SetPacked<3, kTexCoord>>(GLREEL_PAIR(glTexCoordP3ui),
                                         GLREEL_PAIR(glMultiTexCoordP3ui));
  install_forms<SetPacked<4, kTexCoord>>(GLREEL_PAIR(glTexCoordP4ui),
                                         GLREEL_PAIR(glMultiTexCoordP4ui));
}

void install_attribute_calls(format::FunctionTable& gl) {
  install_fixed_attributes(gl);
  install_generic_attributes(gl);
  install_packed_attributes(gl);
}

}  // namespace

extern const Topic kAttributeCallTopic{.install = install_attribute_calls};

}  // namespace glreel::software::gl
