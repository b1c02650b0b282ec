// Lights, materials, texture units and the other state of GL 1.x that has setters of its own.

#include <algorithm>
#include "replayer/state/read_context.h"
#include "replayer/state/variables.h"
#include "replayer/state/write_context.h"

namespace glreel::state {
namespace {

Script write_current(const Values& values, format::FunctionId setter, GLenum name) {
  return call_with(setter, {}, values, {{name}});
}

// One setting, because the raster position takes the current colour, and so may the material.
Script write_colours(const Values& values) {
  Script script;
  if (values.contains({GL_CURRENT_RASTER_POSITION_VALID})) {
    script.add(write_current(values, id::glColor4f, GL_CURRENT_RASTER_COLOR));
    script.add(write_current(values, id::glWindowPos3f, GL_CURRENT_RASTER_POSITION));
    if (values.integer({GL_CURRENT_RASTER_POSITION_VALID}) == 0)
      script.call(id::glRasterPos4f, {0, 0, 0, -1});
  }
  script.call(id::glDisable, {GL_COLOR_MATERIAL});
  for (const GLenum name : {GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_EMISSION, GL_SHININESS}) {
    const Key front{name, Key::kNoIndex, GL_FRONT};
    const Key back{name, Key::kNoIndex, GL_BACK};
    script.add(call_with(id::glMaterialfv, {GL_FRONT_AND_BACK, name}, values, {front}));
    if (!std::ranges::equal(values.numbers(front), values.numbers(back))) {
      script.add(call_with(id::glMaterialfv, {GL_BACK, name}, values, {back}));
    }
  }
  script.add(call_with(id::glColorMaterial, {}, values,
                       {{GL_COLOR_MATERIAL_FACE}, {GL_COLOR_MATERIAL_PARAMETER}}));
  script.add(write_current(values, id::glColor4f, GL_CURRENT_COLOR));
  return script.add(write_enable(values, {GL_COLOR_MATERIAL}));
}

void write_lights_and_planes(const Values& values, format::Api api, Settings& settings) {
  for (GLenum light = GL_LIGHT0; values.contains({GL_AMBIENT, Key::kNoIndex, light}); ++light) {
    for (GLenum name = GL_AMBIENT; name <= GL_QUADRATIC_ATTENUATION; ++name) {
      settings.add() =
          call_with(id::glLightfv, {light, name}, values, {{name, Key::kNoIndex, light}});
    }
  }
  const format::FunctionId setter = api == format::Api::kGles ? id::glClipPlanef : id::glClipPlane;
  for (Key plane{GL_CLIP_PLANE0, Key::kNoIndex, GL_CLIP_PLANE0}; values.contains(plane);
       ++plane.name) {
    settings.add() = call_with(setter, {plane.name}, values, {plane});
  }
}

void write_texture_unit(const Values& values, int unit, Settings& settings) {
  const auto add = [&](const Script& setting) {
    Script& script = settings.add();
    if (!setting.empty()) script.call(id::glActiveTexture, {GL_TEXTURE0 + unit}).add(setting);
  };
  for (const Variables& row : all_variables()) {
    for (const GLenum name : row.names) {
      if (row.query == Query::kEnablePerFixedUnit) add(write_enable(values, {name, unit}));
      if (row.query == Query::kTexEnv)
        add(call_with(id::glTexEnvfv, {texture_environment_of(name), name}, values,
                      {{name, unit}}));
      if (row.query != Query::kTexGen) continue;
      for (GLenum axis = GL_S; axis <= GL_Q; ++axis)
        add(call_with(id::glTexGenfv, {axis, name}, values, {{name, unit, axis}}));
    }
  }
  settings.add() = call_with(id::glMultiTexCoord4f, {GL_TEXTURE0 + unit}, values,
                             {{GL_CURRENT_TEXTURE_COORDS, unit}});
}

void write_pixel_tables(const Values& values, Settings& settings) {
  settings.add() =
      call_with(id::glPolygonStipple, {}, values, {{GL_POLYGON_STIPPLE, Key::kNoIndex, GL_BITMAP}});
  for (GLenum map = GL_PIXEL_MAP_I_TO_I; map <= GL_PIXEL_MAP_A_TO_A; ++map) {
    settings.add() =
        call_with(id::glPixelMapfv, {map, values.numbers({map}).size()}, values, {{map}});
  }
}

}  // namespace

void write_fixed_function_state(const Values& values, format::Api api, Settings& settings) {
  settings.add() = write_colours(values);
  settings.add() = write_current(values, id::glNormal3f, GL_CURRENT_NORMAL);
  settings.add() = write_current(values, id::glSecondaryColor3f, GL_CURRENT_SECONDARY_COLOR);
  settings.add() = write_current(values, id::glFogCoordf, GL_CURRENT_FOG_COORD);
  settings.add() = write_current(values, id::glEdgeFlag, GL_EDGE_FLAG);
  write_lights_and_planes(values, api, settings);
  for (int unit = 0; unit < values.index_count(GL_TEXTURE_MATRIX); ++unit)
    write_texture_unit(values, unit, settings);
  write_pixel_tables(values, settings);

  Script& grid = settings.add();
  const auto segments = values.numbers({GL_MAP2_GRID_SEGMENTS});
  const auto domain = values.numbers({GL_MAP2_GRID_DOMAIN});
  if (!segments.empty() && !domain.empty()) {
    grid.call(id::glMapGrid2f,
              {segments[0], domain[0], domain[1], segments[1], domain[2], domain[3]});
  }
}

}  // namespace glreel::state
