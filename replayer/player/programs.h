#pragma once

#include <span>
#include <vector>

#include "format/call.h"
#include "replayer/player/backend.h"
#include "replayer/player/context.h"
#include "replayer/player/gl_queries.h"

namespace glreel::player {

// Makes the back end's programs answer to the recorded locations and indices.
//
// Attribute and output locations are bound before linking, so vertex state needs no mapping. They
// are in the record that follows the link, so a link waits for the next event. Uniform locations
// and block indices cannot be chosen; they are looked up by name and mapped call by call.
// Programs are given by the back end's name.
class Programs {
 public:
  Programs(Backend& backend, const format::FunctionTable& gl, GlQueries& queries)
      : backend_(backend), gl_(gl), queries_(queries) {}

  void link_later(GLuint program, Context& context);
  // glCreateShaderProgramv, up to the link.
  GLuint create_separable(GLenum type, GLsizei count, const GLchar* const* strings);
  bool has_pending_link() const { return pending_.program != 0; }
  void link_pending();
  // Links first, if the program is waiting for that.
  void adopt(const format::ProgramInterface& interface, Context& context);
  // The recorded driver linked it. Names it as unsupported, and gives false, if the back end did
  // not.
  bool require_link(GLuint program, GLuint recorded);

  // A uniform location or block index of `program`; of the current program if that is empty.
  GLint map(format::NameKind kind, GLint recorded, std::optional<GLuint> program, Context& context);
  // The array for glUniformSubroutinesuiv.
  std::vector<GLuint> map_subroutines(GLenum stage, std::span<const GLuint> recorded,
                                      Context& context);

 private:
  struct PendingLink {
    GLuint program = 0;
    GLuint shader = 0;  // To detach afterwards.
  };

  void bind_locations(GLuint program, const format::ProgramInterface& interface, Context& context);
  bool has_locations(GLuint program, const format::ProgramInterface& interface) const;
  void add_later_elements(GLuint program, const format::ProgramResource& uniform,
                          ProgramNumbers& numbers) const;
  bool is_spirv(GLuint program) const;
  GLuint uniform_program(Context& context);
  GLuint pipeline_program(GLenum stage);

  Backend& backend_;
  const format::FunctionTable& gl_;
  GlQueries& queries_;
  PendingLink pending_;
};

}  // namespace glreel::player
