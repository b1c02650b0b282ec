#include "replayer/player/executor.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "format/base/error.h"
#include "format/call_text.h"
#include "format/function_ids.h"
#include "format/list_names.h"
#include "format/record_text.h"
#include "format/registry/dispatch.h"
#include "format/registry/limit_rules.h"
#include "replayer/player/pixel_comparison.h"
#include "replayer/player/rejections.h"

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

bool runs_shaders(const format::Function& function) {
  return function.canonical == format::id::glBegin ||
         function.is(format::kDraws | format::kDispatches);
}

}  // namespace

Executor::Executor(Backend& backend, Remarks& remarks,
                   const std::optional<image::Tolerance>& verify)
    : backend_(backend),
      remarks_(remarks),
      gl_(backend.functions()),
      is_watched_(format::kFunctionCount) {
  namespace id = format::id;
  format::fill_aliases(gl_);
  if (verify) verifier_.emplace(queries_, *verify);
  for (const format::FunctionId each :
       {id::glDisable, id::glShaderSource, id::glCreateShaderProgramv, id::glSpecializeShader,
        id::glBindImageTexture, id::glProgramBinary, id::glActiveTexture, id::glUniform1i,
        id::glUniform1iv, id::glProgramUniform1i, id::glProgramUniform1iv}) {
    is_watched_[each] = 1;
  }
  for (const format::FunctionId each : FrontBufferWatch::choosers()) is_watched_[each] = 1;
  for (const format::LimitRule& rule : format::all_limit_rules()) {
    if (rule.bound == format::Bound::kSamples)
      is_watched_[format::all_functions()[rule.function].canonical] = 1;
  }
}

void Executor::meet(Context& context) {
  context.driver.meet(gl_, context.description.api, backend_.is_driver());
}

void Executor::execute(const Call& call, Context& context, const format::Position& at) {
  const format::Function& function = *call.function;
  at_ = &at;
  outcome_ = CallOutcome::kDone;
  const bool is_checked =
      verifier_ && !function.is(format::kPlainValues) && Verifier::can_check(call, context);
  if (function.is(format::kPureQuery | format::kAnnotates) && !is_checked) {
    return learn_from_query(call, context);
  }
  if (!choose_entry(call, context)) return;
  if (function.is(format::kPlainValues)) {
    for (std::size_t i = 0; i < call.args.size(); ++i) arguments_.slots()[i] = call.args[i].bits;
  } else if (!arguments_.prepare(call, context)) {
    if (is_checked) verifier_->count(at, format::call_text(call) + ": nothing is there to read");
    return;
  }
  const bool has_copies = !context.copied_ranges.empty() && runs_shaders(function);
  if (has_copies && !context.is_inside_begin) copied_ranges_.before_draw(context);
  if (front_buffer_.is_active()) front_buffer_.observe(call, context);
  const bool is_watched = is_watched_[function.canonical] != 0;
  if (is_watched && !watch(call, context)) return;
  ++context.open_list_body.commands;
  if (function.is(format::kRenders)) front_buffer_.note_drawing();
  if (context.widest_client_stride != 0 &&
      (function.is(format::kDraws) || function.canonical == format::id::glArrayElement)) {
    array_guard_.check(call, arguments_.slots(), context);
  }
  if (is_checked) {
    mark_unwritten(call.args.back().data(), arguments_.output());
    call_backend(call, context);
    return verifier_->check(call, arguments_, outcome_ == CallOutcome::kRejected, at);
  }
  const bool has_hook = function.replay_hook != ReplayHook::kNone;
  const Slot result = has_hook ? call_with_hook(call, context) : call_backend(call, context);
  if (function.is(format::kCreates | format::kDeletes)) track_names(call, result, context);
  if (is_watched && function.canonical == format::id::glProgramBinary && call.args[3].bits != 0) {
    programs_.require_link(arguments_.slots()[0], call.args[0].bits);
  }
  if (has_copies && !context.is_inside_begin) copied_ranges_.after_draw(context);
}

void Executor::learn_from_query(const Call& call, Context& context) {
  if (call.unfinished || call.function->id == format::kUnknownFunction) return;
  switch (call.function->canonical) {
    case format::id::glGetError: return note_recorded_error(call.result.bits, context, remarks_);
    case format::id::glGetIntegerv: return context.driver.learn_limit(call);
    case format::id::glGetSynciv: return wait_as_recorded(call, context);
    case format::id::glCheckFramebufferStatus:
    case format::id::glCheckNamedFramebufferStatus:
      return compare_framebuffer_status(call, context);
    case format::id::glGetProgramiv:
      // An imported trace has no other word of a link that succeeded.
      if (call.args[1].bits == GL_LINK_STATUS && call.args[2].data().size() == sizeof(GLint) &&
          format::element_of(call.args[2], format::Type::kInt32, 0) == GL_TRUE) {
        programs_.require_link(context.names(NameKind::kProgram).find(call.args[0].bits),
                               call.args[0].bits);
      }
      return;
    default: return;
  }
}

void Executor::compare_framebuffer_status(const Call& call, Context& context) {
  if (call.result.bits != GL_FRAMEBUFFER_COMPLETE || context.is_inside_begin ||
      context.driver.is_same_driver() || !remarks_.unsupported.items().empty() ||
      !choose_entry(call, context) || !arguments_.prepare(call, context)) {
    return;
  }
  const auto status = from_slot<GLenum>(format::invoke(*call.function, entry_, arguments_.slots()));
  if (status == GL_FRAMEBUFFER_COMPLETE) return;
  backend_.report_unsupported("a framebuffer that it finds " + format::enum_text(status));
}

bool Executor::choose_entry(const Call& call, Context& context) {
  const format::Function& function = *call.function;
  const auto is_lost = [](const Value& each) {
    return each.kind == format::ValueKind::kUncaptured;
  };
  const char* reason = "";
  if (function.id == format::kUnknownFunction) {
    reason = " (unknown to this glreel)";
  } else if (function.is(format::kUnsupported) ||
             (!function.is(format::kPlainValues) && std::ranges::any_of(call.args, is_lost))) {
    reason = " (not captured)";
  } else if (const auto id = context.driver.entry_for(function); id != format::kUnknownFunction) {
    entry_ = format::entry_of(gl_, id);
    if (entry_ != nullptr) return true;
  }
  backend_.report_unsupported(function.name + std::string(reason));
  outcome_ = CallOutcome::kSkipped;
  return false;
}

bool Executor::watch(const Call& call, Context& context) {
  const Slot* args = arguments_.slots();
  switch (call.function->canonical) {
    case format::id::glDisable:
      // That is how a driver announces its errors.
      return args[0] != GL_DEBUG_OUTPUT && args[0] != GL_DEBUG_OUTPUT_SYNCHRONOUS;
    case format::id::glShaderSource:
    case format::id::glCreateShaderProgramv:
      adaptations_.fit_shader_source(args, context);
      return true;
    case format::id::glActiveTexture:
      if (!context.is_inside_begin) adaptations_.fit_texture_unit(arguments_.slots(), context);
      return true;
    case format::id::glUniform1i:
    case format::id::glUniform1iv:
    case format::id::glProgramUniform1i:
    case format::id::glProgramUniform1iv:
      if (!context.is_inside_begin) adaptations_.note_sampler_units(call, context);
      return true;
    case format::id::glSpecializeShader: context.group->has_spirv = true; return true;
    case format::id::glBindImageTexture:
      for (const CopiedRange& range : context.copied_ranges) {
        if (range.target == GL_TEXTURE_BUFFER && range.index == args[1] &&
            args[5] != GL_READ_ONLY) {
          backend_.report_unsupported("writes to a buffer texture whose offset it refuses");
        }
      }
      return true;
    default:
      if (!front_buffer_.is_active()) front_buffer_.observe(call, context);
      if (adaptations_.fit_samples(call, arguments_.slots(), context)) return true;
      remarks_.add_error(call, GL_INVALID_OPERATION, *at_);
      outcome_ = CallOutcome::kRejected;
      return false;
  }
}

Slot Executor::call_backend(const Call& call, Context& context) {
  // Our own questions may have left errors.
  if (backend_.may_have_error() && !context.is_inside_begin) {
    queries_.take_errors();
    backend_.note_errors_taken();
  }
  const format::FunctionId id = call.function->canonical;
  const Slot result = format::invoke(*call.function, entry_, arguments_.slots());
  if (id == format::id::glBegin) {
    // No one may ask for errors from here on, unless it is sure to have failed.
    context.is_inside_begin |= !backend_.announces_errors() || !backend_.may_have_error();
  } else if (id == format::id::glEnd) {
    context.is_inside_begin = false;
  }
  if (backend_.may_have_error()) [[unlikely]]
    handle_error(call, context);
  return result;
}

void Executor::handle_error(const Call& call, Context& context) {
  if (context.is_inside_begin) {
    if (!error_inside_begin_ && backend_.announces_errors()) {
      error_inside_begin_ = {call.function, *at_};
    }
    return;
  }
  const GLenum error = gl_.glGetError();
  const std::optional<ErrorInsideBegin> earlier = std::exchange(error_inside_begin_, std::nullopt);
  if (error != GL_NO_ERROR) queries_.take_errors();
  backend_.note_errors_taken();
  if (error == GL_NO_ERROR) return;
  if (earlier) return note_rejection({earlier->function}, error, earlier->at, context, remarks_);
  if (adaptations_.retry_with_fewer_samples(call, entry_, arguments_.slots(), context)) return;
  if (copied_ranges_.bind_copies(call, arguments_.slots(), context)) {
    return backend_.report_adapted("copies of buffer ranges whose offsets it refuses");
  }
  outcome_ = CallOutcome::kRejected;
  note_rejection(call, error, *at_, context, remarks_);
}

// GL_AMD_pinned_memory makes the pages that it is given the buffer's own.
void Executor::pin_memory(Context& context) {
  constexpr std::size_t kPageBytes = 4096;
  Slot* args = arguments_.slots();
  const auto size = from_slot<GLsizeiptr>(args[1]);
  if (size <= 0 || args[2] == 0) return;
  std::vector<std::byte>& memory = context.group->pinned_memory.emplace_back(size + 2 * kPageBytes);
  const Slot first_page = (format::to_slot(memory.data()) / kPageBytes + 1) * kPageBytes;
  std::memcpy(from_slot<void*>(first_page), from_slot<const void*>(args[2]), size);
  args[2] = first_page;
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
      if (id == format::id::glBufferData && args[0] == GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD) {
        pin_memory(context);
      }
      break;
    case ReplayHook::kDeleteBuffers:
      for (GLsizei i = 0; i < from_slot<GLsizei>(args[0]); ++i) {
        mappings_.remove(from_slot<const GLuint*>(args[1])[i], context);
        copied_ranges_.before_deleting(from_slot<const GLuint*>(args[1])[i], context);
      }
      break;
    case ReplayHook::kLinkProgram:
      if (call.unfinished || (gl_.glIsProgram != nullptr && gl_.glIsProgram(args[0]) == GL_FALSE))
        break;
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
  return call_backend(call, context);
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
  void* pointer = from_slot<void*>(call_backend(call, context));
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
    if (gl_.glClientWaitSync(sync, GL_SYNC_FLUSH_COMMANDS_BIT, kFenceTimeoutNs) ==
        GL_TIMEOUT_EXPIRED) {
      backend_.report_unsupported("the rest of a wait for a fence, after 10 seconds");
    }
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
