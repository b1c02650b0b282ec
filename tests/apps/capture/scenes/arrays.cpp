// Client arrays. Every one ends at a guard page.

#include <sys/mman.h>
#include <unistd.h>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

struct Vertex {
  GLubyte color[4];
  GLfloat position[2];
};

GLfloat* four_corners() { return guarded<GLfloat>({-.9F, -.8F, .7F, -.9F, -.6F, .9F, .8F, .6F}); }

void set_arrays(const GLfloat* positions, const GLubyte* colors) {
  glEnableClientState(GL_VERTEX_ARRAY);
  glEnableClientState(GL_COLOR_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, positions);
  glColorPointer(3, GL_UNSIGNED_BYTE, 0, colors);
}

void set_four_corners() { set_arrays(four_corners(), guarded_noise(12, 1)); }

Vertex* interleaved_corners() {
  return guarded<Vertex>({{{255, 0, 0, 255}, {-.9F, -.8F}},
                          {{0, 255, 0, 255}, {.7F, -.9F}},
                          {{0, 0, 255, 255}, {-.6F, .9F}},
                          {{255, 255, 0, 255}, {.8F, .6F}}});
}

// Draws one frame from the four corners.
template <void (*Draw)()>
void with_corners(GlxWindow& window) {
  set_four_corners();
  clear();
  Draw();
  window.present();
}

void changed_contents(GlxWindow& window) {
  GLfloat* positions = four_corners();
  set_arrays(positions, guarded_noise(12, 2));
  for (int frame = 0; frame < 2; ++frame) {
    clear();
    glDrawArrays(GL_TRIANGLES, 0, 3);
    positions[2] -= 0.3F;
    positions[5] -= 0.4F;
    glDrawArrays(GL_TRIANGLES, 1, 3);
    window.present();
  }
}

void interleaved_and_locked(GlxWindow& window) {
  const Vertex* vertices = interleaved_corners();
  glEnableClientState(GL_VERTEX_ARRAY);
  glEnableClientState(GL_COLOR_ARRAY);
  glVertexPointer(2, GL_FLOAT, sizeof(Vertex), vertices->position);
  glColorPointer(4, GL_UNSIGNED_BYTE, sizeof(Vertex), vertices->color);
  glLockArraysEXT(0, 4);
  clear();
  glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, guarded<GLuint>({3, 1, 2}));
  glUnlockArraysEXT();
  window.present();
}

void interleaved_arrays_call(GlxWindow& window) {
  glInterleavedArrays(GL_C4UB_V2F, 0, interleaved_corners());
  clear();
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  window.present();
}

void array_element() {
  glBegin(GL_TRIANGLES);
  for (const GLint index : {3, 0, 2}) glArrayElement(index);
  glEnd();
}

void primitive_restart() {
  glEnable(GL_PRIMITIVE_RESTART);
  glPrimitiveRestartIndex(60000);
  glDrawElements(GL_TRIANGLE_STRIP, 5, GL_UNSIGNED_SHORT, guarded<GLushort>({3, 60000, 0, 1, 2}));
  glDisable(GL_PRIMITIVE_RESTART);
  glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
  glDrawElements(GL_TRIANGLE_STRIP, 5, GL_UNSIGNED_BYTE, guarded<GLubyte>({0, 255, 1, 2, 3}));
}

void base_vertex() {
  glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, guarded<GLubyte>({0, 1, 2}), 1);
  glDrawElementsBaseVertex(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, guarded<GLubyte>({90, 91, 92}), -90);
}

void indices_in_buffer() {
  new_buffer(GL_ELEMENT_ARRAY_BUFFER, 10, guarded<GLushort>({999, 999, 1, 2, 3}));
  glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, offset(4));
}

void wide_declared_range() {
  glDrawRangeElements(GL_TRIANGLES, 0, 5000, 3, GL_UNSIGNED_BYTE, guarded<GLubyte>({1, 2, 3}));
}

void count_zero() {
  glDrawArrays(GL_TRIANGLES, 4, 0);
  glDrawElements(GL_TRIANGLES, 0, GL_UNSIGNED_INT, guarded_bytes(0));
  glDrawArraysInstanced(GL_TRIANGLES, 0, 300, 0);
  glDrawArrays(GL_TRIANGLES, 1, 3);
}

void multi_draw() {
  glMultiDrawArrays(GL_LINES, guarded<GLint>({0, 2}), guarded<GLsizei>({2, 2}), 2);
  // Mesa reads all that lies between the lists.
  const GLubyte* indices = guarded<GLubyte>({0, 3, 99, 0, 1, 0, 2});
  const void* lists[] = {indices, indices + 3};
  glMultiDrawElements(GL_LINES, guarded<GLsizei>({2, 4}), GL_UNSIGNED_BYTE, lists, 2);
  new_buffer(GL_ELEMENT_ARRAY_BUFFER, 4, guarded<GLubyte>({0, 1, 50, 52}));
  const void* offsets[] = {offset(0), offset(2)};
  glMultiDrawElementsBaseVertex(GL_LINES, guarded<GLsizei>({2, 2}), GL_UNSIGNED_BYTE, offsets, 2,
                                guarded<GLint>({1, -49}));
}

void arrays_in_list() {
  glNewList(1, GL_COMPILE);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  glEndList();
  glColorPointer(3, GL_UNSIGNED_BYTE, 0, guarded_noise(12, 9));
  glCallList(1);
}

void pushed_state() {
  glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
  glDisableClientState(GL_COLOR_ARRAY);
  new_buffer(GL_ARRAY_BUFFER, 16, guarded<GLfloat>({-1, -1, 1, 1}));
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  glDrawArrays(GL_LINES, 0, 2);
  glPopClientAttrib();
  glDrawArrays(GL_TRIANGLES, 1, 3);
  glColorPointer(3, GL_UNSIGNED_BYTE, 0, guarded_noise(9, 5));
  glDrawArrays(GL_TRIANGLES, 0, 3);
}

void vertex_array_objects() {
  GLuint object = 0;
  glGenVertexArrays(1, &object);
  glBindVertexArray(object);
  new_buffer(GL_ARRAY_BUFFER, 16, guarded<GLfloat>({-1, -1, 1, 1}));
  new_buffer(GL_ELEMENT_ARRAY_BUFFER, 2, guarded<GLubyte>({0, 1}));
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, nullptr);
  for (GLubyte first = 0; first < 2; ++first) {
    glBindVertexArray(0);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, guarded<GLubyte>({first, 2, 3}));
    glBindVertexArray(object);
    glDrawElements(GL_LINES, 2, GL_UNSIGNED_BYTE, nullptr);
  }
}

void rejected_pointer_call() {
  glDrawArrays(GL_POINTS, 0, 1);
  glVertexPointer(7, GL_FLOAT, 0, guarded_bytes(0));
  require(glGetError() == GL_INVALID_VALUE, "getting the error");
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

void rejected_begin() {
  glBegin(GL_TEXTURE_2D);
  require(glGetError() == GL_INVALID_ENUM, "getting the error");
  glDrawArrays(GL_TRIANGLES, 1, 3);
  glBegin(GL_POINTS);
  glEnd();
}

// Texturing is off, so GL has no use for the array.
void unused_array_is_freed() {
  const std::size_t page = getpagesize();
  void* coordinates = guarded_bytes(page);
  glEnableClientState(GL_TEXTURE_COORD_ARRAY);
  glTexCoordPointer(2, GL_FLOAT, 0, coordinates);
  glDrawArrays(GL_TRIANGLES, 0, 3);
  mprotect(coordinates, page, PROT_NONE);
  glUseProgram(0);
  glDrawArrays(GL_TRIANGLES, 1, 3);
}

void second_texture_unit() {
  glActiveTexture(GL_TEXTURE1);
  new_texture();
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_UNSIGNED_BYTE, guarded_noise(64, 3));
  glEnable(GL_TEXTURE_2D);
  glClientActiveTexture(GL_TEXTURE1);
  glEnableClientState(GL_TEXTURE_COORD_ARRAY);
  glTexCoordPointer(2, GL_SHORT, 0, guarded<GLshort>({0, 0, 1, 0, 0, 1, 1, 1}));
  glClientActiveTexture(GL_TEXTURE0);
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  GLint unit = 0;
  glGetIntegerv(GL_CLIENT_ACTIVE_TEXTURE, &unit);
  require(unit == GL_TEXTURE0, "keeping the active unit");
}

void use_attribute_program() {
  new_program(
      "#version 330\n"
      "layout(location = 0) in vec2 corner; layout(location = 1) in vec2 shift;"
      "layout(location = 2) in ivec3 tint; out vec3 color;"
      "void main() { gl_Position = vec4(corner * 0.4 + shift, 0, 1); color = tint / 255.0; }",
      "#version 330\nin vec3 color; out vec4 result; void main() { result = vec4(color, 1); }");
  glEnableVertexAttribArray(0);
  glEnableVertexAttribArray(2);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, four_corners());
}

void integer_attributes(GlxWindow& window) {
  use_attribute_program();
  glVertexAttribIPointer(2, 3, GL_UNSIGNED_BYTE, 0, guarded_noise(12, 4));
  clear();
  glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
  window.present();
}

void instance_divisors(GlxWindow& window) {
  use_attribute_program();
  glEnableVertexAttribArray(1);
  glVertexAttribPointer(1, 2, GL_FLOAT, GL_FALSE, 0,
                        guarded<GLfloat>({0, 0, -.5F, -.5F, .5F, -.5F, -.5F, .5F, .5F, .5F, 0, 0}));
  glVertexAttribDivisor(1, 1);
  // Five instances from the second on read elements 1 to 3.
  glVertexAttribIPointer(2, 3, GL_UNSIGNED_BYTE, 0, guarded_noise(12, 6));
  glVertexAttribDivisor(2, 2);
  clear();
  glDrawArraysInstancedBaseInstance(GL_TRIANGLE_STRIP, 0, 4, 5, 1);
  window.present();
}

}  // namespace

std::span<const Scene> array_scenes() {
  static const Scene kScenes[] = {
      {"changed_contents", changed_contents},
      {"interleaved_and_locked", interleaved_and_locked},
      {"interleaved_arrays_call", interleaved_arrays_call},
      {"array_element", with_corners<array_element>},
      {"primitive_restart", with_corners<primitive_restart>},
      {"base_vertex", with_corners<base_vertex>},
      {"indices_in_buffer", with_corners<indices_in_buffer>},
      {"wide_declared_range", with_corners<wide_declared_range>},
      {"count_zero", with_corners<count_zero>},
      {"multi_draw", with_corners<multi_draw>},
      {"arrays_in_list", with_corners<arrays_in_list>},
      {"pushed_state", with_corners<pushed_state>},
      {"vertex_array_objects", with_corners<vertex_array_objects>},
      {"rejected_pointer_call", with_corners<rejected_pointer_call>},
      {"rejected_begin", with_corners<rejected_begin>},
      {"unused_array_is_freed", with_corners<unused_array_is_freed>},
      {"second_texture_unit", with_corners<second_texture_unit>},
      {"integer_attributes", integer_attributes},
      {"instance_divisors", instance_divisors},
  };
  return kScenes;
}

}  // namespace glreel::apps
