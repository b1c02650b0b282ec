#include "replayer/state/usage.h"

#include <algorithm>
#include "format/effects.h"
#include "format/list_names.h"

namespace glreel::state {
namespace {

bool reads_back(const format::Function& function) {
  return std::ranges::count(function.parameters(), format::Binding::kPixelPack,
                            &format::Parameter::binding) > 0;
}

}  // namespace

void References::add(const format::Call& call) {
  const format::Function& function = *call.function;
  if (function.is(format::kDeletes | format::kPureQuery | format::kAnnotates)) return;
  for_each_name(call, [&](NameKind kind, std::uint64_t name) {
    if (function.is(format::kCreates)) made_.emplace(kind, name);
    if (!made_.contains({kind, name})) objects.emplace(kind, name);
  });
  const GLuint first = call.args.empty() ? 0 : call.args[0].bits;
  switch (function.canonical) {
    case id::glLinkProgram: linked_programs.insert(first); break;
    case id::glBeginConditionalRender: condition_queries.insert(first); break;
    case id::glBindProgramARB: assembly_programs.insert(call.args[1].bits); break;
    case id::glCallList: lists.insert(first); break;
    case id::glListBase: list_bases.insert(first); break;
    case id::glCallLists:
      for (const GLuint offset : format::list_offsets(call)) list_offsets.insert(offset);
      break;
    default: break;
  }
}

bool Usage::Context::rebinds_first(GLenum unit, GLenum target, GLenum first_active_unit) const {
  return rebound_.contains({unit, target}) ||
         (unit == first_active_unit && rebound_.contains({0, target}));
}

void Usage::Context::watch_texture_bindings(const format::Call& call) {
  const format::Function& function = *call.function;
  if (function.canonical == id::glActiveTexture) {
    active_unit_ = call.args[0].bits;
  } else if (function.canonical == id::glBindTexture) {
    rebound_.emplace(active_unit_, call.args[0].bits);
  } else {
    const format::Effect effect = effect_of(function);
    has_used_textures_ =
        function.is(format::kDraws | format::kDispatches) || reads_back(function) ||
        function.canonical == id::glPushAttrib || function.canonical == id::glPopAttrib ||
        function.canonical == id::glNewList ||
        (effect >= format::Effect::kDefineImage && effect <= format::Effect::kDrawToTexture);
  }
}

void Usage::add(const format::Event& event) {
  const format::ContextId current = event.position.context;
  if (event.kind == format::EventKind::kMemoryWrite) {
    if (event.write.kind == format::MemoryKind::kMappedBuffer) {
      mapped_writes.insert(event.write.address);
    }
  } else if (event.kind == format::EventKind::kCall) {
    if (current == 0 || event.call.function->id == format::kUnknownFunction) return;
    Context& context = contexts[current];
    context.references.add(event.call);
    if (!context.has_used_textures_ && !event.call.function->is(format::kPureQuery)) {
      context.watch_texture_bindings(event.call);
    }
  } else if (const auto* created = std::get_if<format::ContextCreated>(event.record)) {
    contexts[created->context].share_with = created->share_with;
  } else if (const auto* made = std::get_if<format::MakeCurrent>(event.record)) {
    if (made->context != 0) contexts.try_emplace(made->context);
    drawables.insert({made->draw.id, made->read.id});
  } else if (const auto* swap = std::get_if<format::Swap>(event.record)) {
    if (current != 0) contexts.try_emplace(current);
    drawables.insert(swap->drawable);
  }
}

}  // namespace glreel::state
