#include "tests/replayer/player/renumbering_backend.h"

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "format/function_table.h"
#include "replayer/native/native_backend.h"

namespace glreel::testing {
namespace {

using Gl = format::FunctionTable;

enum Kind { kAsIs, kBuffer, kTexture, kProgram, kFramebuffer, kArray, kSampler, kLocation, kBlock };

const Gl* real = nullptr;
int group_base = 0;
std::set<GLuint> programs_with_bindings;

int base_of(Kind kind) { return group_base + 1000 * kind; }

template <typename T>
T outward(Kind kind, T number) {
  if constexpr (std::is_integral_v<T>) {
    if (kind == kLocation) return number == T(-1) ? number : base_of(kind) + 900 - 7 * number;
    if (kind == kBlock || (kind != kAsIs && number != 0)) return base_of(kind) + number;
  }
  return number;
}

template <typename T>
T inward(Kind kind, T number) {
  if constexpr (std::is_integral_v<T>) {
    if (kind == kAsIs || number == (kind == kLocation ? T(-1) : T(0))) return number;
    const int offset = static_cast<int>(number) - base_of(kind);
    EXPECT_TRUE(offset >= 0 && offset < 1000) << number << " is not a name of kind " << kind;
    return kind == kLocation ? (900 - offset) / 7 : offset;
  }
  return number;
}

// Forwards to the real function. The result is of kind kResult, and the first arguments are of the
// kinds that follow.
template <auto kMember, Kind kResult = kAsIs, Kind... kKinds>
void forward(Gl& gl) {
  gl.*kMember = []<typename... Args>(Args... args) -> decltype((real->*kMember)(args...)) {
    const Kind kinds[sizeof...(Args) + 1] = {kKinds...};
    [[maybe_unused]] const Kind* kind = kinds;
    ((args = inward(*kind++, args)), ...);
    if constexpr (kResult == kAsIs) {
      return (real->*kMember)(args...);
    } else {
      return outward(kResult, (real->*kMember)(args...));
    }
  };
}

template <auto kMember, Kind kKind>
void generate(Gl& gl) {
  gl.*kMember = [](GLsizei count, GLuint* names) {
    (real->*kMember)(count, names);
    for (GLsizei i = 0; i < count; ++i) names[i] = outward(kKind, names[i]);
  };
}

template <auto... kMembers>
void pass(Gl& gl) {
  ((gl.*kMembers = real->*kMembers), ...);
}

void add_objects(Gl& gl) {
  generate<&Gl::glGenBuffers, kBuffer>(gl);
  generate<&Gl::glGenTextures, kTexture>(gl);
  generate<&Gl::glGenFramebuffers, kFramebuffer>(gl);
  generate<&Gl::glGenVertexArrays, kArray>(gl);
  generate<&Gl::glGenSamplers, kSampler>(gl);
  forward<&Gl::glBindBuffer, kAsIs, kAsIs, kBuffer>(gl);
  forward<&Gl::glBindBufferBase, kAsIs, kAsIs, kAsIs, kBuffer>(gl);
  forward<&Gl::glBindTexture, kAsIs, kAsIs, kTexture>(gl);
  forward<&Gl::glBindFramebuffer, kAsIs, kAsIs, kFramebuffer>(gl);
  forward<&Gl::glFramebufferTexture, kAsIs, kAsIs, kAsIs, kTexture>(gl);
  forward<&Gl::glBindVertexArray, kAsIs, kArray>(gl);
  forward<&Gl::glBindSampler, kAsIs, kAsIs, kSampler>(gl);
  forward<&Gl::glSamplerParameteri, kAsIs, kSampler>(gl);
  gl.glGetError = real->glGetError;
  gl.glGetIntegerv = [](GLenum name, GLint* values) {
    real->glGetIntegerv(name, values);
    if (name == GL_CURRENT_PROGRAM) *values = outward(kProgram, *values);
  };
}

void add_programs(Gl& gl) {
  forward<&Gl::glCreateShader, kProgram>(gl);
  forward<&Gl::glCreateProgram, kProgram>(gl);
  forward<&Gl::glShaderSource, kAsIs, kProgram>(gl);
  forward<&Gl::glCompileShader, kAsIs, kProgram>(gl);
  forward<&Gl::glAttachShader, kAsIs, kProgram, kProgram>(gl);
  forward<&Gl::glGetProgramiv, kAsIs, kProgram>(gl);
  forward<&Gl::glUseProgram, kAsIs, kProgram>(gl);
  forward<&Gl::glGetAttribLocation, kAsIs, kProgram>(gl);
  forward<&Gl::glGetUniformLocation, kLocation, kProgram>(gl);
  forward<&Gl::glGetUniformBlockIndex, kBlock, kProgram>(gl);
  forward<&Gl::glUniformBlockBinding, kAsIs, kProgram, kBlock>(gl);
  forward<&Gl::glUniform1f, kAsIs, kLocation>(gl);
  forward<&Gl::glProgramUniform1f, kAsIs, kProgram, kLocation>(gl);
  gl.glBindAttribLocation = [](GLuint program, GLuint index, const GLchar* name) {
    programs_with_bindings.insert(program);
    real->glBindAttribLocation(inward(kProgram, program), index, name);
  };
  gl.glLinkProgram = [](GLuint program) {
    const GLuint actual = inward(kProgram, program);
    if (!programs_with_bindings.contains(program)) real->glBindAttribLocation(actual, 15, "corner");
    real->glLinkProgram(actual);
  };
}

class RenumberingBackend final : public player::Backend {
 public:
  RenumberingBackend() {
    real = &native_->functions();
    programs_with_bindings.clear();
    add_objects(gl_);
    add_programs(gl_);
    pass<&Gl::glBufferData, &Gl::glTexImage2D, &Gl::glClearColor, &Gl::glClear, &Gl::glDrawArrays,
         &Gl::glVertexAttribPointer, &Gl::glEnableVertexAttribArray, &Gl::glReadPixels>(gl_);
  }

  std::string name() const override { return "renumbering"; }
  const Gl& functions() const override { return gl_; }
  void create_context(const format::ContextCreated& context) override {
    bases_[context.context] =
        context.share_with != 0 ? bases_[context.share_with] : 10000 * (bases_.size() + 1);
    native_->create_context(context);
  }
  void make_current(format::ContextId context, format::DrawableId draw,
                    format::DrawableId read) override {
    group_base = bases_[context];
    native_->make_current(context, draw, read);
  }
  void destroy_context(format::ContextId context) override { native_->destroy_context(context); }
  void create_drawable(const format::Drawable& each) override { native_->create_drawable(each); }
  void resize_drawable(format::DrawableId drawable, int width, int height) override {
    native_->resize_drawable(drawable, width, height);
  }
  void destroy_drawable(format::DrawableId each) override { native_->destroy_drawable(each); }
  void swap(format::DrawableId drawable) override { native_->swap(drawable); }

 private:
  std::unique_ptr<player::Backend> native_ = native::make_backend();
  Gl gl_{};
  std::map<format::ContextId, int> bases_;
};

}  // namespace

std::unique_ptr<player::Backend> make_renumbering_backend() {
  return std::make_unique<RenumberingBackend>();
}

}  // namespace glreel::testing
