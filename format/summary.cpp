#include "format/summary.h"

#include <algorithm>

namespace glreel::format {
namespace {

template <typename T>
void list(std::vector<T>& items, const T& item) {
  if (items.size() < Summary::kMaxListed) items.push_back(item);
}

void list_uncaptured(Summary& summary, std::string_view name, std::string_view reason) {
  const auto is_same = [&](const Uncaptured& each) { return each.name == name; };
  if (std::ranges::none_of(summary.uncaptured, is_same)) {
    list(summary.uncaptured, {std::string(name), std::string(reason)});
  }
}

void note_size(Summary& summary, const Drawable& drawable) {
  if (drawable.id == 0) return;
  const auto known = std::ranges::find(summary.drawables, drawable.id, &Drawable::id);
  if (known == summary.drawables.end()) return list(summary.drawables, drawable);
  known->width = drawable.width;
  known->height = drawable.height;
}

}  // namespace

void Summary::add(const Call& call) {
  const Function& function = *call.function;
  ++calls;
  if (function.is(kDraws)) ++draws;
  if (function.is(kRenders)) has_drawing = drew_after_last_swap = true;
  if (call.unfinished) unfinished_call = &function;
  if (function.is(kUnsupported)) {
    list_uncaptured(*this, function.name, "it uses memory or objects that a trace cannot hold");
  } else if (!function.is(kPlainValues)) {
    const auto is_lost = [](const Value& value) { return value.kind == ValueKind::kUncaptured; };
    if (std::ranges::any_of(call.args, is_lost)) {
      list_uncaptured(*this, function.name, "the memory that it reads could not be captured");
    }
  }
}

void Summary::add(const Record& record) {
  if (const auto* swap = std::get_if<Swap>(&record)) {
    ++swaps;
    drew_after_last_swap = false;
    duration_ns = swap->time_ns;
    note_size(*this, {swap->drawable, swap->width, swap->height});
  } else if (const auto* current = std::get_if<MakeCurrent>(&record)) {
    note_size(*this, current->draw);
    note_size(*this, current->read);
  } else if (const auto* resized = std::get_if<DrawableResized>(&record)) {
    note_size(*this, {resized->drawable, resized->width, resized->height});
  } else if (const auto* context = std::get_if<ContextCreated>(&record)) {
    list(contexts, *context);
  } else if (const auto* driver = std::get_if<DriverInfo>(&record)) {
    list(drivers, *driver);
  } else if (const auto* missed = std::get_if<Uncaptured>(&record)) {
    list_uncaptured(*this, missed->name, missed->reason);
  } else if (const auto* ending = std::get_if<End>(&record)) {
    end = *ending;
  } else if (std::holds_alternative<ReferenceImage>(record)) {
    ++reference_images;
  }
}

}  // namespace glreel::format
