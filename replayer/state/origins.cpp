#include "replayer/state/origins.h"

#include <algorithm>
#include "format/effects.h"
#include "format/state_setters.h"

namespace glreel::state {

using format::SetRule;

void Origins::observe(const format::Event& event, bool was_accepted) {
  if (const auto* created = event.record_as<format::ContextCreated>()) {
    const auto shared = contexts_.find(created->share_with);
    contexts_.try_emplace(
        created->context,
        ContextOrigins{shared != contexts_.end() ? shared->second.group : created->context});
  }
  if (event.kind != format::EventKind::kCall || event.call.function->id == format::kUnknownFunction)
    return;
  const auto context = contexts_.find(event.position.context);
  if (context == contexts_.end()) return;
  // glEnd gets the blame for what went wrong since glBegin.
  if (was_accepted || event.call.function->canonical == id::glEnd)
    observe_call(event.call, event.position.call, context->second);
}

void Origins::observe_call(const format::Call& call, std::uint64_t number,
                           ContextOrigins& context) {
  const format::Function& function = *call.function;
  const SetRule rule = format::state_setter(function).rule;
  Group& group = groups_[context.group];
  switch (function.canonical) {
    case id::glBegin:
    case id::glEnd: context.is_inside_begin = function.canonical == id::glBegin; return;
    case id::glNewList:
      context.open_list = call.args[0].bits;
      context.executes_open_list = call.args[1].bits == GL_COMPILE_AND_EXECUTE;
      return;
    case id::glEndList:
      group.lists[std::exchange(context.open_list, 0)] = std::exchange(context.open_list_calls, {});
      return;
    case id::glDeleteLists:
      std::erase_if(group.lists, [&](const auto& each) {
        return each.first - call.args[0].bits < call.args[1].bits;
      });
      return;
    default: break;
  }
  if ((rule == SetRule::kNone || rule == SetRule::kVertex) && !function.is(format::kDeletes))
    return;
  if (context.open_list != 0 && is_listed(function)) {
    // A list may set the colour for each of many thousand vertices. Once says it all.
    const auto is_alike = [&](const format::StoredEvent& each) {
      return each->call.function == call.function &&
             (rule == SetRule::kCurrent || function.parameters()[0].type == format::Type::kFloat);
    };
    const std::span recent = std::span(context.open_list_calls.events())
                                 .last(std::min<std::size_t>(context.open_list_calls.size(), 4));
    if (!context.is_inside_begin || !std::ranges::any_of(recent, is_alike))
      context.open_list_calls.add(format::StoredEvent(call));
    if (!context.executes_open_list) return;
  }
  note_settings(call, number, context);
}

const Origins::ObjectOrigins* Origins::find_object(format::ContextId context,
                                                   const Object& object) const {
  const auto owner = contexts_.find(context);
  if (owner == contexts_.end() || !groups_.contains(owner->second.group)) return nullptr;
  const Objects& objects =
      is_shared(object.first) ? groups_.at(owner->second.group).objects : owner->second.objects;
  const auto found = objects.find(object);
  return found != objects.end() ? &found->second : nullptr;
}

SetBy Origins::find(format::ContextId context, const Key& key, const Object& object) const {
  const bool is_own = object.first == NameKind::kNone;
  const ObjectOrigins* of_object = is_own ? nullptr : find_object(context, object);
  if (is_own ? !contexts_.contains(context) : of_object == nullptr) return {};
  const Table& table = is_own ? contexts_.at(context).values : of_object->values;
  SetBy last;
  for (const Key& each : {key, Key{key.name, kEveryIndex, key.of}}) {
    if (const auto found = table.find(each); found != table.end())
      last = std::max(last, SetBy(found->second.call));
  }
  return last;
}

SetBy Origins::find_write(format::ContextId context, GLuint buffer, std::uint64_t offset) const {
  const ObjectOrigins* found = find_object(context, {NameKind::kBuffer, buffer});
  if (found == nullptr) return {};
  const auto after = found->writes.upper_bound(offset);
  return after != found->writes.begin() ? std::prev(after)->second : SetBy();
}

std::string Origins::label(format::ContextId context, const Object& object) const {
  const ObjectOrigins* found = find_object(context, object);
  return found != nullptr ? found->label : "";
}

std::vector<Object> Origins::labelled(format::ContextId context) const {
  std::vector<Object> all;
  const auto owner = contexts_.find(context);
  if (owner == contexts_.end() || !groups_.contains(owner->second.group)) return all;
  for (const Objects* objects :
       {&groups_.at(owner->second.group).objects, &owner->second.objects}) {
    for (const auto& [object, origins] : *objects) {
      if (!origins.label.empty() && object.first != NameKind::kNone) all.push_back(object);
    }
  }
  return all;
}

}  // namespace glreel::state
