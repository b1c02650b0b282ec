#include "interceptor/shim/invocation.h"

#include "interceptor/shim/arguments.h"
#include "interceptor/shim/buffers/buffer_reading.h"
#include "interceptor/shim/buffers/buffer_use.h"
#include "interceptor/shim/context.h"
#include "interceptor/shim/driver.h"
#include "interceptor/shim/fact.h"
#include "interceptor/shim/spool_writer.h"
#include "interceptor/shim/target.h"

namespace glreel::shim {
namespace {

using format::Function;
using format::Slot;

Slot call_next(const Function& function, const Slot* args, bool nested) {
  return format::invoke(
      function, entry_for(function.name, this_thread.gl_targets[function.id], nested), args);
}

// The hooks still run when recording has stopped: the program keeps the shadows that it was given,
// and its view of the driver. Their records then go nowhere.
bool is_followed() {
  if (this_thread.context == nullptr || this_thread.busy) return false;
  if (!spool_writer.is_open()) [[unlikely]] {
    SpoolWriter::leave_thread_slot();
  }
  return true;
}

Slot pass_through(const Function& function, const Slot* args) {
  const BusyScope busy;
  return call_next(function, args, busy.is_nested());
}

void record_scalar_call(const Function& function, const Slot* args) {
  const std::size_t count = function.parameter_count;
  RecordWriter record(spool::Kind::kScalarCall, function.id, count);
  record.put_words({args, count});
  this_thread.slot->running.store(record.position(), std::memory_order_release);
  this_thread.slot->pending.store(0, std::memory_order_release);
}

// The call points at memory that cannot all be read. GL may reject it, or need only a part; or the
// program's SIGSEGV handler may supply the memory when the driver touches it.
void run_without_input(Invocation& call, DriverCall driver) {
  const bool can_ask = !call.context.inside_begin;
  if (can_ask) take_error(call.context);
  driver(call);
  const bool rejected = can_ask && take_error(call.context);
  if (!rejected) limit_uniform_count(call.function, call.args, call.context);
  Arguments arguments(call.function, call.args, call.context);
  if (!rejected && arguments.missed_input()) {
    record_uncaptured(call.function.name, "it was given less memory than its arguments call for");
  }
  arguments.take_outputs(call.result);
  arguments.record(spool::Kind::kCall, false);
}

void prepare_transfer(Context& context, const Arguments& arguments) {
  const format::Binding binding = arguments.transfer()->binding;
  if (!context.buffers.is_bound(binding)) return fetch_gl_writes(context);
  const bool gl_writes = binding != format::Binding::kPixelUnpack;
  if (!gl_writes && !BufferTable::has_mapped_shadows()) return;
  const GLuint buffer = buffer_named(context, format::target_of(binding), 0);
  // Finding the range may take queries.
  const bool is_mapped = BufferTable(context.share_group).mapped_shadow(buffer) != nullptr;
  const Range range = is_mapped ? arguments.transferred_range() : kWholeBuffer;
  gl_writes ? before_gl_writes(context, buffer, range) : before_gl_reads(context, buffer, range);
}

}  // namespace

void prepare_to_draw(Context& context) {
  if (Surface* surface = context.draw; surface != nullptr && context.draw_framebuffer == 0) {
    if (surface->may_have_resized.load(std::memory_order_relaxed)) {
      // Clears nothing, but makes the driver choose its buffers. On Wayland, Mesa's software
      // drivers report the old size until they have.
      if (!context.inside_begin && !context.inside_list) GLREEL_GL(glClear)(0);
      update_extent(*surface);
    }
    surface->drawn_since_swap.store(true, std::memory_order_relaxed);
  }
}

void Invocation::forward(Invocation& call) {
  call.result = call_next(call.function, call.args, false);
}

void Invocation::run() {
  run_with([](Invocation& call) { forward(call); });
}

void Invocation::run_with(DriverCall driver) {
  if (function.is(format::kRenders)) prepare_to_draw(context);
  if (function.is(format::kDraws)) before_shaders_run(context);
  if (function.is(format::kPlainValues) && !function.has_result()) {
    record_scalar_call(function, args);
    driver(*this);
    this_thread.slot->running.store(0, std::memory_order_release);
    return;
  }
  Arguments arguments(function, args, context);
  if (arguments.transfer() != nullptr) prepare_transfer(context, arguments);

  if (arguments.missed_input()) [[unlikely]] {
    return run_without_input(*this, driver);
  }
  if (!arguments.has_outputs()) {
    arguments.record(spool::Kind::kCall, true);
    driver(*this);
    this_thread.slot->running.store(0, std::memory_order_release);
    return;
  }
  // Without input data, the thread's slot already says all there is to say of the call.
  if (arguments.has_input_data()) arguments.record(spool::Kind::kStartedCall, true);
  arguments.expect_outputs();
  driver(*this);
  arguments.take_outputs(result);
  arguments.record(spool::Kind::kCall, false);
}

Slot intercept(format::FunctionId id, Slot* args, Hook hook) {
  const Function& function = format::all_functions()[id];
  if (!is_followed()) return pass_through(function, args);
  this_thread.busy = true;
  // If the program dies before the call has its record, even in the shim's reading of a bad
  // pointer, this names the call.
  spool::ThreadSlot& slot = *this_thread.slot;
  for (std::size_t i = 0; i < function.parameter_count; ++i) slot.args[i] = args[i];
  slot.pending.store(id + 1, std::memory_order_release);

  Invocation call{function, args, *this_thread.context};
  if (hook != nullptr) {
    hook(call);
  } else {
    call.run();
  }
  this_thread.busy = false;
  return call.result;
}

void intercept_scalars(format::FunctionId id, const Slot* args) {
  const Function& function = format::all_functions()[id];
  if (!is_followed()) {
    pass_through(function, args);
    return;
  }
  this_thread.busy = true;
  record_scalar_call(function, args);
  call_next(function, args, false);
  this_thread.slot->running.store(0, std::memory_order_release);
  this_thread.busy = false;
}

}  // namespace glreel::shim
