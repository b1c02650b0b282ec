#pragma once

#include "format/call.h"
#include "format/function_table.h"
#include "format/summary.h"
#include "replayer/player/adaptations.h"
#include "replayer/player/arguments.h"
#include "replayer/player/array_guard.h"
#include "replayer/player/copied_ranges.h"
#include "replayer/player/front_buffer.h"
#include "replayer/player/mappings.h"
#include "replayer/player/remarks.h"
#include "replayer/player/verifier.h"

namespace glreel::player {

// Makes recorded calls on the back end, whose current context must be the one passed.
class Executor {
 public:
  // With a tolerance, read-backs and viewport queries are verified.
  Executor(Backend& backend, Remarks& remarks, const std::optional<image::Tolerance>& verify);

  // Throws Error if the call's values cannot be right.
  void execute(const format::Call& call, Context& context, const format::Position& at);
  void write(const format::MemoryWrite& write);
  // For a context that has just been made current for the first time.
  void meet(Context& context);

  const format::FunctionTable& functions() const { return gl_; }
  FrontBufferWatch& front_buffer() { return front_buffer_; }
  CallOutcome outcome() const { return outcome_; }
  Programs& programs() { return programs_; }
  const ClientMemory& client_memory() const { return client_memory_; }
  Verifier* verifier() { return verifier_ ? &*verifier_ : nullptr; }

 private:
  struct ErrorInsideBegin {
    const format::Function* function;
    format::Position at;
  };

  // A query is not replayed, but its recorded answer may say something.
  void learn_from_query(const format::Call& call, Context& context);
  void compare_framebuffer_status(const format::Call& call, Context& context);
  bool choose_entry(const format::Call& call, Context& context);
  // False if the call is not to be made.
  bool watch(const format::Call& call, Context& context);
  // The special cases that the overlay names.
  format::Slot call_with_hook(const format::Call& call, Context& context);
  format::Slot call_backend(const format::Call& call, Context& context);
  void handle_error(const format::Call& call, Context& context);
  void pin_memory(Context& context);
  static void follow_lists(const format::Call& call, Context& context);
  void map_buffer(const format::Call& call, Context& context);
  void map_image_names(Context& context);
  void wait_as_recorded(const format::Call& call, Context& context);
  void track_names(const format::Call& call, format::Slot result, Context& context);

  Backend& backend_;
  Remarks& remarks_;
  format::FunctionTable gl_;
  GlQueries queries_{gl_};
  Programs programs_{backend_, gl_, queries_};
  Mappings mappings_{gl_, queries_};
  ClientMemory client_memory_;
  Arguments arguments_{queries_, programs_, client_memory_};
  ArrayGuard array_guard_{gl_, queries_};
  std::optional<Verifier> verifier_;
  Adaptations adaptations_{backend_, queries_};
  CopiedRanges copied_ranges_{gl_, queries_};
  FrontBufferWatch front_buffer_{backend_, gl_, queries_};
  std::vector<char> is_watched_;  // By canonical function.
  std::optional<ErrorInsideBegin> error_inside_begin_;

  // Of the call that is being made.
  const format::Position* at_ = nullptr;
  format::Entry entry_ = nullptr;
  CallOutcome outcome_ = CallOutcome::kDone;
};

}  // namespace glreel::player
