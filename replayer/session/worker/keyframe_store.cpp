#include "replayer/session/worker/keyframe_store.h"

#include <string_view>
#include "format/base/limits.h"

namespace glreel::session {
namespace {

// Its largest argument.
std::string_view data_of(const format::Event& event) {
  format::Bytes largest;
  for (const format::Value& each : event.call.args) {
    if (each.data().size() > largest.size()) largest = each.data();
  }
  return {reinterpret_cast<const char*>(largest.data()), largest.size()};
}

}  // namespace

state::Script KeyframeStore::share_data(const state::Script& script,
                                        const std::shared_ptr<const StoredKeyframe>& user) {
  constexpr std::size_t kLarge = 4096;
  state::Script result;
  for (const format::StoredEvent& event : script.events()) {
    const std::string_view data = data_of(*event);
    if (data.size() < kLarge) {
      result.add(event);
      continue;
    }
    const std::size_t hash =
        std::hash<std::string_view>()(data.substr(data.size() / 2 - kLarge / 2, kLarge)) +
        data.size();
    auto [same, end] = shared_.equal_range(hash);
    const auto is_same = [&](const auto& each) {
      return &*each.second.event == &*event ||
             state::Script().add(each.second.event) == state::Script().add(event);
    };
    same = std::find_if(same, end, is_same);
    if (same == end) {
      same = shared_.emplace(hash, Shared{event, data.size(), user});
      bytes_ += data.size();
    }
    same->second.last_user = user;
    // The keyframes of single frames come and go, so one of a longer run must hold the count.
    if (user->end - user->first > 1) same->second.first_user = user;
    result.add(same->second.event);
  }
  return result;
}

std::shared_ptr<const StoredKeyframe> KeyframeStore::take(Cursor& cursor, std::uint64_t end,
                                                          format::TraceReader& index) {
  std::erase_if(shared_, [&](const auto& each) {
    const bool is_unused = each.second.first_user.expired() && each.second.last_user.expired();
    if (is_unused) bytes_ -= each.second.bytes;
    return is_unused;
  });
  const std::uint64_t before = bytes_;
  state::Usage usage;
  usage.needs_every_binding = true;
  index.seek_frame(cursor.frame());
  for (const format::Event* event = index.next(); event != nullptr && event->position.frame < end;
       event = index.next())
    usage.add(*event);
  const auto stored =
      std::make_shared<StoredKeyframe>(StoredKeyframe{cursor.frame(), end, {}, cursor.origins()});
  // It would refuse these only after it had begun to take other contexts apart.
  for (const auto& [id, context] : cursor.history().contexts()) {
    if (context.is_inside_begin || context.open_list) return nullptr;
  }
  state::Keyframe& keyframe = stored->keyframe = state::take_keyframe(cursor.history(), usage);
  for (state::Script* script : {&keyframe.objects, &keyframe.drawn_objects, &keyframe.windows})
    *script = share_data(*script, stored);
  last_added_ = bytes_ - before;
  return bytes_ <= format::limit_of(format::Limit::kCheckpointMemory) ? stored : nullptr;
}

std::uint64_t KeyframeStore::room() const {
  const std::uint64_t limit = format::limit_of(format::Limit::kCheckpointMemory);
  return (limit - std::min(limit, bytes_)) / (last_added_ + 1);
}

}  // namespace glreel::session
