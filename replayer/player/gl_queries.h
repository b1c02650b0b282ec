#pragma once

#include <span>

#include "format/function_table.h"
#include "format/registry/data_size.h"

namespace glreel::player {

// What the player needs to know of the current context. It asks the back end and tracks nothing,
// so no trace can make the two disagree. A query that the context's version lacks gives 0.
class GlQueries final : public format::SizeContext {
 public:
  explicit GlQueries(const format::FunctionTable& gl) : gl_(gl) {}

  format::PixelStore unpack_store() override;
  format::PixelStore pack_store() override;
  int integer(GLenum name) override;
  // `texture` is the back end's name.
  int level_parameter(GLuint texture, GLenum target, int level, GLenum name) override;

  // Whether a pointer with this binding is an offset now.
  bool has_buffer(format::Binding binding);
  GLuint buffer_at(GLenum target);

  // Leaves `into` as it is if the buffer cannot be read.
  void read_buffer(GLenum target, GLintptr offset, std::span<std::byte> into);

  // Clears the error flags, and says whether any was set.
  bool take_errors();

 private:
  const format::FunctionTable& gl_;
};

}  // namespace glreel::player
