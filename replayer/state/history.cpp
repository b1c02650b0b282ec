#include "replayer/state/history.h"

#include <algorithm>

#include "format/effects.h"
#include "format/registry/buffer_targets.h"
#include "replayer/state/buffers.h"

namespace glreel::state {
namespace {

using format::Effect;

bool sets_an_array(const format::Function& function) {
  return function.parameter_count > 0 &&
         function.parameters().back().role == format::Role::kVertexArray;
}

bool is_remembered(const format::Function& function) {
  switch (function.canonical) {
    case id::glPushAttrib:
    case id::glPopAttrib:
    case id::glPushClientAttrib:
    case id::glPushClientAttribDefaultEXT:
    case id::glPopClientAttrib:
    case id::glPushMatrix:
    case id::glPopMatrix:
    case id::glBindBuffer:
    case id::glVertexArrayElementBuffer:
    case id::glNewList:
    case id::glDeleteLists:
    case id::glBeginConditionalRender:
    case id::glEndConditionalRender: return true;
    default: return effect_of(function) != Effect::kNone || sets_an_array(function);
  }
}

void pop_mask(std::vector<GLbitfield>& masks) {
  if (!masks.empty()) masks.pop_back();
}

}  // namespace

void VertexArrayHistory::attach(GLuint actual) {
  constexpr std::size_t kMostSlots = 64;
  std::erase_if(buffers, [&](const auto& each) { return each.first == actual; });
  buffers.emplace_back(actual, nullptr);
  if (buffers.size() > kMostSlots) buffers.pop_front();
}

const DeletedBuffer* VertexArrayHistory::deleted(GLuint actual) const {
  const auto found = std::ranges::find(buffers, actual, &decltype(buffers)::value_type::first);
  return found != buffers.end() ? found->second.get() : nullptr;
}

std::shared_ptr<GroupHistory> History::group_of(format::ContextId context) const {
  const auto found = groups_.find(context);
  return found != groups_.end() ? found->second.lock() : nullptr;
}

void History::observe(const format::Event& event, const std::function<bool()>& carry_out) {
  const auto context = contexts_.find(event.position.context);
  if (event.kind == format::EventKind::kCall && context != contexts_.end() &&
      event.call.function->id != format::kUnknownFunction) {
    return observe_call(event, context->second, carry_out);
  }
  carry_out();
  if (event.kind == format::EventKind::kRecord) {
    observe_record(*event.record, event.position);
  } else if (event.kind == format::EventKind::kMemoryWrite && context != contexts_.end() &&
             context->second.open_list) {
    context->second.open_list->add_write(event);
  }
}

void History::observe_record(const format::Record& record, const format::Position& at) {
  if (const auto* created = std::get_if<format::ContextCreated>(&record)) {
    if (contexts_.contains(created->context)) return;
    std::shared_ptr<GroupHistory> group = group_of(created->share_with);
    if (group == nullptr) group = std::make_shared<GroupHistory>();
    group->members.insert(created->context);
    groups_[created->context] = group;
    contexts_[created->context] = {.description = *created, .group = group};
  } else if (const auto* current = std::get_if<format::MakeCurrent>(&record)) {
    if (contexts_.contains(current->context) && current->draw.id != 0) {
      contexts_[current->context].last_drawable = current->draw.id;
    }
    forget_destroyed_contexts();
  } else if (const auto* destroyed = std::get_if<format::ContextDestroyed>(&record)) {
    if (contexts_.contains(destroyed->context)) contexts_[destroyed->context].is_destroyed = true;
    forget_destroyed_contexts();
  } else if (const auto* driver = std::get_if<format::DriverInfo>(&record)) {
    if (contexts_.contains(driver->context)) contexts_[driver->context].driver = *driver;
  } else if (const auto* interface = std::get_if<format::ProgramInterface>(&record)) {
    if (const auto group = group_of(at.context)) group->programs.add(*interface);
  }
}

void History::forget_destroyed_contexts() {
  const auto threads = gl_.owner().threads();
  std::erase_if(contexts_, [&](const auto& entry) {
    const auto holds_it = [&](const auto& thread) { return thread.second.context == entry.first; };
    if (!entry.second.is_destroyed || std::ranges::any_of(threads, holds_it)) return false;
    entry.second.group->members.erase(entry.first);
    return true;
  });
}

void History::observe_call(const format::Event& event, ContextHistory& context,
                           const std::function<bool()>& carry_out) {
  const format::Call& call = event.call;
  const format::Function& function = *call.function;
  if (context.open_list && function.canonical == id::glEndList) {
    context.group->lists[context.open_list->name()] = context.open_list->finish();
    context.open_list.reset();
    return void(carry_out());
  }
  if (context.open_list) {
    context.open_list->add_call(gl_, context, call);
    if (is_listed(function) && !context.open_list->executes()) return void(carry_out());
  }
  if (function.canonical == id::glBegin) context.is_inside_begin = true;
  if (function.canonical == id::glEnd) context.is_inside_begin = false;
  const Effect effect = effect_of(function);
  if (effect == Effect::kSetIntegerAttribute) context.integer_attributes.insert(call.args[0].bits);
  if (effect == Effect::kSetFloatAttribute) context.integer_attributes.erase(call.args[0].bits);
  if (context.is_inside_begin) return void(carry_out());
  const bool sets_attribute =
      effect == Effect::kSetIntegerAttribute || effect == Effect::kSetFloatAttribute;
  if (sets_attribute && call.args[0].bits == 0) {
    // The compatibility profile has no query for this one.
    context.last_calls[{id::glVertexAttrib4fv, 0}] = Script().add(format::StoredEvent(call));
  }

  if (function.is(format::kDeletes)) before_deletion(call, context);
  if (!is_remembered(function)) return void(carry_out());
  // A call that GL rejects has made nothing.
  if (carry_out()) after_call(call, context);
}

void History::before_deletion(const format::Call& call, ContextHistory& context) {
  for_each_name(call, [&](NameKind kind, GLuint name) {
    if (kind == NameKind::kTexture) context.group->textures.erase(name);
    if (kind == NameKind::kVertexArray) context.vertex_arrays.erase(name);
    if (kind == NameKind::kQuery) context.query_targets.erase(name);
    if (kind != NameKind::kBuffer) return;
    context.group->mapped_addresses.erase(name);
    // GL takes the buffer out of the bound vertex array only. The others go on drawing from it.
    const GLuint actual = gl_.actual(kind, name);
    const GLuint bound = gl_.recorded(NameKind::kVertexArray, gl_.integer(GL_VERTEX_ARRAY_BINDING));
    std::shared_ptr<const DeletedBuffer> copy;
    for (auto& [array, history] : context.vertex_arrays) {
      for (auto& [buffer, deleted] : history.buffers) {
        if (array == bound || buffer != actual || deleted != nullptr) continue;
        if (copy == nullptr) {
          const GLuint spare = gl_.spare_name(kind);
          copy = std::make_shared<DeletedBuffer>(
              DeletedBuffer{spare, read_buffer(gl_, actual, spare)});
        }
        deleted = copy;
      }
    }
  });
}

void History::note_attached_buffers(const format::Call& call, ContextHistory& context) {
  const GLuint array =
      find_argument(call, "vaobj") != nullptr
          ? number_argument(call, "vaobj")
          : gl_.recorded(NameKind::kVertexArray, gl_.integer(GL_VERTEX_ARRAY_BINDING));
  const auto attach = [&](GLuint actual) {
    if (actual != 0) context.vertex_arrays[array].attach(actual);
  };
  if (sets_an_array(*call.function)) attach(gl_.integer(GL_ARRAY_BUFFER_BINDING));
  for_each_name(call, [&](NameKind kind, GLuint name) {
    if (kind == NameKind::kBuffer) attach(gl_.actual(kind, name));
  });
}

void History::after_call(const format::Call& call, ContextHistory& context) {
  const format::Function& function = *call.function;
  GroupHistory& group = *context.group;
  const std::uint64_t first = call.args.empty() ? 0 : call.args[0].bits;
  const auto keep_last = [&](std::uint64_t key) {
    context.last_calls[{function.canonical, key}] = Script().add(format::StoredEvent(call));
  };
  switch (function.canonical) {
    case id::glPushAttrib: return context.server_masks.push_back(first);
    case id::glPopAttrib: return pop_mask(context.server_masks);
    case id::glPushClientAttribDefaultEXT:
    case id::glPushClientAttrib: return context.client_masks.push_back(first);
    case id::glPopClientAttrib: return pop_mask(context.client_masks);
    case id::glPushMatrix:
    case id::glPopMatrix: return context.matrices.add(gl_, call);
    case id::glBindBuffer:
      if (first == GL_ELEMENT_ARRAY_BUFFER) note_attached_buffers(call, context);
      return;
    case id::glVertexArrayElementBuffer: return note_attached_buffers(call, context);
    case id::glNewList: context.open_list.emplace(gl_, call); return;
    case id::glDeleteLists:
      group.lists.erase(group.lists.lower_bound(first),
                        group.lists.lower_bound(std::min<std::uint64_t>(
                            first + static_cast<GLuint>(call.args[1].bits), UINT32_MAX)));
      return;
    case id::glBeginConditionalRender: return keep_last(0);
    case id::glEndConditionalRender:
      context.last_calls.erase({id::glBeginConditionalRender, 0});
      return;
    default: break;
  }
  switch (effect_of(function)) {
    case Effect::kTransferPixels: context.uses_pixel_transfer = true; break;
    case Effect::kMapBuffer:
      group.mapped_addresses[function.parameters()[0].names == NameKind::kBuffer
                                 ? first
                                 : gl_.recorded(NameKind::kBuffer,
                                                gl_.integer(format::binding_query_of(first)))] =
          call.result.bits;
      break;
    case Effect::kUseVertexBindings:
      context.uses_vertex_bindings = true;
      note_attached_buffers(call, context);
      break;
    case Effect::kLoadMatrix:
    case Effect::kMultiplyMatrix: context.matrices.add(gl_, call); break;
    case Effect::kSetUnreadableState: keep_last(first); break;
    case Effect::kSetResultBuffer: keep_last(0); break;
    case Effect::kBeginQuery:
      context.query_targets[number_argument(call, "id")] = number_argument(call, "target");
      break;
    case Effect::kNotRebuilt: gl_.leave_out(std::string("what ") + function.name + " uses"); break;
    default:
      if (sets_an_array(function)) note_attached_buffers(call, context);
      group.textures.add(gl_, call, context);
      group.programs.add(gl_, call);
  }
}

}  // namespace glreel::state
