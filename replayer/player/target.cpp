#include "replayer/player/target.h"

#include <fmt/format.h>

#include <charconv>
#include <set>

#include "format/base/error.h"
#include "format/call_text.h"
#include "format/function_ids.h"
#include "format/gl_api.h"

namespace glreel::player {

Target parse_target(std::string_view text) {
  constexpr std::string_view kPrefix = "framebuffer:";
  if (text == "auto") return {};
  if (text == "window") return {Target::Kind::kWindow};
  if (text.starts_with(kPrefix)) {
    std::uint32_t name = 0;
    const auto [end, error] = std::from_chars(text.begin() + kPrefix.size(), text.end(), name);
    if (error == std::errc() && end == text.end()) {
      return {name == 0 ? Target::Kind::kWindow : Target::Kind::kFramebuffer, name};
    }
  }
  throw Error(fmt::format("'{}' is not a target. Give window, auto or framebuffer:N.", text));
}

Target resolve_target(const Target& target, format::TraceReader& reader) {
  const bool is_auto = target.kind == Target::Kind::kAuto;
  if (!is_auto && target.kind != Target::Kind::kFramebuffer) return target;
  FramebufferUse use;
  std::set<std::uint32_t> drawn;
  std::set<format::ContextId> with_window;
  bool has_cleared_window = false;
  bool is_found = false;
  reader.seek_frame(0);
  while (const format::Event* event = is_found ? nullptr : reader.next_without_data()) {
    if (const auto* current = event->record_as<format::MakeCurrent>()) {
      if (current->draw.id != 0) with_window.insert(current->context);
    }
    is_found = is_auto && has_cleared_window && event->record_as<format::Swap>() != nullptr;
    if (event->kind != format::EventKind::kCall) continue;
    const std::optional<std::uint32_t> written = use.observe(event->call, event->position.context);
    if (!written || (*written == 0 && !with_window.contains(event->position.context))) continue;
    if (*written != 0) drawn.insert(*written);
    const bool is_window_clear = *written == 0 && FramebufferUse::is_clear(*event->call.function);
    has_cleared_window |= is_window_clear;
    is_found = *written == target.framebuffer && !is_window_clear;
  }
  reader.seek_frame(0);
  if (is_auto)
    return {is_found || drawn.empty() ? Target::Kind::kWindow : Target::Kind::kOffScreen};
  if (is_found) return target;
  constexpr std::size_t kMaxNamed = 20;
  while (drawn.size() > kMaxNamed) drawn.erase(std::prev(drawn.end()));
  throw Error(fmt::format("{} never draws to framebuffer {}. It draws to {}{}.", reader.path(),
                          target.framebuffer,
                          drawn.empty() ? "none" : "these: ", fmt::join(drawn, ", ")));
}

bool FramebufferUse::is_clear(const format::Function& function) {
  switch (function.canonical) {
    case format::id::glClear:
    case format::id::glClearBufferfv:
    case format::id::glClearBufferiv:
    case format::id::glClearBufferuiv:
    case format::id::glClearBufferfi:
    case format::id::glClearNamedFramebufferfv:
    case format::id::glClearNamedFramebufferiv:
    case format::id::glClearNamedFramebufferuiv:
    case format::id::glClearNamedFramebufferfi: return true;
    default: return false;
  }
}

std::optional<std::uint32_t> FramebufferUse::observe(const format::Call& call,
                                                     format::ContextId context) {
  const format::Function& function = *call.function;
  if (context == 0) return {};
  if (function.is(format::kRenders)) {
    std::optional<std::uint32_t> written;
    if (!contexts_[context].only_compiles) written = contexts_[context].draw;
    // A blit by name has the framebuffer that it draws to second.
    for (std::size_t i = 0; i < call.args.size(); ++i) {
      if (function.parameters()[i].names == format::NameKind::kFramebuffer)
        written = call.args[i].bits;
    }
    return written;
  }
  switch (function.canonical) {
    case format::id::glBindFramebuffer:
      if (call.args[0].bits != GL_READ_FRAMEBUFFER) contexts_[context].draw = call.args[1].bits;
      if (call.args[0].bits != GL_DRAW_FRAMEBUFFER) contexts_[context].read = call.args[1].bits;
      break;
    case format::id::glDeleteFramebuffers:
      for (std::size_t i = 0; i < call.args[1].data().size() / sizeof(GLuint); ++i) {
        const format::Slot name = format::element_of(call.args[1], format::Type::kUint32, i);
        Bindings& bound = contexts_[context];
        if (bound.draw == name) bound.draw = 0;
        if (bound.read == name) bound.read = 0;
      }
      break;
    case format::id::glNewList:
      contexts_[context].only_compiles = call.args[1].bits == GL_COMPILE;
      break;
    case format::id::glEndList: contexts_[context].only_compiles = false; break;
    default: break;
  }
  return {};
}

}  // namespace glreel::player
