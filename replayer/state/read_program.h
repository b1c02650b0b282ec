#pragma once

// A linked program as values. `program` is GL's name for it.

#include <optional>
#include "replayer/state/live_gl.h"
#include "replayer/state/values.h"

namespace glreel::state {

// An array has one for each element. A matrix is given column by column.
struct Uniform {
  std::string name;
  GLenum type = 0;
  GLint place = 0;  // GL's location, or in a block its offset.
  Value value;
};

struct Block {
  format::ResourceKind kind = format::ResourceKind::kUniformBlock;
  std::string name;
  GLuint index = 0;  // GL's.
  GLint binding = 0;
};

struct ProgramValues {
  std::vector<Uniform> uniforms;  // Those outside blocks.
  std::vector<Block> blocks;
  std::map<GLint, std::string> attributes;  // By location.
};

ProgramValues read_program(LiveGl& gl, GLuint program);

// The members of a uniform block, as far as they lie within the bytes that are bound to it.
std::vector<Uniform> decode_block(LiveGl& gl, GLuint program, const Block& block,
                                  format::Bytes bytes);

}  // namespace glreel::state
