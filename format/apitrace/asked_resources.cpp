#include "format/apitrace/asked_resources.h"

#include <vector>

#include "format/function_ids.h"
#include "format/gl_api.h"

namespace glreel::format::apitrace {
namespace {

// GL 4.6, 7.3.1.
struct SubroutineInterfaces {
  GLenum stage;
  GLenum functions;
  GLenum uniforms;
};
constexpr SubroutineInterfaces kSubroutines[] = {
    {GL_VERTEX_SHADER, GL_VERTEX_SUBROUTINE, GL_VERTEX_SUBROUTINE_UNIFORM},
    {GL_TESS_CONTROL_SHADER, GL_TESS_CONTROL_SUBROUTINE, GL_TESS_CONTROL_SUBROUTINE_UNIFORM},
    {GL_TESS_EVALUATION_SHADER, GL_TESS_EVALUATION_SUBROUTINE,
     GL_TESS_EVALUATION_SUBROUTINE_UNIFORM},
    {GL_GEOMETRY_SHADER, GL_GEOMETRY_SUBROUTINE, GL_GEOMETRY_SUBROUTINE_UNIFORM},
    {GL_FRAGMENT_SHADER, GL_FRAGMENT_SUBROUTINE, GL_FRAGMENT_SUBROUTINE_UNIFORM},
    {GL_COMPUTE_SHADER, GL_COMPUTE_SUBROUTINE, GL_COMPUTE_SUBROUTINE_UNIFORM}};

// With no name or number yet. Nothing for an interface whose numbers need no mapping.
std::optional<ProgramResource> resource_of(std::int64_t interface) {
  if (interface == GL_UNIFORM) return ProgramResource{ResourceKind::kUniform};
  if (interface == GL_UNIFORM_BLOCK) return ProgramResource{ResourceKind::kUniformBlock};
  if (interface == GL_SHADER_STORAGE_BLOCK) return ProgramResource{ResourceKind::kStorageBlock};
  for (const auto& [stage, functions, uniforms] : kSubroutines) {
    if (interface != functions && interface != uniforms) continue;
    return ProgramResource{.kind = interface == functions ? ResourceKind::kSubroutine
                                                          : ResourceKind::kSubroutineUniform,
                           .stage = stage};
  }
  return {};
}

std::vector<std::int64_t> integers_of(const RawCall& call, std::size_t argument) {
  std::vector<std::int64_t> items;
  call.for_each_item(call.argument(argument),
                     [&](const RawValue& each) { items.push_back(each.as_integer()); });
  return items;
}

// The location in the answer of glGetProgramResourceiv, or -1.
std::int64_t location_among_properties(const RawCall& query) {
  const std::vector<std::int64_t> properties = integers_of(query, 4);
  const std::vector<std::int64_t> values = integers_of(query, 7);
  for (std::size_t i = 0; i < std::min(properties.size(), values.size()); ++i) {
    if (properties[i] == GL_LOCATION) return values[i];
    // These give any number of values.
    if (properties[i] == GL_COMPATIBLE_SUBROUTINES || properties[i] == GL_ACTIVE_VARIABLES) break;
  }
  return -1;
}

}  // namespace

std::optional<ProgramResource> AskedResources::answer_of(const RawCall& query, ContextId context) {
  const auto of_stage = [&](GLenum SubroutineInterfaces::*member) -> std::int64_t {
    for (const SubroutineInterfaces& each : kSubroutines) {
      if (each.stage == query.integer(1)) return each.*member;
    }
    return 0;
  };
  const std::int64_t result = static_cast<std::int32_t>(query.result().as_integer());
  struct {
    std::int64_t interface;
    std::int64_t index;
    std::int64_t location = -1;
  } said{};
  switch (query.function->known->canonical) {
    case id::glGetUniformLocation: said = {GL_UNIFORM, -1, result}; break;
    case id::glGetActiveUniform:
    case id::glGetActiveUniformName: said = {GL_UNIFORM, query.integer(1)}; break;
    case id::glGetUniformBlockIndex: said = {GL_UNIFORM_BLOCK, result}; break;
    case id::glGetActiveUniformBlockName: said = {GL_UNIFORM_BLOCK, query.integer(1)}; break;
    case id::glGetSubroutineIndex:
      said = {of_stage(&SubroutineInterfaces::functions), result};
      break;
    case id::glGetActiveSubroutineName:
      said = {of_stage(&SubroutineInterfaces::functions), query.integer(2)};
      break;
    case id::glGetSubroutineUniformLocation:
      said = {of_stage(&SubroutineInterfaces::uniforms), -1, result};
      break;
    case id::glGetProgramResourceLocation: said = {query.integer(1), -1, result}; break;
    case id::glGetProgramResourceIndex: said = {query.integer(1), result}; break;
    case id::glGetProgramResourceName: said = {query.integer(1), query.integer(2)}; break;
    case id::glGetProgramResourceiv:
      said = {query.integer(1), query.integer(2), location_among_properties(query)};
      break;
    default: return {};
  }
  std::optional<ProgramResource> resource = resource_of(said.interface);
  if (!resource) return {};
  // A name is always the last argument.
  Partial whole{std::string(query.text(query.argument(query.arguments.size() - 1))),
                static_cast<int>(said.location)};
  if (said.index >= 0) {
    Partial& known = programs_[query.integer(0)].by_index[{context, said.interface, said.index}];
    if (!whole.name.empty()) known.name = whole.name;
    if (whole.location >= 0) known.location = whole.location;
    whole = known;
  }
  const bool has_location = resource->kind == ResourceKind::kUniform ||
                            resource->kind == ResourceKind::kSubroutineUniform;
  resource->name = whole.name;
  resource->location = has_location ? whole.location : static_cast<int>(said.index);
  if (resource->name.empty() || resource->location < 0) return {};
  return resource;
}

std::optional<ProgramResource> AskedResources::learn(const RawCall& query, ContextId context) {
  if (query.is_incomplete) return {};
  std::optional<ProgramResource> resource = answer_of(query, context);
  const bool is_new =
      resource && programs_[query.integer(0)]
                      .given.emplace(context, resource->kind, resource->stage, resource->name)
                      .second;
  return is_new ? resource : std::nullopt;
}

}  // namespace glreel::format::apitrace
