#include "format/stored_event.h"

#include <list>

namespace glreel::format {
namespace {

struct Storage {
  Event event;
  std::list<std::vector<Value>> values;
  std::list<std::vector<std::byte>> bytes;
  std::unique_ptr<Record> record;

  Bytes keep(Bytes data) { return bytes.emplace_back(data.begin(), data.end()); }

  std::span<const Value> keep(std::span<const Value> items) {
    std::vector<Value>& kept = values.emplace_back(items.begin(), items.end());
    for (Value& value : kept) value = keep(value);
    return kept;
  }

  Value keep(const Value& value) {
    if (value.kind == ValueKind::kList) return Value::of_list(keep(value.list()));
    return value.data().empty() ? value : Value::of_data(keep(value.data()));
  }
};

}  // namespace

StoredEvent::StoredEvent(const Event& event) {
  const auto storage = std::make_shared<Storage>();
  Event& copy = storage->event = {.kind = event.kind, .position = event.position};
  if (event.kind == EventKind::kCall) {
    copy.call = {event.call.function, storage->keep(event.call.args),
                 storage->keep(event.call.result), event.call.unfinished};
  } else if (event.kind == EventKind::kMemoryWrite) {
    copy.write = {event.write.kind, event.write.address, storage->keep(event.write.data)};
  } else {
    storage->record = std::make_unique<Record>(*event.record);
    if (auto* image = std::get_if<ReferenceImage>(storage->record.get())) {
      image->rgb = storage->keep(image->rgb);
    }
    copy.record = storage->record.get();
  }
  event_ = {storage, &copy};
}

}  // namespace glreel::format
