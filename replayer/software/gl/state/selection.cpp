// glRenderMode, the name stack and hit records.

#include "replayer/software/gl/state/selection.h"

#include <algorithm>
#include <utility>

#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/parameters.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

constexpr size_t kMaxNameDepth = 64;

struct Selection {
  GLenum mode = GL_RENDER;
  std::span<GLuint> buffer;
  std::vector<GLuint> names;
  size_t words = 0;  // Written, or lost for lack of room.
  GLint records = 0;
  std::optional<std::pair<float, float>> depths;  // Of the hits since the names last changed.

  void put(GLuint word) {
    if (words < buffer.size()) buffer[words] = word;
    ++words;
  }

  void close_record() {
    if (!depths) return;
    put(names.size());
    for (const double depth : {depths->first, depths->second})
      put(static_cast<GLuint>(depth * UINT32_MAX));
    for (const GLuint name : names) put(name);
    ++records;
    depths.reset();
  }
};

GlError select_buffer(Context& context, GLsizei size, GLuint* buffer) {
  if (size < 0) return GlError::kInvalidValue;
  auto& selection = context.state<Selection>();
  if (selection.mode == GL_SELECT) return GlError::kInvalidOperation;
  selection.buffer = std::span(buffer, buffer != nullptr ? size : 0);
  return GlError::kNone;
}

GLint set_render_mode(Context& context, GLenum mode) {
  if (mode < GL_RENDER || mode > GL_SELECT) return context.fail(GlError::kInvalidEnum, 0);
  auto& selection = context.state<Selection>();
  if (mode == GL_SELECT && selection.buffer.empty())
    return context.fail(GlError::kInvalidOperation, 0);
  // Nothing is drawn in feedback mode, as GL requires, but its records are not made.
  if (mode == GL_FEEDBACK) context.report_unsupported("feedback mode");
  selection.close_record();
  const GLint result = selection.words > selection.buffer.size() ? -1 : selection.records;
  selection = {.mode = mode, .buffer = selection.buffer};
  return result;
}

// Calls on the name stack are ignored in the other modes.
template <auto kChange>
struct OnNames {
  template <typename... Args>
  GlError operator()(Context& context, Args... args) const {
    auto& selection = context.state<Selection>();
    if (selection.mode != GL_SELECT) return GlError::kNone;
    selection.close_record();
    return kChange(selection.names, args...);
  }
};

GlError init_names(std::vector<GLuint>& names) {
  names.clear();
  return GlError::kNone;
}

GlError load_name(std::vector<GLuint>& names, GLuint name) {
  if (names.empty()) return GlError::kInvalidOperation;
  names.back() = name;
  return GlError::kNone;
}

GlError push_name(std::vector<GLuint>& names, GLuint name) {
  if (names.size() == kMaxNameDepth) return GlError::kStackOverflow;
  names.push_back(name);
  return GlError::kNone;
}

GlError pop_name(std::vector<GLuint>& names) {
  if (names.empty()) return GlError::kStackUnderflow;
  names.pop_back();
  return GlError::kNone;
}

void install_selection(format::FunctionTable& gl) {
  unlisted<select_buffer>(gl.glSelectBuffer);
  unlisted<set_render_mode>(gl.glRenderMode);
  listed<OnNames<init_names>{}>(gl.glInitNames);
  listed<OnNames<load_name>{}>(gl.glLoadName);
  listed<OnNames<push_name>{}>(gl.glPushName);
  listed<OnNames<pop_name>{}>(gl.glPopName);
}

bool get_selection(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_RENDER_MODE: return value.set(render_mode(context));
    case GL_NAME_STACK_DEPTH: return value.set(context.state<Selection>().names.size());
    case GL_MAX_NAME_STACK_DEPTH: return value.set(kMaxNameDepth);
    default: return false;
  }
}

}  // namespace

extern const Topic kSelectionTopic{.install = install_selection, .get = get_selection};

GLenum render_mode(Context& context) { return context.state<Selection>().mode; }

void record_hit(Context& context, float depth) {
  auto& selection = context.state<Selection>();
  if (selection.mode != GL_SELECT) return;
  depth = saturate(depth);
  const auto [nearest, farthest] = selection.depths.value_or(std::pair(depth, depth));
  selection.depths = {std::min(nearest, depth), std::max(farthest, depth)};
}

}  // namespace glreel::software::gl
