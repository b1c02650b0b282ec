#include "replayer/software/gl/context/entry_points.h"

#include "format/registry/dispatch.h"
#include "replayer/software/gl/context/observer.h"
#include "replayer/software/gl/context/topic.h"

namespace glreel::software::gl {
namespace {

const format::Function& function_at(const void* table_entry) {
  const auto offset =
      static_cast<const char*>(table_entry) - reinterpret_cast<const char*>(&function_table());
  return format::all_functions()[offset / sizeof(format::Entry)];
}

}  // namespace

bool admit(Context& context, EntryKind kind, const void* table_entry, const format::Slot* args) {
  const uint8_t modes = context.modes & heeded_modes(kind);
  if ((modes & mode::kCompilingList) != 0 &&
      !context.compile_call(context, function_at(table_entry), args)) {
    return false;
  }
  if ((modes & mode::kInsideBegin) != 0) {
    reject(context, table_entry, GlError::kInvalidOperation);
    return false;
  }
  if ((modes & mode::kVerticesPending) != 0) flush_vertices(context);
  return true;
}

void reject(Context& context, const void* table_entry, GlError error) {
  context.record(error);
  if (context.observer != nullptr)
    context.observer->rejected(context, function_at(table_entry), error);
}

}  // namespace glreel::software::gl
