#include "replayer/state/object_builder.h"

#include "replayer/state/buffers.h"
#include "replayer/state/objects.h"
#include "replayer/state/programs.h"

namespace glreel::state {

ObjectBuilder::ObjectBuilder(LiveGl& gl, const ContextHistory& context, RebuiltGroup& group)
    : gl_(gl), context_(context), group_(group) {
  wanted_.list_bases.insert(0);
  if (std::exchange(group.has_default_textures, true)) return;
  for (const auto& [target, history] : context.group->textures.defaults) {
    add(rebuild_texture(gl, 0, history));
    group.textures.push_back({0, &history});
  }
  const auto& programs = context.group->programs.assembly_programs;
  if (programs.contains(0)) add(rebuild_assembly_program(gl, 0, programs.at(0)));
}

void ObjectBuilder::add(const Script& script) {
  require(script);
  script_.add(script);
}

void ObjectBuilder::require(const Script& script) {
  References references;
  for (const format::StoredEvent& event : script.events()) {
    if (event->kind == format::EventKind::kCall) references.add(event->call);
  }
  require(references);
}

void ObjectBuilder::require(const References& references) {
  const auto join = [](auto& all, const auto& more) {
    const std::size_t before = all.size();
    all.insert(more.begin(), more.end());
    return all.size() > before;
  };
  join(wanted_.condition_queries, references.condition_queries);
  for (const Object& object : references.objects) require(object);
  const auto& programs = context_.group->programs.assembly_programs;
  for (const GLuint name : references.assembly_programs) {
    if (name != 0 && programs.contains(name) && group_.assembly_programs.insert(name).second) {
      add(rebuild_assembly_program(gl_, name, programs.at(name)));
    }
  }
  const int news = join(wanted_.lists, references.lists) +
                   join(wanted_.list_offsets, references.list_offsets) +
                   join(wanted_.list_bases, references.list_bases);
  if (news > 0) require_lists();
}

// Lists call each other by number when they run, so their order does not matter.
void ObjectBuilder::require_lists() {
  std::set<GLuint> names = wanted_.lists;
  for (const GLuint base : wanted_.list_bases) {
    for (const GLuint offset : wanted_.list_offsets) names.insert(base + offset);
  }
  std::vector<const Script*> lists;
  for (const GLuint name : names) {
    const auto found = context_.group->lists.find(name);
    if (found != context_.group->lists.end() && group_.lists.insert(name).second) {
      lists.push_back(&found->second);
    }
  }
  if (lists.empty()) return;
  Script all;
  for (const Script* list : lists) all.add(*list);
  add(all);
}

void ObjectBuilder::require_mapped_buffers(const std::set<std::uint64_t>& written_addresses) {
  for (const auto& [name, address] : context_.group->mapped_addresses) {
    const GLuint actual = gl_.actual(NameKind::kBuffer, name);
    const auto written = written_addresses.lower_bound(address);
    if (actual == 0 || written == written_addresses.end()) continue;
    gl_.glBindBuffer(GL_ARRAY_BUFFER, actual);
    const auto ask = [&](GLenum parameter) -> GLuint {
      return gl_.first(gl_.glGetBufferParameteriv, GL_ARRAY_BUFFER, parameter);
    };
    if (ask(GL_BUFFER_MAPPED) != 0 && *written - address < ask(GL_BUFFER_SIZE)) {
      require({NameKind::kBuffer, name});
    }
  }
}

void ObjectBuilder::require(const Object& object) {
  const auto [kind, name] = object;
  if (gl_.owner().actual_name(kind, name) == 0) return;
  std::set<Object>& built = kind < NameKind::kFramebuffer ? group_.objects : own_objects_;
  if (built.insert(object).second) add(rebuild(kind, name));
}

Script ObjectBuilder::rebuild(NameKind kind, std::uint64_t name) {
  const GroupHistory& history = *context_.group;
  switch (kind) {
    case NameKind::kBuffer: {
      const auto mapped = history.mapped_addresses.find(name);
      return rebuild_buffer(gl_, name,
                            mapped != history.mapped_addresses.end() ? mapped->second : 0);
    }
    case NameKind::kTexture: {
      const auto found = history.textures.named.find(name);
      if (found == history.textures.named.end()) return rebuild_texture(gl_, name, {});
      group_.textures.push_back({found->first, &found->second});
      return rebuild_texture(gl_, name, found->second);
    }
    case NameKind::kRenderbuffer:
      group_.renderbuffers.push_back(name);
      return rebuild_renderbuffer(gl_, name);
    case NameKind::kSampler: return rebuild_sampler(gl_, name);
    case NameKind::kProgram: return rebuild_program_or_shader(name);
    case NameKind::kSync:
      return Script().call(id::glFenceSync, {GL_SYNC_GPU_COMMANDS_COMPLETE, 0}, name);
    case NameKind::kFramebuffer: return rebuild_framebuffer(gl_, name, history.textures);
    case NameKind::kVertexArray: return rebuild_vertex_array(gl_, name, context_);
    case NameKind::kQuery:
      return rebuild_query(gl_, name, context_, wanted_.condition_queries.contains(name));
    case NameKind::kTransformFeedback: return rebuild_transform_feedback(gl_, name);
    case NameKind::kPipeline: return rebuild_pipeline(gl_, name);
    default: gl_.leave_out("a memory object"); return {};
  }
}

Script ObjectBuilder::rebuild_program_or_shader(GLuint name) {
  const ProgramHistories& all = context_.group->programs;
  const GLuint actual = gl_.actual(NameKind::kProgram, name);
  if (const auto shader = all.shaders.find(name); shader != all.shaders.end()) {
    if (shader->second->is_deleted) deletions_.call(id::glDeleteShader, {name});
    return rebuild_shader(*shader->second);
  }
  const auto program = all.programs.find(name);
  if (program == all.programs.end() || gl_.glIsProgram(actual) == GL_FALSE) return {};
  if (program->second.is_deleted) deletions_.call(id::glDeleteProgram, {name});
  return rebuild_program(gl_, name, program->second, group_.linked_programs.contains(name));
}

}  // namespace glreel::state
