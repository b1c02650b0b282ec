#pragma once

#include <map>

#include "replayer/state/live_gl.h"

namespace glreel::state {

// The calls that made each matrix. A matrix can be read back, but each implementation rounds
// glFrustum and glRotate in its own way, and Mesa lights differently once it has lost track of how
// a matrix was made. So the calls are used wherever they give the very matrix that GL holds.
class MatrixHistory {
 public:
  // After a call that loads, multiplies, pushes or pops the current matrix.
  void add(LiveGl& gl, const format::Call& call);

  // Empties every stack down to an identity matrix, and gives the calls that fill them again from
  // there. It changes the matrix mode and the active texture unit.
  Script take_stacks(LiveGl& gl) const;

 private:
  // By matrix mode; for texture matrices, by unit.
  std::map<GLenum, std::vector<Script>> stacks_;
};

}  // namespace glreel::state
