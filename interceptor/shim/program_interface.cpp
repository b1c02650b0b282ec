// After a link, records every number that the driver gave out, whether or not the program asks for
// it: programs compute locations, or assume them, and another driver numbers them differently.
// Likewise the layout of each block, which is the driver's choice unless the shader names one.

#include <cstdio>
#include <cstring>

#include "interceptor/shim/arguments.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/hooks.h"

namespace glreel::shim::hooks {
namespace {

using format::ResourceKind;

class InterfaceRecorder {
 public:
  InterfaceRecorder(GLuint program, const Features& features)
      : program_(program), features_(features) {}

  void record() {
    fact_.add(program_);
    add_uniforms();
    add_attributes();
    if (features_.uniform_blocks) add_uniform_blocks();
    if (features_.program_interfaces) {
      add_fragment_outputs();
      if (features_.storage_blocks) add_storage_blocks();
      if (features_.subroutines) add_subroutines();
    }
    if (features_.uniform_blocks) add_uniform_layouts();
    if (features_.program_interfaces && features_.storage_blocks) add_storage_layouts();
    fact_.record();
  }

 private:
  // Names are cut to this. The rest of the buffer is room for an index.
  static constexpr GLsizei kMaxName = 4096;

  GLuint program_integer(GLenum name) const {
    GLint value = 0;
    GLREEL_GL(glGetProgramiv)(program_, name, &value);
    return value;
  }

  GLuint resource_count(GLenum interface) const {
    GLint count = 0;
    GLREEL_GL(glGetProgramInterfaceiv)(program_, interface, GL_ACTIVE_RESOURCES, &count);
    return count;
  }

  GLint resource_property(GLenum interface, GLuint index, GLenum property) const {
    GLint value = 0;
    GLREEL_GL(glGetProgramResourceiv)(program_, interface, index, 1, &property, 1, nullptr, &value);
    return value;
  }

  void read_resource_name(GLenum interface, GLuint index) {
    name_[0] = 0;
    GLREEL_GL(glGetProgramResourceName)(program_, interface, index, kMaxName, nullptr, name_);
  }

  // Built-in variables and members of blocks have no location; SPIR-V may have no names.
  void add(ResourceKind kind, GLint location, GLint index = 0, GLenum stage = 0) {
    if (location < 0 || name_[0] == 0) return;
    fact_.add(kind).add(location).add(index).add(stage).add_text(name_);
  }

  // Drivers name an array with or without "[0]". Its elements need not have consecutive locations.
  template <typename Locate>
  void add_elements(ResourceKind kind, GLint size, GLenum stage, Locate locate) {
    std::size_t stem = std::strlen(name_);
    if (stem == 0) return;
    const bool indexed = stem > 3 && std::strcmp(name_ + stem - 3, "[0]") == 0;
    if (!indexed && size <= 1) return add(kind, locate(), 0, stage);
    if (indexed) stem -= 3;
    for (GLint element = 0; element < size; ++element) {
      std::snprintf(name_ + stem, sizeof name_ - stem, "[%d]", element);
      const GLint location = locate();
      if (location < 0 && element == 0) return;
      add(kind, location, 0, stage);
    }
  }

  void add_uniforms() {
    for (GLuint i = 0, count = program_integer(GL_ACTIVE_UNIFORMS); i < count; ++i) {
      GLint size = 0;
      GLenum type = 0;
      name_[0] = 0;
      GLREEL_GL(glGetActiveUniform)(program_, i, kMaxName, nullptr, &size, &type, name_);
      add_elements(ResourceKind::kUniform, size, 0,
                   [&] { return GLREEL_GL(glGetUniformLocation)(program_, name_); });
    }
  }

  void add_attributes() {
    for (GLuint i = 0, count = program_integer(GL_ACTIVE_ATTRIBUTES); i < count; ++i) {
      GLint size = 0;
      GLenum type = 0;
      name_[0] = 0;
      GLREEL_GL(glGetActiveAttrib)(program_, i, kMaxName, nullptr, &size, &type, name_);
      add(ResourceKind::kAttribute, GLREEL_GL(glGetAttribLocation)(program_, name_));
    }
  }

  void add_uniform_blocks() {
    for (GLuint i = 0, count = program_integer(GL_ACTIVE_UNIFORM_BLOCKS); i < count; ++i) {
      name_[0] = 0;
      GLREEL_GL(glGetActiveUniformBlockName)(program_, i, kMaxName, nullptr, name_);
      add(ResourceKind::kUniformBlock, static_cast<GLint>(i));
    }
  }

  void add_storage_blocks() {
    for (GLuint i = 0, count = resource_count(GL_SHADER_STORAGE_BLOCK); i < count; ++i) {
      read_resource_name(GL_SHADER_STORAGE_BLOCK, i);
      add(ResourceKind::kStorageBlock, static_cast<GLint>(i));
    }
  }

  void add_layout(ResourceKind kind, GLuint index, GLint size) {
    fact_.add(spool::InterfaceEntry::kBlockLayout).add(kind).add(index).add(size);
  }

  void add_member(const format::MemberLayout& member) {
    fact_.add(spool::InterfaceEntry::kBlockMember).add(member).add_text(name_);
  }

  void add_uniform_layouts() {
    for (GLuint block = 0, count = program_integer(GL_ACTIVE_UNIFORM_BLOCKS); block < count;
         ++block) {
      const auto ask_block = [&](GLenum name, GLint* values) {
        GLREEL_GL(glGetActiveUniformBlockiv)(program_, block, name, values);
      };
      GLint size = 0;
      GLint member_count = 0;
      ask_block(GL_UNIFORM_BLOCK_DATA_SIZE, &size);
      ask_block(GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, &member_count);
      add_layout(ResourceKind::kUniformBlock, block, size);
      Vector<GLint> members;
      if (member_count <= 0 || !members.try_resize(member_count)) continue;
      ask_block(GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, members.begin());
      for (const GLuint index : members) {
        const auto ask = [&](GLenum name) {
          GLint value = 0;
          GLREEL_GL(glGetActiveUniformsiv)(program_, 1, &index, name, &value);
          return value;
        };
        format::MemberLayout member{.offset = ask(GL_UNIFORM_OFFSET),
                                    .array_stride = ask(GL_UNIFORM_ARRAY_STRIDE),
                                    .matrix_stride = ask(GL_UNIFORM_MATRIX_STRIDE),
                                    .is_row_major = ask(GL_UNIFORM_IS_ROW_MAJOR) != 0};
        name_[0] = 0;
        GLREEL_GL(glGetActiveUniform)
        (program_, index, kMaxName, nullptr, &member.array_size, &member.type, name_);
        add_member(member);
      }
    }
  }

  void add_storage_layouts() {
    constexpr GLenum kBlocks = GL_SHADER_STORAGE_BLOCK;
    for (GLuint block = 0, count = resource_count(kBlocks); block < count; ++block) {
      add_layout(ResourceKind::kStorageBlock, block,
                 resource_property(kBlocks, block, GL_BUFFER_DATA_SIZE));
      GLsizei member_count = resource_property(kBlocks, block, GL_NUM_ACTIVE_VARIABLES);
      Vector<GLint> members;
      if (member_count <= 0 || !members.try_resize(member_count)) continue;
      constexpr GLenum kMembers = GL_ACTIVE_VARIABLES;
      GLREEL_GL(glGetProgramResourceiv)
      (program_, kBlocks, block, 1, &kMembers, member_count, &member_count, members.begin());
      for (const GLuint index : std::span(members.begin(), member_count)) {
        const auto ask = [&](GLenum name) {
          return resource_property(GL_BUFFER_VARIABLE, index, name);
        };
        read_resource_name(GL_BUFFER_VARIABLE, index);
        add_member({.type = static_cast<GLenum>(ask(GL_TYPE)),
                    .offset = ask(GL_OFFSET),
                    .array_size = ask(GL_ARRAY_SIZE),
                    .array_stride = ask(GL_ARRAY_STRIDE),
                    .matrix_stride = ask(GL_MATRIX_STRIDE),
                    .is_row_major = ask(GL_IS_ROW_MAJOR) != 0,
                    .top_level_array_stride = ask(GL_TOP_LEVEL_ARRAY_STRIDE)});
      }
    }
  }

  void add_fragment_outputs() {
    constexpr GLenum kOutputs = GL_PROGRAM_OUTPUT;
    for (GLuint i = 0, count = resource_count(kOutputs); i < count; ++i) {
      if (resource_property(kOutputs, i, GL_REFERENCED_BY_FRAGMENT_SHADER) == 0) continue;
      read_resource_name(kOutputs, i);
      const GLint index =
          features_.dual_source ? resource_property(kOutputs, i, GL_LOCATION_INDEX) : 0;
      add(ResourceKind::kFragmentOutput, resource_property(kOutputs, i, GL_LOCATION),
          std::max(index, 0));
    }
  }

  void add_subroutines() {
    // In the order of GL_VERTEX_SUBROUTINE and of GL_VERTEX_SUBROUTINE_UNIFORM, and their
    // followers.
    constexpr GLenum kStages[] = {GL_VERTEX_SHADER,          GL_TESS_CONTROL_SHADER,
                                  GL_TESS_EVALUATION_SHADER, GL_GEOMETRY_SHADER,
                                  GL_FRAGMENT_SHADER,        GL_COMPUTE_SHADER};
    const GLenum stages = features_.compute ? 6 : 5;
    for (GLenum n = 0; n < stages; ++n) {
      const GLenum functions = GL_VERTEX_SUBROUTINE + n;
      for (GLuint i = 0, count = resource_count(functions); i < count; ++i) {
        read_resource_name(functions, i);
        const GLuint index = GLREEL_GL(glGetSubroutineIndex)(program_, kStages[n], name_);
        add(ResourceKind::kSubroutine, static_cast<GLint>(index), 0, kStages[n]);
      }
      const GLenum uniforms = GL_VERTEX_SUBROUTINE_UNIFORM + n;
      for (GLuint i = 0, count = resource_count(uniforms); i < count; ++i) {
        read_resource_name(uniforms, i);
        add_elements(ResourceKind::kSubroutineUniform,
                     resource_property(uniforms, i, GL_ARRAY_SIZE), kStages[n], [&] {
                       return GLREEL_GL(glGetProgramResourceLocation)(program_, uniforms, name_);
                     });
      }
    }
  }

  GLuint program_;
  const Features& features_;
  Fact fact_{spool::Kind::kProgramInterface};
  char name_[kMaxName + 16] = {};
};

void record_interface(Context& context, GLuint program) {
  if (!context.features.shaders || context.inside_begin) return;
  if (GLREEL_GL(glIsProgram)(program) == GL_FALSE) return;
  GLint linked = GL_FALSE;
  GLREEL_GL(glGetProgramiv)(program, GL_LINK_STATUS, &linked);
  if (linked == GL_FALSE) return;
  take_error(context);
  InterfaceRecorder(program, context.features).record();
  // A driver that is made to claim a version, as by MESA_GL_VERSION_OVERRIDE, refuses some queries.
  GLREEL_GL(glGetError)();
}

}  // namespace

void link_program(Invocation& call, GLuint program) {
  call.run();
  record_interface(call.context, program);
}

void create_shader_program(Invocation& call) {
  shader_source(call);
  record_interface(call.context, format::from_slot<GLuint>(call.result));
}

}  // namespace glreel::shim::hooks
