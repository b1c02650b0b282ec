#include "replayer/player/driver_gap.h"

#include <fmt/core.h>

#include <algorithm>

#include "format/call_text.h"
#include "format/function_ids.h"
#include "format/record_text.h"
#include "format/registry/limit_rules.h"
#include "format/registry/slots.h"

namespace glreel::player {
namespace {

constexpr GLenum kAlignments[] = {GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT,
                                  GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT,
                                  GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT};

std::string text_of(const GLubyte* text) {
  return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

bool is_limit(format::Slot name) {
  static const std::vector<GLenum> kNames = [] {
    std::vector<GLenum> names(std::begin(kAlignments), std::end(kAlignments));
    for (const format::LimitRule& rule : format::all_limit_rules()) names.push_back(rule.limit);
    std::ranges::sort(names);
    return names;
  }();
  return std::ranges::binary_search(kNames, name);
}

// The least value of the limit with which the call would be valid.
std::int64_t limit_needed(const format::Call& call, const format::LimitRule& rule) {
  const auto argument = [&](int index) -> std::int64_t {
    return format::from_slot<GLint>(call.args[index].bits);
  };
  const std::int64_t value = argument(rule.argument);
  switch (rule.bound) {
    case format::Bound::kIndex: return value + 1;
    case format::Bound::kRange: return value + argument(rule.argument + 1);
    case format::Bound::kUnit: return value - GL_TEXTURE0 + 1;
    default: return value;
  }
}

}  // namespace

void DriverGap::learn(const format::DriverInfo& driver) {
  recorded_name_ = driver.renderer + driver.version;
  recorded_ = {driver.version, driver.extensions};
  // An older recorder stored no limits, and was mostly used on this driver.
  if (driver.other_limits.empty() && driver.renderer.starts_with("llvmpipe")) {
    recorded_limits_[GL_MAX_SAMPLES] = 4;
    for (const GLenum name : kAlignments) recorded_limits_[name] = 16;
  }
  recorded_limits_[GL_MAX_VIEWPORTS] = driver.limits.max_viewports;
  for (const auto& [name, value] : driver.other_limits) recorded_limits_[name] = value;
}

void DriverGap::learn_limit(const format::Call& query) {
  if (query.function->canonical != format::id::glGetIntegerv ||
      query.args[1].data().size() != sizeof(GLint) || !is_limit(query.args[0].bits)) {
    return;
  }
  // A query that GL refused left the program's memory as it was.
  const auto value =
      format::from_slot<GLint>(format::element_of(query.args[1], format::Type::kInt32, 0));
  if (value > 0 && value <= 1 << 20) recorded_limits_[query.args[0].bits] = value;
}

void DriverGap::meet(const format::FunctionTable& gl, format::Api api, bool is_driver) {
  gl_ = &gl;
  api_ = api;
  is_driver_ = is_driver;
  const std::string version = gl.glGetString ? text_of(gl.glGetString(GL_VERSION)) : "";
  own_name_ = (gl.glGetString ? text_of(gl.glGetString(GL_RENDERER)) : "unnamed") + version;
  own_ = {version, ""};
  if (!is_driver) return;
  std::string extensions;
  if (own_.version() < 30) {
    extensions = text_of(gl.glGetString(GL_EXTENSIONS));
  } else {
    for (auto i = static_cast<GLuint>(own_limit(GL_NUM_EXTENSIONS)); i-- > 0;) {
      extensions += text_of(gl.glGetStringi(GL_EXTENSIONS, i)) + " ";
    }
  }
  own_ = {version, extensions};
  entries_.assign(format::kFunctionCount, kNotLookedUp);
}

std::optional<std::int64_t> DriverGap::recorded_limit(GLenum name) const {
  const auto found = recorded_limits_.find(name);
  return found != recorded_limits_.end() ? std::optional(found->second) : std::nullopt;
}

std::int64_t DriverGap::own_limit(GLenum name) {
  const auto [entry, is_new] = own_limits_.try_emplace(name);
  if (is_new) {
    GLint value = 0;
    gl_->glGetIntegerv(name, &value);
    entry->second = value;
  }
  return entry->second;
}

bool DriverGap::api_has(const format::Origin& origin) const {
  return api_ == format::Api::kGl ? origin.is_for_gl : origin.is_for_es;
}

format::FunctionId DriverGap::look_up(const format::Function& function) const {
  if (own_.offers(format::origin_of(function.id))) return function.id;
  for (const format::Function& alias : format::all_functions()) {
    if (alias.canonical == function.canonical && own_.offers(format::origin_of(alias.id))) {
      return alias.id;
    }
  }
  // A call that belongs to the other API is the program's mistake, and the driver rejects it.
  const bool is_mistake = !api_has(format::origin_of(function.id)) && !function.has_result();
  return is_mistake ? function.id : format::kUnknownFunction;
}

std::pair<std::int64_t, std::int64_t> DriverGap::texture_units() {
  const auto most = recorded_limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS);
  const std::int64_t own = most ? own_limit(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS) : 0;
  return {own, own != 0 ? *most : 0};
}

std::string DriverGap::explain(const format::Call& call, GLenum error) {
  if (error == GL_OUT_OF_MEMORY) {
    // Mesa 22 says so of an empty bitmap in a display list, as a font has for the space.
    const auto is_zero = [&](int index) { return call.args[index].bits == 0; };
    const bool is_harmless = call.function->canonical == format::id::glBitmap &&
                             !call.args.empty() && (is_zero(0) || is_zero(1)) &&
                             (is_same_driver() || (is_zero(4) && is_zero(5)));
    return is_harmless ? "" : "for lack of memory";
  }
  if (std::string reason = explain_by_limit(call); !reason.empty()) return reason;
  if (is_same_driver()) return "";
  if (error == GL_INVALID_FRAMEBUFFER_OPERATION && gl_->glCheckFramebufferStatus != nullptr &&
      gl_->glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_UNSUPPORTED) {
    return "to a framebuffer that it finds GL_FRAMEBUFFER_UNSUPPORTED";
  }
  return explain_by_enum(call, error);
}

std::string DriverGap::explain_by_limit(const format::Call& call) {
  for (const format::LimitRule& rule : format::limit_rules_of(call.function->id)) {
    const std::int64_t own = own_limit(rule.limit);
    // Where the trace does not say, no driver is taken to have more than twice as much.
    const std::int64_t recorded =
        recorded_limit(rule.limit).value_or(is_same_driver() ? 0 : 2 * own);
    const std::int64_t needed = limit_needed(call, rule);
    if (own > 0 && own < needed && needed <= recorded) {
      return fmt::format("beyond its {} of {}", format::enum_text(rule.limit), own);
    }
  }
  return "";
}

std::string DriverGap::explain_by_enum(const format::Call& call, GLenum error) const {
  for (std::size_t i = 0; i < call.args.size(); ++i) {
    const format::Parameter& parameter = call.function->parameters()[i];
    const bool is_enum = parameter.type == format::Type::kEnum || parameter.group != 0 ||
                         std::string_view(parameter.name) == "param";
    if (!is_enum || parameter.is_pointer()) continue;
    // An internal format that a driver lacks gives other errors too. The software back end lists no
    // extensions, and names the formats that it lacks by itself.
    const bool is_format = is_driver_ && std::string_view(parameter.name).starts_with("internal");
    const auto value = static_cast<GLenum>(call.args[i].bits);
    const format::Origin* origin = format::origin_of_enum(value);
    if ((error != GL_INVALID_ENUM && !is_format) || origin == nullptr || own_.offers(*origin)) {
      continue;
    }
    if (recorded_.version() != 0 ? recorded_.offers(*origin) : api_has(*origin)) {
      return "with " + format::enum_text(value);
    }
  }
  return "";
}

}  // namespace glreel::player
