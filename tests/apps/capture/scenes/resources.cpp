// Draws that use resources of each kind, for `state` and `extract` to find.

#include <string>

#include "tests/apps/capture/scenes/scene.h"

namespace glreel::apps {
namespace {

void use_labelled_program() {
  const std::string fragment = "#version 330\n// " + std::string(3000, '-') + R"(
layout(std140) uniform Light { vec3 direction; float power; mat2 turn; };
uniform sampler2D bricks;
uniform vec4 tint;
out vec4 color;
void main() {
  color = tint * power * texelFetch(bricks, ivec2(0), 0) + vec4(direction, turn[0][1]);
})";
  const GLuint program = new_program(
      "#version 330\nlayout(location = 0) in vec2 position;\n"
      "void main() { gl_Position = vec4(position, 0.5, 1); }",
      fragment.c_str());
  glObjectLabel(GL_PROGRAM, program, -1, "walls");
  glUniform1i(glGetUniformLocation(program, "bricks"), 3);
  glUniform4f(glGetUniformLocation(program, "tint"), 1, 0.5F, 0.25F, 1);
  glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Light"), 2);

  // The block lies in the middle of its buffer.
  const GLfloat light[] = {0, 0, -1, 4, 1, 0.5F, 0, 0, 3, 7, 0, 0};
  const GLuint buffer = new_buffer(GL_UNIFORM_BUFFER, 512, guarded_noise(512, 1));
  glBufferSubData(GL_UNIFORM_BUFFER, 256, sizeof light, light);
  glBindBufferRange(GL_UNIFORM_BUFFER, 2, buffer, 256, sizeof light);
}

void bind_float_target() {
  const GLuint color = new_texture();
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA16F, 8, 4);
  const GLuint depth = new_texture();
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_DEPTH_COMPONENT32F, 8, 4);
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, depth, 0);
  glViewport(0, 0, 8, 4);
  glClearColor(0, 0, 0, 1);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

// Covers the lower left quarter.
void labelled_draw(GlxWindow& window) {
  clear();
  window.present();
  bind_float_target();
  use_labelled_program();

  glActiveTexture(GL_TEXTURE3);
  glObjectLabel(GL_TEXTURE, new_texture(), -1, "brick wall");
  const GLubyte texels[] = {255, 255, 255, 255, 255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 128};
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
  glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels + 4);

  const GLfloat corners[] = {9, 9, -1, -1, 0, -1, 0, 0, -1, 0};
  const GLushort indices[] = {0, 1, 2, 3, 1, 3, 4};
  new_buffer(GL_ARRAY_BUFFER, sizeof corners, corners);
  new_buffer(GL_ELEMENT_ARRAY_BUFFER, sizeof indices, indices);
  glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
  glEnableVertexAttribArray(0);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_LEQUAL);
  glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_SHORT, offset(sizeof(GLushort)));
  glDepthFunc(GL_GREATER);

  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  clear();
  window.present();
}

// A rectangle with texture 0, under a pixel store that would spoil a careless read.
void default_texture(GlxWindow& window) {
  const GLubyte texels[] = {10, 20, 30, 255, 40, 50, 60, 255};
  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
  glPixelStorei(GL_PACK_SKIP_PIXELS, 1);
  glEnable(GL_TEXTURE_2D);
  glRecti(-1, -1, 1, 0);
  glPixelStorei(GL_PACK_SKIP_PIXELS, 0);
  window.present();
}

// Its vertices come from no array.
void shader_outputs(GlxWindow& window) {
  const GLuint image = new_texture();
  const GLubyte texel[] = {10, 20, 30, 255};
  glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, texel);
  glBindImageTexture(1, image, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
  const GLuint count = 7;
  glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0,
                   new_buffer(GL_SHADER_STORAGE_BUFFER, sizeof count, &count));
  new_program("#version 430\nvoid main() { gl_Position = vec4(0.01, 0.01, 0, 1); }", R"(#version 430
layout(binding = 1, rgba8) uniform image2D picture;
layout(binding = 0) buffer Counts { uint count; };
void main() {
  imageStore(picture, ivec2(0), imageLoad(picture, ivec2(0)).bgra);
  atomicAdd(count, 1u);
})");
  glDrawArrays(GL_POINTS, 0, 1);
  clear();
  window.present();
}

void multisampled_layers(GlxWindow& window) {
  GLuint layers = 0;
  glGenTextures(1, &layers);
  glBindTexture(GL_TEXTURE_2D_MULTISAMPLE_ARRAY, layers);
  glTexImage3DMultisample(GL_TEXTURE_2D_MULTISAMPLE_ARRAY, 4, GL_RGBA8, 4, 4, 2, GL_TRUE);
  GLuint framebuffer = 0;
  glGenFramebuffers(1, &framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
  glViewport(0, 0, 4, 4);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, layers, 0);
  glClearColor(0, 0, 1, 1);
  glClear(GL_COLOR_BUFFER_BIT);
  new_fill_program("out vec4 color; void main() { color = vec4(1, 0, 0, 1); }");
  fill_viewport();
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  clear();
  window.present();
}

}  // namespace

std::span<const Scene> resource_scenes() {
  static const Scene kScenes[] = {{"labelled_draw", labelled_draw},
                                  {"default_texture", default_texture},
                                  {"shader_outputs", shader_outputs},
                                  {"multisampled_layers", multisampled_layers}};
  return kScenes;
}

}  // namespace glreel::apps
