// Changes a trace call by call, so that what comes out is still a well-formed trace.

#include <algorithm>
#include <limits>
#include <random>
#include <vector>

#include "format/base/error.h"
#include "format/base/file.h"
#include "format/function_ids.h"
#include "format/registry/dispatch.h"
#include "format/registry/enum_names.h"
#include "format/stored_event.h"
#include "format/trace_writer.h"
#include "replayer/software/software_backend.h"
#include "tests/fuzz/scratch.h"

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t room);

namespace {

using namespace glreel;
using namespace glreel::format;
using Events = std::vector<StoredEvent>;

// Leaves out what only makes a run slow.
Events load_events(std::string_view bytes) {
  Events events;
  fuzz::write_input(bytes);
  try {
    TraceReader reader(fuzz::input_path());
    while (const Event* event = reader.next()) {
      const bool is_idle = event->kind == EventKind::kCall && event->call.function->is(kPureQuery);
      if (!is_idle && event->record_as<ReferenceImage>() == nullptr) events.emplace_back(*event);
    }
  } catch (const Error&) {
  }
  return events;
}

std::size_t save_events(const Events& events, std::uint8_t* data, std::size_t room) {
  TraceWriter writer(fuzz::output_path(), {}, {1});
  for (const StoredEvent& event : events) writer.write(*event);
  writer.finish();
  const File file = File::open(fuzz::output_path());
  return file.size() <= room ? file.read_at(0, {reinterpret_cast<char*>(data), room}) : 0;
}

class Mutator {
 public:
  explicit Mutator(unsigned seed) : random_(seed) {}

  std::size_t below(std::size_t count) { return count == 0 ? 0 : random_() % count; }

  void change(Events& events) {
    const std::size_t at = below(events.size());
    const Event& event = *events[at];
    const std::size_t choice = below(10);
    if (choice == 0) {
      events.erase(events.begin() + at);
    } else if (choice == 1) {
      events.insert(events.begin() + below(events.size()), StoredEvent(events[at]));
    } else if (choice < 4) {
      events.insert(events.begin() + at, new_call(event));
    } else {
      events[at] = changed(event);
    }
  }

 private:
  template <typename T>
  T one_of(std::initializer_list<T> values) {
    return values.begin()[below(values.size())];
  }

  Slot number(const Parameter& parameter, Slot old) {
    if (parameter.type == Type::kFloat || parameter.type == Type::kDouble) {
      using Limits = std::numeric_limits<double>;
      const double value = one_of({0.0, 1.0, -1.0, 0.5, 100.0, -1e9, 1e30, 1e-30, 4294967296.0,
                                   Limits::infinity(), Limits::quiet_NaN()});
      return parameter.type == Type::kFloat ? to_slot(static_cast<float>(value)) : to_slot(value);
    }
    if (parameter.type == Type::kEnum && below(8) != 0) {
      const auto [first, end] = std::equal_range(
          all_enum_names().begin(), all_enum_names().end(), EnumName{parameter.group},
          [](const EnumName& a, const EnumName& b) { return a.group < b.group; });
      const std::span group(first, end);
      if (group.empty() || below(2) == 0) {
        // Enums that belong together have numbers close together.
        return old >= 0x200 ? old + below(17) - 8
                            : all_enum_names()[below(all_enum_names().size())].value;
      }
      return group[below(group.size())].value;
    }
    if (below(3) == 0) return below(9);
    return one_of<Slot>({old + 1, old - 1, old * 2, Slot(-1), 15, 16, 17, 32, 255, 256, 2049, 16384,
                         65535, INT32_MAX, Slot(INT32_MIN), INT64_MAX, Slot(INT64_MIN)});
  }

  Value data(const Value& old) {
    std::vector<std::byte>& bytes = buffers_.emplace_back(old.data().begin(), old.data().end());
    const std::size_t size = bytes.size();
    bytes.resize(size + 64);
    if (size == 0) {
      bytes.resize(one_of({4, 16, 64, 1024}));
      for (std::size_t i = 0; i < bytes.size(); i += 1 + below(4)) bytes[i] = std::byte(below(4));
    } else {
      bytes.resize(
          LLVMFuzzerMutate(reinterpret_cast<std::uint8_t*>(bytes.data()), size, bytes.size()));
    }
    return Value::of_data(bytes);
  }

  Value value(const Parameter& parameter, const Value& old) {
    if (!parameter.is_pointer()) return {ValueKind::kScalar, number(parameter, old.bits)};
    if (!old.list().empty() && below(8) != 0) {
      items_.assign(old.list().begin(), old.list().end());
      Value& item = items_[below(items_.size())];
      item = value(parameter, item);
      return Value::of_list(items_);
    }
    if (below(4) != 0 && old.kind != ValueKind::kOffset) return data(old);
    return {one_of({ValueKind::kOffset, ValueKind::kAddress, ValueKind::kNull}),
            number({}, old.bits)};
  }

  // Its arguments start as those of the call beside it, which are likely to mean something.
  StoredEvent new_call(const Event& beside) {
    static const auto kBackend = software::make_backend({.threads = 1});
    const Function* function = nullptr;
    while (function == nullptr || entry_of(kBackend->functions(), function->id) == nullptr ||
           function->canonical != function->id || function->is(kPureQuery)) {
      function = &all_functions()[below(all_functions().size())];
    }
    std::vector<Value> args;
    for (const Parameter& parameter : function->parameters()) {
      const bool has_like = args.size() < beside.call.args.size() && !parameter.is_pointer() &&
                            beside.call.function->parameters()[args.size()].type == parameter.type;
      const Value like{ValueKind::kScalar, has_like ? beside.call.args[args.size()].bits : 0};
      args.push_back(has_like && below(2) == 0 ? like : value(parameter, like));
    }
    const Value result{function->result.is_pointer() ? ValueKind::kAddress : ValueKind::kScalar, 1};
    return StoredEvent(Event{.position = beside.position, .call = {function, args, result}});
  }

  StoredEvent changed(Event event) {
    std::vector<Value> args(event.call.args.begin(), event.call.args.end());
    Record record = event.record != nullptr ? *event.record : Record();
    if (event.kind == EventKind::kMemoryWrite) {
      if (below(2) == 0) {
        event.write.address = number({}, event.write.address);
      } else {
        event.write.data = data(event.write.data);
      }
    } else if (!args.empty()) {
      const std::size_t i = below(args.size());
      args[i] = value(event.call.function->parameters()[i], args[i]);
    } else if (auto* current = std::get_if<MakeCurrent>(&record)) {
      current->draw.width = static_cast<int>(below(70));
      current->draw.format.samples = one_of({0, 0, 4});
      current->read.id = below(3);
    } else if (auto* created = std::get_if<ContextCreated>(&record)) {
      created->api = one_of({Api::kGl, Api::kGles});
      created->major = static_cast<int>(below(5));
    } else if (auto* interface = std::get_if<ProgramInterface>(&record)) {
      for (ProgramResource& each : interface->resources) each.location = number({}, each.location);
    } else if (event.kind == EventKind::kRecord) {
      record = one_of<Record>({DrawableResized{1, static_cast<int>(below(70)), 9},
                               DrawableDestroyed{1}, ContextDestroyed{1}, Swap{1, 5, 5}});
    }
    event.call.args = args;
    event.record = &record;
    return StoredEvent(event);
  }

  std::minstd_rand random_;
  std::vector<std::vector<std::byte>> buffers_;
  std::vector<Value> items_;
};

}  // namespace

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t room, unsigned seed) {
  Events events = load_events(fuzz::text_of(data, size));
  Mutator mutator(seed);
  for (std::size_t left = 1 + mutator.below(40); left > 0 && !events.empty(); --left) {
    mutator.change(events);
  }
  return save_events(events, data, room);
}

// Puts a run of one trace's events into another.
extern "C" std::size_t LLVMFuzzerCustomCrossOver(const std::uint8_t* first, std::size_t first_size,
                                                 const std::uint8_t* second,
                                                 std::size_t second_size, std::uint8_t* out,
                                                 std::size_t room, unsigned seed) {
  Events events = load_events(fuzz::text_of(first, first_size));
  const Events other = load_events(fuzz::text_of(second, second_size));
  Mutator mutator(seed);
  const std::size_t begin = mutator.below(other.size());
  events.insert(events.begin() + mutator.below(events.size()), other.begin() + begin,
                other.begin() + std::min(other.size(), begin + 1 + mutator.below(60)));
  return save_events(events, out, room);
}
