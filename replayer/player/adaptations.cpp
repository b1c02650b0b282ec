#include "replayer/player/adaptations.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cstring>

#include "format/call_text.h"
#include "format/registry/limit_rules.h"

namespace glreel::player {

namespace {

const format::LimitRule* samples_rule_of(const format::Function& function) {
  const auto rules = format::limit_rules_of(function.id);
  const auto rule = std::ranges::find(rules, format::Bound::kSamples, &format::LimitRule::bound);
  return rule != rules.end() ? &*rule : nullptr;
}

}  // namespace

bool Adaptations::fit_samples(const format::Call& call, format::Slot* args, Context& context) {
  constexpr std::int64_t kMostOfAnyGpu = 32;
  const format::LimitRule* rule = samples_rule_of(*call.function);
  if (rule == nullptr) return true;
  DriverGap& driver = context.driver;
  const auto wanted = format::from_slot<GLsizei>(args[rule->argument]);
  const auto own = static_cast<GLsizei>(driver.own_limit(rule->limit));
  const std::int64_t recorded = driver.recorded_limit(rule->limit).value_or(kMostOfAnyGpu);
  // The software back end takes any number.
  if (wanted > recorded) return driver.is_same_driver() || (backend_.is_driver() && wanted > own);
  if (wanted <= own || own <= 0) return true;
  args[rule->argument] = format::to_slot(own);
  note_fewer_samples(call, own, wanted, *context.group);
  return true;
}

bool Adaptations::retry_with_fewer_samples(const format::Call& call, format::Entry entry,
                                           format::Slot* args, Context& context) {
  const format::LimitRule* rule = samples_rule_of(*call.function);
  if (rule == nullptr || context.driver.is_same_driver()) return false;
  const auto wanted = format::from_slot<GLsizei>(args[rule->argument]);
  if (wanted > context.driver.own_limit(rule->limit)) return false;
  for (GLsizei samples = wanted / 2; samples > 1; samples /= 2) {
    args[rule->argument] = format::to_slot(samples);
    queries_.take_errors();
    format::invoke(*call.function, entry, args);
    if (queries_.take_errors()) continue;
    note_fewer_samples(call, samples, wanted, *context.group);
    return true;
  }
  return false;
}

void Adaptations::note_fewer_samples(const format::Call& call, int used, int recorded,
                                     ShareGroup& group) {
  if (used <= 1) return backend_.report_unsupported("multisampling");
  backend_.report_samples(used, recorded);
  // Only the calls for textures end in `fixedsamplelocations`.
  group.has_texture_with_fewer_samples |=
      call.function->parameters().back().type == format::Type::kBoolean;
  check_sample_fetches(group);
}

void Adaptations::check_sample_fetches(const ShareGroup& group) {
  if (!group.has_texture_with_fewer_samples || !group.has_shader_that_fetches_samples) return;
  backend_.report_unsupported(
      "the higher samples of a multisampled texture, which a shader may read");
}

void Adaptations::fit_texture_unit(format::Slot* args, Context& context) {
  const auto [own, recorded] = context.driver.texture_units();
  const auto unit = static_cast<std::int64_t>(args[0]) - GL_TEXTURE0;
  if (own == 0 || unit < own || unit >= recorded) return;
  args[0] = GL_TEXTURE0 + own - 1;
  backend_.report_adapted(fmt::format("{} texture units in place of {}", own, recorded));
  context.group->has_shared_last_unit = true;
  check_last_units(*context.group);
}

void Adaptations::note_sampler_units(const format::Call& call, Context& context) {
  const auto [own, recorded] = context.driver.texture_units();
  if (own >= recorded) return;
  const auto note = [&, own = own, recorded = recorded](format::Slot value) {
    const auto unit = format::from_slot<GLint>(value);
    if (unit + 1L >= own && unit < recorded) context.group->may_sample_last_units = true;
  };
  const format::Value& units = call.args.back();
  if (units.kind == format::ValueKind::kScalar) note(units.bits);
  for (std::size_t i = 0; i < units.data().size() / sizeof(GLint); ++i) {
    note(format::element_of(units, format::Type::kInt32, i));
  }
  check_last_units(*context.group);
}

void Adaptations::check_last_units(const ShareGroup& group) {
  if (!group.has_shared_last_unit || !group.may_sample_last_units) return;
  backend_.report_unsupported("the higher texture units, which a shader may sample");
}

void Adaptations::fit_shader_source(const format::Slot* args, Context& context) {
  const int own = 10 * context.driver.own().version();
  const int recorded = 10 * std::max(context.driver.recorded().version(),
                                     10 * context.description.major + context.description.minor);
  // They are the player's own copies.
  for (char* text : std::span(format::from_slot<char**>(args[2]),
                              std::max(format::from_slot<GLsizei>(args[1]), 0))) {
    if (std::strstr(text, "2DMS") != nullptr) {
      context.group->has_shader_that_fetches_samples = true;
      check_sample_fetches(*context.group);
    }
    char* number = std::strstr(text, "#version");
    // From GL 3.3 and GLES 3.0 on, GLSL has the version of its context.
    const int first = context.description.api == format::Api::kGl ? 330 : 300;
    if (number == nullptr || own < first || !backend_.is_driver()) continue;
    number += std::strlen("#version");
    number += std::strspn(number, " \t");
    int declared = 0;
    char* const end = number + std::strspn(number, "0123456789");
    std::from_chars(number, end, declared);
    if (declared <= own || declared > recorded || end - number != 3) continue;
    std::to_chars(number, end, own);
    backend_.report_adapted(fmt::format("GLSL {} in place of {}", own, declared));
  }
}

}  // namespace glreel::player
