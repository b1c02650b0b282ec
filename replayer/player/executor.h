#pragma once

#include "format/call.h"
#include "format/function_table.h"
#include "format/summary.h"
#include "replayer/player/arguments.h"
#include "replayer/player/array_guard.h"
#include "replayer/player/mappings.h"
#include "replayer/player/verifier.h"

namespace glreel::player {

// Makes recorded calls on the back end, whose current context must be the one passed.
class Executor {
 public:
  // With a tolerance, read-backs and viewport queries are verified.
  Executor(Backend& backend, const std::optional<image::Tolerance>& verify);

  // Throws Error if the call's values cannot be right.
  void execute(const format::Call& call, Context& context, const format::Position& at);
  void write(const format::MemoryWrite& write);

  Programs& programs() { return programs_; }
  const ClientMemory& client_memory() const { return client_memory_; }
  Verifier* verifier() { return verifier_ ? &*verifier_ : nullptr; }

 private:
  bool is_available(const format::Call& call);
  // The special cases that the overlay names.
  format::Slot call_with_hook(const format::Call& call, Context& context);
  format::Slot call_backend(const format::Call& call);
  static void follow_lists(const format::Call& call, Context& context);
  void map_buffer(const format::Call& call, Context& context);
  void map_image_names(Context& context);
  void wait_as_recorded(const format::Call& call, Context& context);
  void track_names(const format::Call& call, format::Slot result, Context& context);

  Backend& backend_;
  format::FunctionTable gl_;
  GlQueries queries_{gl_};
  Programs programs_{backend_, gl_, queries_};
  Mappings mappings_{gl_, queries_};
  ClientMemory client_memory_;
  Arguments arguments_{queries_, programs_, client_memory_};
  ArrayGuard array_guard_{gl_, queries_};
  std::optional<Verifier> verifier_;
};

}  // namespace glreel::player
