// Lights, materials, texture units and the other state of GL 1.x that has getters of its own.

#include "format/registry/size_rules.h"
#include "replayer/state/state.h"

namespace glreel::state {
namespace {

template <typename Getter>
Script read_parameter(LiveGl& gl, Getter getter, format::FunctionId setter, GLenum of,
                      GLenum name) {
  return read_floats(gl, getter, setter, format::SizeRules::value_count(name), of, name);
}

Script read_current(LiveGl& gl, format::FunctionId setter, GLenum name) {
  const auto value = gl.ask<GLfloat>(gl.glGetFloatv, name);
  if (!value) return {};
  return Script().call(setter, {(*value)[0], (*value)[1], (*value)[2], (*value)[3]});
}

// One setting, because the raster position takes the current colour, and so may the material.
Script read_colours(LiveGl& gl) {
  Script script;
  if (const auto valid = gl.ask<GLint>(gl.glGetIntegerv, GL_CURRENT_RASTER_POSITION_VALID)) {
    script.add(read_current(gl, id::glColor4f, GL_CURRENT_RASTER_COLOR));
    script.add(read_current(gl, id::glWindowPos3f, GL_CURRENT_RASTER_POSITION));
    if (valid->front() == GL_FALSE) script.call(id::glRasterPos4f, {0, 0, 0, -1});
  }
  script.call(id::glDisable, {GL_COLOR_MATERIAL});
  for (const GLenum face : {GL_FRONT, GL_BACK}) {
    for (const GLenum name : {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS}) {
      const auto value = gl.ask<GLfloat>(gl.glGetMaterialfv, face, name);
      if (!value ||
          (face == GL_BACK && value == gl.ask<GLfloat>(gl.glGetMaterialfv, GL_FRONT, name)))
        continue;
      script.call(id::glMaterialfv,
                  {face == GL_FRONT ? GL_FRONT_AND_BACK : face, name,
                   std::span(value->data(), format::SizeRules::value_count(name))});
    }
  }
  if (const GLint face = gl.integer(GL_COLOR_MATERIAL_FACE)) {
    script.call(id::glColorMaterial, {face, gl.integer(GL_COLOR_MATERIAL_PARAMETER)});
  }
  script.add(read_current(gl, id::glColor4f, GL_CURRENT_COLOR));
  return script.add(read_enable(gl, GL_COLOR_MATERIAL));
}

void read_lights_and_planes(LiveGl& gl, format::Api api, State& state) {
  for (GLint i = 0, count = gl.integer(GL_MAX_LIGHTS); i < count; ++i) {
    for (GLenum name = GL_AMBIENT; name <= GL_QUADRATIC_ATTENUATION; ++name) {
      state.add() = read_parameter(gl, gl.glGetLightfv, id::glLightfv, GL_LIGHT0 + i, name);
    }
    state.add() = read_enable(gl, GL_LIGHT0 + i);
  }
  for (GLint i = 0, count = gl.integer(GL_MAX_CLIP_PLANES); i < count; ++i) {
    const GLenum plane = GL_CLIP_PLANE0 + i;
    Script& setting = state.add();
    if (const auto equation = gl.ask<GLdouble>(gl.glGetClipPlane, plane)) {
      const std::vector<GLfloat> floats(equation->begin(), equation->begin() + 4);
      api == format::Api::kGles
          ? setting.call(id::glClipPlanef, {plane, floats})
          : setting.call(id::glClipPlane, {plane, std::span(equation->data(), 4)});
    } else {
      setting = read_floats(gl, gl.glGetClipPlanef, id::glClipPlanef, 4, plane);
    }
  }
}

void read_texture_unit(LiveGl& gl, GLenum unit, State& state) {
  gl.glActiveTexture(unit);
  const auto add = [&](const Script& setting) {
    Script& script = state.add();
    if (!setting.empty()) script.call(id::glActiveTexture, {unit}).add(setting);
  };
  const auto add_environment = [&](GLenum target, GLenum name) {
    add(read_parameter(gl, gl.glGetTexEnvfv, id::glTexEnvfv, target, name));
  };
  for (const GLenum name : {GL_TEXTURE_ENV_MODE, GL_TEXTURE_ENV_COLOR, GL_COMBINE_RGB,
                            GL_COMBINE_ALPHA, GL_RGB_SCALE, GL_ALPHA_SCALE}) {
    add_environment(GL_TEXTURE_ENV, name);
  }
  for (const GLenum first : {GL_SRC0_RGB, GL_SRC0_ALPHA, GL_OPERAND0_RGB, GL_OPERAND0_ALPHA}) {
    for (GLenum i = 0; i < 4; ++i) add_environment(GL_TEXTURE_ENV, first + i);
  }
  add_environment(GL_TEXTURE_FILTER_CONTROL, GL_TEXTURE_LOD_BIAS);
  add_environment(GL_POINT_SPRITE, GL_COORD_REPLACE);
  for (GLenum i = 0; i < 4; ++i) {
    for (const GLenum name : {GL_TEXTURE_GEN_MODE, GL_OBJECT_PLANE, GL_EYE_PLANE}) {
      add(read_parameter(gl, gl.glGetTexGenfv, id::glTexGenfv, GL_S + i, name));
    }
    add(read_enable(gl, GL_TEXTURE_GEN_S + i));
  }
  for (const GLenum target :
       {GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE}) {
    add(read_enable(gl, target));
  }
  Script& coordinates = state.add();
  if (const auto value = gl.ask<GLfloat>(gl.glGetFloatv, GL_CURRENT_TEXTURE_COORDS)) {
    coordinates.call(id::glMultiTexCoord4f,
                     {unit, (*value)[0], (*value)[1], (*value)[2], (*value)[3]});
  }
}

void read_pixel_tables(LiveGl& gl, State& state) {
  std::array<GLubyte, 128> stipple{};
  Script& pattern = state.add();
  if (gl.attempt(gl.glGetPolygonStipple, stipple.data())) {
    pattern.call(id::glPolygonStipple, {stipple});
  }
  for (GLenum map = GL_PIXEL_MAP_I_TO_I; map <= GL_PIXEL_MAP_A_TO_A; ++map) {
    std::vector<GLfloat> table(gl.integer(map - GL_PIXEL_MAP_I_TO_I + GL_PIXEL_MAP_I_TO_I_SIZE));
    Script& setting = state.add();
    if (!table.empty() && gl.attempt(gl.glGetPixelMapfv, map, table.data())) {
      setting.call(id::glPixelMapfv, {map, table.size(), table});
    }
  }
}

}  // namespace

void read_fixed_function_state(LiveGl& gl, format::Api api, State& state) {
  if (gl.integer(GL_MATRIX_MODE) == 0) return;
  state.add() = read_colours(gl);
  state.add() = read_current(gl, id::glNormal3f, GL_CURRENT_NORMAL);
  state.add() = read_current(gl, id::glSecondaryColor3f, GL_CURRENT_SECONDARY_COLOR);
  state.add() = read_current(gl, id::glFogCoordf, GL_CURRENT_FOG_COORD);
  state.add() = read_current(gl, id::glEdgeFlag, GL_EDGE_FLAG);
  read_lights_and_planes(gl, api, state);
  const GLint units = std::max(gl.integer(GL_MAX_TEXTURE_UNITS), gl.integer(GL_MAX_TEXTURE_COORDS));
  for (GLint i = 0; i < units; ++i) read_texture_unit(gl, GL_TEXTURE0 + i, state);
  read_pixel_tables(gl, state);

  Script& grid = state.add();
  const auto segments = gl.ask<GLint>(gl.glGetIntegerv, GL_MAP2_GRID_SEGMENTS);
  const auto domain = gl.ask<GLfloat>(gl.glGetFloatv, GL_MAP2_GRID_DOMAIN);
  if (segments && domain) {
    grid.call(id::glMapGrid2f, {(*segments)[0], (*domain)[0], (*domain)[1], (*segments)[1],
                                (*domain)[2], (*domain)[3]});
  }
}

}  // namespace glreel::state
