#include "replayer/software/gl/query/queries.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <utility>

#include "replayer/software/gl/buffers/bindings.h"
#include "replayer/software/gl/buffers/transform_feedback.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/name_table.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/raster/device.h"

namespace glreel::software::gl {
namespace {

struct Query {
  GLuint name = 0;
  GLenum target = 0;
  uint64_t count = 0;
  std::shared_ptr<raster::OcclusionQuery> occlusion;
};

// The occlusion targets exclude one another, so they share a place.
enum QueryPlace : uint8_t {
  kOcclusion,
  kGenerated,
  kWritten,
  kOverflow,
  kStreamOverflow,
  kTime,
  kPlaceCount
};

struct QueryState {
  NameTable<Query> names;
  std::array<std::shared_ptr<Query>, kPlaceCount> active;
  std::shared_ptr<raster::OcclusionQuery> occlusion;
  // Replay must give the same results everywhere, so the clock counts primitives, not time.
  uint64_t clock = 1;
  std::optional<bool> condition;
};

std::optional<QueryPlace> place_of(GLenum target) {
  switch (target) {
    case GL_SAMPLES_PASSED:
    case GL_ANY_SAMPLES_PASSED:
    case GL_ANY_SAMPLES_PASSED_CONSERVATIVE: return kOcclusion;
    case GL_PRIMITIVES_GENERATED: return kGenerated;
    case GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN: return kWritten;
    case GL_TRANSFORM_FEEDBACK_OVERFLOW: return kOverflow;
    case GL_TRANSFORM_FEEDBACK_STREAM_OVERFLOW: return kStreamOverflow;
    case GL_TIME_ELAPSED: return kTime;
    default: return std::nullopt;
  }
}

GlError refuse_query_target(Context& context, GLenum target) {
  const bool statistic =
      target == GL_GEOMETRY_SHADER_INVOCATIONS ||
      (target >= GL_VERTICES_SUBMITTED && target <= GL_CLIPPING_OUTPUT_PRIMITIVES);
  return statistic ? context.unsupported("pipeline statistics queries") : GlError::kInvalidEnum;
}

bool is_active(const QueryState& state, const std::shared_ptr<Query>& query) {
  return std::find(state.active.begin(), state.active.end(), query) != state.active.end();
}

uint64_t query_result(Context& context, const Query& query) {
  if (!query.occlusion) return query.count;
  const uint64_t samples = context.device().samples_passed(*query.occlusion);
  return query.target == GL_SAMPLES_PASSED ? samples : std::min<uint64_t>(samples, 1);
}

// Starts a query's result anew. Null if the name cannot be used for the target now.
std::shared_ptr<Query> restart_query(Context& context, GLenum target, GLuint name) {
  auto& state = context.state<QueryState>();
  if (name == 0 || (context.api() != Api::kCompatibility && !state.names.is_used(name)))
    return nullptr;
  std::shared_ptr<Query>& query = state.names.slot(name);
  if (query && (query->target != target || is_active(state, query))) return nullptr;
  query = std::make_shared<Query>(Query{.name = name, .target = target});
  return query;
}

GlError gen_queries(Context& context, GLsizei count, GLuint* names) {
  return context.state<QueryState>().names.generate(count, names);
}

GlError create_queries(Context& context, GLenum target, GLsizei count, GLuint* names) {
  if (!place_of(target) && target != GL_TIMESTAMP && failed(refuse_query_target(context, target))) {
    return GlError::kInvalidEnum;
  }
  const GlError error = gen_queries(context, count, names);
  for (GLsizei i = 0; i < count; ++i) restart_query(context, target, names[i]);
  return error;
}

void deactivate(QueryState& state, QueryPlace place) {
  state.active[place].reset();
  if (place == kOcclusion) state.occlusion.reset();
}

GlError delete_queries(Context& context, GLsizei count, const GLuint* names) {
  if (count < 0) return GlError::kInvalidValue;
  auto& state = context.state<QueryState>();
  for (const GLuint name : std::span(names, count)) {
    const std::shared_ptr<Query>& query = state.names.find(name);
    if (query && is_active(state, query)) deactivate(state, *place_of(query->target));
    state.names.erase(name);
  }
  return GlError::kNone;
}

GLboolean is_query(Context& context, GLuint name) {
  return context.state<QueryState>().names.find(name) != nullptr;
}

GlError begin_query_indexed(Context& context, GLenum target, GLuint stream, GLuint name) {
  const std::optional<QueryPlace> place = place_of(target);
  if (!place) return refuse_query_target(context, target);
  if (stream != 0) return context.unsupported("several vertex streams");
  auto& state = context.state<QueryState>();
  if (state.active[*place]) return GlError::kInvalidOperation;
  state.active[*place] = restart_query(context, target, name);
  if (!state.active[*place]) return GlError::kInvalidOperation;
  if (place == kOcclusion) {
    state.occlusion = std::make_shared<raster::OcclusionQuery>();
    state.active[kOcclusion]->occlusion = state.occlusion;
  }
  return GlError::kNone;
}

GlError end_query_indexed(Context& context, GLenum target, GLuint stream) {
  const std::optional<QueryPlace> place = place_of(target);
  if (!place) return refuse_query_target(context, target);
  if (stream != 0) return context.unsupported("several vertex streams");
  auto& state = context.state<QueryState>();
  if (!state.active[*place] || state.active[*place]->target != target)
    return GlError::kInvalidOperation;
  deactivate(state, *place);
  return GlError::kNone;
}

GlError begin_query(Context& context, GLenum target, GLuint name) {
  return begin_query_indexed(context, target, 0, name);
}
GlError end_query(Context& context, GLenum target) { return end_query_indexed(context, target, 0); }

GlError query_counter(Context& context, GLuint name, GLenum target) {
  if (target != GL_TIMESTAMP) return GlError::kInvalidEnum;
  const std::shared_ptr<Query> query = restart_query(context, target, name);
  if (!query) return GlError::kInvalidOperation;
  query->count = context.state<QueryState>().clock;
  return GlError::kNone;
}

GlError get_query(Context& context, GLenum target, GLenum name, GLint* out) {
  const std::optional<QueryPlace> place = place_of(target);
  if (!place && target != GL_TIMESTAMP) return refuse_query_target(context, target);
  if (name != GL_CURRENT_QUERY && name != GL_QUERY_COUNTER_BITS) return GlError::kInvalidEnum;
  const Query* query = place ? context.state<QueryState>().active[*place].get() : nullptr;
  const GLuint current = query != nullptr && query->target == target ? query->name : 0;
  *out = name == GL_CURRENT_QUERY ? static_cast<GLint>(current) : 64;
  return GlError::kNone;
}

// Results are always available: asking for one waits for it.
template <typename T>
GlError get_query_object(Context& context, GLuint name, GLenum parameter, T* out) {
  const auto& state = context.state<QueryState>();
  const std::shared_ptr<Query>& query = state.names.find(name);
  if (!query || is_active(state, query)) return GlError::kInvalidOperation;
  uint64_t answer = 0;
  switch (parameter) {
    case GL_QUERY_RESULT:
    case GL_QUERY_RESULT_NO_WAIT: answer = query_result(context, *query); break;
    case GL_QUERY_RESULT_AVAILABLE: answer = GL_TRUE; break;
    case GL_QUERY_TARGET: answer = query->target; break;
    default: return GlError::kInvalidEnum;
  }
  const auto value = static_cast<T>(std::min<uint64_t>(answer, std::numeric_limits<T>::max()));
  std::byte* data = nullptr;
  const GlError error = locate_data(context, GL_QUERY_BUFFER, out, sizeof value, data);
  if (data != nullptr) std::memcpy(data, &value, sizeof value);
  return error;
}

template <typename T>
GlError get_query_into_buffer(Context& context, GLuint name, GLuint buffer, GLenum parameter,
                              GLintptr offset) {
  if (!named_buffer(context, buffer)) return GlError::kInvalidOperation;
  if (offset < 0) return GlError::kInvalidValue;
  std::shared_ptr<Buffer>& binding = *buffer_binding(context, GL_QUERY_BUFFER);
  const std::shared_ptr<Buffer> bound = std::exchange(binding, named_buffer(context, buffer));
  const GlError error = get_query_object(context, name, parameter, reinterpret_cast<T*>(offset));
  binding = bound;
  return error;
}

GlError begin_conditional_render(Context& context, GLuint name, GLenum mode) {
  auto& state = context.state<QueryState>();
  if (state.condition) return GlError::kInvalidOperation;
  const std::shared_ptr<Query>& query = state.names.find(name);
  if (!query) return GlError::kInvalidValue;
  if (mode < GL_QUERY_WAIT || mode > GL_QUERY_BY_REGION_NO_WAIT_INVERTED)
    return GlError::kInvalidEnum;
  const std::optional<QueryPlace> place = place_of(query->target);
  // NOLINTNEXTLINE(misc-redundant-expression): the check misreads these comparisons.
  const bool usable = place == kOcclusion || place == kOverflow || place == kStreamOverflow;
  if (!usable || is_active(state, query)) return GlError::kInvalidOperation;
  state.condition = (query_result(context, *query) != 0) != (mode >= GL_QUERY_WAIT_INVERTED);
  return GlError::kNone;
}

GlError end_conditional_render(Context& context) {
  return std::exchange(context.state<QueryState>().condition, std::nullopt)
             ? GlError::kNone
             : GlError::kInvalidOperation;
}

void install_queries(format::FunctionTable& gl) {
  unlisted<gen_queries>(gl.glGenQueries);
  unlisted<create_queries>(gl.glCreateQueries);
  unlisted<delete_queries>(gl.glDeleteQueries);
  unlisted<is_query>(gl.glIsQuery);
  listed<begin_query>(gl.glBeginQuery);
  listed<end_query>(gl.glEndQuery);
  listed<begin_query_indexed>(gl.glBeginQueryIndexed);
  listed<end_query_indexed>(gl.glEndQueryIndexed);
  listed<query_counter>(gl.glQueryCounter);
  unlisted<get_query>(gl.glGetQueryiv);
  unlisted<get_query_object<GLint>>(gl.glGetQueryObjectiv);
  unlisted<get_query_object<GLuint>>(gl.glGetQueryObjectuiv);
  unlisted<get_query_object<GLint64>>(gl.glGetQueryObjecti64v);
  unlisted<get_query_object<GLuint64>>(gl.glGetQueryObjectui64v);
  unlisted<get_query_into_buffer<GLint>>(gl.glGetQueryBufferObjectiv);
  unlisted<get_query_into_buffer<GLuint>>(gl.glGetQueryBufferObjectuiv);
  unlisted<get_query_into_buffer<GLint64>>(gl.glGetQueryBufferObjecti64v);
  unlisted<get_query_into_buffer<GLuint64>>(gl.glGetQueryBufferObjectui64v);
  listed<begin_conditional_render>(gl.glBeginConditionalRender);
  listed<end_conditional_render>(gl.glEndConditionalRender);

  // The registry does not list these forms for GLES as aliases.
  gl.glGenQueriesEXT = gl.glGenQueries;
  gl.glDeleteQueriesEXT = gl.glDeleteQueries;
  gl.glIsQueryEXT = gl.glIsQuery;
  gl.glBeginQueryEXT = gl.glBeginQuery;
  gl.glEndQueryEXT = gl.glEndQuery;
  gl.glGetQueryivEXT = gl.glGetQueryiv;
  gl.glGetQueryObjectuivEXT = gl.glGetQueryObjectuiv;
}

bool get_query_state(Context& context, GLenum name, StateValue& value) {
  return name == GL_TIMESTAMP && value.set(context.state<QueryState>().clock);
}

}  // namespace

extern const Topic kQueryTopic{.install = install_queries, .get = get_query_state};

const std::shared_ptr<raster::OcclusionQuery>& active_occlusion_query(Context& context) {
  return context.state<QueryState>().occlusion;
}

void count_primitives(Context& context, const raster::DrawResult& result) {
  auto& state = context.state<QueryState>();
  state.clock += result.primitives_generated;
  for (const QueryPlace place : {kGenerated, kTime}) {
    if (state.active[place]) state.active[place]->count += result.primitives_generated;
  }
  if (state.active[kWritten]) state.active[kWritten]->count += result.primitives_written;
  if (result.primitives_written == result.primitives_generated || !is_capturing(context)) return;
  for (const QueryPlace place : {kOverflow, kStreamOverflow}) {
    if (state.active[place]) state.active[place]->count = 1;
  }
}

bool rendering_is_allowed(Context& context) {
  return context.state<QueryState>().condition.value_or(true);
}

}  // namespace glreel::software::gl
