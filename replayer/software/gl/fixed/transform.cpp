#include "replayer/software/gl/fixed/transform.h"

#include <cmath>
#include <numbers>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

// Null if there is no such stack. GL_TEXTUREi is for EXT_direct_state_access.
MatrixStack* find_stack(Context& context, GLenum mode) {
  auto& transform = context.state<Transform>();
  if (mode == GL_MODELVIEW) return &transform.model_view;
  if (mode == GL_PROJECTION) return &transform.projection;
  if (mode == GL_COLOR) return &transform.color;
  const unsigned unit = mode == GL_TEXTURE ? context.active_texture : mode - GL_TEXTURE0;
  return unit < kMaxFixedTextureUnits ? &transform.texture[unit] : nullptr;
}

template <auto kFunction>
struct OnNamedStack {
  template <typename... Args>
  GlError operator()(Context& context, GLenum mode, Args... args) const {
    if (!context.has_fixed_function()) return GlError::kInvalidOperation;
    MatrixStack* stack = find_stack(context, mode);
    if (stack == nullptr)
      return mode == GL_TEXTURE ? GlError::kInvalidOperation : GlError::kInvalidEnum;
    const GlError error = kFunction(*stack, args...);
    if (mode == GL_COLOR && !stack->is_identity()) return context.unsupported("the colour matrix");
    return error;
  }
};

template <auto kFunction>
struct OnCurrentStack {
  template <typename... Args>
  GlError operator()(Context& context, Args... args) const {
    return OnNamedStack<kFunction>{}(context, context.state<Transform>().mode, args...);
  }
};

GlError matrix_mode(Context& context, GLenum mode) {
  if (!context.has_fixed_function()) return GlError::kInvalidOperation;
  if (mode >= GL_MATRIX0_ARB && mode <= GL_MATRIX31_ARB)
    return context.unsupported("assembly programs");
  if (mode != GL_COLOR && (mode < GL_MODELVIEW || mode > GL_TEXTURE)) return GlError::kInvalidEnum;
  context.state<Transform>().mode = mode;
  return GlError::kNone;
}

GlError load_top(MatrixStack& stack, const Matrix& matrix) {
  stack.load(matrix);
  return GlError::kNone;
}

GlError multiply_top(MatrixStack& stack, const Matrix& matrix) {
  return load_top(stack, multiply(stack.top(), matrix));
}

template <auto kApply, bool kTransposed = false>
struct GivenMatrix {
  template <typename T>
  GlError operator()(MatrixStack& stack, const T* values) const {
    if (values == nullptr) return GlError::kNone;
    Matrix matrix;
    for (int i = 0; i < 16; ++i) {
      if constexpr (std::is_same_v<T, GLfixed>) {
        matrix[i] = from_fixed(values[i]);
      } else {
        matrix[i] = static_cast<float>(values[i]);
      }
    }
    return kApply(stack, kTransposed ? transposed(matrix) : matrix);
  }
};

GlError load_identity(MatrixStack& stack) { return load_top(stack, kIdentity); }
GlError push_matrix(MatrixStack& stack) { return stack.push(); }
GlError pop_matrix(MatrixStack& stack) { return stack.pop(); }

GlError translate(MatrixStack& stack, float x, float y, float z) {
  return multiply_top(stack, {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1});
}

GlError scale(MatrixStack& stack, float x, float y, float z) {
  return multiply_top(stack, {x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1});
}

GlError rotate(MatrixStack& stack, float degrees, float axis_x, float axis_y, float axis_z) {
  const Vec4 axis = normalized({axis_x, axis_y, axis_z, 0});
  if (axis == Vec4{}) return GlError::kNone;
  // C libraries differ only in the last bit of a double, which rounding to float hides.
  const double radians = static_cast<float>(degrees * std::numbers::pi / 180);
  const auto s = static_cast<float>(std::sin(radians));
  const auto c = static_cast<float>(std::cos(radians));
  const float t = 1 - c;
  const auto [x, y, z, w] = axis;
  // A rotation about a coordinate axis leaves that coordinate exactly as it is.
  const auto diagonal = [t, c](float v) { return v * v == 1 ? 1 : t * (v * v) + c; };
  // clang-format off
  return multiply_top(stack, {diagonal(x),         t * (x * y) + z * s, t * (z * x) - y * s, 0,
                              t * (x * y) - z * s, diagonal(y),         t * (y * z) + x * s, 0,
                              t * (z * x) + y * s, t * (y * z) - x * s, diagonal(z),         0,
                              0,                   0,                   0,                   1});
  // clang-format on
}

GlError ortho(MatrixStack& stack, float left, float right, float bottom, float top, float near,
              float far) {
  if (left == right || bottom == top || near == far) return GlError::kInvalidValue;
  Matrix matrix = kIdentity;
  matrix[0] = 2 / (right - left);
  matrix[5] = 2 / (top - bottom);
  matrix[10] = -2 / (far - near);
  matrix[12] = -(right + left) / (right - left);
  matrix[13] = -(top + bottom) / (top - bottom);
  matrix[14] = -(far + near) / (far - near);
  return multiply_top(stack, matrix);
}

GlError frustum(MatrixStack& stack, float left, float right, float bottom, float top, float near,
                float far) {
  if (near <= 0 || far <= 0 || left == right || bottom == top || near == far)
    return GlError::kInvalidValue;
  Matrix matrix{};
  matrix[0] = 2 * near / (right - left);
  matrix[5] = 2 * near / (top - bottom);
  matrix[8] = (right + left) / (right - left);
  matrix[9] = (top + bottom) / (top - bottom);
  matrix[10] = -(far + near) / (far - near);
  matrix[11] = -1;
  matrix[14] = -(2 * far * near) / (far - near);
  return multiply_top(stack, matrix);
}

GlError clip_plane(Context& context, GLenum plane, Parameters equation) {
  if (plane - GL_CLIP_PLANE0 >= kMaxClipPlanes) return GlError::kInvalidEnum;
  auto& transform = context.state<Transform>();
  transform.clip_planes[plane - GL_CLIP_PLANE0] =
      transform.plane_in_eye_coordinates(equation.vector());
  return GlError::kNone;
}

GlError get_clip_plane(Context& context, GLenum plane, Results out) {
  if (plane - GL_CLIP_PLANE0 >= kMaxClipPlanes) return GlError::kInvalidEnum;
  return out.set_vector(context.state<Transform>().clip_planes[plane - GL_CLIP_PLANE0]);
}

template <auto kFunction, typename Current, typename Named>
void install_matrix_call(Current& current, Named& named) {
  listed<OnCurrentStack<kFunction>{}>(current);
  listed<OnNamedStack<kFunction>{}>(named);
}

void install_transform(format::FunctionTable& gl) {
  constexpr GivenMatrix<load_top> kLoad;
  constexpr GivenMatrix<multiply_top> kMultiply;
  constexpr GivenMatrix<load_top, true> kLoadTransposed;
  constexpr GivenMatrix<multiply_top, true> kMultiplyTransposed;
  listed<matrix_mode>(gl.glMatrixMode);
  install_matrix_call<load_identity>(gl.glLoadIdentity, gl.glMatrixLoadIdentityEXT);
  install_matrix_call<push_matrix>(gl.glPushMatrix, gl.glMatrixPushEXT);
  install_matrix_call<pop_matrix>(gl.glPopMatrix, gl.glMatrixPopEXT);
  install_matrix_call<kLoad>(gl.glLoadMatrixf, gl.glMatrixLoadfEXT);
  install_matrix_call<kLoad>(gl.glLoadMatrixd, gl.glMatrixLoaddEXT);
  install_matrix_call<kMultiply>(gl.glMultMatrixf, gl.glMatrixMultfEXT);
  install_matrix_call<kMultiply>(gl.glMultMatrixd, gl.glMatrixMultdEXT);
  install_matrix_call<kLoadTransposed>(gl.glLoadTransposeMatrixf, gl.glMatrixLoadTransposefEXT);
  install_matrix_call<kLoadTransposed>(gl.glLoadTransposeMatrixd, gl.glMatrixLoadTransposedEXT);
  install_matrix_call<kMultiplyTransposed>(gl.glMultTransposeMatrixf, gl.glMatrixMultTransposefEXT);
  install_matrix_call<kMultiplyTransposed>(gl.glMultTransposeMatrixd, gl.glMatrixMultTransposedEXT);
  install_matrix_call<translate>(gl.glTranslatef, gl.glMatrixTranslatefEXT);
  install_matrix_call<translate>(gl.glTranslated, gl.glMatrixTranslatedEXT);
  install_matrix_call<scale>(gl.glScalef, gl.glMatrixScalefEXT);
  install_matrix_call<scale>(gl.glScaled, gl.glMatrixScaledEXT);
  install_matrix_call<rotate>(gl.glRotatef, gl.glMatrixRotatefEXT);
  install_matrix_call<rotate>(gl.glRotated, gl.glMatrixRotatedEXT);
  install_matrix_call<ortho>(gl.glOrtho, gl.glMatrixOrthoEXT);
  install_matrix_call<frustum>(gl.glFrustum, gl.glMatrixFrustumEXT);
  listed<clip_plane>(gl.glClipPlane);
  unlisted<get_clip_plane>(gl.glGetClipPlane);

  // GLES 1.1.
  listed<OnCurrentStack<ortho>{}>(gl.glOrthof);
  listed<OnCurrentStack<frustum>{}>(gl.glFrustumf);
  listed<OnCurrentStack<kLoad>{}>(gl.glLoadMatrixx);
  listed<OnCurrentStack<kMultiply>{}>(gl.glMultMatrixx);
  listed<kFixedForm<OnCurrentStack<translate>{}>>(gl.glTranslatex);
  listed<kFixedForm<OnCurrentStack<scale>{}>>(gl.glScalex);
  listed<kFixedForm<OnCurrentStack<rotate>{}>>(gl.glRotatex);
  listed<kFixedForm<OnCurrentStack<ortho>{}>>(gl.glOrthox);
  listed<kFixedForm<OnCurrentStack<frustum>{}>>(gl.glFrustumx);
  listed<clip_plane>(gl.glClipPlanef);
  listed<kFixedParameters<clip_plane>>(gl.glClipPlanex);
  gl.glOrthofOES = gl.glOrthof;
  gl.glFrustumfOES = gl.glFrustumf;
  gl.glClipPlanefOES = gl.glClipPlanef;
}

struct StackQueries {
  GLenum mode, matrix, transposed, depth, max_depth;
};

constexpr StackQueries kStackQueries[] = {
    {GL_MODELVIEW, GL_MODELVIEW_MATRIX, GL_TRANSPOSE_MODELVIEW_MATRIX, GL_MODELVIEW_STACK_DEPTH,
     GL_MAX_MODELVIEW_STACK_DEPTH},
    {GL_PROJECTION, GL_PROJECTION_MATRIX, GL_TRANSPOSE_PROJECTION_MATRIX, GL_PROJECTION_STACK_DEPTH,
     GL_MAX_PROJECTION_STACK_DEPTH},
    {GL_TEXTURE, GL_TEXTURE_MATRIX, GL_TRANSPOSE_TEXTURE_MATRIX, GL_TEXTURE_STACK_DEPTH,
     GL_MAX_TEXTURE_STACK_DEPTH}};

bool get_transform(Context& context, GLenum name, StateValue& value) {
  if (name == GL_MAX_CLIP_PLANES) return value.set(kMaxClipPlanes);
  if (name == GL_MATRIX_MODE) return value.set(context.state<Transform>().mode);
  for (const StackQueries& row : kStackQueries) {
    if (name == row.max_depth) return value.set(MatrixStack::kMaxDepth);
    if (name != row.matrix && name != row.transposed && name != row.depth) continue;
    const MatrixStack* stack = find_stack(context, row.mode);
    if (stack == nullptr) return value.fail(GlError::kInvalidOperation);
    if (name == row.depth) return value.set(stack->depth());
    return value.set_all(name == row.matrix ? stack->top() : transposed(stack->top()));
  }
  return false;
}

void push_transform(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_TRANSFORM_BIT) == 0) return;
  const auto& transform = context.state<Transform>();
  on_pop(saved, [mode = transform.mode, planes = transform.clip_planes](Context& popping) {
    popping.state<Transform>().mode = mode;
    popping.state<Transform>().clip_planes = planes;
  });
}

}  // namespace

extern const Topic kTransformTopic{
    .install = install_transform, .get = get_transform, .push_attrib = push_transform};

const Matrix& MatrixStack::inverse() const {
  if (!inverse_) inverse_ = inverted(top_);
  return *inverse_;
}

void MatrixStack::load(const Matrix& matrix) {
  top_ = matrix;
  is_identity_ = matrix == kIdentity;
  inverse_.reset();
}

GlError MatrixStack::push() {
  if (depth() == kMaxDepth) return GlError::kStackOverflow;
  below_.push_back(top_);
  return GlError::kNone;
}

GlError MatrixStack::pop() {
  if (below_.empty()) return GlError::kStackUnderflow;
  load(below_.back());
  below_.pop_back();
  return GlError::kNone;
}

std::array<float, 9> Transform::normal_matrix() const {
  const Matrix& m = model_view.inverse();
  return {m[0], m[4], m[8], m[1], m[5], m[9], m[2], m[6], m[10]};
}

float Transform::normal_scale() const {
  const Matrix& m = model_view.inverse();
  const float squared = m[2] * m[2] + m[6] * m[6] + m[10] * m[10];
  return squared > 0 ? 1 / std::sqrt(squared) : 1;
}

Vec4 Transform::plane_in_eye_coordinates(const Vec4& plane) const {
  return multiply(transposed(model_view.inverse()), plane);
}

}  // namespace glreel::software::gl
