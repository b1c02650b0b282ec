#include "replayer/session/worker/uniform_names.h"

#include <algorithm>
#include "format/function_ids.h"

namespace glreel::session {
namespace {

constexpr format::ReaderOptions kWithoutData{.load_large_data = false};

bool uses_program(const format::Event& event) {
  return event.kind == format::EventKind::kCall &&
         event.call.function->canonical == format::id::glUseProgram;
}

}  // namespace

void UniformNames::observe(const format::Event& event) {
  if (uses_program(event)) programs_[event.position.context] = event.call.args[0].bits;
}

// It looks back in steps that grow, since programs are usually chosen in each frame.
std::uint32_t UniformNames::program_in_use(const format::Position& at) {
  for (std::uint64_t end = at.call, length = 1 << 12;
       has_gap_ && end > 0 && !programs_.contains(at.context); length *= 4) {
    if (!behind_) behind_.emplace(trace_.file.duplicate(), trace_.name, kWithoutData);
    const std::uint64_t first = end - std::min(end, length);
    behind_->seek_call(first);
    for (const format::Event* event = behind_->next();
         event != nullptr && event->position.call < end; event = behind_->next()) {
      if (event->position.context == at.context) observe(*event);
    }
    end = first;
  }
  return programs_[at.context];
}

format::ContextId UniformNames::group_of(format::ContextId context) const {
  const std::vector<format::ContextCreated>& all = interfaces_->summary().contexts;
  // A context shares with an earlier one.
  for (auto each = all.rbegin(); each != all.rend(); ++each) {
    if (each->context == context && each->share_with != 0) context = each->share_with;
  }
  return context;
}

void UniformNames::read_interfaces_until(std::uint64_t call) {
  if (!interfaces_) {
    ranges_ = interfaces_.emplace(trace_.file.duplicate(), trace_.name, kWithoutData)
                  .calls_near_interfaces();
    std::ranges::reverse(ranges_);
  }
  while (!ranges_.empty() && ranges_.back().first <= call && read_until_ <= call) {
    if (read_until_ < ranges_.back().first)
      interfaces_->seek_call(read_until_ = ranges_.back().first);
    const format::Event* event = interfaces_->next();
    if (event != nullptr && event->kind == format::EventKind::kCall)
      read_until_ = event->position.call + 1;
    if (event == nullptr || read_until_ > ranges_.back().last) ranges_.pop_back();
    const auto* interface =
        event != nullptr ? event->record_as<format::ProgramInterface>() : nullptr;
    if (interface == nullptr) continue;
    const format::ContextId group = group_of(event->position.context);
    if (!interface->is_partial)
      names_.erase(names_.lower_bound({group, interface->program, INT32_MIN}),
                   names_.upper_bound({group, interface->program, INT32_MAX}));
    for (const format::ProgramResource& each : interface->resources) {
      if (each.kind == format::ResourceKind::kUniform && each.location >= 0)
        names_[{group, interface->program, each.location}] = each.name;
    }
  }
}

std::string UniformNames::find(const format::Event& event) {
  if (event.kind != format::EventKind::kCall) return "";
  const std::span parameters = event.call.function->parameters();
  const auto location =
      std::ranges::find(parameters, format::NameKind::kUniformLocation, &format::Parameter::names);
  if (location == parameters.end()) return "";
  const bool names_program = parameters[0].names == format::NameKind::kProgram;
  const std::uint32_t program =
      names_program ? event.call.args[0].bits : program_in_use(event.position);
  read_interfaces_until(event.position.call);
  const auto found =
      names_.find({group_of(event.position.context), program,
                   static_cast<int>(event.call.args[location - parameters.begin()].bits)});
  return found != names_.end() ? found->second : "";
}

}  // namespace glreel::session
