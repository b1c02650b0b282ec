#pragma once

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

#include <functional>
#include <map>
#include <string>

namespace lint_scenes {

// The size of the window that every scene starts in.
inline constexpr int kWidth = 320;
inline constexpr int kHeight = 240;
inline constexpr int kFrames = 8;

// Draws one frame, which is then swapped.
using Scene = std::function<void(int frame)>;
using Scenes = std::map<std::string, Scene>;

Scenes viewport_scenes();
Scenes scissor_scenes();
Scenes layout_scenes();

void resize_window(int width, int height);
// Makes the same context current on another window.
void move_to_new_window(int width, int height);

void clear();
// Fills the viewport.
void draw();
void view(int x, int y, int width, int height);  // Sets the viewport and draws.
void whole_view();
void scissor(int x, int y, int width, int height);  // Enables the test too.

// Binds a framebuffer with a level of a texture. `key` tells apart several of one size.
void bind_framebuffer(int width, int height, int level = 0, int key = 0);
GLuint texture_of(int width, int height, int key = 0);
void bind_window();
// From the whole of that framebuffer to the whole window.
void blit_to_window(int width, int height);
// Its geometry shader sends each triangle to viewports 0 to 3.
void use_broadcasting_program();

}  // namespace lint_scenes
