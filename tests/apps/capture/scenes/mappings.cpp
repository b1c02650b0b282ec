// Mapped buffers. Each scene keeps the corners of a triangle in one, and moves them every frame.

#include <unistd.h>

#include <array>
#include <cstring>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

using Corners = std::array<GLfloat, 6>;

constexpr GLsizeiptr kBufferSize = 20000;
constexpr GLintptr kMapStart = 256;
constexpr GLintptr kCornersInMap = 9000;
constexpr int kMapFrames = 3;

Corners corners_at(int frame) {
  const float shift = 0.2F * static_cast<float>(frame);
  return {-0.9F + shift, -0.8F, 0.9F, -0.6F + shift, -0.5F, 0.9F};
}

void write_corners(void* map, int frame) {
  require(map != nullptr, "mapping the buffer");
  std::memcpy(static_cast<char*>(map) + kCornersInMap, corners_at(frame).data(), sizeof(Corners));
}

void* map_range(GLbitfield access) {
  return glMapBufferRange(GL_ARRAY_BUFFER, kMapStart, kBufferSize - kMapStart,
                          GL_MAP_WRITE_BIT | access);
}

void flush_corners() { glFlushMappedBufferRange(GL_ARRAY_BUFFER, kCornersInMap, sizeof(Corners)); }

void show_corners(const GlxWindow& window) {
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, offset(kMapStart + kCornersInMap));
  clear();
  glDrawArrays(GL_TRIANGLES, 0, 3);
  window.present();
}

void* map_persistently(GLbitfield access) {
  const GLbitfield storage = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT;
  new_buffer(GL_ARRAY_BUFFER, 0, nullptr);
  glBufferStorage(GL_ARRAY_BUFFER, kBufferSize, nullptr, storage | (access & GL_MAP_COHERENT_BIT));
  return map_range(storage | access);
}

void whole_map(GlxWindow& window) {
  const GLuint buffer = new_buffer(GL_ARRAY_BUFFER, kBufferSize, nullptr);
  write_corners(static_cast<char*>(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY)) + kMapStart, 0);
  glUnmapBuffer(GL_ARRAY_BUFFER);
  show_corners(window);
  write_corners(static_cast<char*>(glMapNamedBuffer(buffer, GL_READ_WRITE)) + kMapStart, 1);
  glUnmapBuffer(GL_ARRAY_BUFFER);
  show_corners(window);
}

template <GLbitfield Access>
void ranged_map(GlxWindow& window) {
  new_buffer(GL_ARRAY_BUFFER, kBufferSize, nullptr);
  for (int frame = 0; frame < kMapFrames; ++frame) {
    write_corners(map_range(Access), frame);
    if ((Access & GL_MAP_FLUSH_EXPLICIT_BIT) != 0) flush_corners();
    glUnmapBuffer(GL_ARRAY_BUFFER);
    show_corners(window);
  }
}

template <GLbitfield Access>
void persistent_map(GlxWindow& window) {
  void* map = map_persistently(Access);
  for (int frame = 0; frame < kMapFrames; ++frame) {
    write_corners(map, frame);
    // With both bits the flush is optional.
    const bool coherent = (Access & GL_MAP_COHERENT_BIT) != 0;
    if ((Access & GL_MAP_FLUSH_EXPLICIT_BIT) != 0 && !(coherent && frame == 1)) flush_corners();
    if (Access == 0) glMemoryBarrier(GL_CLIENT_MAPPED_BUFFER_BARRIER_BIT);
    show_corners(window);
  }
}

void read_into_map(GlxWindow& window) {
  auto* map = static_cast<char*>(map_persistently(GL_MAP_COHERENT_BIT));
  int ends[2] = {};
  require(pipe(ends) == 0, "making a pipe");
  for (int frame = 0; frame < kMapFrames; ++frame) {
    require(write(ends[1], corners_at(frame).data(), sizeof(Corners)) > 0, "writing to the pipe");
    require(read(ends[0], map + kCornersInMap, sizeof(Corners)) > 0, "reading into the map");
    show_corners(window);
  }
}

// The buffers are large, so that the driver gives their memory back to the system.
void name_reused_after_delete(GlxWindow& window) {
  constexpr GLuint kName = 7;
  constexpr GLbitfield kAccess = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  for (int frame = 0; frame < kMapFrames; ++frame) {
    const GLsizeiptr size = (kMapFrames - frame) << 20;
    glBindBuffer(GL_ARRAY_BUFFER, kName);
    glBufferStorage(GL_ARRAY_BUFFER, size, nullptr, kAccess);
    write_corners(glMapBufferRange(GL_ARRAY_BUFFER, kMapStart, size - kMapStart, kAccess), frame);
    show_corners(window);
    glDeleteBuffers(1, &kName);
  }
}

void persistent_texture_upload(GlxWindow& window) {
  void* map = map_persistently(GL_MAP_COHERENT_BIT);
  GLint buffer = 0;
  glGetIntegerv(GL_ARRAY_BUFFER_BINDING, &buffer);
  glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
  new_texture();
  for (int frame = 0; frame < kMapFrames; ++frame) {
    std::memcpy(map, guarded_noise(256, frame), 256);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, offset(kMapStart));
    glFinish();
    std::memset(map, 0, 256);
    draw_texture();
    window.present();
  }
}

// The first corner is never written through a mapping.
void partly_written(GlxWindow& window) {
  std::vector<char> contents(kBufferSize);
  write_corners(&contents[kMapStart], 0);
  new_buffer(GL_ARRAY_BUFFER, contents.size(), contents.data());
  for (int frame = 0; frame < kMapFrames; ++frame) {
    auto* map = static_cast<GLfloat*>(map_range(0)) + kCornersInMap / sizeof(GLfloat);
    map[3] = corners_at(frame)[3];
    glUnmapBuffer(GL_ARRAY_BUFFER);
    show_corners(window);
  }
}

// Each draw maps all of a large buffer that is full of noise, and writes one triangle.
template <GLbitfield Access>
void whole_for_each_draw(GlxWindow& window) {
  constexpr GLsizeiptr kSize = 4 << 20;
  constexpr int kDraws = 50;
  new_buffer(GL_ARRAY_BUFFER, kSize, guarded_noise(kSize, 1));
  glEnableClientState(GL_VERTEX_ARRAY);
  clear();
  for (int draw = 0; draw < kDraws; ++draw) {
    const GLintptr at = draw * (kSize / kDraws / 4 * 4);
    void* map = glMapBufferRange(GL_ARRAY_BUFFER, 0, kSize, GL_MAP_WRITE_BIT | Access);
    std::memcpy(static_cast<char*>(map) + at, corners_at(draw % 8).data(), sizeof(Corners));
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glVertexPointer(2, GL_FLOAT, 0, offset(at));
    glColor3ub(5 * draw, 255 - 5 * draw, 0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
  }
  window.present();
}

void array_element_from_map(GlxWindow& window) {
  void* map = map_persistently(GL_MAP_COHERENT_BIT);
  glEnableClientState(GL_VERTEX_ARRAY);
  glVertexPointer(2, GL_FLOAT, 0, offset(kMapStart + kCornersInMap));
  for (int frame = 0; frame < kMapFrames; ++frame) {
    write_corners(map, frame);
    clear();
    glBegin(GL_TRIANGLES);
    for (const GLint corner : {0, 1, 2}) glArrayElement(corner);
    glEnd();
    window.present();
  }
}

// GL leaves this undefined, but it works on most drivers, and so programs do it.
void flush_forgotten(GlxWindow& window) {
  void* map = map_persistently(GL_MAP_FLUSH_EXPLICIT_BIT);
  for (int frame = 0; frame < kMapFrames; ++frame) {
    write_corners(map, frame);
    show_corners(window);
  }
}

}  // namespace

std::span<const Scene> mapping_scenes() {
  static const Scene kScenes[] = {
      {"whole_map", whole_map},
      {"ranged_map", ranged_map<GL_MAP_INVALIDATE_RANGE_BIT>},
      {"explicit_flush", ranged_map<GL_MAP_FLUSH_EXPLICIT_BIT>},
      {"persistent_coherent", persistent_map<GL_MAP_COHERENT_BIT>},
      {"persistent_flush", persistent_map<GL_MAP_FLUSH_EXPLICIT_BIT>},
      {"persistent_both", persistent_map<GL_MAP_COHERENT_BIT | GL_MAP_FLUSH_EXPLICIT_BIT>},
      {"persistent_neither", persistent_map<0>},
      {"read_into_map", read_into_map},
      {"name_reused_after_delete", name_reused_after_delete},
      {"persistent_texture_upload", persistent_texture_upload},
      {"partly_written", partly_written},
      {"whole_for_each_draw", whole_for_each_draw<0>},
      {"orphaned_for_each_draw", whole_for_each_draw<GL_MAP_INVALIDATE_BUFFER_BIT>},
      {"array_element_from_map", array_element_from_map},
      {"flush_forgotten", flush_forgotten},
  };
  return kScenes;
}

}  // namespace glreel::apps
