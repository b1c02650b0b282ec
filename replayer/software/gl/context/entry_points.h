#pragma once

// How a function of ours becomes a GL entry point. It takes the context and then GL's arguments,
// and returns GL's result, or else a GlError or nothing:
//
//   GlError line_width(Context& context, GLfloat width);
//
//   void install(format::FunctionTable& gl) { listed<line_width>(gl.glLineWidth); }
//
// Arguments convert implicitly, so one function can serve the float and double forms of a call.
// Before it runs, waiting immediate-mode primitives are drawn, the error for a call between glBegin
// and glEnd is raised, and an open display list takes its copy of the call and of the data behind
// its pointers (pixels with their unpack state, too).

#include <type_traits>

#include "format/function_table.h"
#include "format/registry/slots.h"
#include "replayer/software/gl/context/context.h"

namespace glreel::software::gl {

enum class EntryKind : uint8_t { kListed, kUnlisted, kPerVertex, kClientSide };

// Deals with Context::modes for a call. False if the call is not to be carried out now.
bool admit(Context& context, EntryKind kind, const void* table_entry, const format::Slot* args);

// Records the error, and tells the observer.
void reject(Context& context, const void* table_entry, GlError error);

// The modes that a kind of call has to heed.
constexpr uint8_t heeded_modes(EntryKind kind) {
  if (kind == EntryKind::kPerVertex) return mode::kCompilingList;
  if (kind == EntryKind::kClientSide) return 0;
  if (kind == EntryKind::kUnlisted) return mode::kInsideBegin | mode::kVerticesPending;
  return mode::kInsideBegin | mode::kVerticesPending | mode::kCompilingList;
}

template <EntryKind kKind, auto kFunction, typename Result, typename... Args>
struct EntryPoint {
  static inline const void* table_entry = nullptr;

  static Result call(Args... args) {
    Context* context = current_context;
    if (context == nullptr) return Result();
    if ((context->modes & heeded_modes(kKind)) != 0) [[unlikely]] {
      const format::Slot slots[] = {format::to_slot(args)..., 0};
      if (!admit(*context, kKind, table_entry, slots)) return Result();
    }
    if constexpr (std::is_same_v<decltype(kFunction(*context, args...)), GlError>) {
      const GlError error = kFunction(*context, args...);
      if (failed(error)) reject(*context, table_entry, error);
    } else {
      return kFunction(*context, args...);
    }
  }

  static void install(Result (*&entry)(Args...)) {
    entry = call;
    table_entry = &entry;
  }
};

// A command that display lists hold. Most that change state or draw are.
template <auto kFunction, typename... Args>
void listed(void (*&entry)(Args...)) {
  EntryPoint<EntryKind::kListed, kFunction, void, Args...>::install(entry);
}

// A command that is carried out at once even while a list is open: queries, glGen*, glDelete*,
// buffer, framebuffer and shader objects, pixel storage, glReadPixels. GL 4.6
// compatibility, 21.4.1.
template <auto kFunction, typename Result, typename... Args>
void unlisted(Result (*&entry)(Args...)) {
  EntryPoint<EntryKind::kUnlisted, kFunction, Result, Args...>::install(entry);
}

// A listed command that is allowed between glBegin and glEnd. It leaves primitives waiting.
template <auto kFunction, typename... Args>
void per_vertex(void (*&entry)(Args...)) {
  EntryPoint<EntryKind::kPerVertex, kFunction, void, Args...>::install(entry);
}

// An unlisted command that no waiting primitive can notice, such as setting an array's pointer.
template <auto kFunction, typename Result, typename... Args>
void client_side(Result (*&entry)(Args...)) {
  EntryPoint<EntryKind::kClientSide, kFunction, Result, Args...>::install(entry);
}

}  // namespace glreel::software::gl
