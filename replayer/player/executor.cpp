#include "replayer/player/executor.h"

#include <algorithm>

#include "format/call_text.h"
#include "format/error.h"
#include "format/function_ids.h"
#include "format/list_names.h"
#include "format/registry/dispatch.h"

namespace glreel::player {
namespace {

using format::Call;
using format::from_slot;
using format::NameKind;
using format::ReplayHook;
using format::Slot;
using format::Value;

// Long enough for any frame, and short enough that a fence which never signals does not hang CI.
constexpr GLuint64 kFenceTimeoutNs = 10'000'000'000;

// Calls `visit(i, name)` for a name, or for each of an array of names.
template <typename Visit>
void for_each_name(const Value& value, Visit visit) {
  if (value.kind == format::ValueKind::kScalar) return visit(0, value.bits);
  for (std::size_t i = 0; i < value.data().size() / sizeof(GLuint); ++i) {
    visit(i, format::element_of(value, format::Type::kUint32, i));
  }
}

}  // namespace

Executor::Executor(Backend& backend, const std::optional<image::Tolerance>& verify)
    : backend_(backend), gl_(backend.functions()) {
  format::fill_aliases(gl_);
  if (verify) verifier_.emplace(gl_, queries_, *verify);
}

void Executor::execute(const Call& call, Context& context, const format::Position& at) {
  const format::Function& function = *call.function;
  const bool is_checked =
      verifier_ && !function.is(format::kPlainValues) && Verifier::can_check(call, context);
  if (function.is(format::kPureQuery | format::kAnnotates) && !is_checked) {
    if (function.replay_hook == ReplayHook::kGetSync) wait_as_recorded(call, context);
    return;
  }
  if (!is_available(call)) return;
  if (function.is(format::kPlainValues)) {
    for (std::size_t i = 0; i < call.args.size(); ++i) arguments_.slots()[i] = call.args[i].bits;
  } else if (!arguments_.prepare(call, context)) {
    if (is_checked) verifier_->count(at, format::call_text(call) + ": nothing is there to read");
    return;
  }
  if (is_checked) return verifier_->check(call, arguments_, at);
  ++context.open_list_body.commands;
  if (context.widest_client_stride != 0 &&
      (function.is(format::kDraws) || function.canonical == format::id::glArrayElement)) {
    array_guard_.check(call, arguments_.slots(), context);
  }
  // The sizes of images are found by questions that GLES does not all know.
  if (queries_.has_asked_for_pixel_store()) queries_.take_errors();
  const bool has_hook = function.replay_hook != ReplayHook::kNone;
  const Slot result = has_hook ? call_with_hook(call, context) : call_backend(call);
  if (function.is(format::kCreates | format::kDeletes)) track_names(call, result, context);
}

bool Executor::is_available(const Call& call) {
  const format::Function& function = *call.function;
  const auto is_lost = [](const Value& each) {
    return each.kind == format::ValueKind::kUncaptured;
  };
  const char* reason = nullptr;
  if (function.id == format::kUnknownFunction) {
    reason = " (unknown to this glreel)";
  } else if (function.is(format::kUnsupported) ||
             (!function.is(format::kPlainValues) && std::ranges::any_of(call.args, is_lost))) {
    reason = " (not captured)";
  } else if (format::entry_of(gl_, function.id) == nullptr) {
    reason = "";
  }
  if (reason != nullptr) backend_.report_unsupported(function.name + std::string(reason));
  return reason == nullptr;
}

Slot Executor::call_backend(const Call& call) {
  const format::Function& function = *call.function;
  return format::invoke(function, format::entry_of(gl_, function.id), arguments_.slots());
}

Slot Executor::call_with_hook(const Call& call, Context& context) {
  Slot* args = arguments_.slots();
  const format::FunctionId id = call.function->canonical;
  const ReplayHook hook = call.function->replay_hook;
  std::vector<GLuint> subroutines;
  switch (hook) {
    case ReplayHook::kMapBuffer: map_buffer(call, context); return 0;
    case ReplayHook::kUnmapBuffer:
    case ReplayHook::kReplaceBuffer:
      mappings_.remove(call, args, context, hook == ReplayHook::kUnmapBuffer);
      break;
    case ReplayHook::kDeleteBuffers:
      for (GLsizei i = 0; i < from_slot<GLsizei>(args[0]); ++i) {
        mappings_.remove(from_slot<const GLuint*>(args[1])[i], context);
      }
      break;
    case ReplayHook::kLinkProgram:
      if (call.unfinished) break;
      programs_.link_later(args[0], context);
      return 0;
    case ReplayHook::kCreateShaderProgram:
      return programs_.create_separable(args[0], from_slot<GLsizei>(args[1]),
                                        from_slot<const GLchar* const*>(args[2]));
    case ReplayHook::kUseProgram:
      // While a list is compiled, the call may not take effect until the list is called.
      context.uniform_program.reset();
      if (context.open_list != 0 && id == format::id::glUseProgram) {
        context.uniform_program = args[0];
      }
      break;
    case ReplayHook::kList:
      context.uniform_program.reset();
      follow_lists(call, context);
      break;
    case ReplayHook::kUniformSubroutines: {
      const auto count = static_cast<std::size_t>(std::max(from_slot<GLsizei>(args[1]), 0));
      const std::span recorded(from_slot<const GLuint*>(args[2]), count);
      subroutines = programs_.map_subroutines(args[0], recorded, context);
      if (count > 0) args[2] = format::to_slot(subroutines.data());
      break;
    }
    case ReplayHook::kCopyImage: map_image_names(context); break;
    case ReplayHook::kClientWaitSync: wait_as_recorded(call, context); return 0;
    default: break;
  }
  return call_backend(call);
}

void Executor::follow_lists(const Call& call, Context& context) {
  ListCosts& lists = context.group->lists;
  const GLuint first = call.args.empty() ? 0 : call.args[0].bits;
  const auto call_list = [&](GLuint name) {
    if (context.open_list != 0) context.open_list_body.callees.push_back(name);
    if (context.open_list == 0 || context.executes_open_list) lists.check(name);
  };
  switch (call.function->canonical) {
    case format::id::glNewList:
      if (context.open_list != 0 ||
          (call.args[1].bits != GL_COMPILE && call.args[1].bits != GL_COMPILE_AND_EXECUTE)) {
        return;
      }
      context.open_list = first;
      context.executes_open_list = call.args[1].bits == GL_COMPILE_AND_EXECUTE;
      context.open_list_body = {};
      return;
    case format::id::glEndList:
      if (context.open_list != 0)
        lists.define(context.open_list, std::move(context.open_list_body));
      context.open_list = 0;
      return;
    case format::id::glDeleteLists:
      return lists.erase(first, std::max(from_slot<GLsizei>(call.args[1].bits), 0));
    case format::id::glListBase: context.list_base = first; return;
    case format::id::glCallList: return call_list(first);
    default:
      for (const GLuint offset : format::list_offsets(call)) call_list(context.list_base + offset);
  }
}

void Executor::map_buffer(const Call& call, Context& context) {
  const bool was_mapped = call.result.kind == format::ValueKind::kAddress && call.result.bits != 0;
  if (!was_mapped && !call.unfinished) return;
  void* pointer = from_slot<void*>(call_backend(call));
  if (!was_mapped) return;
  if (pointer == nullptr) {
    return backend_.report_unsupported(call.function->name + std::string(" as recorded"));
  }
  mappings_.add(call, arguments_.slots(), pointer, context);
}

// glCopyImageSubData: each of the two names is followed by its target, which tells its kind.
void Executor::map_image_names(Context& context) {
  Slot* args = arguments_.slots();
  for (Slot* name : {&args[0], &args[6]}) {
    const bool is_renderbuffer = name[1] == GL_RENDERBUFFER;
    *name = context.names(is_renderbuffer ? NameKind::kRenderbuffer : NameKind::kTexture)(*name);
  }
}

// A program that saw a fence signalled may go on to overwrite mapped memory, so the replay must see
// it signalled too, however long that takes. If the program did not, there is nothing to wait for.
void Executor::wait_as_recorded(const Call& call, Context& context) {
  bool signalled = false;
  if (call.function->replay_hook == ReplayHook::kClientWaitSync) {
    signalled =
        call.result.bits == GL_ALREADY_SIGNALED || call.result.bits == GL_CONDITION_SATISFIED;
  } else {
    for_each_name(call.args.back(),
                  [&](std::size_t, Slot status) { signalled = status == GL_SIGNALED; });
  }
  const auto sync = from_slot<GLsync>(context.names(NameKind::kSync).find(call.args[0].bits));
  if (signalled && sync != nullptr && gl_.glClientWaitSync != nullptr) {
    gl_.glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, kFenceTimeoutNs);
  }
}

// The names are the call's result, or else its last argument.
void Executor::track_names(const Call& call, Slot result, Context& context) {
  const format::Function& function = *call.function;
  const bool in_result = function.result.names != NameKind::kNone;
  const NameKind kind = in_result ? function.result.names : function.parameters().back().names;
  const Value& recorded = in_result ? call.result : call.args.back();
  NameMap& names = context.names(kind);
  if (function.is(format::kDeletes)) {
    // A deleted program keeps its name while it is in use, and so does an attached shader.
    if (kind == NameKind::kProgram) return;
    for_each_name(recorded, [&](std::size_t, Slot name) { names.remove(name); });
  } else if (in_result) {
    names.add(recorded.bits, result);
    if (kind == NameKind::kProgram) context.group->programs.erase(result);
  } else {
    for_each_name(Value::of_data(arguments_.output()), [&](std::size_t i, Slot name) {
      names.add(format::element_of(recorded, format::Type::kUint32, i), name);
    });
  }
}

void Executor::write(const format::MemoryWrite& write) {
  if (write.kind == format::MemoryKind::kClientArray) {
    client_memory_.write(write.address, write.data.data());
  } else if (!mappings_.write(write.address, write.data.data())) {
    throw Error("the program writes to memory that no buffer is mapped at");
  }
}

}  // namespace glreel::player
