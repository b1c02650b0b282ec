// Transformation, lighting and coordinate generation as IR. GL 4.6 compatibility, chapter 12.
// Everything is written out plainly: the passes drop what is unused, and take the products of
// uniforms, such as a light's colour and a material's, out of the work for each vertex.

#include "replayer/software/gl/fixed/vertex_program.h"

#include "replayer/software/gl/fixed/expression.h"
#include "replayer/software/gl/state/enables.h"

namespace glreel::software::gl {
namespace {

namespace slot = shader::slot;
using U = VertexUniforms;

// How one light meets the vertex, whichever side is lit.
struct Incidence {
  size_t light = 0;  // Its offset among the uniforms.
  Real diffuse;      // The normal times the direction to the light.
  Real specular;     // The normal times the half vector.
  std::optional<Real> strength;
};

class VertexGenerator : Generator {
 public:
  explicit VertexGenerator(const VertexKey& key)
      : Generator(shader::Stage::kVertex),
        key_(key),
        object_(attribute(attribute::kPosition)),
        eye_(transformed(offsetof(U, model_view), object_)),
        normal_(eye_normal()) {}

  shader::Program generate() {
    output(slot::kPosition, transformed(offsetof(U, model_view_projection), object_));
    if (key_.clip_vertex) output(slot::kClipVertex, eye_);
    if (key_.edge_flag) output(slot::kEdgeFlag, attribute(attribute::kEdgeFlag)[0]);
    if (key_.needs.fog) output(slot::kFogCoord, fog_distance());
    if (key_.point_sizing != PointSizing::kNone) output(slot::kPointSize, point_size());
    write_colors();
    for (unsigned unit = 0; unit < kMaxFixedTextureUnits; ++unit) write_tex_coord(unit);
    return builder().finish();
  }

 private:
  // The sum runs from x to w, as in ftransform(), so that both give the same depths.
  Real4 transformed(size_t matrix, const Real4& vector) {
    Real4 result;
    for (size_t row = 0; row < 4; ++row) {
      result[row] = dot4({uniform(matrix, row), uniform(matrix, 4 + row), uniform(matrix, 8 + row),
                          uniform(matrix, 12 + row)},
                         vector);
    }
    return result;
  }

  Real4 eye_normal() {
    constexpr size_t kMatrix = offsetof(U, normal_matrix);
    const Real4 given = attribute(attribute::kNormal);
    Real4 normal = given;
    for (size_t row = 0; row < 3; ++row) {
      normal[row] = dot3(
          {uniform(kMatrix, row), uniform(kMatrix, 3 + row), uniform(kMatrix, 6 + row)}, given);
    }
    return key_.normalize ? unit3(normal) : normal;
  }

  Real fog_distance() {
    switch (key_.fog_distance) {
      case FogDistance::kEyeDepth: return absolute(eye_[2]);
      case FogDistance::kSignedEyeDepth: return eye_[2];
      case FogDistance::kRadial: return square_root(dot3(eye_, eye_));
      default: return attribute(attribute::kFogCoord)[0];
    }
  }

  Real attenuation_divisor(size_t factors, Real distance) {
    return uniform(factors, 0) + distance * (uniform(factors, 1) + distance * uniform(factors, 2));
  }

  // As with fog, drivers take the depth for the distance from the eye.
  Real point_size() {
    const bool from_array = key_.point_sizing != PointSizing::kAttenuated;
    const Real size =
        from_array ? attribute(attribute::kPointSize)[0] : uniform(offsetof(U, point_size));
    if (key_.point_sizing == PointSizing::kArray) return size;
    return size /
           square_root(attenuation_divisor(offsetof(U, point_attenuation), absolute(eye_[2])));
  }

  Real4 material_of(material::Property property, unsigned side) {
    const unsigned number = material::number(property, side);
    if (has_bit(key_.materials_from_color, number)) return attribute(attribute::kColor);
    if (has_bit(key_.materials_from_inputs, number))
      return attribute(material::kFirstInput + number);
    return uniform4(offsetof(U, materials) + number * sizeof(Vec4));
  }

  Real spot_factor(size_t light, const Real4& to_light) {
    const Real cosine = -dot3(to_light, unit3(uniform4(light + offsetof(Light, spot_direction))));
    return if_less(uniform(light + offsetof(Light, spot_cos_cutoff)), cosine,
                   power(cosine, uniform(light + offsetof(Light, spot_exponent))));
  }

  Incidence incidence(unsigned number) {
    Incidence result{.light = offsetof(U, lights) + number * sizeof(Light)};
    Real4 to_light = uniform4(result.light + offsetof(Light, position));
    if (has_bit(key_.positional, number))
      to_light = difference3(scaled3(to_light, 1 / to_light[3]), eye_);
    if (has_bit(key_.attenuated, number)) {
      const Real distance = square_root(dot3(to_light, to_light));
      result.strength =
          1 / attenuation_divisor(result.light + offsetof(Light, attenuation), distance);
    }
    to_light = unit3(to_light);
    if (has_bit(key_.spot, number)) {
      const Real spot = spot_factor(result.light, to_light);
      result.strength = result.strength ? *result.strength * spot : spot;
    }
    const Real4 from_viewer =
        key_.local_viewer ? unit3(eye_) : Real4{constant(0), constant(0), constant(-1)};
    result.diffuse = dot3(normal_, to_light);
    result.specular = dot3(normal_, unit3(difference3(to_light, from_viewer)));
    return result;
  }

  void light_side(unsigned side, std::span<const Incidence> incidences) {
    const Real4 ambient = material_of(material::kAmbient, side);
    const Real4 diffuse = material_of(material::kDiffuse, side);
    const Real4 specular = material_of(material::kSpecular, side);
    Real4 primary = material_of(material::kEmission, side);
    Real4 secondary{constant(0), constant(0), constant(0)};
    Real4& highlights = key_.separate_specular ? secondary : primary;
    for (size_t c = 0; c < 3; ++c)
      primary[c] = primary[c] + ambient[c] * uniform(offsetof(U, scene_ambient), c);
    primary[3] = diffuse[3];

    for (const Incidence& each : incidences) {
      const auto weakened = [&each](Real value) {
        return each.strength ? value * *each.strength : value;
      };
      const Real facing = side == 0 ? each.diffuse : -each.diffuse;
      const Real alignment = non_negative(side == 0 ? each.specular : -each.specular);
      const Real shine = if_less(constant(0), facing,
                                 power(alignment, material_of(material::kShininess, side)[0]));
      for (size_t c = 0; c < 3; ++c) {
        const auto light_color = [&](size_t member) { return uniform(each.light + member, c); };
        primary[c] =
            primary[c] + weakened(ambient[c] * light_color(offsetof(Light, ambient))) +
            weakened(non_negative(facing)) * (diffuse[c] * light_color(offsetof(Light, diffuse)));
        if (!key_.specular) continue;
        highlights[c] = highlights[c] +
                        weakened(shine) * (specular[c] * light_color(offsetof(Light, specular)));
      }
    }
    const uint32_t first = side == 0 ? slot::kFrontColor : slot::kBackColor;
    output(first, primary);
    if (key_.needs.secondary_color) output(first + 4, secondary, 3);
  }

  void write_colors() {
    if (!key_.lighting) {
      output(slot::kFrontColor, attribute(attribute::kColor));
      if (key_.needs.secondary_color)
        output(slot::kFrontColor + 4, attribute(attribute::kSecondaryColor));
      return;
    }
    std::vector<Incidence> incidences;
    for (const unsigned number : SetBits(key_.lights)) incidences.push_back(incidence(number));
    light_side(0, incidences);
    if (key_.two_sided) light_side(1, incidences);
  }

  Real4 reflection() {
    const Real4 from_viewer = unit3(eye_);
    return difference3(from_viewer, scaled3(normal_, dot3(normal_, from_viewer) * 2));
  }

  Real sphere_map(size_t component) {
    Real4 direction = reflection();
    direction[2] = direction[2] + 1;
    return unit3(direction)[component] * 0.5F + 0.5F;
  }

  void write_tex_coord(unsigned unit) {
    if (key_.needs.tex_coords[unit] == 0) return;
    const size_t uniforms = offsetof(U, tex_coords) + unit * sizeof(TexCoordUniforms);
    Real4 coordinates = attribute(attribute::kTexCoord + unit);
    for (size_t c = 0; c < 4; ++c) {
      const Real4 plane =
          uniform4(uniforms + offsetof(TexCoordUniforms, planes) + c * sizeof(Vec4));
      switch (key_.generation[unit][c]) {
        case Generation::kNone: break;
        case Generation::kObjectLinear: coordinates[c] = dot4(plane, object_); break;
        case Generation::kEyeLinear: coordinates[c] = dot4(plane, eye_); break;
        case Generation::kSphereMap: coordinates[c] = sphere_map(c); break;
        case Generation::kNormalMap: coordinates[c] = normal_[c]; break;
        case Generation::kReflectionMap: coordinates[c] = reflection()[c]; break;
      }
    }
    if (has_bit(key_.texture_matrices, unit)) {
      coordinates = transformed(uniforms + offsetof(TexCoordUniforms, matrix), coordinates);
    }
    for (const unsigned c : SetBits(key_.needs.tex_coords[unit]))
      output(slot::kTexCoord + 4 * unit + c, coordinates[c]);
  }

  const VertexKey& key_;
  Real4 object_;
  Real4 eye_;
  Real4 normal_;
};

}  // namespace

shader::Program generate_vertex_program(const VertexKey& key) {
  return VertexGenerator(key).generate();
}

}  // namespace glreel::software::gl
