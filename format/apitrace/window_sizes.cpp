#include "format/apitrace/window_sizes.h"

#include <algorithm>

#include "format/function_ids.h"
#include "format/gl_api.h"

namespace glreel::format::apitrace {
namespace {

// That of GLUT's windows, the commonest programs to set no viewport.
constexpr Size kDefaultSize = {300, 300};
constexpr std::int64_t kLargest = 16384;

// A rectangle that starts outside the window, or is beyond any screen, is oversized on purpose.
Size far_corner(double x, double y, double width, double height) {
  const bool is_plausible = x >= 0 && y >= 0 && width > 0 && height > 0 && x + width <= kLargest &&
                            y + height <= kLargest;
  return is_plausible ? Size{static_cast<int>(x + width), static_cast<int>(y + height)} : Size{};
}

}  // namespace

void WindowSizes::observe(const RawCall& call) {
  Thread& thread = threads_[call.thread];
  const WindowCall window = interpret(call);
  if (window.kind == WindowCall::Kind::kSwap) ++frame_;
  if (window.kind == WindowCall::Kind::kCreateContext) contexts_.erase(window.context);
  if (window.kind == WindowCall::Kind::kMakeCurrent) thread = {window.context, window.draw};
  if (call.function->known != nullptr && thread.window != 0) observe_gl(call, thread);
}

void WindowSizes::observe_gl(const RawCall& call, const Thread& thread) {
  const Function& function = *call.function->known;
  const auto real = [&](int i) { return call.argument(i).as_real(); };
  const auto context = [&]() -> Context& { return contexts_[thread.context]; };
  const auto include = [&](Size corner) {
    Size& viewport = context().viewport;
    viewport = {std::max(viewport.width, corner.width), std::max(viewport.height, corner.height)};
  };
  std::vector<double> rectangles;
  switch (function.canonical) {
    case id::glBindFramebuffer:
      if (call.integer(0) != GL_READ_FRAMEBUFFER) context().draws_to_window = call.integer(1) == 0;
      return;
    case id::glViewport:
      context().viewport = far_corner(real(0), real(1), real(2), real(3));
      if (call.is_fake) grow(thread.window, context().viewport);
      return;
    case id::glViewportIndexedf: return include(far_corner(real(1), real(2), real(3), real(4)));
    case id::glViewportIndexedfv:
    case id::glViewportArrayv:
      call.for_each_item(call.argument(function.parameter_count - 1),
                         [&](const RawValue& item) { rectangles.push_back(item.as_real()); });
      for (std::span rest(rectangles); rest.size() >= 4; rest = rest.subspan(4)) {
        include(far_corner(rest[0], rest[1], rest[2], rest[3]));
      }
      return;
    case id::glBlitFramebuffer:
      if (!context().draws_to_window) return;
      return grow(thread.window,
                  far_corner(0, 0, std::max(real(4), real(6)), std::max(real(5), real(7))));
    default:
      // A clear ignores the viewport, which may still be a framebuffer's. It counts only while
      // nothing better is known.
      if (!function.is(kRenders) || !context().draws_to_window) return;
      if (function.is(kDraws) || !sizes_.contains(thread.window)) {
        grow(thread.window, context().viewport);
      }
  }
}

void WindowSizes::grow(Handle window, Size size) {
  if (size == Size{}) return;
  auto& history = sizes_[window];
  const Size last = history.empty() ? Size{} : history.rbegin()->second;
  const Size grown{std::max(last.width, size.width), std::max(last.height, size.height)};
  if (grown != last) history[frame_] = grown;
}

Size WindowSizes::size_in(std::uint64_t frame, Handle window) const {
  const auto history = sizes_.find(window);
  if (history == sizes_.end()) return kDefaultSize;
  const auto later = history->second.upper_bound(frame);
  return (later == history->second.begin() ? later : std::prev(later))->second;
}

}  // namespace glreel::format::apitrace
