#include "replayer/software/gl/lists/display_list.h"

#include <cstring>
#include <map>
#include <utility>

#include "format/base/limits.h"
#include "format/registry/dispatch.h"
#include "format/registry/list_offset.h"
#include "replayer/software/gl/context/entry_points.h"
#include "replayer/software/gl/context/topic.h"
#include "replayer/software/gl/lists/copied_call.h"

namespace glreel::software::gl {
namespace {

constexpr int kMaxListNesting = 64;
constexpr GLsizei kMaxListRange = 1 << 20;

using DisplayLists = std::map<GLuint, ListCommands>;

struct ListState {
  ListCommands open;
  GLuint open_name = 0;
  GLenum mode = 0;
  GLuint base = 0;
  int depth = 0;
  uint64_t commands_left = 0;  // Of the outermost call.
};

// Keeps the commands of a running list out of the one being compiled.
class RunningList {
 public:
  explicit RunningList(Context& context)
      : context_(context), compiling_(context.modes & mode::kCompilingList) {
    context.modes &= ~mode::kCompilingList;
    ++context.state<ListState>().depth;
  }
  RunningList(const RunningList&) = delete;
  RunningList& operator=(const RunningList&) = delete;
  ~RunningList() {
    context_.modes |= compiling_;
    --context_.state<ListState>().depth;
  }

 private:
  Context& context_;
  uint8_t compiling_;
};

// No command of a list can change or delete a list.
void call_list(Context& context, GLuint name) {
  auto& state = context.state<ListState>();
  const auto& lists = context.shared<DisplayLists>();
  const auto found = lists.find(name);
  if (found == lists.end() || state.depth == kMaxListNesting) return;
  // The player refuses most endless lists, but cannot foresee every list base.
  if (state.depth == 0) state.commands_left = format::limit_of(format::Limit::kListCommands);
  const format::FunctionTable& table = function_table();
  const RunningList running(context);
  const auto take_one = [&] { return state.commands_left != 0 && state.commands_left-- != 0; };
  found->second.for_each(
      [&](const format::Function& function, const format::Slot* args) {
        if (!take_one()) return false;
        format::invoke(function, format::entry_of(table, function.id), args);
        return true;
      },
      [&](const ListStep& step) {
        if (!take_one()) return false;
        context.record(step(context));
        return true;
      });
  if (state.depth == 1 && state.commands_left == 0) {
    context.report_unsupported("a display list that runs more than 2^26 commands");
  }
}

GlError call_lists(Context& context, GLsizei count, GLenum type, const void* names) {
  if (type < GL_BYTE || type > GL_4_BYTES) return GlError::kInvalidEnum;
  if (count < 0) return GlError::kInvalidValue;
  auto& state = context.state<ListState>();
  const GLuint base = state.base;
  for (GLsizei i = 0; i < count && names != nullptr; ++i) {
    call_list(context, base + format::list_offset(type, names, i));
  }
  return GlError::kNone;
}

GlError call_one_list(Context& context, GLuint name) {
  if (name == 0) return GlError::kInvalidValue;
  call_list(context, name);
  return GlError::kNone;
}

void list_base(Context& context, GLuint base) { context.state<ListState>().base = base; }

GlError new_list(Context& context, GLuint name, GLenum mode) {
  auto& state = context.state<ListState>();
  if (context.api() != Api::kCompatibility) return GlError::kInvalidOperation;
  if (name == 0) return GlError::kInvalidValue;
  if (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE) return GlError::kInvalidEnum;
  if (state.open_name != 0) return GlError::kInvalidOperation;
  state.open_name = name;
  state.mode = mode;
  context.modes |= mode::kCompilingList;
  context.compile_call = compile_call;
  return GlError::kNone;
}

GlError end_list(Context& context) {
  auto& state = context.state<ListState>();
  if (state.open_name == 0) return GlError::kInvalidOperation;
  context.shared<DisplayLists>()[state.open_name] = std::exchange(state.open, {});
  state.open_name = 0;
  state.mode = 0;
  context.modes &= ~mode::kCompilingList;
  return GlError::kNone;
}

GLuint gen_lists(Context& context, GLsizei range) {
  if (range < 0) return context.fail(GlError::kInvalidValue, 0);
  auto& lists = context.shared<DisplayLists>();
  const uint64_t first = lists.empty() ? 1 : uint64_t{lists.rbegin()->first} + 1;
  if (range == 0 || range > kMaxListRange || first + range > UINT32_MAX) return 0;
  for (GLsizei i = 0; i < range; ++i) lists[first + i];
  return first;
}

GlError delete_lists(Context& context, GLuint first, GLsizei range) {
  if (range < 0) return GlError::kInvalidValue;
  auto& lists = context.shared<DisplayLists>();
  auto list = lists.lower_bound(first);
  while (list != lists.end() && list->first - first < static_cast<GLuint>(range))
    list = lists.erase(list);
  return GlError::kNone;
}

GLboolean is_list(Context& context, GLuint name) {
  return context.shared<DisplayLists>().contains(name);
}

void install_lists(format::FunctionTable& gl) {
  unlisted<new_list>(gl.glNewList);
  unlisted<end_list>(gl.glEndList);
  unlisted<gen_lists>(gl.glGenLists);
  unlisted<delete_lists>(gl.glDeleteLists);
  unlisted<is_list>(gl.glIsList);
  listed<list_base>(gl.glListBase);
  per_vertex<call_one_list>(gl.glCallList);
  per_vertex<call_lists>(gl.glCallLists);
}

bool get_list_state(Context& context, GLenum name, StateValue& value) {
  switch (name) {
    case GL_LIST_BASE: return value.set(context.state<ListState>().base);
    case GL_LIST_INDEX: return value.set(context.state<ListState>().open_name);
    case GL_LIST_MODE: return value.set(context.state<ListState>().mode);
    case GL_MAX_LIST_NESTING: return value.set(kMaxListNesting);
    default: return false;
  }
}

void push_list_state(Context& context, GLbitfield mask, SavedStates& saved) {
  if ((mask & GL_LIST_BIT) == 0) return;
  on_pop(saved,
         [base = context.state<ListState>().base](Context& popping) { list_base(popping, base); });
}

}  // namespace

extern const Topic kDisplayListTopic{
    .install = install_lists, .get = get_list_state, .push_attrib = push_list_state};

bool compile_call(Context& context, const format::Function& function, const format::Slot* args) {
  if (tests_a_proxy(function, args)) return true;
  auto& state = context.state<ListState>();
  copy_call(context, function, args, state.open);
  return state.mode == GL_COMPILE_AND_EXECUTE;
}

GlError run_or_compile(Context& context, ListStep step) {
  if ((context.modes & mode::kCompilingList) == 0) return step(context);
  auto& state = context.state<ListState>();
  state.open.add(std::move(step));
  return state.mode == GL_COMPILE_AND_EXECUTE ? state.open.last_step()(context) : GlError::kNone;
}

}  // namespace glreel::software::gl
