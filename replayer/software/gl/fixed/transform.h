#pragma once

// Matrix stacks and user clip planes. GL 4.6 compatibility, 12.1.1 and 13.7.

#include <optional>
#include <vector>

#include "replayer/software/gl/fixed/matrix.h"

namespace glreel::software::gl {

class MatrixStack {
 public:
  static constexpr size_t kMaxDepth = 32;

  const Matrix& top() const { return top_; }
  const Matrix& inverse() const;
  bool is_identity() const { return is_identity_; }
  size_t depth() const { return below_.size() + 1; }

  void load(const Matrix& matrix);
  GlError push();
  GlError pop();

 private:
  Matrix top_ = kIdentity;
  bool is_identity_ = true;
  mutable std::optional<Matrix> inverse_;
  std::vector<Matrix> below_;
};

struct Transform {
  GLenum mode = GL_MODELVIEW;
  MatrixStack model_view;
  MatrixStack projection;
  std::array<MatrixStack, kMaxFixedTextureUnits> texture;
  MatrixStack color;                               // Of ARB_imaging. It must stay the identity.
  std::array<Vec4, kMaxClipPlanes> clip_planes{};  // In eye coordinates.

  Matrix model_view_projection() const { return multiply(projection.top(), model_view.top()); }
  // Column by column.
  std::array<float, 9> normal_matrix() const;
  // The factor of GL_RESCALE_NORMAL.
  float normal_scale() const;
  Vec4 plane_in_eye_coordinates(const Vec4& plane) const;
};

}  // namespace glreel::software::gl
