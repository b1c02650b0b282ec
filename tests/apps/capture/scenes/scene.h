#pragma once

// The scenes are small programs that each do one thing on which GL recorders are known to fail.

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

#include <cstddef>
#include <initializer_list>
#include <memory>
#include <span>
#include <string>

#include "tests/apps/capture/frames.h"
#include "tests/apps/capture/glx_window.h"

namespace glreel::apps {

struct Scene {
  const char* name;
  void (*run)(GlxWindow& window);
  WindowOptions window = {};
};

std::span<const Scene> array_scenes();
std::span<const Scene> pixel_scenes();
std::span<const Scene> mapping_scenes();
std::span<const Scene> thread_scenes();
std::span<const Scene> drawable_scenes();
std::span<const Scene> driver_scenes();
std::span<const Scene> process_scenes();
std::span<const Scene> legacy_scenes();
std::span<const Scene> shading_scenes();
std::span<const Scene> question_scenes();
std::span<const Scene> portability_scenes();
std::span<const Scene> off_screen_scenes();
std::span<const Scene> resource_scenes();

// Memory that ends at a page that cannot be read, so that reading one byte too many is a crash.
void* guarded_bytes(std::size_t size);
// Likewise, filled with a pattern that depends on `seed`.
unsigned char* guarded_noise(std::size_t size, unsigned seed);

template <typename T>
T* guarded(std::initializer_list<T> values) {
  auto* memory = static_cast<T*>(guarded_bytes(values.size() * sizeof(T)));
  std::uninitialized_copy(values.begin(), values.end(), memory);
  return memory;
}

inline const void* offset(std::size_t bytes) { return reinterpret_cast<const void*>(bytes); }

void clear();
// A triangle of three colours, in a place that depends on `step`.
void draw_triangle(int step = 0);
// Covers the viewport with the texture that is bound to `target`.
void draw_texture(GLenum target = GL_TEXTURE_2D, float r = 0);
// These bind what they make.
GLuint new_texture(GLenum target = GL_TEXTURE_2D);
GLuint new_buffer(GLenum target, std::size_t size, const void* data);
GLuint new_program(const char* vertex, const char* fragment);
// Of GLSL 3.30, with `fragment` after the version, for fill_viewport().
GLuint new_fill_program(const std::string& fragment);
void fill_viewport();
// With one colour image of that size, and the viewport set to it.
GLuint new_framebuffer(int width, int height, int samples = 0);

}  // namespace glreel::apps
